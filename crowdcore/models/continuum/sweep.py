"""One Euler stage over a band of cells: fluxes through the faces, then each cell's balance.

The grid is one flat array, row after row, with two empty rows at each end. The face after a row's
last cell is closed, so a loop may run on across rows. Unsigned indices let it vectorise.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crowdcore.jit import compiled, inlined
from crowdcore.models.continuum.laws import (
    Constants,
    Side,
    drive_and_drag,
    hll,
    koren,
    pressure,
    velocity,
)

Floats = NDArray[np.float64]

# The rows of a state. That of a y component follows that of its x component.
DENSITY, MOMENTUM, VELOCITY, FIELDS = 0, 1, 3, 5
EMPTY_ROWS = 2
_ROUNDING = -1e-200  # underflow can leave an empty cell just below 0


class Mesh(NamedTuple):
    """The floor, cell by cell."""

    columns: int
    block: int  # cells worked at a time, so that their fluxes stay in the cache
    is_open: Floats  # [axis, cell]: 1 if the face to the next cell along that axis is open, else 0
    desired: Floats  # [axis, cell]: the velocity that a lone person heads for, m/s
    from_edges: Floats  # [density or momentum, cell]: what walls and exits add, as a flux


class Stage(NamedTuple):
    """`target` = `keep` × `start` + (1 − `keep`) × (`source`, an Euler step later)."""

    start: Floats
    source: Floats
    target: Floats
    keep: float
    step: float  # s


@compiled
def sweep(
    stage: Stage, first: int, last: int, flux: Floats, mesh: Mesh, constants: Constants
) -> float:
    """Work out the cells from `first` up to `last`, with `flux` as room to work in.

    Returns their greatest |u| + |v|, or infinity if a density came out negative or NaN.
    """
    fastest = 0.0
    for begin in range(first, last, mesh.block):
        count = min(mesh.block, last - begin)
        for axis in range(2):
            _find_fluxes(stage.source, axis, begin, count, flux, mesh, constants.sound)
        _balance_people(stage, begin, count, flux, mesh, constants)
        for axis in range(2):
            _balance_momentum(stage, axis, begin, count, flux, mesh, constants)
        fastest = max(fastest, _fastest(stage.target, begin, count))
    return fastest


@inlined
def _find_fluxes(
    state: Floats, axis: int, begin: int, count: int, flux: Floats, mesh: Mesh, sound: float
) -> None:
    """Fill `flux[axis, field, k]` for the face behind cell `begin + k`, for all of a block's."""
    stride = mesh.columns if axis else 1
    is_open = mesh.is_open
    for k in range(count + stride):
        at = begin + k
        cells = (
            np.uint64(at - 2 * stride),
            np.uint64(at - stride),
            np.uint64(at),
            np.uint64(at + stride),
        )
        outer = is_open[axis, cells[0]], is_open[axis, cells[2]]
        density = _at_face(state, DENSITY, cells, outer)
        across = _at_face(state, VELOCITY + axis, cells, outer)
        along = _at_face(state, VELOCITY + 1 - axis, cells, outer)
        share = is_open[axis, cells[1]]
        left = Side(share * density[0], across[0], along[0])
        right = Side(share * density[1], across[1], along[1])
        passing = hll(left, right, sound)
        flux[axis, DENSITY, k] = passing.people
        flux[axis, MOMENTUM + axis, k] = passing.across
        flux[axis, MOMENTUM + 1 - axis, k] = passing.along


@inlined
def _at_face(
    state: Floats, field: int, cells: tuple[np.uint64, ...], outer: tuple[float, float]
) -> tuple[float, float]:
    """A field just before and just after the face amid four cells. No slope reaches over a wall."""
    row = np.uint64(field)
    left, right = state[row, cells[1]], state[row, cells[2]]
    return (
        left + koren(outer[0] * (left - state[row, cells[0]]), right - left),
        right + koren(outer[1] * (right - state[row, cells[3]]), left - right),
    )


@inlined
def _balance_people(
    stage: Stage, begin: int, count: int, flux: Floats, mesh: Mesh, constants: Constants
) -> None:
    """ρ_t = −∇·(ρv)."""
    start, source, target, keep, step = stage
    columns, from_edges, per_metre = mesh.columns, mesh.from_edges, 1.0 / constants.cell
    for k in range(count):
        cell = np.uint64(begin + k)
        rate = (_net_inflow(flux, DENSITY, k, columns) + from_edges[DENSITY, cell]) * per_metre
        later = source[DENSITY, cell] + step * rate
        target[DENSITY, cell] = _blend(start[DENSITY, cell], later, keep)


@inlined
def _balance_momentum(
    stage: Stage, axis: int, begin: int, count: int, flux: Floats, mesh: Mesh, constants: Constants
) -> None:
    """(ρv)_t = −∇·(ρvv) − ∇p + drive − drag, along one axis."""
    start, source, target, keep, step = stage
    columns, _, is_open, desired, from_edges = mesh
    field, stride, per_metre = MOMENTUM + axis, columns if axis else 1, 1.0 / constants.cell
    for k in range(count):
        cell = np.uint64(begin + k)
        density, momentum = source[DENSITY, cell], source[field, cell]
        # A closed face pushes back with the cell's own pressure; `from_edges` has the rest.
        closed = is_open[axis, cell] - is_open[axis, np.uint64(begin + k - stride)]
        push = closed * pressure(density, constants.sound) + from_edges[field, cell]
        rate = (_net_inflow(flux, field, k, columns) + push) * per_metre
        rate += drive_and_drag(density, momentum, desired[axis, cell], constants)
        momentum = _blend(start[field, cell], momentum + step * rate, keep)
        target[field, cell] = momentum
        target[VELOCITY + axis, cell] = velocity(momentum, target[DENSITY, cell])


@inlined
def _fastest(state: Floats, begin: int, count: int) -> float:
    fastest = 0.0
    for k in range(count):
        cell = np.uint64(begin + k)
        speed = abs(state[VELOCITY, cell]) + abs(state[VELOCITY + 1, cell])
        if not (state[DENSITY, cell] > _ROUNDING and speed < np.inf):
            return np.inf
        fastest = max(fastest, speed)
    return fastest


@inlined
def _net_inflow(flux: Floats, field: int, k: int, columns: int) -> float:
    along_x = flux[0, field, k] - flux[0, field, np.uint64(k + 1)]
    return along_x + (flux[1, field, k] - flux[1, field, np.uint64(k + columns)])


@inlined
def _blend(old: float, new: float, keep: float) -> float:
    return keep * old + (1.0 - keep) * new
