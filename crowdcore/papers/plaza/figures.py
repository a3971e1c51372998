"""Figures 2 to 6: the four cases as maps, and the flow through the exits."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.quiver import Quiver

from crowdcore.papers.plaza.readings import (
    LATE,
    PAPER_PEAK_TIME,
    PAPER_SPEED,
    Snapshot,
    background,
    outflow,
    snapshot,
)
from crowdcore.report import style
from crowdcore.report.plans import draw_floor
from crowdcore.studies.results import Results

_ARROWS_A_SIDE = 17


def one_crowd(results: Results) -> tuple[Figure, str]:
    late = snapshot(results, "one_crowd", LATE)
    return _maps(results, "one_crowd", 0.1, diagonal=True), (
        f"One crowd of {_people(results, 'one_crowd')} people heads for the exit at the top right."
        f" At {LATE:g} s the thin background moves at up to"
        f" {late.top_speed(background(results, 'one_crowd')):.2f} m/s (the paper: close to"
        f" {PAPER_SPEED:g} m/s). The greatest speed anywhere, which pressure adds to, is"
        f" {late.top_speed():.2f} m/s."
    )


def two_crowds(results: Results) -> tuple[Figure, str]:
    below = snapshot(results, "two_crowds", LATE).share_below_diagonal()
    return _maps(results, "two_crowds", 0.1, diagonal=True), (
        f"Two crowds, {_people(results, 'two_crowds')} people in all, head for one exit. At"
        f" {LATE:g} s, {100 * below:.0f} % of them are below the dashed diagonal, where the paper"
        " sees the larger stream."
    )


def two_exits(results: Results) -> tuple[Figure, str]:
    return _maps(results, "two_exits", 1.0), (
        f"Two crowds and two exits; everyone heads for the nearer. {_split(results, 'two_exits')}"
        " The paper sees a bias to the right."
    )


def blockage(results: Results) -> tuple[Figure, str]:
    return _maps(results, "blockage", 0.1), (
        "A blockage hides the right exit from part of the floor, and everyone heads for the nearest"
        f" exit in sight. {_split(results, 'blockage')} The paper sees many turn to the left."
    )


def exit_flows(results: Results) -> tuple[Figure, str]:
    flow = outflow(results, "blockage")
    figure, axes = style.subplots()
    lasts = flow.time <= flow.time[flow.left + flow.right > 0].max(initial=0)
    time, left, right = flow.time[lasts], flow.left[lasts], flow.right[lasts]
    axes.plot(time, left, color=style.BLUE, label="left exit")
    axes.plot(time, right, color=style.RED, linestyle="--", label="right exit")
    label = f"the paper's left peak, about {PAPER_PEAK_TIME:g} s"
    axes.axvline(PAPER_PEAK_TIME, color=style.GREY, linestyle=":", label=label)
    axes.set(xlabel="time (s)", ylabel="flow (persons/s)", xlim=(0, None), ylim=(0, None))
    axes.legend(loc="upper right")
    return figure, (
        "People leaving each second, with the blockage. The left exit's flow is greatest at"
        f" {flow.left_peak_time():.1f} s, with {flow.left.max(initial=0):.1f} persons/s; the right"
        f" exit's reaches {flow.right.max(initial=0):.1f} persons/s."
    )


def _people(results: Results, case: str) -> str:
    return f"{results.cell(case=case)['people_total'].values[0]:.0f}"


def _split(results: Results, case: str) -> str:
    flow = outflow(results, case)
    when = "In all" if flow.finished else "Before the run is cut off"
    return "{}, {:.0f} people leave on the left and {:.0f} on the right.".format(when, *flow.totals)


def _maps(results: Results, case: str, early: float, diagonal: bool = False) -> Figure:
    """Density and velocity at two times, on one scale."""
    floor = results.floor(case=case)
    shots = {time: snapshot(results, case, time) for time in (early, LATE)}
    highest = max(np.nan_to_num(shot.density).max() for shot in shots.values()) or 1.0
    figure, panels = style.subplots(1, 2, height=3.3, sharey=True)
    for axes, (time, shot) in zip(panels, shots.items(), strict=True):
        colours = {"cmap": style.DENSITY_COLOURS, "vmin": 0, "vmax": highest}
        image = axes.pcolormesh(shot.x, shot.y, shot.density, rasterized=True, **colours)
        arrows = _arrows(axes, shot, highest)
        if diagonal:
            ends = np.array([floor.origin, np.add(floor.origin, floor.size)])
            axes.plot(*ends.T, color=style.RED, linestyle="--", linewidth=0.8)
        draw_floor(axes, floor, labels=False)
        axes.set_title(f"after {time:g} s", loc="left")
        axes.label_outer()
    key = f"{PAPER_SPEED:g} m/s"
    panels[1].quiverkey(arrows, 0.94, 1.04, PAPER_SPEED, key, labelpos="W", color=style.INK)
    figure.colorbar(image, ax=panels, label="density (persons/m²)", shrink=0.85)
    return figure


def _arrows(axes: Axes, shot: Snapshot, highest: float) -> Quiver:
    """Velocity at some of the cells. At the paper's top speed an arrow nearly meets the next."""
    cells = max(shot.x.size, shot.y.size)
    every = -(-cells // _ARROWS_A_SIDE)
    some = slice(((cells - 1) % every + every) // 2 if every > 2 else 0, None, every)
    dark = shot.density[some, some].ravel() > 0.55 * highest
    return axes.quiver(
        shot.x[some],
        shot.y[some],
        shot.u[some, some],
        shot.v[some, some],
        color=np.where(dark, "white", style.INK),
        pivot="middle",
        scale=1.15 * PAPER_SPEED * _ARROWS_A_SIDE,
        width=0.004,
    )
