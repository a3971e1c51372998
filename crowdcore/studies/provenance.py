"""What every stored file says about what made it."""

import functools
import json
import platform
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

import crowdcore
from crowdcore.digest import code_digest
from crowdcore.errors import InputError

FORMAT_VERSION = 1
_LIBRARIES = ("numpy", "numba", "llvmlite", "scipy", "shapely", "netCDF4", "xarray")


def model_code(model: str) -> list[str]:
    """The code that, with its imports, shapes the numbers of a model's runs."""
    return [f"crowdcore.models.{model}", "crowdcore.studies.arrays"]


def model_digest(model: str) -> str:
    return code_digest(*model_code(model))


@functools.cache
def versions() -> dict[str, str]:
    """The versions of everything outside the code's digest that could change a bit."""
    return {
        "crowdcore": crowdcore.__version__,
        "python": platform.python_version(),
        "system": " ".join([platform.system(), platform.machine(), *platform.libc_ver()]).strip(),
        **{name: metadata.version(name) for name in _LIBRARIES},
    }


def attributes(model: str, parameters: Mapping[str, Any]) -> dict[str, Any]:
    """The attributes of a dataset of one cell's runs."""
    return {
        "format_version": FORMAT_VERSION,
        "model": model,
        "parameters": json.dumps(parameters),
        "code_digest": model_digest(model),
        "versions": json.dumps(versions()),
    }


def require_readable(attributes: Mapping[str, Any], path: Path) -> None:
    """Refuse a file from a later release, whose meaning may have changed."""
    version = attributes.get("format_version")
    if version is None:
        raise InputError("crowdcore did not write this file", "Name a study's folder.", file=path)
    if version > FORMAT_VERSION:
        cause = f"its format is {version}, and this crowdcore reads up to {FORMAT_VERSION}"
        raise InputError(cause, "Upgrade crowdcore.", file=path)
