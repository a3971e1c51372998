"""JuPedSim's rate in a square room with one door, in simulated person-seconds per CPU second."""

import contextlib
import json
import sys
import time

import jupedsim as jps
import shapely

MODELS = {
    "collision-free speed": (
        jps.CollisionFreeSpeedModel,
        jps.CollisionFreeSpeedModelAgentParameters,
    ),
    "social force": (jps.SocialForceModel, jps.SocialForceModelAgentParameters),
}


def rate(model_name: str, side: float, door: float, starts: list, seconds: float) -> float:
    """Only the steps are timed. An exit is an area here, so the door leads into a short porch."""
    model, person = MODELS[model_name]
    low, high = (side - door) / 2, (side + door) / 2
    room = shapely.box(0, 0, side, side).union(shapely.box(side, low, side + 1, high))
    simulation = jps.Simulation(model=model(), geometry=room, dt=0.01)
    exit = simulation.add_exit_stage(shapely.box(side + 0.1, low, side + 1, high))
    way = {"journey_id": simulation.add_journey(jps.JourneyDescription([exit])), "stage_id": exit}
    for start in starts:
        simulation.add_agent(person(position=tuple(start), desired_speed=1.38, radius=0.17, **way))
    person_steps, begin = 0, time.process_time()
    # The social force can push someone through a wall, which ends its run. Its steps so far count.
    with contextlib.suppress(RuntimeError):
        for _ in range(round(seconds / 0.01)):
            simulation.iterate()
            person_steps += simulation.agent_count()
    return 0.01 * person_steps / (time.process_time() - begin)


print(json.dumps([{name: rate(name, **room) for name in MODELS} for room in json.load(sys.stdin)]))
