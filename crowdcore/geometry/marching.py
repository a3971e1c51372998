"""The fast marching method (Sethian 1996), first order, on flat arrays."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from crowdcore.jit import compiled, inlined, kernel

UNSEEN, SETTLED = -1, -2


class Front(NamedTuple):
    """A binary heap of cells, the nearest first."""

    distance: NDArray[np.float64]
    heap: NDArray[np.int32]
    slot: NDArray[np.int32]  # each cell's place in the heap, or UNSEEN, or SETTLED


@kernel
def march(
    front: Front,
    east: NDArray[np.bool_],
    north: NDArray[np.bool_],
    columns: int,
    cell: float,
    slowness: NDArray[np.float64],
) -> None:
    """Spread `front.distance` from its finite cells. An empty `slowness` means 1 everywhere."""
    distance, heap, slot = front
    size: Any = np.int64(0)  # a plain 0 would compile the callees twice
    for here in range(len(distance)):
        if distance[here] < math.inf:
            _rise(distance, heap, slot, here, size)
            size += 1
    while size:
        here = heap[0] + 0
        size -= 1
        _sink(distance, heap, slot, size)
        slot[here] = SETTLED
        for way in range(4):
            stride = 1 if way < 2 else columns
            there = here + stride if way % 2 else here - stride
            linked = east if way < 2 else north
            if there < 0 or not linked[min(here, there)] or slot[there] == SETTLED:
                continue
            value = _arrival(
                _upwind(distance, slot, east, there, 1),
                _upwind(distance, slot, north, there, columns),
                cell * slowness[there] if len(slowness) else cell,
            )
            if value < distance[there]:
                distance[there] = value
                new = slot[there] == UNSEEN
                _rise(distance, heap, slot, there, size if new else slot[there])
                size += new


@inlined
def _arrival(along_x: float, along_y: float, step: float) -> float:
    """The upwind solution of |∇T| = step / cell."""
    gap = abs(along_x - along_y)
    if gap >= step:
        return min(along_x, along_y) + step
    return (along_x + along_y + math.sqrt(2 * step * step - gap * gap)) / 2


@inlined
def _upwind(distance: NDArray, slot: NDArray, linked: NDArray, here: int, stride: int) -> float:
    """The least distance of the settled neighbours along one axis."""
    least = math.inf
    if linked[here] and slot[here + stride] == SETTLED:
        least = distance[here + stride]
    if here >= stride and linked[here - stride] and slot[here - stride] == SETTLED:
        least = min(least, distance[here - stride])
    return least


@compiled
def _rise(distance: NDArray, heap: NDArray, slot: NDArray, here: int, place: int) -> None:
    while place and distance[heap[(place - 1) // 2]] > distance[here]:
        heap[place] = heap[(place - 1) // 2]
        slot[heap[place]] = place
        place = (place - 1) // 2
    heap[place], slot[here] = here, place


@compiled
def _sink(distance: NDArray, heap: NDArray, slot: NDArray, size: int) -> None:
    """Fill the top of the heap with the entry just past its end."""
    last, place = heap[size], 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and distance[heap[child + 1]] < distance[heap[child]]:
            child += 1
        if distance[heap[child]] >= distance[last]:
            break
        heap[place] = heap[child]
        slot[heap[place]] = place
        place = child
    heap[place], slot[last] = last, place
