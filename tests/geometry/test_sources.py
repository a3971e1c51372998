"""Plan files in each format, as programs and people save them."""

import io
import json
import math
import os
import re
import subprocess
import sys

import ezdxf
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from crowdcore.errors import InputError
from crowdcore.models.floor_spec import FloorSpec
from crowdcore.models.scene import Scene
from crowdcore.text import Located
from tests.plans import DOOR, ROOM, box, mistake, scene

COLUMN, STAGE = box(4, 3.5, 5, 4.25), box(0, 0, 3, 8)
HALL = scene(obstacles=[COLUMN], exits={"北口": DOOR}, areas={"stage": STAGE}).floor
WKT = f"# 待合室\n{ROOM}\n{DOOR}\n"


def corners(wkt, per_metre=1):
    return (shapely.get_coordinates(shapely.from_wkt(wkt)) * per_metre).tolist()


def feature(wkt, **properties):
    geometry = shapely.geometry.mapping(shapely.from_wkt(wkt))
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def geojson(*features):
    collection = {"type": "FeatureCollection", "features": features}
    return json.dumps(collection, indent=1, ensure_ascii=False)


GEOJSON = geojson(
    feature(DOOR, Type="EXIT", name="北口"),
    feature(ROOM, kind="walkable"),
    feature(COLUMN, layer="Obstacles", name=None),
    feature(STAGE, role="area_stage"),
)


def drawing(units=6, per_metre=1, version="R2010", **layers):
    """A DXF document with polylines of these shapes on these layers, and its model space."""
    document = ezdxf.new(version)
    if version != "R12":
        document.units = units
    space = document.modelspace()
    add = space.add_polyline2d if version == "R12" else space.add_lwpolyline
    for layer, wkt in layers.items():
        closed = wkt.startswith("POLYGON")
        points = corners(wkt, per_metre)[: -1 if closed else None]
        add(points, close=closed, dxfattribs={"layer": layer})
    return document, space


def text_of(document):
    stream = io.StringIO()
    document.write(stream)
    return stream.getvalue()


HALL_LAYERS = {"Floor": ROOM, "OBSTACLES": COLUMN, "EXIT_北口": DOOR, "area-stage": STAGE}
DXF = text_of(drawing(4, 1000, **HALL_LAYERS)[0])
SHORT_DXF = "  0\nSECTION\n  2\nENTITIES" + DXF.split("\nENTITIES")[1].split("ENDSEC")[0]
SHORT_DXF = f"  0\nSECTION\n  2\nHEADER\n  9\n$INSUNITS\n 70\n4\n  0\nENDSEC\n{SHORT_DXF}"
SHORT_DXF += "ENDSEC\n  0\nEOF\n"


@pytest.fixture
def saved(tmp_path):
    def save(contents, name="plan.dxf"):
        path = tmp_path / name
        if hasattr(contents, "modelspace"):
            contents = text_of(contents)
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return path

    return save


def read(floor):
    return Scene(floor=floor).floor


