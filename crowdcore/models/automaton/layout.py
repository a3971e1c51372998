"""Text maps: reading them as people save them, and turning them into cells and a floor."""

import re
import textwrap
from collections import Counter
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from crowdcore import limits
from crowdcore.errors import InputError
from crowdcore.geometry.floor import Area, Exit, Floor
from crowdcore.models.automaton.lattice import (
    NONE,
    REGIONS,
    Indices,
    Lattice,
    Steps,
    floor_field,
    moore_steps,
    number_cells,
)
from crowdcore.text import Located, named_file, narrow, read_text

WALL, DOOR, STANDING, FLOOR = "#", "E", "P", ".ABP"
SEATS = {"<": (0, -1), ">": (0, 1), "^": (1, 0), "v": (-1, 0)}  # rows count upwards
SYMBOLS = WALL + DOOR + FLOOR + "".join(SEATS)
LEGEND = "Use # wall, . floor, A and B floor in those regions, E door, P standing, < > ^ v seated."
_ONE_CASE = str.maketrans("abepV", "ABEPv")

Symbols = NDArray[np.str_]


class Cells(NamedTuple):
    """What a map says, whatever the size of its cells."""

    symbols: Symbols  # [row, column], the bottom row first
    number: Indices  # of the cell at each place, or NONE for a wall
    steps: Steps
    empty: Indices  # floor where people start at random
    placed: Indices  # seats, and floor where someone stands
    rises_to: Indices  # for each of `placed`: the cell in front of the seat, or NONE


def read_layout(given: str | Path) -> str:
    """A checked map in its normal form, from the map itself or the name of its file."""
    if isinstance(given, str) and _is_inline(given):
        text = re.sub(r"\r+\n|\r", "\n", given).replace("\ufeff", "")
        file, first_line = (given.file, given.line) if isinstance(given, Located) else (None, 1)
    else:
        file, first_line = named_file(given), 1
        text = read_text(file, limits.PLAN_FILE_BYTES)
    first_line += text.count("\n", 0, len(text) - len(text.lstrip()))
    try:
        layout = _normal_form(str(text))
        read_cells(layout)
    except InputError as error:
        row = error.line or 0
        cause = error.cause if file or error.line is None else f"row {row + 1}: {error.cause}"
        raise InputError(cause, error.cure, file=file, line=first_line + row) from None
    return layout


def _is_inline(given: str) -> bool:
    text = narrow(given).strip().translate(_ONE_CASE)
    return bool(re.search("[\r\n]", given)) or text.startswith(WALL) or set(text) <= set(SYMBOLS)


@lru_cache(maxsize=64)
def _normal_form(text: str) -> str:
    rows = [row.rstrip().expandtabs() for row in narrow(text).translate(_ONE_CASE).split("\n")]
    return textwrap.dedent("\n".join(rows)).strip("\n") + "\n"


@lru_cache(maxsize=64)
def read_cells(layout: str) -> Cells:
    """The cells of a map in normal form. An error's `line` counts its rows from 0."""
    symbols = _read_symbols(layout)
    number, floor, door = number_cells(symbols != WALL), _any_of(symbols, FLOOR), symbols == DOOR
    if not door.any():
        raise InputError("the map has no door", "Mark each cell of a door with E.")
    passable = floor | door
    east, north = (passable & _beside(passable, way, False) for way in (SEATS[">"], SEATS["^"]))
    steps = moore_steps(number, east, north)
    steps = steps.where(floor[number != NONE][steps.source])

    front = np.full(symbols.shape, NONE, np.int32)
    for symbol, way in SEATS.items():
        front[symbols == symbol] = _beside(np.where(floor, number, NONE), way, NONE)[
            symbols == symbol
        ]
    seat = _any_of(symbols, "".join(SEATS))
    cure = "Point its arrow at a floor cell, or write # for an empty seat."
    _refuse(seat & (front == NONE), "the seat in column {} faces a wall, a door or a seat", cure)
    field = floor_field(steps, int(number.max()) + 1, number[door].astype(np.intp))
    cure = "Open a way to a door (nobody squeezes between corners), or fill that part with #."
    _refuse(floor & np.isinf(field[number]), "people in column {} have no way out", cure)
    entrances = door & np.any([_beside(floor, way, False) for way in SEATS.values()], axis=0)
    doors = _number_doors(door)
    shut = door & ~np.isin(doors, doors[entrances])
    _refuse(shut, "the door in column {} has no floor beside it", "Move it, or write # there.")
    placed = seat | (symbols == STANDING)
    return Cells(symbols, number, steps, number[floor & ~placed], number[placed], front[placed])


