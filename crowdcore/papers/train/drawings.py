"""The figures that show the rules and the cars."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from numpy.typing import ArrayLike, NDArray

from crowdcore.errors import MissingCellError
from crowdcore.models.automaton.laws import speed_share
from crowdcore.models.automaton.layout import DOOR, FLOOR, SEATS, WALL, read_cells
from crowdcore.models.automaton.model import MODEL
from crowdcore.models.interface import Watcher
from crowdcore.report import style
from crowdcore.report.plans import draw_people
from crowdcore.studies.results import Results

LANE = ".PP.PP.P..E"
KINDS = {  # symbols, colour, and how far the colour is faded to white
    "wall": (WALL, style.GREY, 0.25),
    "seat": ("".join(SEATS), style.WALL, 0.4),
    "region A": ("A", style.SKY, 0.45),
    "region B": ("B", style.ORANGE, 0.45),
    "door (counts as B)": (DOOR, style.GREEN, 0.0),
}


class _Positions(Watcher):
    recording = True

    def frames(self, **values: ArrayLike) -> None:
        self.x = np.array(values["x"])


def lane_cells(passes: int) -> NDArray[np.int_]:
    """The walkers' cells in `LANE`, counted from 1, before and after one update."""
    rules = MODEL.parameters(layout=LANE, people=LANE.count("P"))
    size, speed = rules.cell_size, rules.desired_speed.mean
    update = size / (speed * speed_share((1 - rules.step_offset) * size, rules.run_up))
    once = {"passes": passes, "duration": update, "output_interval": update}
    positions = _Positions()
    MODEL.simulator(rules.model_copy(update=once))(0, positions)
    return np.ceil(positions.x / size).astype(int)


def quick_start(results: Results) -> tuple[Figure, str]:
    (start, once), (_, twice) = lane_cells(1), lane_cells(2)
    stages = {"(a) at the start": start, "(b) after one pass": once, "(c) after two passes": twice}
    figure, panels = style.subplots(3, width=5.0, height=3.3, sharex=True)
    length = len(LANE) - 1
    for axes, (title, cells) in zip(panels, stages.items(), strict=True):
        colours = np.select([cells == start, cells == once], [style.WALL, style.BLUE], style.RED)
        draw_people(axes, cells, np.zeros(cells.size), 0.36, colours.tolist())
        axes.vlines(np.arange(1, length) + 0.5, -0.5, 0.5, color=style.INK, linewidth=0.8)
        axes.set(xlim=(0.5, length + 0.5), ylim=(-0.5, 0.5), aspect="equal", yticks=[])
        axes.set_title(title, loc="left")
        axes.spines[:].set_visible(True)
        axes.tick_params(length=0)
    panels[-1].set(xticks=range(1, length + 1), xlabel="cell (people walk to the right)")
    names = {style.WALL: "has not moved", style.BLUE: "moved in pass 1", style.RED: "in pass 2"}
    keys = [Line2D([], [], color=c, marker="o", ms=8, ls="", label=n) for c, n in names.items()]
    figure.legend(handles=keys, loc="outside lower center", ncols=3)
    listed = [", ".join(map(str, cells)) for cells in stages.values()]
    return figure, (
        f"The quick start, computed by the model. Walkers in cells {listed[0]} are in {listed[1]}"
        f" after one pass, and in {listed[2]} after two. No time goes by between passes, and nobody"
        " moves twice."
    )


def acceleration(results: Results) -> tuple[Figure, str]:
    rules = results.parameters()
    top, size, run_up = rules.desired_speed.mean, rules.cell_size, rules.run_up
    end = max(4.0, 5 * run_up)
    curve, moves = np.linspace(0, end, 200), np.arange(1 - rules.step_offset, end / size) * size
    figure, axes = style.subplots(width=4.8)
    axes.axvspan(2, 3, color=style.WALL, alpha=0.35, lw=0, label="paper: top speed within 2–3 m")
    axes.axhline(top, color=style.GREY, linestyle=":", label=f"top speed, {top:g} m/s")
    axes.plot(curve, [top * speed_share(x, run_up) for x in curve], label="eq. 1")
    speeds = [top * speed_share(x, run_up) for x in moves]
    axes.plot(moves, speeds, "o", color=style.RED, label="1st, 2nd, … move in a row")
    axes.set(xlabel="distance from rest (m)", ylabel="speed (m/s)", xlim=(0, end))
    axes.set_ylim(0, 1.1 * top)
    figure.legend(loc="outside lower center", ncols=2)
    return figure, (
        f"Speed against the distance walked from rest, with a run-up length of {run_up:g} m."
        f" A first move is made at {speeds[0]:.2f} m/s. The measured speeds to which the paper"
        " fits this curve are not in its text, and are not drawn."
    )


def car(results: Results, label: str, name: str) -> tuple[Figure, str]:
    rules = results.parameters(car=label)
    if rules.layout is None:
        raise MissingCellError(f"the car '{label}' is not given as a `layout`")
    symbols = read_cells(rules.layout).symbols
    figure, axes = style.subplots(height=3.5)
    _draw_map(axes, symbols, rules.cell_size)
    figure.legend(handles=_map_keys(), loc="outside lower center", ncols=6, columnspacing=1.2)
    seats, floor, door = (np.isin(symbols, list(kind)).sum() for kind in (SEATS, FLOOR, DOOR))
    return figure, (
        f"{name}: {floor} cells of floor, {seats} seats and a door of {door} cells"
        f" ({door * rules.cell_size:.3g} m). The paper gives its cars only as pictures, so this map"
        " is ours."
    )


def _faded(colour: str, fade: float) -> tuple[float, float, float]:
    red, green, blue = (part + fade * (1 - part) for part in to_rgb(colour))
    return red, green, blue


def _draw_map(axes: Axes, symbols: NDArray[np.str_], size: float) -> None:
    found = [np.isin(symbols, list(kind)) for kind, _, _ in KINDS.values()]
    colours = ListedColormap([to_rgb("white"), *(_faded(c, fade) for _, c, fade in KINDS.values())])
    y, x = (np.arange(count + 1) * size for count in symbols.shape)
    kinds = np.select(found, list(range(1, colours.N)))
    axes.pcolormesh(x, y, kinds, cmap=colours, vmin=0, vmax=colours.N, ec=style.WALL, lw=0.4)
    for arrow in SEATS:
        rows, columns = np.nonzero(symbols == arrow)
        axes.plot((columns + 0.5) * size, (rows + 0.5) * size, arrow, color=style.INK, ms=6)
    axes.set(xlabel="x (m)", ylabel="y (m)", aspect="equal")


def _map_keys() -> list[Patch | Line2D]:
    patches = [Patch(color=_faded(c, fade), label=name) for name, (_, c, fade) in KINDS.items()]
    return [*patches, Line2D([], [], color=style.INK, marker="^", ls="", label="seated, facing")]
