"""Five crowd-safety papers reproduced, and their models for your own floor plan."""

from typing import TYPE_CHECKING, Any

from crowdcore.errors import InputError, SimulationError

if TYPE_CHECKING:
    from crowdcore.api import load, simulate

__version__ = "0.1.0"
__all__ = ["InputError", "SimulationError", "load", "simulate"]


def __getattr__(name: str) -> Any:
    # Every job imports this package, so numpy and pydantic wait until they are needed.
    if name in ("load", "simulate"):
        from crowdcore import api

        return getattr(api, name)
    raise AttributeError(f"module 'crowdcore' has no attribute '{name}'")
