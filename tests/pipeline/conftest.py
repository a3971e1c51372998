import shutil

import pytest

from tests.project import Project


@pytest.fixture(scope="session")
def first_run(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("first"))
    assert project.run() == 12
    return project


@pytest.fixture
def finished(first_run, tmp_path):
    """A finished study, copied to another folder without its time stamps or `.snakemake/`."""
    project = Project(tmp_path / "避難 study")
    shutil.copytree(
        first_run.folder / "results",
        project.folder / "results",
        ignore=shutil.ignore_patterns(".snakemake"),
        copy_function=shutil.copyfile,
    )
    return project
