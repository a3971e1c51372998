"""How everything is compiled: numba's flags, and a cache that is never stale.

`fastmath` stays off. It compiles NaN checks away, and without it the bits of a result do not depend
on the CPU that numba compiles for.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from filelock import FileLock

from crowdcore.cache import cache_folder
from crowdcore.digest import code_digest

F = TypeVar("F", bound=Callable[..., Any])
_FLAGS: dict[str, Any] = {"error_model": "numpy", "nogil": True}
_INNER: dict[str, Any] = {**_FLAGS, "no_cfunc_wrapper": True}


# Casts for kernels. A counter that starts as `signed(0)` is not compiled twice, once for the
# literal, and an `unsigned` index spares numba its test for negative ones.
signed: Callable[[Any], int] = cast(Any, np.int64)
unsigned: Callable[[Any], int] = cast(Any, np.uint32)


def compiled(function: F) -> F:
    """Compile a function that kernels call."""
    return cast(F, numba.njit(**_INNER)(function))


def inlined(function: F) -> F:
    """Compile a small law that LLVM inlines into its caller, so that loops over it vectorise."""
    return cast(F, numba.njit(forceinline=True, **_INNER)(function))


def kernel(function: F) -> F:
    """Compile an entry point that Python calls, and cache it on disk. Give it one signature.

    It releases the interpreter lock, so Python threads can run kernels side by side.
    """
    return _cached(function, parallel=False)


def parallel_kernel(function: F) -> F:
    """A `kernel` whose `numba.prange` loops run on numba's threads."""
    return _cached(function, parallel=True)


def _cached(function: F, parallel: bool) -> F:
    """numba misses edits to callees in other files, so each state of the code has a folder."""
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return function
    folder = cache_folder("kernels") / code_digest(function.__module__)
    folder.mkdir(exist_ok=True)
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)  # type: ignore[attr-defined]
    try:
        dispatcher = numba.njit(cache=True, parallel=parallel, **_FLAGS)(function)
    finally:
        numba.config.CACHE_DIR = usual  # type: ignore[attr-defined]
    compile_unlocked = dispatcher.compile

    def compile_locked(signature: Any) -> Any:
        # Two first compiles at once can poison the cache's index.
        with FileLock(folder / f"{function.__name__}.lock"):
            return compile_unlocked(signature)

    dispatcher.compile = compile_locked
    return cast(F, dispatcher)
