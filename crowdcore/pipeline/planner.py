"""Comparing what is asked for with what the store has, and ordering the difference.

Every key hashes all that its file depends on, so the plan needs no time stamps and no history.
"""

import json
import shutil
import uuid
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from crowdcore import bundled
from crowdcore.digest import code_digest, key_of
from crowdcore.errors import InputError
from crowdcore.pipeline.batching import Machine, Task, batches, tasks_for, threads_for
from crowdcore.pipeline.orders import Order
from crowdcore.pipeline.targets import SUITES
from crowdcore.studies.cells import Cell, Expanded, describe, recorded_runs
from crowdcore.studies.layout import layout_of
from crowdcore.studies.provenance import model_code
from crowdcore.studies.store import SEAL, Store, cover, read_seal, replacing
from crowdcore.studies.study import Study

_AGGREGATE = ["crowdcore.studies.aggregate"]
_RENDER = ["crowdcore.pipeline.render"]
_FIRST = 10**6  # a priority above any job's length in seconds


class Planner:
    """Plans one command. It reads the store, and writes nothing until `start`."""

    def __init__(self, results: Path, machine: Machine) -> None:
        self.store, self.machine = Store(results), machine
        self.orders: dict[str, Order] = {}
        self._news: list[str] = []
        self._uses: dict[str, list[Any]] = {}  # by folder, for `prune`
        self._token = uuid.uuid4().hex  # so that no earlier command's receipt passes for ours
        self._coming: dict[str, list[Order]] = defaultdict(list)  # by cell
        self._ordered: dict[tuple[str, str], set[int]] = defaultdict(set)  # by kind and cell

    def publish(self, wanted: Iterable[str | Expanded]) -> Order:
        """Plan papers and suites (by name) and studies. Returns the order that ends it all."""
        folders = []
        for what in wanted:
            if isinstance(what, Expanded):
                folders.append(self._study(*what))
            elif what in SUITES:
                folders.append(self._suite(what))
            else:
                folders.append(self._study(*Expanded.read(bundled.CONFIG / f"papers/{what}.yaml")))
            folders[-1]["uses"] = self._uses[folders[-1]["name"]]
        names = [folder["name"] for folder in folders]
        if twice := next((name for name in names if names.count(name) > 1), None):
            raise InputError(f"two studies are named '{twice}'", "Give each its own `name`.")
        needs = [order.output for order in self.orders.values() if order.stage != "publish"]
        key = key_of(self._token, names)
        return self._add(Order("publish", key, "publishing", {"folders": folders}, needs))

    def news(self) -> str:
        """For each study planned since the last call: its new and reused runs, and any notes."""
        news, self._news = self._news, []
        return "\n".join(news)

    def start(self) -> None:
        """Clear what an interrupted command left, and write the orders for the jobs to read."""
        shutil.rmtree(self.store.work, ignore_errors=True)
        self.store.work.mkdir(parents=True, exist_ok=True)
        for order in self.orders.values():
            order.save(self.store)
        for name, uses in self._uses.items():
            with replacing(self.store.unpublished(name)) as draft:
                draft.write_text(json.dumps(uses))

    def _study(self, study: Study, cells: list[Cell]) -> dict[str, Any]:
        if study.name in SUITES:
            cause = f"the name '{study.name}' is taken by the bundled studies of that name"
            raise InputError(cause, "Set another `name`.", file=study.path)
        data = self._data(study, cells, study.name, replay=True)
        code = _RENDER + [f"crowdcore.papers.{study.paper}"] * bool(study.paper)
        page = self._stage("render", study.name, {"data": data.key}, code, [data], seconds=20)
        return {"name": study.name, "paper": study.paper, "page": page.key, "data": {"": data.key}}

    def _suite(self, name: str) -> dict[str, Any]:
        studies = [Expanded.read(path) for path in bundled.studies_in(name).values()]
        data = {
            study.name: self._data(study, cells, name, replay=False) for study, cells in studies
        }
        keys = {member: order.key for member, order in data.items()}
        work = {"suite": SUITES[name][0], "data": keys}
        page = self._stage(
            "render", name, work, _RENDER + SUITES[name], [*data.values()], seconds=120
        )
        return {"name": name, "page": page.key, "data": keys}

    def _data(self, study: Study, cells: list[Cell], folder: str, replay: bool) -> Order:
        """Order a study's missing runs, and its `data.nc`."""
        title = study.name if folder == study.name else f"{folder}/{study.name}"
        recorded = recorded_runs(study, cells, replay)
        wanted: dict[str, set[int]] = defaultdict(set)
        for cell, seed in recorded:
            wanted[cell.key].add(seed)
        tasks: list[Task] = []
        for cell in cells:
            missing = self._missing("runs", cell, study.seeds)
            unrecorded = self._missing("recordings", cell, wanted.get(cell.key, ()))
            tasks += tasks_for(cell, missing, set(unrecorded))
        for model in dict.fromkeys(task.cell.model.name for task in tasks):
            self._simulate(title, model, [task for task in tasks if task.cell.model.name == model])

        runs, new = len(cells) * len(study.seeds), sum(len(t.seeds) for t in tasks if t.store)
        self._news.append(f"{title}: {new} new runs, {runs - new} reused")
        layout = layout_of(study, cells, recorded)
        self._news += [f"  note: {note}" for note in layout["notes"]]
        used = {"cells": [cell.key for cell in cells], "seeds": layout["seeds"]}
        self._uses.setdefault(folder, []).append(used | {"recordings": layout["recordings"]})
        jobs = [order for cell in cells for order in self._coming[cell.key]]
        seconds = 0.03 * len(cells) + 1e-3 * runs + 1e-6 * len(study.seeds) * _people(cells)
        return self._stage("aggregate", title, layout, _AGGREGATE, jobs, seconds)

    def _missing(self, kind: str, cell: Cell, seeds: Iterable[int]) -> list[int]:
        """The seeds that are neither stored nor ordered yet. They count as ordered from now on."""
        ordered = self._ordered[kind, cell.key]
        missing = [s for s in cover(self._index[kind][cell.key], seeds)[1] if s not in ordered]
        ordered.update(missing)
        return missing

    @cached_property
    def _index(self) -> dict[str, Any]:
        return {kind: self.store.index(kind) for kind in ("runs", "recordings")}

    def _simulate(self, title: str, model: str, tasks: Sequence[Task]) -> None:
        jobs, code = batches(tasks, self.machine), model_code(model)
        for number, batch in enumerate(jobs):
            cells = {task.cell.key: task.cell for task in batch}
            work = {
                "model": model,
                "cells": {
                    k: [describe({"study": title, **c.labels}), c.resolved]
                    for k, c in cells.items()
                },
                "tasks": [
                    [t.cell.key, t.seeds[0], t.seeds[-1], sorted(t.record), t.store] for t in batch
                ],
            }
            seconds = sum(task.seconds for task in batch)
            order = Order(
                "simulate",
                key_of(self._token, len(self.orders)),
                title,
                work,
                code=code,
                digest=code_digest(*code),
                seconds=seconds,
                megabytes=max(cell.cost.megabytes for cell in cells.values()),
                threads=threads_for(batch, len(jobs), self.machine),
                # Each model's first job compiles it; any other would only wait for that one.
                priority=int(seconds * len(jobs)) + (_FIRST if number == 0 else 0),
            )
            self._add(order)
            for key in cells:
                self._coming[key].append(order)

    def _stage(
        self,
        stage: str,
        title: str,
        work: dict[str, Any],
        code: list[str],
        after: Sequence[Order],
        seconds: float,
    ) -> Order:
        """Order a folder of the store. Snakemake passes it over if its seal is there."""
        digest, needs = code_digest(*code), list(dict.fromkeys(order.output for order in after))
        key = key_of(stage, work, digest)
        order = Order(
            stage, key, title, work, needs, code, digest, seconds, 700, priority=_FIRST - 1
        )
        if read_seal(order.folder(self.store)) is None:
            (order.folder(self.store) / SEAL).unlink(
                missing_ok=True
            )  # it vouches for damaged files
        return self._add(order)

    def _add(self, order: Order) -> Order:
        self.orders[order.key] = order
        return order


def _people(cells: Sequence[Cell]) -> float:
    return sum(cell.cost.people for cell in cells)
