"""The simulate stage: run an order's blocks, and keep each as soon as it is done."""

import itertools
from collections.abc import Sequence

from crowdcore.errors import CrowdcoreError, SimulationError
from crowdcore.pipeline.orders import Order
from crowdcore.studies.arrays import Arrays
from crowdcore.studies.blocks import write_block
from crowdcore.studies.runner import Runner
from crowdcore.studies.store import Store, cover

_MOST_SHOWN = 5


def perform(order: Order, store: Store, threads: int) -> str:
    failures, count = [], 0
    for key, tasks in itertools.groupby(order.work["tasks"], lambda task: task[0]):
        title, resolved = order.work["cells"][key]
        try:
            runner = Runner(order.work["model"], resolved, title, threads)
            if not count:
                order.require_planned_code()  # now that the model's kernels are imported
            for _, first, last, record, keep in tasks:
                seeds = range(first, last + 1)
                if not keep or not _is_done(store, key, seeds, record):
                    _run_block(runner, store, key, seeds, record, keep)
                count += len(seeds)
        except SimulationError as error:
            failures.append(str(error))
    if failures:
        more = [f"… and {len(failures) - _MOST_SHOWN} more cells"] * (len(failures) > _MOST_SHOWN)
        raise CrowdcoreError("\n".join(["A run failed.", *failures[:_MOST_SHOWN], *more]))
    return f"simulated {count} runs"


def _is_done(store: Store, key: str, seeds: range, record: Sequence[int]) -> bool:
    """A retry, after a time limit say, goes on from where the last attempt got to."""
    wanted = {"runs": seeds, "recordings": record}
    return not any(cover(store.index(kind, key)[key], some)[1] for kind, some in wanted.items())


def _run_block(
    runner: Runner, store: Store, key: str, seeds: range, record: Sequence[int], keep: bool
) -> None:
    runs: list[Arrays] = []
    try:
        for seed in seeds:
            if seed in record:
                with store.draft() as draft:
                    runs.append(runner.record(seed, draft))
                    store.keep(draft, "recordings", key, range(seed, seed + 1))
            else:
                runs.append(runs[0] if runs and not runner.model.random else runner.run(seed))
    finally:  # the seeds before a failure are good
        if keep and runs:
            with store.draft() as draft:
                write_block(
                    draft, seeds[: len(runs)], runs, runner.model.outputs, runner.attributes
                )
                store.keep(draft, "runs", key, seeds[: len(runs)])
