"""A study's cells for display: their names, their models, and a fair few of very many."""

import itertools
import json
import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from crowdcore.geometry.floor import Floor
from crowdcore.models import get_model
from crowdcore.report.wording import counted, show
from crowdcore.studies.results import Results
from crowdcore.studies.summary import summarise

Item = TypeVar("Item")
Labels = Mapping[str, Any]


def spread(items: Sequence[Item], most: int) -> list[Item]:
    """At most this many items, evenly spaced from the first to the last."""
    places = np.linspace(0, len(items) - 1, min(most, len(items))).round().astype(int)
    return [items[place] for place in places]


def label_text(labels: Labels) -> str:
    """Such as "walking, door = wide": only a model's name speaks for itself."""
    texts = {axis: show(label, 6) for axis, label in labels.items()}
    short = {axis: t if len(t) <= 40 else f"{t[:24]}…{t[-15:]}" for axis, t in texts.items()}
    return ", ".join(
        text if axis == "model" else f"{axis} = {text}" for axis, text in short.items()
    )


class Cells:
    """The cells of a study. A cell is its place in the flattened grid, and its row of `summary`."""

    def __init__(self, results: Results) -> None:
        self.results, self.data = results, results.data
        self.shape: tuple[int, ...] = self.data["cell"].shape
        self.count, self.seeds = self.data["cell"].size, self.data.sizes["seed"]
        self.varied = [axis for axis in results.axes if self.data.sizes[axis] > 1]
        self._parameters: dict[int, Any] = {}

    @cached_property
    def summary(self) -> pd.DataFrame:
        return summarise(self.results)

    @cached_property
    def records(self) -> list[dict[str, Any]]:
        """Each cell's key, its model, and the parameters that are not the same in all."""
        records = json.loads(self.data.attrs["cells"])
        return [records[number] for number in self.data["cell"].values.flat]

    @cached_property
    def by_model(self) -> dict[str, list[int]]:
        """The cells of each model, in the grid's order."""
        cells: dict[str, list[int]] = {}
        for cell, record in enumerate(self.records):
            cells.setdefault(record["model"], []).append(cell)
        return cells

    @cached_property
    def model_axis(self) -> str | None:
        """The first axis along which the model changes."""
        models = np.reshape([record["model"] for record in self.records], self.shape)
        for number, axis in enumerate(self.results.axes):
            if (models != models.take([0], number)).any():
                return axis
        return None

    @cached_property
    def unfinished(self) -> NDArray[np.int64]:
        """For each cell, the runs that ended with people still inside."""
        return self.summary["unfinished"].to_numpy(int)

    @cached_property
    def clogged(self) -> NDArray[np.int64]:
        """For each cell, the runs that clogged, whether or not that cleared."""
        if "clogged" not in self.data:
            return np.zeros(self.count, int)
        return (self.data["clogged"] == 1).sum("seed").values.ravel()

    def places(self, cell: int) -> dict[str, int]:
        """A cell's place along each axis."""
        places = np.unravel_index(cell, self.shape) if self.shape else ()
        return dict(zip(self.results.axes, map(int, places), strict=True))

    def labels(self, cell: int) -> dict[str, Any]:
        """The keywords that pick a cell from `Results`."""
        return {axis: self.results.labels(axis)[at] for axis, at in self.places(cell).items()}

    def find(self, labels: Labels) -> int:
        """The cell that these keywords pick."""
        number = self.results.cell(**labels)["cell"].item()
        return int(np.flatnonzero(self.data["cell"].values.ravel() == number)[0])

    def name(self, cell: int, without: str | None = None) -> str:
        """What tells a cell from the others, but for one axis; empty if it is the only one."""
        labels = self.labels(cell)
        return label_text({axis: labels[axis] for axis in self.varied if axis != without})

    def runs(self, cell: int) -> xr.Dataset:
        """A cell's runs, not yet read."""
        return self.data.isel(self.places(cell))

    def parameters(self, cell: int) -> Any:
        """A cell's parameters, as an instance of its model's class."""
        if cell not in self._parameters:
            self._parameters[cell] = self.results.parameters(**self.labels(cell))
        return self._parameters[cell]

    def floor(self, cell: int) -> Floor:
        """A cell's floor plan."""
        return get_model(self.records[cell]["model"]).floor(self.parameters(cell))

    def having(self, output: str) -> list[int]:
        """The cells whose model gives this output."""
        models = [model for model in self.by_model if output in get_model(model).outputs]
        found = sorted(cell for model in models for cell in self.by_model[model])
        return found if output in self.data else []

    def trouble(self, cell: int) -> str:
        """Such as "3 of 20 unfinished, 2 clogged"; empty if all went well."""
        unfinished, clogged = self.unfinished[cell], self.clogged[cell]
        parts = [f"{unfinished} of {self.seeds} unfinished"] if unfinished else []
        return ", ".join([*parts, f"{clogged} clogged"] if clogged else parts)

    def is_numeric(self, axis: str) -> bool:
        return self.data[axis].dtype.kind in "iuf"

    def span(self, cells: Sequence[int]) -> dict[str, list[int]]:
        """For each axis that varies, the places that these cells take along it."""
        found = zip(self.results.axes, np.unravel_index(cells, self.shape), strict=True)
        return {axis: np.unique(places).tolist() for axis, places in found if axis in self.varied}

    def at(self, places: Mapping[str, int]) -> int:
        """The cell at these places, and at the first of every other axis."""
        index = [places.get(axis, 0) for axis in self.results.axes]
        return int(np.ravel_multi_index(index, self.shape))

    def pick(self, most: int, among: Sequence[int]) -> tuple[list[int], str]:
        """At most this many cells, and a sentence if any are left out.

        They form a smaller grid, so that they can be compared: numbers give way before cases, and
        models last.
        """
        if len(among) <= most:
            return list(among), ""
        span = self.span(among)
        counts = {axis: min(len(places), most) for axis, places in span.items()}

        def expendable(axis: str) -> tuple[bool, int, bool]:
            return counts[axis] > 1 and axis != self.model_axis, counts[axis], self.is_numeric(axis)

        while math.prod(counts.values()) > most:
            counts[max(counts, key=expendable)] -= 1
        grid = itertools.product(*(spread(span[axis], counts[axis]) for axis in span))
        picked = {self.at(dict(zip(span, places, strict=True))) for places in grid}
        shown = sorted(picked.intersection(among)) or spread(among, most)
        return shown, f" Shown: {len(shown)} of {counted(len(among), 'cell')}."
