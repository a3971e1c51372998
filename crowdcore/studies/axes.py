"""The axes of a grid: a list of one parameter's values, or labelled cases."""

import json
import re
from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

from crowdcore.models import MODELS
from crowdcore.studies.document import Items, Place, Table
from crowdcore.studies.overrides import Override, flatten, fold_keys, split_path
from crowdcore.text import fold


class Axis(NamedTuple):
    """A dimension of a study, and the overrides at each of its labels."""

    name: str
    points: Mapping[Any, tuple[Override, ...]]
    place: Place
    is_list: bool = False


def read_axis(key: str, given: Any, place: Place) -> Axis:
    """An entry of `grid`."""
    if isinstance(given, int | float):
        given = Items([given])
    if not given or not isinstance(given, Items | Table):
        cure = "Give a list of values, such as [1, 2], or a mapping of labelled cases."
        raise place.error("an axis needs values", cure, ("grid", key))
    if not re.fullmatch(r"\w[^/\0-\x1f\x7f]{0,60}", key):
        cure = "Start it with a letter, keep it short, and leave out slashes."
        raise place.error(f"'{key}' cannot name an axis", cure)
    if isinstance(given, Table):
        name = fold(key) if key.isascii() else key
        return Axis(name, read_cases(given, names_models=name == "model"), place)
    path, values = split_path(key), fold_keys(given)
    labels = labels_of([fold(str(v)) for v in values] if path == ("model",) else values, place)
    points = {
        label: (Override(path, value, values.places.get(index, place)),)
        for index, (label, value) in enumerate(zip(labels, values, strict=True))
    }
    return Axis(".".join(path), points, place, is_list=True)


def read_cases(given: Table, names_models: bool = False) -> dict[str, tuple[Override, ...]]:
    """Labelled sets of overrides. With `names_models`, a label that names a model selects it."""
    cases = {}
    for label, overrides in given.items():
        place = given.places[label]
        if overrides is not None and not isinstance(overrides, Table):
            cure = f"Write `{label}: {{parameter: value}}`, or `{label}: {{}}` for no change."
            raise place.error(f"the case '{label}' is not a mapping of parameters", cure)
        table = fold_keys(overrides or {})
        if names_models and fold(label) in MODELS and "model" not in table:
            table["model"], table.places["model"] = label, place
        cases[label] = tuple(flatten(table))
    return cases


def labels_of(values: list[Any], place: Place) -> list[Any]:
    """Numbers label themselves; if there is anything else among them, all become text."""
    kinds = {type(value) for value in values}
    if kinds == {bool} or (kinds == {int} and max(map(abs, values)) < 2**63):
        labels = list(values)
    elif kinds <= {int, float}:
        labels = [float(value) for value in values]
    else:
        labels = [
            str(v) if isinstance(v, str) else json.dumps(v, ensure_ascii=False) for v in values
        ]
    label, count = Counter(labels).most_common(1)[0]
    if count > 1:
        cure = "Give each value once, and write decimals with a point, not a comma."
        raise place.error(f"the value {label} is listed {count} times", cure)
    return labels
