"""`crowdcore run` and `crowdcore reproduce`: the bundled workflow, in any folder."""

import argparse
import gc
import importlib.util
import os
from pathlib import Path

from crowdcore import bundled
from crowdcore.errors import InputError
from crowdcore.pipeline.batching import Machine
from crowdcore.pipeline.planner import Planner
from crowdcore.pipeline.session import request
from crowdcore.pipeline.targets import default_targets, require_target
from crowdcore.studies.cells import Expanded


def main(options: argparse.Namespace) -> int:
    wanted: list[str | Expanded]
    if options.command == "run":
        wanted = [Expanded.read(options.study)]
    else:
        wanted = [*dict.fromkeys(map(require_target, options.papers))] or [*default_targets()]
    if options.dry_run:
        planner = Planner(options.out, Machine.laptop(1))
        planner.publish(wanted)
        print(planner.news())
        return 0
    return _snakemake(wanted, options.out, options.snakemake)


def _snakemake(wanted: list[str | Expanded], results: Path, extra: list[str]) -> int:
    """Run Snakemake in this process, so that whatever stops one stops both and frees the lock."""
    extra = [_profile(word, before) for before, word in zip(["", *extra], extra, strict=False)]
    if results.exists() and not results.is_dir():
        raise InputError("this is a file", "Give --out a folder.", file=results)
    request.extend(wanted)
    gc.set_threshold(100_000)  # Snakemake then imports a third sooner
    from snakemake import cli

    cli.main(
        [
            "requested",
            *("--snakefile", os.fspath(bundled.ROOT / "Snakefile")),
            *("--workflow-profile", os.fspath(bundled.PROFILES / "default")),
            *("--directory", os.fspath(results.absolute())),
            *("--config", "results=."),
            *extra,
        ]
    )
    return 0


def _profile(word: str, before: str) -> str:
    """`--profile slurm` means the bundled profile, unless there is a folder of that name here."""
    if (before, word) != ("--profile", "slurm") and word != "--profile=slurm":
        return word
    if importlib.util.find_spec("snakemake_executor_plugin_slurm") is None:
        cure = "Install crowdcore with its `slurm` extra: pip install '.[slurm]' in the checkout."
        raise InputError("Snakemake's Slurm executor is not installed", cure)
    return (
        word if Path("slurm").is_dir() else word.replace("slurm", str(bundled.PROFILES / "slurm"))
    )
