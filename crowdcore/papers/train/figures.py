"""The figures that show what the runs gave."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from crowdcore.errors import MissingCellError
from crowdcore.papers.train import claims
from crowdcore.papers.train.claims import CARS, COUNTED, FULL, PAPER_GAIN, PAPER_RUNS
from crowdcore.report import style
from crowdcore.studies.results import Results
from crowdcore.studies.statistics import Estimate, mean

SHOWN_RUNS = 5
PLACES = {"A (middle)": ("A",), "B (door)": ("B",), "whole car": ()}
TIMINGS = {"variable_step": "variable time step", "hop": "chance to move (rejected)"}


def _said(estimate: Estimate, units: str) -> str:
    if np.isnan(estimate.value):
        return "unknown (not every run finished)"
    interval = f" (95 % interval {estimate.low:.1f} to {estimate.high:.1f})"
    return f"{estimate.value:.1f} {units}{interval if np.isfinite(estimate.low) else ''}"


def _left(cell: xr.Dataset) -> tuple[np.ndarray, np.ndarray]:
    """Times, and each run's count of those who have left, until just after the last one has."""
    left = cell["exited"].values.sum(axis=-1)
    end = np.flatnonzero((left != left[:, -1:]).any(axis=0)).max(initial=0) + 2
    return cell["time"].values[:end], left[:, :end]


def _draw_spread(axes: Axes, cell: xr.Dataset, colour: str, label: str | None) -> None:
    time, left = _left(cell)
    low, high = np.quantile(left, [0.025, 0.975], axis=0)
    axes.fill_between(time, low, high, color=colour, alpha=0.25, linewidth=0, label=label)
    axes.set(xlabel="time since the door opened (s)", ylabel="people who have left")
    axes.margins(x=0)


def egress_curves(results: Results) -> tuple[Figure, str]:
    cell = results.cell(car="current", people=COUNTED, timing="variable_step")
    time, left = _left(cell)
    figure, axes = style.subplots(width=5.0, height=3.4)
    _draw_spread(axes, cell, style.GREY, f"middle 95 % of {len(left)} runs")
    for seed, run in zip(cell["seed"].values, left[:SHOWN_RUNS], strict=False):
        axes.step(time, run, where="post", linewidth=1.1, label=f"seed {seed}")
    axes.set_ylim(bottom=0)
    axes.legend(loc="lower right")
    return figure, (
        f"{COUNTED} people leave the current car, in {len(left[:SHOWN_RUNS])} runs. The mean egress"
        f" time of all runs is {_said(mean(cell['egress_time']), 's')}. The paper compares such"
        " curves with a count at Osaka station, which they match at 5 s and 10 s and then run ahead"
        " of. That measured curve is not in its text, and is not drawn."
    )


def _bars(axes: Axes, x: np.ndarray, values: list[Estimate], digits: int, **look: Any) -> None:
    axes.bar(x, [estimate.value for estimate in values], **look)
    style.plot_estimates(axes, x, values, color=style.INK, marker="", linestyle="", linewidth=1)
    for place, (value, _, high) in zip(x, values, strict=True):
        top, text = (place, np.fmax(value, high)), f"{value:.{digits}f}"
        axes.annotate(text, top, (0, 3), textcoords="offset points", ha="center", fontsize=8)


def comparison(results: Results) -> tuple[Figure, str]:
    figure, (left, right) = style.subplots(1, 2, width_ratios=[2, 3], height=3.4)
    times = [mean(claims.egress_times(results, car)) for car in CARS]
    for index, (car, name) in enumerate(CARS.items()):
        colour = style.COLOURS[index]
        _bars(left, np.array([index]), [times[index]], 1, color=colour, width=0.6, label=name)
        counts = [mean(claims.conflicts(results, car, *regions)) for regions in PLACES.values()]
        _bars(
            right, np.arange(len(PLACES)) + 0.38 * index - 0.19, counts, 0, color=colour, width=0.36
        )
    quoted = f"paper: {PAPER_GAIN:g} s sooner, {-claims.PAPER_CONFLICTS:g} % fewer conflicts"
    look = {"color": style.INK, "linestyle": "--", "linewidth": 1}
    left.plot([0.58, 1.42], [times[0].value - PAPER_GAIN] * 2, label=quoted, **look)
    whole = claims.conflicts(results, "current").mean() * (1 + claims.PAPER_CONFLICTS / 100)
    right.plot([2.39, 2.62], [whole] * 2, **look)
    left.set(xticks=[0, 1], xticklabels=CARS.values(), ylabel="egress time (s)")
    right.set(xticks=range(len(PLACES)), xticklabels=PLACES, ylabel="conflicts in a run")
    for axes, title in ((left, "(a) egress time"), (right, "(b) conflicts")):
        axes.set_title(title, loc="left")
        axes.margins(y=0.1)
    figure.legend(loc="outside lower center", ncols=3)
    gains = claims.gains(results)
    return figure, (
        f"{FULL} people leave each car: means of {gains.size} runs, with 95 % intervals. The time"
        f" saved without the clearance is {_said(mean(gains), 's')}, and the change in conflicts is"
        f" {_said(claims.conflict_change(results), '%')}. The dashes apply the paper's differences"
        " to our current car."
    )


def ten_runs(results: Results) -> tuple[Figure, str]:
    gains = claims.gains(results)
    if gains.size < 2 * PAPER_RUNS or np.isnan(gains).any():
        raise MissingCellError(f"this needs {2 * PAPER_RUNS} seeds or more, all of them finished")
    means = gains[: gains.size // PAPER_RUNS * PAPER_RUNS].reshape(-1, PAPER_RUNS).mean(axis=1)
    figure, axes = style.subplots(width=5.0, height=3.0)
    axes.hist(means, "auto", color=style.SKY, edgecolor="white")
    axes.axvline(gains.mean(), color=style.BLUE, label=f"all runs: {gains.mean():.1f} s")
    axes.axvline(PAPER_GAIN, color=style.INK, linestyle="--", label=f"paper: {PAPER_GAIN:g} s")
    axes.set_xlabel(f"time saved without the clearance, mean of {PAPER_RUNS} runs (s)")
    axes.set_ylabel(f"sets of {PAPER_RUNS} runs")
    axes.yaxis.get_major_locator().set_params(integer=True)
    figure.legend(loc="outside upper center", ncols=2)
    low, high = np.quantile(means, [0.025, 0.975])
    return figure, (
        f"The paper's result is a mean of {PAPER_RUNS} runs a car. Of {means.size} such means of"
        f" ours, the middle 95 % lie between {low:.1f} and {high:.1f} s, and"
        f" {(means >= PAPER_GAIN).sum()} reach the paper's {PAPER_GAIN:g} s."
    )


def timings(results: Results) -> tuple[Figure, str]:
    figure, axes = style.subplots(width=5.0, height=3.2)
    for (timing, name), colour in zip(TIMINGS.items(), style.COLOURS, strict=False):
        cell = results.cell(car="current", people=COUNTED, timing=timing)
        time, left = _left(cell)
        _draw_spread(axes, cell, colour, None)
        axes.plot(time, left.mean(axis=0), color=colour, label=name)
    axes.set_ylim(bottom=0)
    axes.legend(loc="lower right")
    return figure, (
        f"Two ways to slow those who start from rest: the mean and the middle 95 % of runs, as"
        f" {COUNTED} people leave the current car. The ratio of their egress times is"
        f" {claims.hop_slowdown(results).value:.2f}. The paper rejects the chance to move because"
        " it took over twice the measured time."
    )
