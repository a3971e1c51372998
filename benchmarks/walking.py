"""The walking model with its defaults beside JuPedSim, in a room at 1 person/m² with one door.

Both start from the same positions, and step 0.01 s at a time. Our time is that of a whole seed,
with placing and all outputs, once the floor field is there. The peer's is that of its steps alone,
with the faster of its collision-free speed and social force models.
"""

import math
import resource
import sys
import time

import numpy as np

from benchmarks.harness import Row, cpu_seconds, least_seconds, run_peer
from crowdcore.models.interface import Watcher
from crowdcore.models.walking.parameters import WalkingParameters
from crowdcore.models.walking.run import Simulator

WORK = ((1000, 10.0), (10_000, 1.0))  # people, and the seconds that are simulated
DOOR = 2.0  # m
UNITS = "person-seconds/s"


def room(people: int, side: float, seconds: float) -> Simulator:
    door = f"LINESTRING ({side} {(side - DOOR) / 2}, {side} {(side + DOOR) / 2})"
    floor = {
        "walkable": f"POLYGON ((0 0, {side} 0, {side} {side}, 0 {side}, 0 0))",
        "exits": {"door": door},
    }
    given = {"floor": floor, "people": people, "duration": seconds}
    return Simulator(WalkingParameters.model_validate(given))


def rate(simulator: Simulator, repeats: int = 3) -> float:
    """Simulated person-seconds per CPU second."""
    work = []

    def run() -> None:
        work.append(np.sum(simulator(0, Watcher())["time_spent"]))

    return float(1 / cpu_seconds(run, repeats) * work[0])


def wall_seconds(simulator: Simulator, threads: int) -> float:
    watcher = Watcher()
    watcher.threads = threads
    return least_seconds(time.perf_counter, lambda: simulator(0, watcher))


def beside_peer() -> list[Row]:
    rooms = [room(people, round(math.sqrt(people), 1), seconds) for people, seconds in WORK]
    work = []
    for simulator in rooms:
        bodies = simulator.population.draw(0).bodies
        starts = np.column_stack([bodies.x, bodies.y]).tolist()
        side, seconds = simulator.floor.size[0], simulator.parameters.duration
        work.append({"side": side, "door": DOOR, "starts": starts, "seconds": seconds})
    peers = run_peer("jupedsim", ["jupedsim==1.4.2"], work) or [{}] * len(work)
    return [
        Row(
            f"walking, {people:,} people",
            UNITS,
            rate(simulator),
            "JuPedSim 1.4.2",
            max(peer.values(), default=None),
            "20 ×",
        )
        for (people, _), simulator, peer in zip(WORK, rooms, peers, strict=True)
    ]


def measure() -> list[Row]:
    rows, hall = beside_peer(), room(100_000, 320.0, 10.0)
    large = rate(hall, 2)
    speed_up = wall_seconds(hall, 1) / wall_seconds(hall, 2)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return [
        *rows,
        Row("walking, 100,000 people", UNITS, large, "ours at 1,000", rows[0].ours, "0.6 ×"),
        Row("walking, 100,000 people, two threads", "× one thread", speed_up, goal="1.5"),
        Row(
            "walking, 100,000 people, peak memory",
            "MiB",
            peak / (2**20 if sys.platform == "darwin" else 2**10),
            goal="under 2,048",
        ),
    ]
