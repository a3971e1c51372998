"""`crowdcore export`: one run's trajectories, by way of a recording on disk."""

import argparse
import tempfile
from pathlib import Path
from typing import Any

import xarray as xr

from crowdcore.api import checked_seed, find_study, runner_for
from crowdcore.errors import InputError
from crowdcore.report.trajectories import FORMATS, write_trajectories
from crowdcore.studies.cells import Cell, describe, pick
from crowdcore.studies.document import scalar
from crowdcore.studies.study import Study
from crowdcore.text import fold


def main(options: argparse.Namespace) -> int:
    target, ending, seed = options.to, options.to.suffix.lower(), checked_seed(options.seed)
    if ending not in (*FORMATS, ".nc"):
        cure = f"End the name in one of {', '.join([*FORMATS, '.nc'])}."
        raise InputError("its ending names no format", cure, file=target)
    study = find_study(str(options.study))
    cell = _chosen_cell(study, options.set)
    if ending != ".nc" and "x" not in cell.model.outputs:
        cure = "Export its density field to a .nc file, or choose another model with --set."
        raise InputError(
            f"the {cell.model.name} model has no individuals, so no trajectories", cure
        )
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".crowdcore-") as drafts:
        recording, draft = Path(drafts, "run.nc"), Path(drafts, f"run{ending}")
        run = runner_for(study, cell).record(seed, recording)
        if draft != recording:
            with xr.open_dataset(recording, engine="netcdf4", cache=False) as frames:
                write_trajectories(frames, cell.model.floor(cell.parameters), draft)
        draft.replace(target)
    print(f"Wrote {target}: {describe({**cell.labels, 'seed': seed})}")
    if run.get("people_remaining", 0) >= 0.5:
        print(
            f"The run is unfinished: {run['people_remaining']:.0f} people had not left at its end."
        )
    return 0


def _chosen_cell(study: Study, settings: list[str]) -> Cell:
    """As `simulate` picks it. A label of a list axis means that entry of the list."""
    axes = {axis.name: axis for axis in study.axes}
    keywords: dict[str, Any] = {}
    for setting in settings:
        name, equals, text = setting.partition("=")
        if not equals:
            raise InputError(f"--set {setting} gives no value", f"Write --set {setting}=VALUE.")
        axis = axes.get(name) or axes.get(fold(name))
        if axis and text in axis.points:
            keywords[name] = axis.points[text][0].value if axis.is_list else text
        else:
            keywords[name] = scalar(text)
    for axis in study.axes:
        if axis.is_list and axis.name not in map(fold, keywords):
            print(f"{axis.name} has its value from `parameters`, or its default; --set changes it.")
    return pick(study, keywords)
