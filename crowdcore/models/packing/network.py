"""What a network of contacts says: loads, coordination and the strongest force chain."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

from crowdcore.models.dem.bodies import Floats
from crowdcore.models.packing.room import BACK, FRONT


class Network(NamedTuple):
    """Contacts and their elastic normal forces. `second` is negative for a wall."""

    first: NDArray[np.int64]
    second: NDArray[np.int64]
    force: Floats


class Chain(NamedTuple):
    """The people on a path from the back wall to the front, and the force of its weakest link."""

    people: list[int]
    force: float


def sum_by_person(network: Network, values: Floats, people: int) -> Floats:
    """For each person, the sum of `values` over their contacts, those with walls included."""
    between = network.second >= 0
    as_second = np.bincount(network.second[between], values[between], people)
    return np.bincount(network.first, values, people) + as_second.astype(float)


def strongest_chain(network: Network, people: int) -> Chain:
    """The path from the front wall to the back in the maximum spanning tree of the forces.

    No other path has a stronger weakest link. Side walls are no part of a path. If none joins the
    two walls, the chain is empty.
    """
    first, second, force = network
    back, front = people, people + 1
    other = np.select([second == BACK, second == FRONT], [back, front], second)
    links = np.flatnonzero(other >= 0)
    links = links[np.argsort(-force[links], kind="stable")]
    ranks = np.arange(1.0, links.size + 1)
    one, two = first[links].astype(np.int32), other[links].astype(np.int32)
    tree = minimum_spanning_tree(coo_array((ranks, (one, two)), shape=(people + 2, people + 2)))
    _, towards_front = breadth_first_order(tree, front, directed=False)
    if towards_front[back] < 0:
        return Chain([], 0.0)
    path = [back]
    while path[-1] != front:
        path.append(int(towards_front[path[-1]]))
    place = np.full(people + 2, np.nan)
    place[path] = range(len(path))
    on_path = np.abs(place[one] - place[two]) == 1
    return Chain(path[1:-1], float(force[links[on_path]].min()))
