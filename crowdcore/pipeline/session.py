"""What the Snakefile sees: the orders of one command, whoever planned them."""

import atexit
import json
import os
import shutil
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from crowdcore.errors import InputError
from crowdcore.pipeline.lock import lock_folder, require_room
from crowdcore.pipeline.orders import Order
from crowdcore.studies.store import Store

if TYPE_CHECKING:
    from crowdcore.pipeline.planner import Planner
    from crowdcore.studies.cells import Expanded

# What the command line asks for. It runs Snakemake in its own process, so no path needs quoting.
request: list["str | Expanded"] = []


class Session:
    """Plans a target when Snakemake first asks for it. A job on a cluster only reads the orders."""

    def __init__(self, workflow: Any, results: str) -> None:
        self._workflow, self.results = workflow, Path(results)
        self.store = Store(self.results)
        self._planner: Planner | None = None
        self._orders: dict[str, Order] = {}
        self._endings: dict[object, Order] = {}

    def __getitem__(self, key: str) -> Order:
        if key not in self._orders:
            self._orders[key] = Order.load(self.store, key)
        return self._orders[key]

    def needs(self, wildcards: Any) -> list[str]:
        return [str(self.store.root / path) for path in self[wildcards.key].needs]

    def target(self, wanted: Callable[[], Iterable["str | Expanded"]]) -> Callable[[Any], str]:
        """An input function that plans these papers, suites or study files."""

        def plan(wildcards: Any) -> str:
            try:
                return str(self.store.root / self._plan(wanted).output)
            except InputError as error:
                print(f"crowdcore: {error}", file=sys.stderr, flush=True)
                os._exit(2)  # Snakemake would wrap any exception in a traceback

        return plan

    def _plan(self, wanted: Callable[[], Iterable["str | Expanded"]]) -> Order:
        from crowdcore.pipeline.batching import Machine
        from crowdcore.pipeline.planner import Planner

        if self._planner is None:
            workflow, settings = self._workflow, self._workflow.resource_settings
            if not workflow.dryrun:
                self._lock = lock_folder(self.results.resolve())
                require_room(self.results.resolve())
            if workflow.executor_plugin is not None and workflow.non_local_exec:
                machine = Machine.cluster(settings.nodes or 1)
            else:
                machine = Machine.laptop(settings.cores or 1)
            self._planner = Planner(self.results, machine)
        if wanted not in self._endings:
            self._endings[wanted] = self._planner.publish(wanted())
            self._orders |= self._planner.orders
            print(self._planner.news(), flush=True)
        return self._endings[wanted]

    def captions(self, wildcards: Any) -> dict[str, str]:
        """Each figure's caption, once they are drawn, for `snakemake --report`."""
        section = self[wildcards.key].folder(self.store) / "section.json"
        figures = json.loads(section.read_bytes())["figures"] if section.exists() else []
        return {figure["name"]: figure["caption"] for figure in figures}

    def start(self) -> None:
        if self._planner:
            self._planner.start()

    def succeed(self) -> None:
        said = [(self.store.root / order.output).read_text() for order in self._endings.values()]
        shutil.rmtree(self.store.work, ignore_errors=True)
        where = f"The results are in {self.results.resolve()}; open report.html there."
        atexit.register(print, "\n".join(["", *filter(None, said), where]))  # after Snakemake's own

    def fail(self) -> None:
        message = (
            "\ncrowdcore: stopped early, so the published results are not those of this command.\n"
            "  Finished runs are kept. Mend the cause above, and give the same command again."
        )
        atexit.register(print, message, file=sys.stderr)
