"""The automaton's declaration."""

from crowdcore.geometry.raster import Grid
from crowdcore.models.automaton.parameters import AutomatonParameters
from crowdcore.models.automaton.venue import venue_of
from crowdcore.models.interface import Cost, Model, Output
from crowdcore.models.outputs import EGRESS, TRAJECTORIES

OUTPUTS = {
    **EGRESS,
    **TRAJECTORIES,
    "exit_time": Output(("person",), "s", "time of leaving"),
    "region": Output(("region",), "1", "region of the map"),
    "conflicts": Output(("region",), "1", "conflicts over a cell"),
    "person_updates": Output((), "1", "people on the floor, summed over the updates"),
}


def check(parameters: AutomatonParameters) -> list[str]:
    venue = venue_of(parameters)
    Grid.over(venue.lattice.floor, parameters.map_cell)  # refuses a density map past the limit
    return list(venue.notes)


def cost(parameters: AutomatonParameters) -> Cost:
    """People wait for about half of the run, and a door cell passes one in every other update."""
    lattice, parties, _ = venue_of(parameters)
    people, cells = sum(party.people for party in parties), lattice.x.size
    queue = 2 * people / max(lattice.doors().size, 1)
    longest = parameters.duration * parameters.desired_speed.mean / parameters.cell_size
    updates = min(queue + cells**0.5, longest)
    fields = len({party.exit for party in parties})
    seconds = 2e-4 + (2e-7 if cells > 1e5 else 5e-8) * people * updates + 1e-7 * cells
    return Cost(seconds, megabytes=cells * (400 + 100 * fields) / 1e6, people=people)


MODEL = Model(
    name="automaton",
    summary="People on a lattice step down a floor field, start in quick succession and compete"
    " for cells.",
    parameters=AutomatonParameters,
    outputs=OUTPUTS,
    check=check,
    cost=cost,
    floor=lambda parameters: venue_of(parameters).lattice.floor,
)
