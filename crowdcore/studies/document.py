"""YAML as people write it, read into mappings and lists that know where each entry stands.

Values follow YAML 1.2, so `1e5` is a number, `010` is ten and `no` is a word. Keys are always text.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from crowdcore import limits
from crowdcore.errors import InputError, Keys
from crowdcore.text import Located, narrow, read_text

_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_WHOLE = re.compile(r"[-+]?\d{1,30}(_\d{3}){0,9}", re.ASCII)
_REAL = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.ASCII)
_NOT_FINITE = re.compile(r"[-+]?\.(inf|nan)")


class Place(NamedTuple):
    """A line of a file; neither is known for what a program passed in."""

    file: Path | None = None
    line: int | None = None

    def error(self, cause: str, cure: str, keys: Keys = ()) -> InputError:
        return InputError(cause, cure, keys=keys, file=self.file, line=self.line)


class Table(dict[str, Any]):
    """A mapping, with the place of each key."""

    def __init__(self, source: Any = ()) -> None:
        super().__init__(source)
        self.places: dict[Any, Place] = dict(getattr(source, "places", {}))


class Items(list[Any]):
    """A list, with the place of each index."""

    def __init__(self, source: Any = ()) -> None:
        super().__init__(source)
        self.places: dict[Any, Place] = dict(getattr(source, "places", {}))


def place_of(node: Any, keys: Keys, fallback: Place) -> Place:
    """The place of the deepest of these keys that was written down."""
    for key in keys:
        if key in getattr(node, "places", {}):
            fallback, node = node.places[key], node[key]
    return fallback


def scalar(text: str) -> Any:
    """What an unquoted word means."""
    word = narrow(text).strip().lower()
    if word in _WORDS:
        return _WORDS[word]
    if _WHOLE.fullmatch(word):
        return int(word)
    if _NOT_FINITE.fullmatch(word):
        return float(word.replace(".", ""))
    return float(word) if _REAL.fullmatch(word) else text


def read_yaml(path: Path) -> Any:
    """The one document of a YAML file, or None if it is empty."""
    text = _tidy(read_text(path, limits.STUDY_FILE_BYTES))
    try:
        return _Builder(path, text).document()
    except InputError:  # it is a ValueError, but says the right thing already
        raise
    except MarkedYAMLError as error:
        unclosed = error.context_mark and re.search("flow|quoted|simple key", error.context or "")
        mark = error.context_mark if unclosed else error.problem_mark
        cure = "Indent with spaces, close each bracket and quote, and put a space after each colon."
        cause = f"this is not valid YAML: {error.problem}"
        raise Place(path, mark.line + 1 if mark else None).error(cause, cure) from None
    except (YAMLError, ValueError, OverflowError, AssertionError) as error:
        line = text.count("\n", 0, getattr(error, "position", 0)) + 1
        cause = f"this is not valid YAML: {str(error).partition(chr(10))[0]}"
        raise Place(path, line).error(cause, "Delete the stray character.") from None


def _tidy(text: str) -> str:
    """Undo what a Japanese keyboard or an editor does to syntax, but leave labels alone."""

    def plain_word(match: re.Match[str]) -> str:
        return narrow(match[0]) if narrow(match[0]).isascii() else match[0]

    lines = [line.rstrip() for line in text.split("\n")]
    if any(re.match(" +\u3000*\\S", line) for line in lines):  # beside these, one counts as two
        lines = [re.sub(r"^\s+", lambda m: m[0].replace("\u3000", "  "), line) for line in lines]
    text = "\n".join(lines) + "\n"
    text = re.sub("(?<![\u3001-\u9fff])\u3000|\u3000(?![\u3001-\u9fff])|\xa0", " ", text)
    text = re.sub(r"(?m)^([ -]*[\w.]+) ?：", r"\1: ", text)
    text = re.sub(r"(?<=\S)\t+", " ", text)
    return re.sub(r"\S+", plain_word, re.sub(r"(?<=\d)、(?= ?\d)", ", ", text))


class _Builder:
    """Builds from the parser's events, so that limits are met before anything is expanded."""

    def __init__(self, path: Path, text: str) -> None:
        self.path, self.text = path, text
        self.events: Iterator[Any] = YAML(typ="safe", pure=True).parse(text)
        self.anchors: dict[str, tuple[Any, int, int]] = {}  # value, nodes, levels
        self.nodes = self.deepest = 0

    def document(self) -> Any:
        found = None
        for event in self.events:
            if isinstance(event, events.DocumentStartEvent):
                value = self._node(next(self.events), 0)
                if found is not None and value is not None:
                    raise self._place(event).error("a second document starts", "Remove this `---`.")
                found = found if value is None else value
        return found

    def _place(self, event: Any) -> Place:
        return Place(self.path, event.start_mark.line + 1)

    def _count(self, event: Any, nodes: int, depth: int) -> None:
        self.nodes += nodes
        self.deepest = max(self.deepest, depth)
        if depth > limits.YAML_DEPTH:
            cause = f"the nesting is deeper than the limit of {limits.YAML_DEPTH}"
            raise self._place(event).error(cause, "Flatten it.")
        if self.nodes > limits.YAML_NODES:
            cause = f"with aliases expanded, there are more than {limits.YAML_NODES:,} entries"
            raise self._place(event).error(cause, "Use fewer aliases, or split the study.")

    def _node(self, event: Any, depth: int) -> Any:
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self.anchors:
                cause = f"the alias *{event.anchor} has no finished anchor before it"
                raise self._place(event).error(cause, "Define it first, or put the text in quotes.")
            value, nodes, levels = self.anchors[event.anchor]
            self._count(event, nodes, depth + levels)
            return value
        if event.tag is not None and not re.search(r":(str|int|float|seq|map)$", str(event.tag)):
            cause = f"tags such as {event.tag} are not read"
            raise self._place(event).error(cause, "Remove it, or put the text in quotes.")
        before, deepest, self.deepest = self.nodes, self.deepest, 0
        self._count(event, 1, depth)
        if isinstance(event, events.ScalarEvent):
            value = self._scalar(event)
        elif isinstance(event, events.SequenceStartEvent):
            value = self._items(event, depth + 1)
        else:
            value = self._table(depth + 1)
        if event.anchor:
            self.anchors[event.anchor] = (value, self.nodes - before, self.deepest - depth)
        self.deepest = max(self.deepest, deepest)
        return value

    def _scalar(self, event: Any) -> Any:
        quoted = event.style or str(event.tag).endswith(":str")
        value = event.value if quoted else scalar(event.value)
        if not isinstance(value, str):
            return value
        if re.search("[\ud800-\udfff\0]", value):
            raise self._place(event).error("this escape is no character", "Remove it.")
        line = event.start_mark.line + (2 if event.style in ("|", ">") else 1)
        return Located.at(value, self.path.absolute(), line)

    def _items(self, start: Any, depth: int) -> Items:
        items = Items()
        while not isinstance(event := next(self.events), events.SequenceEndEvent):
            items.places[len(items)] = self._place(event)
            items.append(self._node(event, depth))
        if start.flow_style and all(isinstance(item, int | float) for item in items):
            written = re.sub("#.*", "", self.text[start.start_mark.index : event.end_mark.index])
            comma = re.search(r"\d+,\d+", written)
            if comma and re.search(r"\d, +[-\d]", written) and "." not in written:
                cure = "Write decimals with a point, and put a space after each comma of a list."
                raise self._place(start).error(f"{comma[0]} looks like a decimal comma", cure)
        return items

    def _table(self, depth: int) -> Table:
        table = Table()
        merged: list[Any] = []
        while not isinstance(event := next(self.events), events.MappingEndEvent):
            place = self._place(event)
            if not isinstance(event, events.ScalarEvent):
                raise place.error("a key must be a word", "Check the brackets, or use quotes.")
            self._scalar(event)
            key, value = event.value.strip(), self._node(next(self.events), depth)
            if key == "<<":
                merged += value if isinstance(value, list) else [value]
                if not all(isinstance(other, Table) for other in merged):
                    raise place.error("`<<` merges mappings only", "Point it at a mapping.")
            elif value is None and re.fullmatch(r"[-+.\d\se]+\)+", key):
                cure = "Inside {…} or […], put the whole shape in quotes."
                raise place.error("a comma cuts this shape in two", cure)
            elif (
                key.isdecimal()
                and value is None
                and event.start_mark.index
                and (self.text[event.start_mark.index - 1] == ",")
            ):
                raise place.error(f",{key} looks like a decimal comma", "Write it with a point.")
            else:
                put(table, key, value, place)
        for other in merged:
            for key in other.keys() - table.keys():
                put(table, key, other[key], other.places[key])
        return table


def put(table: Table, key: str, value: Any, place: Place) -> None:
    """Add an entry, refusing a second one with the same key."""
    if key in table:
        first = table.places[key].line
        cause = f"duplicate key '{key}'" + (f", first given on line {first}" if first else "")
        raise place.error(cause, "Keep one of the two.")
    table[key], table.places[key] = value, place
