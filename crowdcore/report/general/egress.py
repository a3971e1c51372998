"""Egress curves, and the models side by side."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from crowdcore.report import style
from crowdcore.report.cells import Cells
from crowdcore.report.general import headline, panels
from crowdcore.report.general.panels import Drawn
from crowdcore.report.wording import show


def draw_curves(cells: Cells) -> Drawn:
    """How many have left, over time."""
    shown, left_out = cells.pick(panels.MOST_SERIES, cells.having("exited"))
    figure, axes = style.subplots(height=3.4)
    left_out += _plot_egress(axes, cells, shown, [panels.series_label(cells, c) for c in shown])
    panels.add_legend(figure)
    caption = f"The people who have left, by all exits together: {panels.over_seeds(cells)}."
    if cells.unfinished[shown].any():
        caption += (
            " Unfinished runs are in the means, so their curves stop short of the whole crowd."
        )
    return figure, caption + left_out


def compared_cells(cells: Cells) -> list[int]:
    """The first cell of each model in which people leave."""
    leaving = set(cells.having("exited"))
    return [own[0] for own in cells.by_model.values() if own[0] in leaving]


def draw_models(cells: Cells) -> Drawn:
    """The same scene on each model: its egress curve and its egress time."""
    shown = compared_cells(cells)
    models = [cells.records[cell]["model"] for cell in shown]
    figure, (curves, times) = style.subplots(1, 2, height=3.3, width_ratios=(3, 2))
    troubles = [f" ({trouble})" if (trouble := cells.trouble(cell)) else "" for cell in shown]
    labels = [model + trouble for model, trouble in zip(models, troubles, strict=True)]
    note = _plot_egress(curves, cells, shown, labels)
    for number, cell in enumerate(shown):
        headline.plot_cells(times, cells, "egress_time", [number], [cell], number)
    headline.label_places(times, models, 32)
    times.set_ylabel(style.axis_label(cells.data["egress_time"]))
    times.set_ylim(0, 1.08 * times.get_ylim()[1])
    panels.add_legend(figure)

    same = cells.name(shown[0], without=cells.model_axis)
    means = cells.summary["egress_time_mean"].to_numpy()[shown]
    answers = [
        f"{model} {f'{show(mean, 3)} s' if np.isfinite(mean) else 'none'}{trouble}"
        for model, mean, trouble in zip(models, means, troubles, strict=True)
    ]
    caption = f"The models side by side{f' at {same}' if same else ''}: {panels.over_seeds(cells)}."
    return figure, f"{caption} Egress time: {'; '.join(answers)}.{note}"


def _plot_egress(
    axes: Axes, cells: Cells, shown: Sequence[int], labels: Sequence[str | None]
) -> str:
    for number, (cell, label) in enumerate(zip(shown, labels, strict=True)):
        left = panels.read_runs(cells, cell, "exited").sum("exit", min_count=1)
        # Counts are held to the end of the study's longest run: stop once this cell's are still.
        changes = np.flatnonzero((np.diff(left.values) > 0).any(0))
        if changes.size and not cells.unfinished[cell]:
            left = left.isel(time=slice(changes[-1] + 2))
        panels.plot_band(axes, left["time"].values, left, number, label=label)
    axes.set(xlabel=style.axis_label(cells.data["time"]), ylabel="people who have left")
    axes.set_xlim(left=0)
    axes.set_ylim(bottom=0)
    return panels.affordable_seeds(cells, "exited")[1]
