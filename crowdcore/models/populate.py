"""Checking a declared crowd against its floor."""

import functools

from crowdcore.errors import InputError, suggest
from crowdcore.geometry.assembly import on_boundary, on_floor
from crowdcore.geometry.shapes import local
from crowdcore.models.crowd import Group
from crowdcore.models.floor_spec import FloorSpec
from crowdcore.models.group_spec import GroupSpec


@functools.lru_cache(maxsize=256)
def groups_on(plan: FloorSpec, crowd: tuple[GroupSpec, ...], people: int) -> tuple[Group, ...]:
    """The groups of a crowd on a floor."""
    floor, groups = plan.build(), []
    for index, spec in enumerate(crowd):
        area, entrance = floor.walkable, None
        if spec.entrance:
            keys = ("crowd", index, "entrance")
            area, entrance = None, on_boundary(local(spec.entrance, floor.origin), floor, keys)
        elif spec.area:
            drawn = local(plan.areas.get(spec.area, spec.area), floor.origin)
            area = on_floor(drawn, floor, ("crowd", index, "area"))
        if spec.exit is not None and spec.exit not in plan.exits:
            cure = suggest(spec.exit, plan.exits)
            raise InputError("there is no such exit", cure, keys=("crowd", index, "exit"))
        count = people if spec.people is None else spec.people
        groups.append(
            Group(
                spec.name or f"group {index + 1}",
                area,
                count if spec.density is None else round(spec.density * area.area),
                None if spec.exit is None else list(plan.exits).index(spec.exit),
                tuple(local(line, floor.origin) for line in spec.via),
                entrance,
                spec.rate,
                spec.desired_speed,
                spec.delay,
                spec.diameter,
            )
        )
    return tuple(groups)
