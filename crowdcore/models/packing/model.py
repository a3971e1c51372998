"""The packing model's declaration."""

import shapely

from crowdcore.geometry.floor import Floor
from crowdcore.models.interface import Cost, Model, Output
from crowdcore.models.outputs import TRAJECTORIES
from crowdcore.models.packing.checks import check
from crowdcore.models.packing.parameters import PackingParameters

_WALLS = "−1 left, −2 right, −3 back or −4 front wall"

OUTPUTS = {
    **TRAJECTORIES,
    "front_force": Output((), "N", "force on the front wall", headline=True),
    "front_force_history": Output(("time",), "N", "force on the front wall"),
    "peak_load": Output((), "N", "largest load on a person", headline=True),
    "coordination": Output((), "1", "mean number of contacts", headline=True),
    "front_contacts": Output((), "persons", "people who touch the front wall"),
    "front_load_ratio": Output((), "1", "largest over smallest load at the front wall"),
    "final_x": Output(("person",), "m", "x"),
    "final_y": Output(("person",), "m", "y"),
    "final_radius": Output(("person",), "m", "radius of the body"),
    "load": Output(("person",), "N", "load"),
    "contacts": Output(("person",), "1", "number of contacts"),
    "contact_first": Output(("contact",), "1", "first person of a contact"),
    "contact_second": Output(("contact",), "1", f"second person of a contact, or {_WALLS}"),
    "contact_force": Output(("contact",), "N", "elastic normal force"),
    "on_chain": Output(("person",), "1", "1 if on the strongest force chain"),
    "weakest_link": Output((), "N", "weakest link of the strongest chain"),
    "chain_x": Output((), "m", "mean x of the strongest chain"),
    "chain_at_side": Output((), "1", "1 if the strongest chain lies along a side wall"),
    # Recorded.
    "front_wall": Output(("time",), "m", "y of the front wall"),
    "frame_load": Output(("time", "person"), "N", "load"),
    "link_first": Output(("time", "link"), "1", "first person of a contact"),
    "link_second": Output(("time", "link"), "1", f"second person of a contact, or {_WALLS}"),
    "link_force": Output(("time", "link"), "N", "elastic normal force"),
}


def _cost(parameters: PackingParameters) -> Cost:
    people = parameters.people
    seconds = 0.002 + people * (parameters.steps / 35e6 + 1e-5)
    return Cost(seconds, megabytes=people * 2e-3, people=people)


def _floor(parameters: PackingParameters) -> Floor:
    return Floor(shapely.box(0, 0, parameters.width, parameters.depth))


MODEL = Model(
    name="packing",
    summary="A crowd squeezed by a moving wall, and the forces between its people",
    parameters=PackingParameters,
    outputs=OUTPUTS,
    check=check,
    cost=_cost,
    floor=_floor,
)
