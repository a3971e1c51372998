"""A group of people as a study declares it."""

from typing import Any

import shapely
from pydantic import field_validator

from crowdcore import limits
from crowdcore.geometry.shapes import area_text, line_text
from crowdcore.models.declare import Parameters, parameter
from crowdcore.models.distribution import Distribution


class GroupSpec(Parameters):
    """People who start in one area, or come in through one entrance."""

    name: str | None = parameter(None, "1", "assumed", "a label")
    area: str | None = parameter(None, "m", "assumed", "where they start")
    people: int | None = parameter(None, "persons", "assumed", "how many", ge=0, le=limits.PEOPLE)
    density: float | None = parameter(None, "persons/m²", "assumed", "how dense", ge=0)
    exit: str | None = parameter(None, "1", "assumed", "the name of their exit")
    via: tuple[str, ...] = parameter((), "m", "assumed", "lines to cross in order")
    entrance: str | None = parameter(None, "m", "assumed", "the line where they come in")
    rate: float | None = parameter(None, "persons/s", "assumed", "how fast they come in", gt=0)
    desired_speed: Distribution | None = parameter(None, "m/s", "assumed", "free speed")
    delay: Distribution | None = parameter(None, "s", "assumed", "time until they start")
    diameter: Distribution | None = parameter(None, "m", "assumed", "body diameter")

    @field_validator("area", "via", "entrance", mode="before")
    @classmethod
    def _normalise(cls, given: Any) -> Any:
        if isinstance(given, list | tuple):
            return [cls._normalise(item) for item in given]
        if given is None or "(" not in given:
            return given
        shape = shapely.from_wkt(given)
        return area_text(shape) if shape.area else line_text(shape)
