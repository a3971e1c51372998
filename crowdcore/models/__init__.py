"""The models. Each is a folder with a `model.py` that declares it and a `run.py` that runs it."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from crowdcore.models.interface import Model

MODELS = ("packing", "walking", "automaton", "compartment", "continuum")


def get_model(name: str) -> "Model[Any]":
    """A model's declaration. This imports no kernel, so it is quick."""
    return importlib.import_module(f"{__name__}.{name}.model").MODEL
