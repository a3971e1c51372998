"""The plan, and maps over it."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from crowdcore.geometry.floor import Floor
from crowdcore.report import style
from crowdcore.report.cells import Cells, label_text, spread
from crowdcore.report.general import panels
from crowdcore.report.general.panels import Drawn
from crowdcore.report.plans import draw_floor, plan_figure
from crowdcore.report.wording import show

MOST_MAPS = 6
STEPS = (1, 2, 5, 10)
MOST_FLOORS_BUILT = 16


def floor_panels(
    floors: Sequence[Floor], titles: Sequence[str], *, labels: bool = False, room: float = 5.9
) -> tuple[Figure, list[Axes]]:
    """A panel for each floor, in as many columns as suit their shape and `room` inches."""
    framed = [np.add(floor.size, 0.06 * max(floor.size)) for floor in floors]
    tallness = max(up / across for across, up in framed)
    most = 1 if tallness < 0.33 else 2 if tallness < 0.75 else 3
    columns = 2 if len(floors) == 4 and most == 3 else min(len(floors), most)
    height = min((room / columns - 0.35) * tallness, 3.4 if len(floors) <= columns else 2.6)
    width = min(style.WIDTH, columns * max(height / tallness + 0.6, 1.9) + style.WIDTH - room)
    letters = int(14 * (width - style.WIDTH + room) / columns)
    titles = ["\n".join(panels.wrapped(t, letters, 5) for t in s.splitlines()) for s in titles]
    heading = 0.14 * max(len(title.splitlines()) for title in titles)
    figure, grid = panels.grid_of(len(floors), columns, height + heading + 0.3, width=width)
    if height / tallness > 1.3:  # narrower panels stay apart, to leave room for their titles
        figure.set_layout_engine("compressed")
    for place, (axes, floor, title) in enumerate(zip(grid, floors, titles, strict=True)):
        draw_floor(axes, floor, labels=labels)
        axes.set_title(title, fontsize=8)
        _fix_ticks(axes, floor, 8 if columns == 1 else 5)
        if place % columns:
            axes.set_ylabel("")
        if place < len(floors) - columns:
            axes.set_xlabel("")
    return figure, grid


def _fix_ticks(axes: Axes, floor: Floor, most: int) -> None:
    """Ticks that do not depend on a panel's size keep their width while it is laid out."""
    across, up = (most * length / max(floor.size) for length in floor.size)
    across *= min(1, 3 / len(f"{floor.origin[0] + floor.size[0]:.0f}"))  # long numbers need room
    axes.locator_params("x", nbins=max(round(across), 2), steps=STEPS)
    axes.locator_params("y", nbins=max(round(up), 2), steps=STEPS)


def draw_plan(cells: Cells) -> Drawn:
    """The floor of the first cell, and the others that a step along one axis leads to."""
    steps = [
        cells.at({axis: place})
        for axis in cells.varied
        for place in spread(range(cells.data.sizes[axis]), MOST_MAPS)[1:]
    ]
    floors: dict[Floor, int] = {}
    for cell in [0, *spread(steps, MOST_FLOORS_BUILT)]:
        floors.setdefault(cells.floor(cell), cell)
    if len(floors) == 1:
        scene = cells.parameters(0)
        groups = scene.build()[1] if getattr(scene, "floor", None) else ()
        figure = plan_figure(cells.floor(0), groups)
        caption = "The plan and where the crowd starts" if groups else "The plan"
        caption += f", in the first cell ({cells.name(0)})." if groups and cells.varied else "."
    else:
        shown = spread(list(floors), MOST_MAPS)
        labels = [cells.labels(floors[floor]) for floor in shown]
        telling = [axis for axis in cells.varied if len({own[axis] for own in labels}) > 1]
        titles = [label_text({axis: own[axis] for axis in telling}) for own in labels]
        figure, _ = floor_panels(shown, titles, labels=True, room=6.7)
        caption = "The plans that the axes lead to from the first cell."
        if len(floors) > len(shown) or len(steps) > MOST_FLOORS_BUILT:
            caption += f" {len(shown)} of them are drawn."
    return figure, caption + " Exits are green." * bool(cells.floor(0).exits)


def draw_density(cells: Cells) -> Drawn:
    """The highest density that each square reached."""
    shown, left_out = cells.pick(MOST_MAPS, cells.having("peak_density"))
    figure, _, top = map_panels(cells, shown, "peak_density", style.DENSITY_COLOURS)
    caption = f"The highest density that each square reached during a run{averaged(cells)}."
    caption += f" The largest shown is {show(top, 3)} persons/m²."
    return figure, caption + left_out + panels.affordable_seeds(cells, "peak_density")[1]


def averaged(cells: Cells) -> str:
    """What a map's caption says of the seeds."""
    return f", averaged over {cells.seeds} seeds" if cells.seeds > 1 else ""


def map_panels(
    cells: Cells, shown: Sequence[int], name: str, colours: str
) -> tuple[Figure, list[Axes], float]:
    """A map's mean over seeds for each cell, on one scale, and the top of that scale."""
    titles = [f"{cells.name(cell)}\n{cells.trouble(cell)}".strip() for cell in shown]
    floors = [cells.floor(cell) for cell in shown]
    figure, grid = floor_panels(floors, titles)
    maps = [_mean_map(cells, cell, name) for cell in shown]
    top = max(float(np.nanmax(values, initial=0.0)) for values, _ in maps)
    scale = Normalize(0, top or 1.0)
    for axes, floor, (values, extent) in zip(grid, floors, maps, strict=True):
        look: dict[str, Any] = {"cmap": colours, "norm": scale, "interpolation": "none"}
        image = axes.imshow(values, origin="lower", extent=extent, **look)
        image.set_clip_path(Rectangle(floor.origin, *floor.size, transform=axes.transData))
    add_scale(figure, grid, image, style.axis_label(cells.data[name]))
    return figure, grid, top


def add_scale(figure: Figure, grid: Sequence[Axes], shaded: Any, label: str) -> None:
    """A colour bar beside all the panels."""
    height = figure.get_figheight()
    label = textwrap.fill(label, int(11 * height))
    figure.colorbar(shaded, ax=grid, label=label, aspect=7 * height, pad=0.02, panchor=False)


def _mean_map(cells: Cells, cell: int, name: str) -> tuple[Any, tuple[float, float, float, float]]:
    """A cell's map on its own regular grid, in which a row that is all wall has its place again."""
    runs = panels.read_runs(cells, cell, name)
    if not runs.size:
        return np.full((1, 1), np.nan), (0, 1, 0, 1)
    x, y = runs["map_x"].values, runs["map_y"].values
    side = cells.parameters(cell).map_cell
    columns, rows = (np.rint((v - v.min()) / side).astype(int) for v in (x, y))
    values = np.full((rows.max() + 1, columns.max() + 1), np.nan)
    values[np.ix_(rows, columns)] = panels.mean_and_margin(runs.values)[0]
    half = side / 2
    return values, (x.min() - half, x.max() + half, y.min() - half, y.max() + half)
