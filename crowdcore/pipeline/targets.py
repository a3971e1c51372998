"""What can be asked for by name: a paper, all of them, or a suite of studies."""

from crowdcore import bundled
from crowdcore.errors import InputError, suggest
from crowdcore.papers import PAPERS

# A suite is the studies of `config/<name>/`, and a module whose `SUITE` draws their conclusions.
# Any further names are code that the module loads by name.
SUITES = {
    "validation": ["crowdcore.validation.suite"],
    "calibration": ["crowdcore.validation.calibration"],
    "robustness": ["crowdcore.papers.robustness", "crowdcore.papers"],
}
TARGETS = (*PAPERS, *SUITES)


def require_target(name: str) -> str:
    if name not in TARGETS:
        raise InputError(f"there is no paper '{name}'", suggest(name, TARGETS))
    return name


def default_targets() -> list[str]:
    """The papers that `config/config.yaml` lists."""
    from crowdcore.studies.document import read_yaml

    return [require_target(name) for name in read_yaml(bundled.CONFIG / "config.yaml")["papers"]]