def _read_symbols(layout: str) -> Symbols:
    rows = layout.removesuffix("\n").split("\n")
    if rows == [""]:
        raise InputError("the map is empty", f"Draw it, a character a cell. {LEGEND}")
    if len(layout) > limits.FIELD_CELLS:
        raise InputError(f"the map has over {limits.FIELD_CELLS:,} cells", "Draw a smaller one.")
    width = Counter(len(row) for row in rows if row).most_common(1)[0][0]
    for line, row in enumerate(rows):
        if odd := re.search(f"[^{re.escape(SYMBOLS)}]", row):
            cause = f"unknown character {odd[0]!r} in column {odd.start() + 1}"
            blank = "Indent all rows alike, and begin a map in a study file with `layout: |`. "
            raise InputError(cause, blank * odd[0].isspace() + LEGEND, line=line)
        if len(row) != width:
            cause = f"the map is ragged: this row has {len(row)} cells, and others have {width}"
            raise InputError(cause, "Make all rows equally long, filling up with #.", line=line)
    return np.array(rows[::-1]).view("U1").reshape(len(rows), width)


def _any_of(symbols: Symbols, kinds: str) -> NDArray[np.bool_]:
    return np.isin(symbols, list(kinds))


def _beside(values: NDArray, way: tuple[int, int], beyond: int) -> NDArray:
    """The value one step away from each place, with `beyond` past the edge of the map."""
    (rows, columns), (up, right) = values.shape, way
    return np.pad(values, 1, constant_values=beyond)[1 + up :, 1 + right :][:rows, :columns]


def _refuse(wrong: NDArray[np.bool_], cause: str, cure: str) -> None:
    if wrong.any():
        row, column = np.argwhere(wrong[::-1])[0]
        raise InputError(cause.format(column + 1), cure, line=int(row))


def _number_doors(door: NDArray[np.bool_]) -> Indices:
    """Door cells that share a side are one exit. Exits count from 0, in reading order."""
    from scipy.ndimage import label

    return label(door[::-1])[0][::-1] - 1


def squares(chosen: NDArray[np.bool_]) -> Area:
    """The union of the chosen cells of a map, in units of cells."""
    rows, ends = np.nonzero(np.diff(chosen, axis=1, prepend=False, append=False))
    strips = shapely.box(ends[::2], rows[::2], ends[1::2], rows[::2] + 1)
    return shapely.union_all(strips).simplify(0)


@lru_cache(maxsize=16)
def layout_lattice(layout: str, cell_size: float) -> Lattice:
    """A map's lattice. Its floor has the seats on it, and ends where the door cells begin."""
    cells = read_cells(layout)
    symbols, present = cells.symbols, cells.number != NONE
    doors, floor = _number_doors(symbols == DOOR), _any_of(symbols, FLOOR)
    count = int(doors.max()) + 1
    names = ["door"] if count == 1 else [f"door_{n + 1:0{len(str(count))}}" for n in range(count)]

    centres = np.argwhere(present)[:, ::-1] + 0.5
    sills: list[list[shapely.LineString]] = [[] for _ in names]
    for up, right in SEATS.values():
        for row, column in np.argwhere((doors != NONE) & _beside(floor, (up, right), False)):
            middle = np.array([column + (1 + right) / 2, row + (1 + up) / 2])
            half = np.array([up, right]) / 2
            sills[doors[row, column]].append(shapely.LineString([middle - half, middle + half]))
            centres[cells.number[row, column]] = middle

    walkable = squares(present & (doors == NONE))
    corner = np.array(walkable.bounds[:2])

    def in_metres(points: NDArray) -> NDArray:
        return (points - corner) * cell_size

    exits = [
        Exit(name, shapely.transform(line.simplify(0), in_metres))
        for name, parts in zip(names, sills, strict=True)
        for line in shapely.get_parts(shapely.line_merge(shapely.MultiLineString(parts)))
    ]
    origin = float(corner[0] * cell_size), float(corner[1] * cell_size)
    region = np.select([symbols == "A", _any_of(symbols, "BE")], [0, 1], REGIONS.index("other"))
    x, y = in_metres(centres).T
    return Lattice(
        Floor(shapely.transform(walkable, in_metres), tuple(exits), origin=origin),
        tuple(names),
        x,
        y,
        doors[present],
        region[present],
        cells.steps,
    )
