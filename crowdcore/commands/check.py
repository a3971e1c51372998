"""`crowdcore check`: every test that needs no simulation, and a drawing of the plan."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from crowdcore.digest import key_of
from crowdcore.studies.cells import Cell, Expanded, describe
from crowdcore.studies.layout import notes_of
from crowdcore.studies.store import replacing

_MOST_PLANS = 4


def main(options: argparse.Namespace) -> int:
    study, cells = Expanded.read(options.study)
    seeds, models = len(study.seeds), ", ".join(dict.fromkeys(cell.model.name for cell in cells))
    seconds = sum(cell.cost.seconds * (seeds if cell.model.random else 1) for cell in cells)
    print(
        f"{options.study} is valid: {len(cells) * seeds} runs ({len(cells)} cells × {seeds} seeds)"
    )
    if all(axis.name != "model" for axis in study.axes):
        print(f"  model: {models}")
    for axis in study.axes:
        print(f"  {axis.name}: {', '.join(map(str, axis.points)):.200}")
    print(f"  simulating takes very roughly {_duration(seconds)} on one core")
    for note in notes_of(cells):
        print(f"  note: {note}")
    _draw_plans(cells, options.out / study.name)
    return 0


def _duration(seconds: float) -> str:
    unit, length = ("h", 3600) if seconds > 5400 else ("min", 60) if seconds > 90 else ("s", 1)
    return f"{max(round(seconds / length), 1)} {unit}"


def _draw_plans(cells: Sequence[Cell], folder: Path) -> None:
    from crowdcore.report.images import save_figure
    from crowdcore.report.plans import plan_figure

    distinct: dict[str, Cell] = {}
    for cell in cells:
        distinct.setdefault(key_of([cell.resolved.get(key) for key in ("floor", "layout")]), cell)
    for old in folder.glob("plan-[0-9].png"):
        old.unlink()
    for number, cell in enumerate(list(distinct.values())[:_MOST_PLANS], start=1):
        floor = cell.model.floor(cell.parameters)
        groups = cell.parameters.build()[1] if cell.resolved.get("floor") else ()  # type: ignore[attr-defined]
        path = folder / ("plan.png" if number == 1 else f"plan-{number}.png")
        with replacing(path) as draft:
            save_figure(plan_figure(floor, groups), draft)
        which = f" for {describe(cell.labels)}" if len(distinct) > 1 else ""
        print(f"The plan as it was understood{which}: {path}")
    if len(distinct) > _MOST_PLANS:
        print(f"The other {len(distinct) - _MOST_PLANS} plans were checked, but not drawn.")
