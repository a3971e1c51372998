"""A study with a `sample`: which parameters move each headline output, and how."""

import json
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr

from crowdcore.report import style
from crowdcore.report.cells import Cells, label_text, spread
from crowdcore.report.general import headline, panels
from crowdcore.report.general.panels import Drawn
from crowdcore.report.wording import counted, show
from crowdcore.studies.sensitivity import rank_parameters

MOST_SERIES = 4
MOST_PANELS = 6
MOST_PARAMETERS = 20
EFFECT = "The effect is the share of the variance of the output's ranks that a parameter explains."


class Sampled:
    """The settings of a sample, for a few cells of the grid. A series is one such cell."""

    def __init__(self, cells: Cells, outputs: list[str]) -> None:
        self.cells, self.outputs = cells, outputs
        self.parameters: list[str] = json.loads(cells.data.attrs["sampled"])
        self.axes = [axis for axis in cells.varied if axis != "sample"]
        numbers = np.arange(cells.count).reshape(cells.shape)
        numbers = np.moveaxis(numbers, cells.results.axes.index("sample"), -1)
        rows = list(numbers.reshape(-1, cells.data.sizes["sample"]))
        self.series = spread(rows, MOST_SERIES)
        self.left_out = ""
        if len(rows) > MOST_SERIES:
            self.left_out = f" Shown: {MOST_SERIES} of the grid's {len(rows):,} cells."

    def labels(self, series: int) -> dict[str, object]:
        """Where in the grid a series is."""
        labels = self.cells.labels(self.series[series][0])
        return {axis: labels[axis] for axis in self.axes}

    @cached_property
    def rankings(self) -> dict[str, dict[int, pd.DataFrame]]:
        """For each output, the ranking in each series that has it."""
        found: dict[str, dict[int, pd.DataFrame]] = {}
        for output in self.outputs:
            having, found[output] = self.cells.having(output), {}
            for number, row in enumerate(self.series):
                if np.isin(row, having).all():
                    # A setting with a run that lacks the output is NaN, which ranks as the largest.
                    runs = self.cells.data[output].values.reshape(self.cells.count, -1)[row]
                    means = xr.DataArray(runs.mean(1), dims="sample")
                    found[output][number] = rank_parameters(self.cells.results, means)
        return found

    def strongest(self, outputs: list[str], most: int) -> list[str]:
        """The parameters by their largest effect on any of these outputs."""
        tables = [table for output in outputs for table in self.rankings[output].values()]
        if not tables:
            return self.parameters[:most]
        effects = pd.concat(tables).groupby("parameter", sort=False)["effect"].max()
        return list(effects.sort_values(ascending=False, kind="stable").index[:most])

    def table(self) -> tuple[pd.DataFrame, str]:
        """Every ranking."""
        rows = [
            [output, *self.labels(number).values(), *row]
            for output, tables in self.rankings.items()
            for number, table in tables.items()
            for row in table.itertuples(index=False)
        ]
        columns = ["output", *self.axes, "parameter", "effect", "low", "high"]
        return pd.DataFrame(rows, columns=columns), self._caption()

    def draw_ranking(self) -> Drawn:
        """The effects with their intervals, a panel for each output."""
        names = self.strongest(self.outputs, MOST_PARAMETERS)
        count = len(self.series)
        height = 0.7 + len(names) * (0.14 + 0.06 * count)
        figure, grid = panels.grid_of(len(self.outputs), 3, height, sharex=True, sharey=True)
        for axes, output in zip(grid, self.outputs, strict=True):
            for number, table in self.rankings[output].items():
                effect, low, high = table.set_index("parameter").loc[names].to_numpy().T
                y = np.arange(len(names)) + 0.7 * (number - (count - 1) / 2) / count
                errors = np.clip([effect - low, high - effect], 0, None)
                look = {"color": style.COLOURS[number], "capsize": 2, "label": self._name(number)}
                axes.errorbar(effect, y, xerr=errors, fmt=style.MARKERS[number], **look)
            axes.set_title(panels.wrapped(self.cells.data[output].attrs["long_name"], 26))
            axes.set(xlabel="effect", xlim=(-0.04, 1.04), ylim=(len(names) - 0.5, -0.5))
            axes.grid(axis="x", color="0.92")
        grid[0].set_yticks(range(len(names)), [panels.wrapped(name, 30, 1) for name in names])
        panels.add_legend(figure)
        cut = len(self.parameters) > len(names)
        return figure, self._caption() + cut * f" The {len(names)} strongest are drawn."

    def draw_output(self, output: str) -> Drawn:
        """An output against the parameters that move it most."""
        cells, names = self.cells, self.strongest([output], MOST_PANELS)
        figure, grid = panels.grid_of(len(names), 3, 2.1, sharey=True)
        for axes, name in zip(grid, names, strict=True):
            x = cells.data[name].values
            if x.dtype.kind not in "iuf":
                labels, x = np.unique(x, return_inverse=True)
                headline.label_places(axes, labels.tolist(), 90 // min(len(names), 3))
                x = x + np.linspace(-0.25, 0.25, x.size)  # so that the settings lie side by side
            else:
                headline.scale_x(axes, x, crowded=True)
            for number, row in enumerate(self.series):
                headline.plot_cells(axes, cells, output, x, row, number, label=self._name(number))
            axes.set_xlabel(panels.parameter_label(cells.data[name]))
        headline.label_output(grid, cells, output)
        panels.add_legend(figure)
        caption = (
            f"{headline.title(cells, output)} in each of {self._settings()}, against the sampled "
            f"parameters, the strongest first: {panels.over_seeds(cells)}."
        )
        if len(self.parameters) > len(names):
            caption += f" Shown: {len(names)} of {len(self.parameters)} parameters."
        return figure, caption + self.left_out + headline.unfinished_note(cells, output)

    def _settings(self) -> str:
        return counted(self.cells.data.sizes["sample"], "setting")

    def _name(self, series: int) -> str | None:
        return panels.wrapped(label_text(self.labels(series)), 90) or None

    def _caption(self) -> str:
        caption = (
            f"Which parameters move each output, over {self._settings()}, with 95 % intervals."
        )
        caption += f" {EFFECT}"
        if unfinished := int((self.cells.unfinished > 0).sum()):
            caption += f" Cells with an unfinished run ({show(unfinished)}) rank as the slowest."
        return caption + self.left_out
