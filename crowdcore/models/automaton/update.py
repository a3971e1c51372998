"""One update of the automaton. Sections are those of Kabata and Kawaguchi."""

from typing import Any

from crowdcore.jit import compiled, inlined
from crowdcore.models.automaton.lattice import NONE
from crowdcore.models.automaton.state import Fields, Rules, State
from crowdcore.models.dice import uniform


@inlined
def takes_the_lead(count: int, clock: Any) -> bool:
    """Whether the latest of `count` equals replaces the one kept, so that each is as likely."""
    return count == 1 or uniform(clock) * count < 1.0


@inlined
def join_rivals(cell: Any, index: int, clock: Any) -> int:
    """Count a person among a cell's rivals, of whom a random one is its winner."""
    cell["rivals"] += 1
    if takes_the_lead(cell["rivals"], clock):
        cell["winner"] = index
    return cell["rivals"]


@inlined
def is_free(cell: Any, clock: Any) -> bool:
    return (cell["occupant"] == NONE) & (cell["shut_in"] != clock["update"])


@inlined
def next_streak(person: Any, cell: Any, clock: Any) -> int:
    """The n of a move into `cell`: no higher than that of whoever just left it (section 2.4)."""
    if cell["left_in"] == clock["update"] and cell["leaver_streak"] <= person["streak"]:
        return cell["leaver_streak"]
    return person["streak"] + 1


@inlined
def move(person: Any, cell: int, streak: int, clock: Any) -> None:
    person["cell"], person["streak"], person["moved_in"] = cell, streak, clock["update"]


@inlined
def leave(cell: Any, streak: int, clock: Any) -> None:
    cell["occupant"], cell["left_in"], cell["leaver_streak"] = NONE, clock["update"], streak


@compiled
def update(state: State, fields: Fields, rules: Rules) -> None:
    """Move everyone at most once, in up to `passes` passes (section 2.2), and advance the clock."""
    clock = state.clock[0]
    clock["update"] += 1
    clock["person_updates"] += clock["inside"]
    waiting = call_walkers(state, rules)
    for done in range(rules.passes):
        waiting, picked = pick_cells(state, fields, rules, waiting, done)
        if picked == 0:
            break
        settle_picks(state, rules, picked)
    if fields.first.shape[0] > 1:
        squeeze_past(state, fields)
    advance_clock(state, rules)
    let_out(state, rules)


@compiled
def call_walkers(state: State, rules: Rules) -> int:
    """List those who take part in this update: all who are on their feet and past their delay."""
    clock, count, fastest = state.clock[0], 0, rules.speed_share.size - 1
    for slot in range(clock["inside"]):
        person = state.people[state.inside[slot]]
        person["came_from"] = person["wants"] = person["cell"]
        if person["rises_to"] != NONE or person["delay"] > clock["now"]:
            continue
        chance = rules.speed_share[min(person["streak"] + 1, fastest)]
        if not rules.hop_before_choosing or uniform(clock) < chance:
            state.waiting[count] = state.inside[slot]
            count += 1
    return count


@compiled
def pick_cells(
    state: State, fields: Fields, rules: Rules, waiting: int, done: int
) -> tuple[int, int]:
    """Each who has not moved picks the lowest free neighbour. Counts them, and the cells picked.

    Those who stood in the last update take part only in the first `start_passes` (section 2.6).
    """
    clock, still_waiting, picked = state.clock[0], 0, 0
    may_start = done < rules.start_passes
    for slot in range(waiting):
        index = state.waiting[slot]
        person = state.people[index]
        if person["moved_in"] == clock["update"] or (person["streak"] == 0 and not may_start):
            continue
        if rules.hop_after_conflict:
            wanted = state.cells[person["wants"]]
            held_up = rules.rivals_wait or wanted["winner"] == index
            if held_up and wanted["balked_in"] == clock["update"]:
                continue
        state.waiting[still_waiting] = index
        still_waiting += 1
        choice, best_drop, equals = NONE, 0, 0
        field, here = person["field"], person["cell"]
        for number in range(fields.first[field, here], fields.first[field, here + 1]):
            way = fields.ways[number]
            if way["drop"] < best_drop:
                break
            if is_free(state.cells[way["cell"]], clock):
                best_drop, equals = way["drop"], equals + 1
                if takes_the_lead(equals, clock):
                    choice = way["cell"]
        if choice != NONE:
            person["wants"] = choice
            if join_rivals(state.cells[choice], index, clock) == 1:
                state.picked[picked] = choice
                picked += 1
    return still_waiting, picked


