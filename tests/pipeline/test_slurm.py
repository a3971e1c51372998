"""The bundled Slurm profile, on a real Slurm."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
import xarray as xr

from tests.project import Project

TOOLS = ("slurmctld", "slurmd", "munged", "unshare", "ip")
# This cluster keeps no accounts, so jobs are watched with squeue.
WITHOUT_ACCOUNTING = [
    *("--slurm-status-command", "squeue", "--slurm-no-account"),
    *("--slurm-init-seconds-before-status-checks", "2", "--seconds-between-status-checks", "2"),
]


@pytest.mark.slow
def test_slurm_gives_the_same_data_as_a_local_run(tmp_path, first_run):
    if missing := [tool for tool in TOOLS if not shutil.which(tool)] + ["root"] * bool(
        os.geteuid()
    ):
        pytest.skip(f"a private Slurm needs {', '.join(missing)}")
    project = Project(tmp_path / "避難 study")
    with tempfile.TemporaryDirectory() as state:
        Path(state).chmod(0o755)  # munge insists
        script = Path(__file__).with_name("slurm.sh")
        command = [
            sys.executable,
            "-m",
            "crowdcore",
            "run",
            "study.yaml",
            "--",
            "--profile",
            "slurm",
        ]
        subprocess.run(
            ["unshare", "--net", "--mount", "sh", script, state, *command, *WITHOUT_ACCOUNTING],
            cwd=project.folder,
            check=True,
            timeout=400,
        )
        jobs = Path(state, "jobs.txt").read_text().splitlines()
    assert len(jobs) == 2  # twelve runs in one, and aggregating and drawing in the other
    assert all("JobState=COMPLETED" in job and "TimeLimit=UNLIMITED" not in job for job in jobs)
    xr.testing.assert_identical(project.data(), first_run.data())
