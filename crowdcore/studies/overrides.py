"""Changing parameters. Mappings merge, lists are replaced, and `null` brings back the default."""

import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from crowdcore.errors import suggest
from crowdcore.studies.document import Items, Place, Table, put
from crowdcore.text import fold

# Under these keys stand the user's own names, whose letter case is kept.
_NAMED = {"exits", "zones", "areas"}
# A mapping with one of these keys is one value, and is never merged with another.
_DISTRIBUTIONS = {"uniform", "normal", "lognormal"}
# What a bare value under these keys is short for.
_SHORTHAND = {"floor": "file", "exits": "line"}


class Override(NamedTuple):
    """One value to set, and where the user wrote it."""

    path: tuple[str, ...]
    value: Any
    place: Place = Place()


def split_path(key: str) -> tuple[str, ...]:
    """The keys of a dotted path such as ``floor.exits.North.capacity``."""
    path: list[str] = []
    for part in key.split("."):
        path.append(part if path and path[-1] in _NAMED else fold(part))
    return tuple(path)


def fold_keys(node: Any, parent: str = "") -> Any:
    """A copy in which keys may have had any letter case, made of plain Python values."""
    places = getattr(node, "places", {})
    if isinstance(node, Mapping):
        table = Table()
        for key, value in node.items():
            name = str(key) if parent in _NAMED else ".".join(split_path(str(key)))
            below = "" if parent in _NAMED else name.rpartition(".")[2]
            put(table, name, fold_keys(value, below), places.get(key, Place()))
        return table
    if isinstance(node, list | tuple):
        items = Items([fold_keys(item) for item in node])
        items.places = places
        return items
    if isinstance(node, os.PathLike):
        return os.fspath(node)
    if hasattr(node, "tolist"):  # from numpy
        return fold_keys(node.tolist())
    return getattr(node, "wkt", node)  # from shapely


def flatten(table: Table, above: tuple[str, ...] = ()) -> Iterator[Override]:
    """The single values that a mapping of folded keys sets."""
    for key, value in table.items():
        path = (*above, key) if above and above[-1] in _NAMED else (*above, *key.split("."))
        if isinstance(value, Table) and not _DISTRIBUTIONS & value.keys():
            yield from flatten(value, path)
        else:
            yield Override(path, value, table.places[key])


def apply(base: Table, overrides: Iterable[Override]) -> Table:
    """`base` with the overrides applied in turn. It is left as it was."""
    for override in overrides:
        base = _set(base, override, 0)
    return base


def _set(node: Any, override: Override, depth: int) -> Any:
    path, value, place = override
    if depth == len(path):
        return value
    if isinstance(node, list):
        items, index = Items(node), _index(node, override, depth)
        items[index] = _set(items[index], override, depth + 1)
        return items
    if path[depth].isdecimal() and path[depth - 1] not in _NAMED:
        return _set([node or Table()], override, depth)  # one group, written without its dash
    table, key = Table(node if isinstance(node, dict) else ()), path[depth]
    if isinstance(node, str) and (short := _SHORTHAND.get(path[max(depth - 2, 0)])):
        put(table, short, node, place)
    last = depth + 1 == len(path)
    if last and value is None and path[depth - 1] not in _NAMED:
        table.pop(key, None)
        table.places.pop(key, None)
        return table
    table[key] = _set(table.get(key), override, depth + 1)
    if last or key not in table.places:
        table.places[key] = place
    return table


def _index(items: list[Any], override: Override, depth: int) -> int:
    """A list's entry is named by its number, from 0, or by its `name`."""
    names = {str(index): index for index in range(len(items))}
    for index, item in enumerate(items):
        if isinstance(item, dict) and "name" in item:
            names.setdefault(fold(str(item["name"])), index)
    key, listed = override.path[depth], ".".join(override.path[:depth])
    if key not in names:
        cure = (
            f"Write {listed}.0.{key} for the first, or give the whole list. {suggest(key, names)}"
        )
        raise override.place.error(f"{listed} is a list, and has no entry '{key}'", cure)
    return names[key]
