"""The packing model's force history and final state."""

import numpy as np
import shapely

from crowdcore.geometry.floor import Floor
from crowdcore.report import style
from crowdcore.report.cells import Cells
from crowdcore.report.forces import draw_forces
from crowdcore.report.general import maps, panels
from crowdcore.report.general.panels import Drawn
from crowdcore.report.wording import show

MOST_STATES = 4


def draw_force_history(cells: Cells) -> Drawn:
    """The force on the moving wall."""
    shown, left_out = cells.pick(panels.MOST_SERIES, cells.having("front_force_history"))
    figure, axes = style.subplots()
    left_out += panels.plot_curves(axes, cells, shown, "front_force_history")
    panels.add_legend(figure)
    return figure, f"The force on the moving front wall: {panels.over_seeds(cells)}.{left_out}"


def draw_final_state(cells: Cells) -> Drawn:
    """The squeezed crowd of the first seed, with its contacts."""
    shown, left_out = cells.pick(MOST_STATES, cells.having("final_x"))
    runs = [cells.runs(cell).isel(seed=0) for cell in shown]
    floors = [_squeezed(cells, cell) for cell in shown]
    figure, grid = maps.floor_panels(floors, [cells.name(cell) for cell in shown])
    top_load, top_force = (
        max(float(np.nanmax(run[name].values, initial=0.0)) for run in runs)
        for name in ("load", "contact_force")
    )
    names = ["final_x", "final_y", "final_radius", "load"]
    names += ["contact_first", "contact_second", "contact_force"]
    pad = max(float(np.nanmax(run["final_radius"].values, initial=0.0)) for run in runs)
    width, depth = np.max([floor.size for floor in floors], axis=0)
    for axes, run in zip(grid, runs, strict=True):
        axes.set(xlim=(-pad, width + pad), ylim=(-pad, depth + pad))
        state = (run[name].values for name in names)
        widest = min(3.5, 20 / np.sqrt(np.isfinite(run["final_x"].values).sum() + 1))
        people = draw_forces(axes, *state, top_load=top_load, top_force=top_force, widest=widest)
    maps.add_scale(figure, grid, people, "load (N)")
    caption = (
        f"The end of seed {runs[0]['seed'].item()}, with the front wall on top. People "
        "are shaded by load, and the contacts between them are blue lines as wide as their force, "
        f"the strongest of all contacts bearing {show(top_force, 3)} N."
    )
    return figure, caption + left_out


def _squeezed(cells: Cells, cell: int) -> Floor:
    """The part of the room that the front wall leaves."""
    room = cells.parameters(cell)
    return Floor(shapely.box(0, 0, room.width, room.final_depth))
