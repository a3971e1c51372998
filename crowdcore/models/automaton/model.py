"""The automaton's declaration."""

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
    return [*venue_of(parameters).notes, *parameters.notes()]


def cost(parameters: AutomatonParameters) -> Cost:
    """People wait for about half of the run, and a door cell passes one in every other update."""
    lattice, parties, _ = venue_of(parameters)
    people, cells = sum(party.people for party in parties), lattice.x.size
    queue = 2 * people / max(lattice.doors().size, 1)
    longest = parameters.duration * parameters.desired_speed.mean / parameters.cell_size
    updates = min(queue + cells**0.5, longest)
    fields = len({party.exit for party in parties})
    seconds = 1e-4 + 4e-8 * people * updates + 2e-8 * cells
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
