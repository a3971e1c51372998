"""The papers. Each is a folder whose `paper.py` declares its figures, tables and claims."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from crowdcore.report.content import Paper

PAPERS = ("packing", "facing", "train", "building", "plaza")


def get_paper(name: str) -> "Paper":
    """A paper's declaration. Its scene and constants are in `config/papers/`."""
    return importlib.import_module(f"{__name__}.{name}.paper").PAPER
