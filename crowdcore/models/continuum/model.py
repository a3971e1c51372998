"""The continuum model's declaration."""

import numpy as np

from crowdcore import limits
from crowdcore.errors import InputError
from crowdcore.geometry.raster import width_note
from crowdcore.models.continuum.layout import lay_out
from crowdcore.models.continuum.parameters import ContinuumParameters
from crowdcore.models.continuum.start import check_humps, group_density
from crowdcore.models.interface import Cost, Model, Output
from crowdcore.models.outputs import DENSITY_FIELD, EGRESS

CELLS_A_THREAD = 10_000  # with fewer, a thread costs more to start than it saves
_CELL_STEPS_A_SECOND = 3e7
_SNAPSHOT = ("snapshot", "snapshot_row", "snapshot_column")

OUTPUTS = {
    **EGRESS,
    **DENSITY_FIELD,
    "time_steps": Output((), "1", "time steps taken"),
    "snapshot_time": Output(("snapshot",), "s", "time of the snapshot"),
    "snapshot_x": Output(("snapshot_column",), "m", "x"),
    "snapshot_y": Output(("snapshot_row",), "m", "y"),
    "snapshot_density": Output(_SNAPSHOT, "persons/m²", "density"),
    "snapshot_velocity_x": Output(_SNAPSHOT, "m/s", "velocity along x"),
    "snapshot_velocity_y": Output(_SNAPSHOT, "m/s", "velocity along y"),
}


def check(parameters: ContinuumParameters) -> list[str]:
    """Refuse what one fluid cannot be, and say where the grid changes an exit."""
    floor, groups = parameters.build()
    parameters.refuse(
        "continuum",
        *("exit", "via", "entrance", "delay", "desired_speed", "speed_distribution", "diameter"),
    )
    if any(time > parameters.duration for time in parameters.snapshot_times):
        raise InputError(
            f"a snapshot is due after the run's duration of {parameters.duration:g} s",
            "Take it earlier, or lengthen the duration.",
            keys=("snapshot_times",),
        )
    layout = lay_out(floor, parameters.cell_size)
    if len(parameters.snapshot_times) * layout.inside.size > limits.FIELD_CELLS:
        raise InputError(
            f"the snapshots hold more than the limit of {limits.FIELD_CELLS:,} cells",
            "Take fewer, or use larger cells.",
            keys=("snapshot_times",),
        )
    group_density(groups, layout)
    check_humps(parameters, layout)
    widths = np.bincount(layout.exits.exit, layout.exits.length, len(floor.exits))
    return [
        note
        for door, width in zip(floor.exits, widths, strict=True)
        for note in width_note(door.name, door.line.length, width, parameters.cell_size)
    ]


def cost(parameters: ContinuumParameters) -> Cost:
    """The crowd crosses the floor, and queues at about 1.5 persons/s for each metre of exit."""
    floor, groups = parameters.build()
    width, height = floor.size
    cells = width * height / parameters.cell_size**2
    hump = np.pi / parameters.hump_decay * parameters.persons(parameters.max_mass_density)
    people = sum(group.people for group in groups) + len(parameters.humps) * hump
    flow = sum(min(1.5 * door.line.length, door.capacity or np.inf) for door in floor.exits)
    seconds = 1.5 * (width + height) / parameters.desired_speed.mean + people / max(flow, 1e-9)
    signal = 2 * parameters.desired_speed.mean + 2 * parameters.pressure_constant**0.5
    step = parameters.courant * min(parameters.cell_size / signal, parameters.relaxation_time)
    steps = min(seconds, parameters.duration) / min(step, parameters.output_interval)
    return Cost(
        seconds=0.03 + cells * steps / _CELL_STEPS_A_SECOND,
        megabytes=40 + cells * (400 + 50 * len(parameters.snapshot_times)) / 2**20,
        threads=int(np.clip(cells // (4 * CELLS_A_THREAD), 1, 16)),
        people=people,
    )


MODEL = Model(
    name="continuum",
    summary="The crowd as a compressible fluid that is driven towards the exits.",
    parameters=ContinuumParameters,
    outputs=OUTPUTS,
    check=check,
    cost=cost,
    floor=lambda parameters: parameters.build()[0],
    random=False,
)
