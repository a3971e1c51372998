"""Loads and force chains of small networks whose answers are known."""

import numpy as np

from crowdcore.models.packing.network import Network, strongest_chain, sum_by_person
from crowdcore.models.packing.room import BACK, FRONT, LEFT


def network(*contacts):
    first, second, force = np.reshape(contacts, (-1, 3)).T
    return Network(first.astype(int), second.astype(int), force.astype(float))


def test_a_contact_loads_both_people_and_a_wall_loads_one():
    contacts = network((0, 1, 5), (1, 2, 7), (0, LEFT, 1), (2, FRONT, 20))
    assert sum_by_person(contacts, contacts.force, 4).tolist() == [6, 12, 27, 0]


def test_the_strongest_chain_has_the_strongest_weakest_link():
    short = (0, BACK, 90), (0, 1, 3), (1, FRONT, 90)
    long = (2, BACK, 8), (2, 4, 6), (3, 4, 9), (3, FRONT, 7)
    assert strongest_chain(network(*short, *long), 5) == ([2, 4, 3], 6)


def test_no_chain_runs_through_a_side_wall():
    broken = network((0, BACK, 9), (0, LEFT, 9), (1, LEFT, 9), (1, FRONT, 9))
    assert strongest_chain(broken, 2) == strongest_chain(network(), 2) == ([], 0)
