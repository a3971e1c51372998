"""What walls and exits do to the cells beside them, along their true normals and true lengths."""

from typing import NamedTuple

from crowdcore.jit import compiled, inlined
from crowdcore.models.continuum.laws import Constants, Side, open_exit, pressure, slip_wall
from crowdcore.models.continuum.layout import Pieces
from crowdcore.models.continuum.sweep import DENSITY, MOMENTUM, VELOCITY, Floats


class Edges(NamedTuple):
    """The boundary of the floor."""

    pieces: Pieces  # with cells counted as in the flat grid
    capacity: Floats  # [exit] persons/s; infinite where there is no limit
    demand: Floats  # [exit] room to work in: the persons/s that would leave without that limit


@compiled
def meet_edges(
    state: Floats, edges: Edges, constants: Constants, from_edges: Floats, outflow: Floats
) -> None:
    """Fill `from_edges`, and `outflow` with the persons/s through each exit.

    An exit lets nobody in. One that is over its capacity acts partly as a wall.
    """
    (cells, exits, normals, lengths), capacity, demand = edges
    for door in range(demand.size):
        demand[door] = outflow[door] = 0.0
    for piece in range(cells.size):
        cell, door = cells[piece], exits[piece]
        for field in range(VELOCITY):
            from_edges[field, cell] = 0.0
        if door >= 0:
            inside = _facing(state, cell, normals[piece, 0], normals[piece, 1])
            demand[door] += lengths[piece] * max(open_exit(inside, constants).people, 0.0)
    for piece in range(cells.size):
        cell, door, x, y = cells[piece], exits[piece], normals[piece, 0], normals[piece, 1]
        inside = _facing(state, cell, x, y)
        people, across, along = 0.0, slip_wall(inside, constants.sound), 0.0
        if door >= 0:
            leaving = open_exit(inside, constants)
            if leaving.people > 0.0:
                share = min(capacity[door] / demand[door], 1.0) if demand[door] > 0.0 else 1.0
                people, along = share * leaving.people, share * leaving.along
                across = share * leaving.across + (1.0 - share) * across
                outflow[door] += lengths[piece] * people
        across -= pressure(inside.density, constants.sound)  # the closed faces bear that much
        faces = lengths[piece] / constants.cell
        from_edges[DENSITY, cell] -= faces * people
        from_edges[MOMENTUM, cell] -= faces * (across * x - along * y)
        from_edges[MOMENTUM + 1, cell] -= faces * (across * y + along * x)


@inlined
def _facing(state: Floats, cell: int, x: float, y: float) -> Side:
    """A cell's crowd, seen from a boundary whose outward normal is (x, y)."""
    u, v = state[VELOCITY, cell], state[VELOCITY + 1, cell]
    return Side(state[DENSITY, cell], u * x + v * y, v * x - u * y)