SAVINGS = {
    "plain": str.encode,
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "shift-jis, crlf": lambda text: text.replace("\n", "\r\n").encode("cp932"),
    "euc-jp": lambda text: text.encode("euc_jp"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "blanks": lambda text: ("\n\n" + text.replace("\n", " \t\n") + "\n\x1a").encode(),
    "wide digits": lambda text: text.replace("4", "４").replace(".", "．").encode(),
    "wide spaces": lambda text: text.replace(" ", "\u3000").encode(),
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_every_format_gives_the_same_plan_however_it_is_saved(saved, saving):
    write = SAVINGS[saving]
    assert read(saved(write(SHORT_DXF))) == HALL
    assert read(saved(write(GEOJSON), "plan.GeoJSON")) == HALL
    assert read(saved(write(WKT), "plan.wkt")) == scene(exits={"exit": DOOR}).floor


@pytest.mark.parametrize(
    ("version", "units", "per_metre", "encoding", "form"),
    [
        ("R2018", 4, 1000, "utf-8", "asc"),
        ("R2018", 1, 1 / 0.0254, "utf-8", "bin"),
        ("R2000", 5, 100, "cp932", "asc"),
        ("R2000", 2, 1 / 0.3048, "cp932", "bin"),
        ("R12", 0, 1, "cp1252", "asc"),  # which has to escape the Japanese as \U+5317
    ],
)
def test_dxf_versions_units_and_code_pages(tmp_path, version, units, per_metre, encoding, form):
    document, _ = drawing(units, per_metre, version, **HALL_LAYERS)
    document.encoding = encoding
    document.saveas(tmp_path / "plan.dxf", fmt=form)
    assert read(tmp_path / "plan.dxf").model_dump_json() == HALL.model_dump_json()


def test_a_dxf_from_a_script_needs_no_header_markers_or_capitals(saved):
    bare = re.sub(r"100\nAcDb\w+\n|(  5|330)\n\w+\n", "", SHORT_DXF.split("ENDSEC\n", 1)[1])
    for text in (bare, bare.lower()):
        assert read({"file": saved(text), "units": "mm"}) == HALL


def test_units_overrule_the_file_and_wrong_ones_are_caught(saved):
    path = saved(drawing(6, 1000, **HALL_LAYERS)[0])
    assert "millimetres" in mistake(Scene, floor=path).cause
    assert read({"file": path, "units": "mm"}) == HALL


def test_the_study_adds_to_and_overrides_its_file(saved):
    path, west = saved(GEOJSON, "plan.json"), "LINESTRING (0 3, 0 4)"
    name = Located.at("plan.json", path.with_name("study.yaml"), 3)
    assert read(name) == read({"walkable": name}) == HALL
    limited = read({"file": name, "exits": {"北口": {"capacity": 2}, "west": west}})
    assert [(e.name, e.capacity) for e in limited.build().exits] == [("west", None), ("北口", 2)]
    assert read({"file": name, "exits": {"北口": west}}).exits["北口"].line == west
    for nothing in (None, False):
        assert list(read({"file": name, "exits": {"北口": nothing, 1: west}}).exits) == ["1"]
    assert "no 'south' to drop" in read({"file": name, "exits": {"south": None}}).notes()[0]
    assert read({"file": name, "obstacles": box(6, 6, 7, 7)}).build().walkable.area == 78.25


def test_each_part_may_have_a_file_of_its_own(saved):
    floor = {
        "walkable": saved(ROOM, "hall (1).wkt"),
        "obstacles": [saved(drawing(4, 1000, PILLARS=COLUMN)[0])],
        "exits": saved(GEOJSON, "doors.json"),
        "areas": {"stage": saved(json.dumps(feature(STAGE)["geometry"]), "stage.json")},
    }
    assert read(floor) == HALL


def test_an_edit_that_keeps_size_and_date_is_seen(saved):
    path = saved(ROOM, "plan.wkt")
    before, date = read(path), path.stat().st_mtime_ns
    path.write_text(ROOM.replace("8", "9"))
    os.utime(path, ns=(date, date))
    assert (before.build().size, read(path).build().size) == ((10, 8), (10, 9))


@pytest.mark.parametrize(
    "layers",
    [
        {"floor": "外形", "Obstacles": ["柱"], "exits": {"北口": "扉"}, "areas": "stage"},
        {"外形": "floor", "柱": "obstacle", "扉": "exit_北口", "STAGE": "area_stage"},
    ],
)
def test_other_layer_names_are_mapped(saved, layers):
    path = saved(drawing(外形=ROOM, 柱=COLUMN, 扉=DOOR, stage=STAGE, 家具=box(6, 6, 7, 7))[0])
    floor = read({"file": path, "layers": layers})
    assert floor == HALL
    assert "not used: '家具'" in floor.notes()[0]
    assert "'外形'" in mistake(Scene, floor=path).cause
    assert "'外形'?" in mistake(Scene, floor={"file": path, "layers": {"floor": "外形線"}}).cure


def test_loose_lines_close_over_tiny_gaps_and_over_the_exit(saved):
    document, space = drawing(exits=DOOR)
    walls = [(0, 0, 9.998, 0), (10, 3, 10, 0.001), (10, 4, 10, 8.004), (0.003, 8, 10, 8)]
    walls += [(0, 7.999, 0, -0.05), (0, 0, 9.998, 0)]
    walls += [(4, 3.5, 5, 3.5), (5, 3.5, 5, 4.25), (4, 4.25, 5, 4.25), (4, 4.25, 4, 3.502)]
    for wall in walls:
        space.add_line(wall[:2], wall[2:], dxfattribs={"layer": "floor"})
    assert read(saved(document)) == scene(obstacles=[COLUMN], exits={"exit": DOOR}).floor


def test_unnamed_exits_are_numbered_from_the_west(saved):
    document, space = drawing(floor=ROOM, exits=DOOR)
    for line in ([(0, 1), (0, 0)], [(0, 0), (1, 0)]):
        space.add_line(*line, dxfattribs={"layer": "exits"})
    exits = read(saved(document)).build().exits
    assert [(exit.name, exit.line.length) for exit in exits] == [("exit_1", 2), ("exit_2", 1)]


def half_disc(space, on):
    space.add_arc((5, 4), 1, 0, 180, dxfattribs=on)
    space.add_line((4, 4), (6, 4), dxfattribs=on)


def spline(space, on):
    space.add_open_spline([(4, 4), (5, 6), (6, 4)], 2, dxfattribs=on)  # a parabola
    space.add_line((4, 4), (6, 4), dxfattribs=on)


def blocks(space, on):
    space.doc.blocks.new("column").add_circle((0, 0), 0.25)
    space.doc.blocks.new("pair").add_blockref("column", (0, 0)).grid((1, 2), (0, 1))
    space.add_blockref("pair", (5, 3), {**on, "xscale": -2, "rotation": 30})


def block_with_layers(space, on):
    space.doc.blocks.new("desk").add_lwpolyline(corners(box(0, 0, 1, 2)), dxfattribs=on)
    space.add_blockref("desk", (5, 3), {"layer": "furniture"})


MIRRORED = {"extrusion": (0, 0, -1)}
CURVES = [
    (lambda s, on: s.add_circle((5, 4), 1, dxfattribs=on), math.pi),
    (lambda s, on: s.add_circle((-5, 4), 1, dxfattribs=on | MIRRORED), math.pi),
    (lambda s, on: s.add_ellipse((5, 4), (2, 0), 0.5, dxfattribs=on), 2 * math.pi),
    (
        lambda s, on: s.add_lwpolyline([(4, 4, 1), (6, 4, 1)], "xyb", close=True, dxfattribs=on),
        math.pi,
    ),
    (
        lambda s, on: s.add_polyline2d([(4, 0, -1), (6, 0, 0)], "xyb", close=True, dxfattribs=on),
        math.pi / 2,
    ),
    (
        lambda s, on: s.add_polyline3d(
            [(4, 4, 3), (6, 4, 3), (6, 5, 3)], close=True, dxfattribs=on
        ),
        1,
    ),
    (lambda s, on: s.add_solid([(4, 4), (6, 4), (4, 5), (6, 5)], dxfattribs=on), 2),
    (lambda s, on: s.add_hatch(dxfattribs=on).paths.add_polyline_path(corners(COLUMN)), 0.75),
    (lambda s, on: s.add_lwpolyline([(5, 0), (5, 5)], dxfattribs=on | {"const_width": 0.2}), 1),
    (half_disc, math.pi / 2),
    (spline, 4 / 3),
    (blocks, math.pi / 4),
    (block_with_layers, 2),
]


@pytest.mark.parametrize(("add", "area"), CURVES)
def test_curves_and_blocks_cut_out_their_true_area(saved, add, area):
    document, space = drawing(floor=ROOM)
    add(space, {"layer": "obstacles"})
    assert 80 - read(saved(document)).build().walkable.area == pytest.approx(area, rel=0.006)


def test_an_arc_is_an_exit_of_a_round_hall(saved):
    document, space = drawing(4)
    space.add_circle((0, 0), 30_000, dxfattribs={"layer": "floor"})
    space.add_arc((0, 0), 30_000, 355, 5, dxfattribs={"layer": "exit"})
    (exit,) = read(saved(document)).build().exits
    assert exit.line.length == pytest.approx(30 * math.radians(10), rel=1e-3)


def test_nothing_on_a_used_layer_is_dropped_in_silence(saved):
    document, space = drawing(floor=ROOM, floor_2=box(0, 0, 1, 1))
    space.add_text("hall", dxfattribs={"layer": "floor"})
    notes = " ".join(read(saved(document)).notes())
    assert "1 TEXT" in notes
    assert "(0.5, 0.5) lies within another" in notes
    space.add_polymesh((2, 2), dxfattribs={"layer": "obstacles"})
    assert "POLYLINE on layer 'obstacles'" in mistake(Scene, floor=saved(document)).cause


def test_blocks_that_never_end_are_refused(saved):
    document, space = drawing(floor=ROOM)
    document.blocks.new("dot").add_circle((0, 0), 1)
    space.add_blockref("dot", (0, 0), {"layer": "obstacles"}).grid((30_000, 30_000))
    assert "limit" in mistake(Scene, floor=saved(document)).cause
    document.blocks["dot"].add_blockref("dot", (0, 0))
    assert "holds itself" in mistake(Scene, floor=saved(document)).cause


def test_geojson_without_roles_has_floors_and_exits(saved):
    path = saved(geojson(feature(ROOM, name="hall"), feature(DOOR, name="door")), "plan.json")
    assert read(path) == scene().floor


@pytest.mark.parametrize(
    "text",
    [
        f"```json\n{GEOJSON}\n```",
        f'// from the "survey"\n{GEOJSON}',
        GEOJSON.replace("\n ]", ",\n ]"),
    ],
    ids=["fenced", "comment", "last comma"],
)
def test_geojson_may_be_pasted_or_typed(saved, text):
    assert read(saved(text, "plan.json")) == HALL


def test_names_are_composed_and_a_guessed_code_page_is_mentioned(saved):
    def named(name, encoding):
        return read(saved(GEOJSON.replace("北口", name).encode(encoding), "plan.json"))

    assert list(named("Su\u0308d\\ntor", "utf-8").exits) == ["Süd tor"]
    assert named("北口", "utf-8").notes() == []
    assert "not UTF-8" in named("北口", "gbk").notes()[0]


def test_geojson_carries_capacities_and_speed_factors(saved):
    features = feature(DOOR, name="a", capacity=2), feature(STAGE, name="b", speed_factor=0.5)
    floor = read(saved(geojson(feature(ROOM), *features), "plan.json")).build()
    assert (floor.exits[0].capacity, floor.zones[0].speed_factor) == (2, 0.5)


def test_an_unknown_role_is_never_taken_as_floor(saved):
    path = saved(geojson(feature(ROOM, type="floor"), feature(COLUMN, type="pillar")), "plan.json")
    assert "'pillar'" in mistake(Scene, floor=path).cause
    assert read({"file": path, "layers": {"obstacles": "pillar"}}).build().walkable.area == 79.25


BOW, ADRIFT = "POLYGON ((1 1, 3 3, 3 1, 1 3, 1 1))", "LINESTRING (7.5 3, 7.5 4)"


@pytest.mark.parametrize(
    ("text", "words", "on_line"),
    [
        (f"{ROOM}\n\n{BOW}", "crosses itself at (2, 2)", "1 1, 3 3"),
        (f"{ROOM}\n{ADRIFT}", "off the floor's boundary", "7.5"),
        ("POLYGON ((0 0,\n9 0,\n9,5 8,\n0 0))", "not a comma", "9,5"),
        (f"{ROOM}\nEOF", "not a shape", "EOF"),
        (geojson(feature(ROOM), feature(ADRIFT)), "off the floor's", '"coordinates"'),
        (GEOJSON.replace("4.25", "4,25"), "decimal commas", '"coordinates"'),
        (GEOJSON.replace("4.25", "NaN"), "not a finite", '"coordinates"'),
        (GEOJSON.replace("4.25", "4.2.5"), "not JSON", "4.2.5"),
        (text_of(drawing(floor=ROOM, obstacle=BOW)[0]), "crosses itself", "LWPOLYLINE"),
        (text_of(drawing(floor=ROOM, exit=ADRIFT)[0]), "off the floor's", "LWPOLYLINE"),
        (text_of(drawing(floor="LINESTRING (0 0, 9 0, 9 9)")[0]), "not close", "LWPOLYLINE"),
        (SHORT_DXF.replace("4250.0", "4250,0"), "decimal comma", "4250,0"),
    ],
    ids=range(12),
)
def test_mistakes_in_files_name_the_file_and_the_line(saved, text, words, on_line):
    path = saved(text)
    error = mistake(Scene, floor=path)
    assert (error.file, words in str(error)) == (path, True)
    assert on_line in text.split("\n")[error.line - 1]


@pytest.mark.parametrize(
    ("contents", "words"),
    [
        (b"", "no shape"),
        (b"AC1032\0\0\0", "DWG"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\xd8\xd8\0", "not a text file"),
        (SHORT_DXF[:-200], "cut short"),
        ("[" * 100_000, "too deep"),
        ('{"type": "Polygon", "type": "Point"}', "twice"),
    ],
    ids=range(6),
)
def test_other_files_are_refused(saved, contents, words):
    assert words in mistake(Scene, floor=saved(contents)).cause


SCRAPS = ["", "0", "-1", "0.0001", "1e400", "1e30", "nan", ",", "(", ")", "[", "]", "{", "}", '"']
SCRAPS += ["\n", "null", "ARC", "INSERT", "SPLINE", "42", "exit", "あ", "\0", "[]", "Point"]


@settings(derandomize=True, deadline=None, max_examples=250)
@given(
    st.sampled_from([WKT, GEOJSON, SHORT_DXF]),
    st.lists(st.tuples(st.integers(0, 9999), st.sampled_from(SCRAPS)), min_size=1, max_size=3),
)
def test_a_mangled_file_is_read_or_refused(tmp_path_factory, text, edits):
    words = re.findall(r"\s*(?:[\w.]+|\S)", text)
    for at, scrap in edits:
        words[at % len(words)] = re.sub(r"\S+", scrap, words[at % len(words)])
    path = tmp_path_factory.mktemp("mangled") / "plan"
    path.write_text("".join(words), encoding="utf-8")
    try:
        floor = read(path)
    except ValidationError as refusal:
        assert isinstance(refusal.errors()[0]["ctx"]["error"], InputError)
    else:
        assert floor.build().walkable.is_valid
        assert FloorSpec(**floor.model_dump()) == floor


def test_checking_a_scene_imports_nothing_slow():
    code = "import sys, crowdcore.models.scene; print({'ezdxf', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
