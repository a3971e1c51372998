"""The page of `snakemake calibration`: which setting of the walking model fits the experiments."""

import json

import matplotlib.figure
import numpy as np
import pandas as pd

from crowdcore.report import style
from crowdcore.report.content import Figure, Studies, Suite, Table
from crowdcore.report.general.panels import grid_of, parameter_label
from crowdcore.studies.results import Results
from crowdcore.validation import experiments


def _sampled(study: Results) -> list[str]:
    return list(json.loads(study.data.attrs["sampled"]))


def _fit(setting: Results) -> dict[str, float]:
    """The misfit is the sum of the three squared errors, each in units of its tolerance."""
    corridors = (setting.cell(experiment=f"corridor {d:.2f}") for d in experiments.CORRIDOR)
    error = float(experiments.speed_error(np.array([experiments.speeds(c) for c in corridors])))
    row, misfit = {"speed_error": error}, (error / experiments.SPEED_TOLERANCE) ** 2
    for name, measured in experiments.BOTTLENECKS.items():
        row[name] = experiments.flows(setting.cell(experiment=name)).mean()
        misfit += ((row[name] / measured - 1) / experiments.FLOW_TOLERANCE) ** 2
    return {**row, "misfit": misfit}


def _settings(studies: Studies) -> tuple[pd.DataFrame, str]:
    study = studies["walking"]
    frame = pd.DataFrame({name: study.data[name].values for name in ["sample", *_sampled(study)]})
    fits = pd.DataFrame([_fit(study.where(sample=sample)) for sample in frame["sample"]])
    return frame.join(fits).sort_values("misfit", kind="stable").round(3), (
        "Each setting, best first: the RMS error of the corridor's speed (m/s), the two flows "
        "(persons/s), and the sum of their squared errors in units of the tolerances. A setting "
        f"that clogs has no misfit, and comes last. {experiments.CREDIT}"
    )


def _best(studies: Studies) -> tuple[pd.DataFrame, str]:
    study, best = studies["walking"], _settings(studies)[0].iloc[0]
    fields = study.model().parameters.model_fields
    rows = [
        (name, study.data[name].attrs["values"], best[name], fields[name].default)
        for name in _sampled(study)
    ]
    frame = pd.DataFrame(rows, columns=["parameter", "range", "best", "default"])
    return frame, "The best setting beside the model's defaults."


def _misfit(studies: Studies) -> tuple[matplotlib.figure.Figure, str]:
    study, table = studies["walking"], _settings(studies)[0]
    figure, grid = grid_of(len(_sampled(study)), 3, 2.0)
    for place, (axes, name) in enumerate(zip(grid, _sampled(study), strict=True)):
        axes.scatter(table[name], table["misfit"], 8, style.BLUE)
        axes.scatter(table[name].iloc[0], table["misfit"].iloc[0], 36, style.RED, marker="D")
        label = parameter_label(study.data[name])
        axes.set(xlabel=label, ylim=(0, None), ylabel="" if place % 3 else "misfit")
    return figure, (
        f"The misfit of {table['misfit'].count()} settings; {table['misfit'].isna().sum()} more "
        "clogged. The diamond is the best. Where low points are found across a range, the "
        "experiments do not pin that parameter down."
    )


SUITE = Suite(
    title="Calibration",
    introduction=(
        "The walking model's fitted defaults are the best of these settings, each of which is run "
        "through a corridor and two bottlenecks that were measured on real crowds. The validation "
        "then repeats those on other seeds."
    ),
    verdicts=Table("best", _best),
    figures=[Figure("misfit", _misfit)],
    tables=[Table("settings", _settings)],
)
