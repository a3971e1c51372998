"""One step on one storey: who wants to move by eqs. 1 and 2, and who can."""

import math

from crowdcore.jit import inlined
from crowdcore.models.compartment.forces import Field
from crowdcore.models.compartment.laws import (
    Constants,
    congestion_force,
    reaching,
    smoke_force,
    walking_speed,
)
from crowdcore.models.compartment.mesh import Links
from crowdcore.models.compartment.pieces import NO_DOOR, OUTSIDE
from crowdcore.models.compartment.segments import Floats
from crowdcore.models.compartment.state import Moves, Plan

TRACE = 1e-6  # persons: so few move on all at once, so that a compartment does come to be empty
_NO_FORCE = 1e-12


@inlined
def find_occupied(people: Floats, field: Field, moves: Moves) -> int:
    """List the compartments that hold anyone, nearest to an exit first, and count them."""
    count = 0
    for here in field.order:
        moves.occupied[count] = here
        count += people[here] > 0.0
    return count


@inlined
def make_offers(
    people: Floats,
    count: int,
    time: float,
    burning: bool,
    links: Links,
    field: Field,
    plan: Plan,
    constants: Constants,
    moves: Moves,
) -> None:
    """Work out how many people each link would carry if nothing beyond it were in the way."""
    first, target, door, way, length, share = (
        links.first,
        links.target,
        links.door,
        links.way,
        links.length,
        links.share,
    )
    area, passing, guidance, offer = plan.area, plan.passing, field.guidance, moves.offer
    for index in range(count):
        here = moves.occupied[index]
        begin, end = first[here], first[here + 1]
        crowd = people[here]
        density = crowd / area[here]

        # Eq. 1. The steady forces are kept as their components along the links.
        smoke = smoke_force(field.fire_distance[here], time, constants) if burning else 0.0
        smoke_x, smoke_y = smoke * field.from_fire[here, 0], smoke * field.from_fire[here, 1]
        force_x, force_y = smoke_x, smoke_y
        for link in range(begin, end):
            there = target[link]
            beyond = 0.0 if there == OUTSIDE else people[there] / area[there]
            push = share[link] * congestion_force(density, beyond, constants)
            force_x += push * way[link, 0]
            force_y += push * way[link, 1]

        # What points into a wall is dropped, and the rest gives the cosines.
        open_x, open_y, squares = 0.0, 0.0, 0.0
        for link in range(begin, end):
            along = guidance[link] + force_x * way[link, 0] + force_y * way[link, 1]
            along = share[link] * along if along > _NO_FORCE else 0.0
            offer[link] = along
            open_x += along * way[link, 0]
            open_y += along * way[link, 1]
            squares += along * along
        strength = math.sqrt(max(open_x * open_x + open_y * open_y, squares, 1e-200))

        # Eq. 2. A queue fills its door, unless the far side is more crowded still.
        speed = plan.speed_factor[here] * walking_speed(density, constants)
        walking, queueing = 0.0, 0.0
        for link in range(begin, end):
            cosine, there = offer[link] / strength, target[link]
            wanting = reaching(crowd, length[link], speed, cosine, constants.time_step)
            offer[link] = min(wanting if crowd > TRACE else cosine, passing[link])
            if (
                door[link] != NO_DOOR
                and density > constants.congestion_density
                and guidance[link] + smoke_x * way[link, 0] + smoke_y * way[link, 1] > 0.01
                and (there == OUTSIDE or people[there] < density * area[there])
            ):
                queueing += passing[link]
                offer[link] = -passing[link]  # the sign marks it until the offers are scaled
            else:
                walking += offer[link]

        # Nobody leaves twice.
        queue_scale = crowd / queueing if queueing > crowd else 1.0
        spare = max(crowd - queueing, 0.0)
        walk_scale = spare / walking if walking > spare else 1.0
        for link in range(begin, end):
            offer[link] *= walk_scale if offer[link] > 0.0 else -queue_scale
            if door[link] != NO_DOOR:
                moves.demand[door[link]] += offer[link]


@inlined
def pass_doors(count: int, links: Links, moves: Moves) -> None:
    """Cut the offers through each door down to what it allows, and add them up by receiver."""
    for index in range(count):
        here = moves.occupied[index]
        for link in range(links.first[here], links.first[here + 1]):
            door, there = links.door[link], links.target[link]
            if door != NO_DOOR and moves.demand[door] > moves.allowed[door]:
                moves.offer[link] *= moves.allowed[door] / moves.demand[door]
            if there != OUTSIDE:
                moves.offered[there] += moves.offer[link]


@inlined
def move(people: Floats, count: int, links: Links, field: Field, plan: Plan, moves: Moves) -> float:
    """Move all who fit, and return how many are still on the storey.

    Compartments nearer to an exit go first, and the room that they make is there for those behind.
    """
    for index in range(count):
        here = moves.occupied[index]
        sent = 0.0
        for link in range(links.first[here], links.first[here + 1]):
            going, there = moves.offer[link], links.target[link]
            if there == OUTSIDE:
                moves.left[links.door[link]] += going
            elif going > 0.0:
                room = plan.holding[there] - people[there]
                if field.distance[there] < field.distance[here] - 1e-6:
                    room += moves.sent[there]
                if moves.offered[there] > room:
                    going *= max(room, 0.0) / moves.offered[there]
                moves.received[there] += going
            sent += going
        moves.sent[here] = sent

    total = 0.0
    for index in range(count):
        here = moves.occupied[index]
        staying = people[here] - moves.sent[here]
        people[here] = staying if staying > 1e-14 * people[here] else 0.0
        moves.sent[here] = 0.0
        total += people[here]
    for here in range(len(people)):
        people[here] += moves.received[here]
        total += moves.received[here]
        moves.received[here] = moves.offered[here] = 0.0
    return total
