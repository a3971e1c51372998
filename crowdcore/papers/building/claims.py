"""The paper's claims. Its results are in words, so each compares two runs or two places."""

import numpy as np
from numpy.typing import NDArray

from crowdcore.errors import MissingCellError
from crowdcore.report.content import Band, Claim
from crowdcore.studies.results import Results
from crowdcore.studies.statistics import Estimate, bootstrap, mean

DENSITY = 0.125  # persons/m² in the paper's case
_SHORTEST = 1.0  # s: one step of the paper's study; no shorter time can be told from none

Values = NDArray[np.float64]


def finished(results: Results, case: str, name: str) -> Values:
    """An output at the paper's density, seeds first; NaN for a run that left people behind."""
    cell = results.cell(density=DENSITY, case=case)
    values = cell[name].values.astype(float)
    values[np.isnan(cell["egress_time"].values)] = np.nan
    return values


def stair_mismatch(results: Results) -> Estimate:
    """In each run, that of the stair whose total is farther off."""
    took = finished(results, "signs", "entered")[:, -1]
    nearer = finished(results, "signs", "people_nearest")
    there = ~np.isnan(nearer).all(axis=0) | np.isnan(nearer).all()  # not another cell's exit
    return mean(100 * (np.abs(took - nearer) / np.maximum(nearer, 1))[:, there].max(axis=1))


def smoke_reach(results: Results) -> Estimate:
    return bootstrap(lambda reach: reach.max(-1), finished(results, "signs", "smoke_reach"))


def room_times(results: Results, case: str) -> Values:
    """Each run's mean clearing time of the rooms beside the stairs, which are the floor's zones."""
    places = results.data["place"].values
    rooms = np.isin(places, list(results.parameters(density=DENSITY, case=case).floor.zones))
    if not rooms.any():
        raise MissingCellError("the floor has no zones to mark the rooms beside the stairs")
    return finished(results, case, "place_clear_time")[:, rooms].mean(axis=1)


def room_delay(results: Results) -> Estimate:
    return mean(room_times(results, "signs") - room_times(results, "no_congestion"))


def queue_times(results: Results, case: str) -> Values:
    """For each run, how long the longer-lasting of the queues before the stairs lasts."""
    return np.fmax.reduce(finished(results, case, "queue_time"), axis=1)


def queue_ratio(results: Results) -> Estimate:
    return bootstrap(
        lambda merged, free: merged.mean(-1) / np.maximum(free.mean(-1), _SHORTEST),
        queue_times(results, "signs"),
        queue_times(results, "no_merge"),
    )


CLAIMS = (
    Claim(
        name="nearer_stair",
        statement="Except near the fire, people head for the nearer stair.",
        quantity="gap between a stair's total and those who start nearer to it, at worst (%)",
        paper_value="the nearer stair",
        basis="predicted",
        band=Band(high=10),
        direction=Band(high=50),
        measure=stair_mismatch,
    ),
    Claim(
        name="smoke_is_local",
        statement="The smoke changes people's way only very near the fire.",
        quantity="farthest from the fire that smoke turns people by over 10°, in any run (m)",
        paper_value="very near the fire",
        basis="fitted",
        band=Band(high=10),
        direction=Band(high=20),
        measure=smoke_reach,
    ),
    Claim(
        name="rooms_wait",
        statement="A crowded corridor keeps people in the rooms beside the stairs for a while.",
        quantity="how much later those rooms are clear with the congestion force than without (s)",
        paper_value="a while",
        basis="fitted",
        band=Band(low=_SHORTEST),
        direction=Band.above(0),
        measure=room_delay,
    ),
    Claim(
        name="stair_queue",
        statement="A queue lasts before the stairs when the storey merges 3:7 with those above.",
        quantity="how long the queue lasts with the merge, over how long without (ratio)",
        paper_value="a lasting queue",
        basis="predicted",
        band=Band(low=1.5),
        direction=Band.above(1),
        measure=queue_ratio,
    ),
)
