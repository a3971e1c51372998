"""Where the workflow and the configuration are: in an installed package, or in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
ROOT = _PACKAGE / "data" if (_PACKAGE / "data" / "Snakefile").exists() else _PACKAGE.parent
CONFIG = ROOT / "config"
PROFILES = ROOT / "workflow" / "profiles"


def studies_in(folder: str) -> dict[str, Path]:
    """The study files of a folder of `config/`, by name."""
    return {path.stem: path for path in sorted((CONFIG / folder).glob("*.yaml"))}
