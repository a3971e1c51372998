"""A floor plan once it is read and checked: frozen, in metres, with its corner at (0, 0)."""

from dataclasses import dataclass
from typing import TypeAlias

from shapely import LineString, MultiPolygon, Polygon

Area: TypeAlias = Polygon | MultiPolygon


@dataclass(frozen=True)
class Exit:
    """A stretch of the boundary that people leave through; it may turn a corner."""

    name: str
    line: LineString
    capacity: float | None = None  # persons/s


@dataclass(frozen=True)
class Zone:
    """An area, such as a stair or a ramp, that multiplies the speed of those in it."""

    name: str
    area: Area
    speed_factor: float


@dataclass(frozen=True)
class Floor:
    """Where people can walk, with the obstacles cut out. Exits and zones are sorted by name.

    All coordinates count from the lower left corner of the bounding box, so that a plan far from
    the origin loses no precision. Add `origin` to any position that is shown to the user.
    """

    walkable: Area
    exits: tuple[Exit, ...] = ()
    zones: tuple[Zone, ...] = ()
    origin: tuple[float, float] = (0.0, 0.0)

    @property
    def size(self) -> tuple[float, float]:
        """The width and the height of the bounding box."""
        return self.walkable.bounds[2:]