@compiled
def settle_picks(state: State, rules: Rules, picked: int) -> None:
    """Give each picked cell to one of its rivals, or shut it for this update (section 2.5)."""
    clock, fastest = state.clock[0], rules.speed_share.size - 1
    for slot in range(picked):
        cell = state.cells[state.picked[slot]]
        person, rivals = state.people[cell["winner"]], cell["rivals"]
        cell["rivals"] = 0
        streak = min(next_streak(person, cell, clock), fastest)
        shut = False
        if rivals > 1:
            state.conflicts[cell["region"]] += 1
            shut = uniform(clock) < rules.blocking_chance[rivals]
        if rules.hop_after_conflict and not shut and uniform(clock) >= rules.speed_share[streak]:
            shut, cell["balked_in"] = True, clock["update"]
        if cell["exit"] != NONE and not shut:
            exit = state.exits[cell["exit"]]
            shut = exit["allowance"] < 1.0
            exit["allowance"] -= 0.0 if shut else 1.0
        if shut:
            cell["shut_in"] = clock["update"]
        else:
            leave(state.cells[person["cell"]], streak, clock)
            move(person, state.picked[slot], streak, clock)
            cell["occupant"] = cell["winner"]


@inlined
def is_stuck(person: Any, clock: Any) -> bool:
    """Whether someone who is ready to walk has moved in neither this update nor the last."""
    standing = person["streak"] == 0 and person["moved_in"] != clock["update"]
    return standing and person["delay"] <= clock["now"]


@compiled
def squeeze_past(state: State, fields: Fields) -> None:
    """Two who are stuck, each wanting the other's cell, change places.

    This is not in the paper. It cannot happen on one field; with assigned exits it ends deadlocks.
    """
    clock, first, ways = state.clock[0], fields.first, fields.ways
    for slot in range(clock["inside"]):
        index = state.inside[slot]
        person = state.people[index]
        here = person["cell"]
        for number in range(first[person["field"], here], first[person["field"], here + 1]):
            there = ways[number]["cell"]
            ahead = state.cells[there]["occupant"]
            if ahead == NONE or not is_stuck(person, clock):
                continue
            other = state.people[ahead]
            for back in range(first[other["field"], there], first[other["field"], there + 1]):
                if ways[back]["cell"] == here and is_stuck(other, clock):
                    move(person, there, 1, clock)
                    move(other, here, 1, clock)
                    state.cells[there]["occupant"], state.cells[here]["occupant"] = index, ahead


@compiled
def advance_clock(state: State, rules: Rules) -> None:
    """An update lasts a cell over the movers' mean speed (section 2.4), or is fixed for hops."""
    clock, movers, shares = state.clock[0], 0, 0.0
    for slot in range(clock["inside"]):
        person = state.people[state.inside[slot]]
        if person["moved_in"] == clock["update"]:
            movers += 1
            shares += rules.speed_share[person["streak"]]
        else:
            person["streak"] = 0
    mean_share = shares / movers if movers else rules.speed_share[1]
    fixed = rules.hop_before_choosing or rules.hop_after_conflict
    clock["began"] = clock["now"]
    clock["now"] += rules.step_time if fixed else rules.step_time / mean_share
    for exit in state.exits:  # an exit that was not used saves up for one person at most
        earned = exit["capacity"] * (clock["now"] - clock["began"])
        exit["allowance"] = min(exit["allowance"], 1.0) + earned


@compiled
def let_out(state: State, rules: Rules) -> None:
    """Empty the doors, and let the seated rise where the cell in front is free (section 2.1)."""
    clock, inside, rising = state.clock[0], 0, 0
    for slot in range(clock["inside"]):
        index = state.inside[slot]
        person = state.people[index]
        cell = state.cells[person["cell"]]
        if cell["exit"] != NONE and clock["now"] <= rules.duration:
            cell["occupant"], person["exit_time"] = NONE, clock["now"]
            continue
        state.inside[inside] = index
        inside += 1
        if person["rises_to"] != NONE:
            front = state.cells[person["rises_to"]]
            if front["occupant"] == NONE and join_rivals(front, index, clock) == 1:
                state.picked[rising] = person["rises_to"]
                rising += 1
    clock["inside"] = inside
    for slot in range(rising):
        front = state.cells[state.picked[slot]]
        person = state.people[front["winner"]]
        state.cells[person["cell"]]["occupant"] = NONE
        front["occupant"], front["rivals"] = front["winner"], 0
        person["cell"], person["rises_to"] = person["rises_to"], NONE
