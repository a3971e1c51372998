"""The page of `snakemake validation`."""

import pandas as pd

from crowdcore.report.content import Figure, Studies, Suite, Table
from crowdcore.validation import figures, imo, walking


def _checks(studies: Studies) -> tuple[pd.DataFrame, str]:
    checks = [
        *walking.against_experiments(studies),
        *imo.checks(studies),
        *walking.rush(studies["rush"]),
        *walking.time_step(studies["time_step"]),
    ]
    return pd.DataFrame([check.row() for check in checks]), (
        "The walking model, with one set of defaults throughout. A check is fitted if its "
        "measurement helped to choose them."
    )


SUITE = Suite(
    title="Validation",
    introduction=(
        "Does the walking model move like measured crowds, and pass the IMO's verification tests? "
        "The experiments are those to which its defaults were fitted, so they show that one set of "
        "constants can meet all three, and no more. No contact force has been compared with a "
        "measurement. The corridors' runs are stopped on purpose, and so count as unfinished."
    ),
    verdicts=Table("checks", _checks),
    figures=[
        Figure(draw.__name__, draw)
        for draw in (
            figures.corridor,
            figures.bottlenecks,
            figures.widths,
            figures.counter_flow,
            figures.queues,
            figures.rush_loads,
            figures.rush_chains,
        )
    ],
    tables=[Table("bottlenecks", figures.bottleneck_table)],
)
