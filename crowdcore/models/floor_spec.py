"""A floor as a study declares it."""

from typing import Any

import shapely
from pydantic import model_validator

from crowdcore.geometry.assembly import assemble
from crowdcore.geometry.floor import Floor
from crowdcore.geometry.shapes import area_text, cut_text, line_text
from crowdcore.models.declare import Parameters, parameter


class ExitSpec(Parameters):
    """A stretch of the boundary that people leave through."""

    line: str = parameter(..., "m", "assumed", "a line along the boundary")
    capacity: float | None = parameter(None, "persons/s", "assumed", "greatest flow", gt=0)


class ZoneSpec(Parameters):
    """An area that changes speed."""

    area: str = parameter(..., "m", "assumed", "a polygon")
    speed_factor: float = parameter(..., "1", "assumed", "what speed is multiplied by", gt=0)


class FloorSpec(Parameters):
    """A floor plan."""

    walkable: str = parameter(..., "m", "assumed", "the outline of the floor")
    obstacles: tuple[str, ...] = parameter((), "m", "assumed", "what is cut out of the floor")
    exits: dict[str, ExitSpec] = parameter({}, "m", "assumed", "the exits by name")
    zones: dict[str, ZoneSpec] = parameter({}, "m", "assumed", "areas that change speed")
    areas: dict[str, str] = parameter({}, "m", "assumed", "areas that groups can name")
    units: str = parameter("m", "1", "assumed", "the unit of the coordinates")

    @model_validator(mode="before")
    @classmethod
    def _normalise(cls, given: Any) -> Any:
        if not isinstance(given, dict) or "walkable" not in given:
            return given

        def area(text: str) -> str:
            return area_text(shapely.from_wkt(text))

        def door(value: Any) -> dict[str, Any]:
            value = value if isinstance(value, dict) else {"line": value}
            return {**value, "line": line_text(shapely.from_wkt(value["line"]))}

        def named(key: str) -> list[tuple[str, Any]]:
            return sorted((str(k), v) for k, v in (given.get(key) or {}).items() if v)

        obstacles = tuple(map(area, given.get("obstacles") or ()))
        return {
            **given,
            "walkable": cut_text((area(given["walkable"]),), obstacles),
            "obstacles": (),
            "exits": {name: door(value) for name, value in named("exits")},
            "zones": {name: {**zone, "area": area(zone["area"])} for name, zone in named("zones")},
            "areas": {name: area(text) for name, text in named("areas")},
        }

    def __hash__(self) -> int:
        return hash((self.walkable, self.obstacles, *self.exits.values(), *self.zones.values()))

    def build(self) -> Floor:
        """The floor itself."""
        exits = tuple((name, exit.line, exit.capacity) for name, exit in self.exits.items())
        zones = tuple((name, zone.area, zone.speed_factor) for name, zone in self.zones.items())
        return assemble(self.walkable, self.obstacles, exits, zones)
