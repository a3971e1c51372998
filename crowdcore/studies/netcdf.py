"""The few NetCDF operations that the store needs, without xarray's cost of import."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from numpy.typing import ArrayLike, NDArray

_COMPRESS_ABOVE = 2048  # values; below it, chunks cost more than they save


@contextmanager
def opened(path: Path, mode: Any = "r") -> Iterator[netCDF4.Dataset]:
    with netCDF4.Dataset(path, mode) as file:
        file.set_auto_maskandscale(False)
        yield file


def create(
    file: netCDF4.Dataset,
    name: str,
    dims: Sequence[str],
    shape: Sequence[int | None],
    dtype: Any,
    attributes: Mapping[str, Any],
    chunks: Sequence[int] | None = None,
) -> Any:
    """A variable, and any of its dimensions that is new. A length of None is unlimited."""
    for dim, length in zip(dims, shape, strict=True):
        if dim not in file.dimensions:
            file.createDimension(dim, length)
    options: dict[str, Any] = {}
    if np.dtype(dtype).kind == "f" and tuple(dims) != (name,):
        options["fill_value"] = np.nan
        if chunks or np.prod([length or 0 for length in shape]) > _COMPRESS_ABOVE:
            options |= {
                "compression": "zlib",
                "complevel": 1,
                "shuffle": True,
                "chunksizes": chunks,
            }
    variable = file.createVariable(name, dtype, tuple(dims), **options)
    variable.set_auto_maskandscale(False)
    variable.setncatts(dict(attributes))
    return variable


def write(
    file: netCDF4.Dataset,
    name: str,
    dims: Sequence[str],
    values: ArrayLike,
    attributes: Mapping[str, Any],
) -> None:
    """A whole variable. Text and truth values are stored as xarray expects them."""
    array = np.asarray(values)
    dtype: Any = array.dtype
    if dtype.kind in "UO":
        array, dtype = array.astype(object), str
    elif dtype.kind == "b":
        array, dtype, attributes = array.astype("i1"), "i1", {**attributes, "dtype": "bool"}
    variable = create(file, name, dims, array.shape, dtype, attributes)
    if array.size:
        variable[...] = array


def read(file: netCDF4.Dataset, name: str) -> NDArray[Any]:
    array = np.asarray(file[name][...])
    return array.astype(str) if array.dtype.kind == "O" else array


def labelled(units: str, long_name: str) -> dict[str, str]:
    return {"units": units, "long_name": long_name}
