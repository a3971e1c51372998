"""The user's cache of compiled kernels and digests. Any of it can be deleted between commands."""

import contextlib
import functools
import os
import tempfile
from pathlib import Path

from platformdirs import user_cache_path


@functools.cache
def cache_folder(name: str) -> Path:
    """A folder under `NUMBA_CACHE_DIR` or the user's cache, or a temporary one if need be."""
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("crowdcore"), name)
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder if os.access(folder, os.W_OK) else Path(tempfile.mkdtemp(prefix="crowdcore-"))
