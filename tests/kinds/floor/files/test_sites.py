"""A building as rectangles, drawn in cells, or in a DXF, against Shapely."""

import io
import itertools
import warnings

import ezdxf
import numpy as np
import pandas as pd
import pytest
import shapely
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

import qaptain
from qaptain import InputError, ReadingWarning
from qaptain.kinds.floor.files.unions import enclosed, pieces, wide_aisles
from qaptain.report.spreadsheets import format_xlsx

FLOW = [("from", "to", "trips"), ("A", "B", 3), ("B", "C", 2)]
AREAS = [("name", "area"), ("A", 6), ("B", 4), ("C", 6)]
HEADER = "kind", "x", "y", "width", "height"
LISTED = [HEADER, ("floor", 0, 0, 8, 4), ("Floor", 0, 0, 5, 6), ("aisle", 0, 2, 8, 2)]
PICTURE = ["CCC..###", "CCC..###", "========", "========", "AAA.BB..", "AAA.BB.."]
TODAY = [[0, 0, 3, 2], [4, 0, 2, 2], [0, 4, 3, 2]]
COST = 3 * (1 + 3.5 + 1) + 2 * (1 + 3.5 + 2 + 1)
ELL = [(0, 0), (8, 0), (8, 4), (5, 4), (5, 6), (0, 6)]


@pytest.fixture(autouse=True)
def _strict(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    with warnings.catch_warnings():
        warnings.simplefilter("error", ReadingWarning)
        yield


def read(building, **more):
    return qaptain.read(**{"flow": FLOW, "building": building, "facilities": AREAS} | more)


def union(rectangles):
    return shapely.union_all([shapely.box(x, y, x + w, y + h) for x, y, w, h in rectangles])


def check(floor, scale=1):
    assert (floor.width, floor.height) == (8 * scale, 6 * scale)
    assert union(floor.building.blocked / scale).equals(shapely.box(5, 4, 8, 6))
    assert (floor.building.aisles / scale).tolist() == [[0, 2, 8, 2]]
    today = np.multiply(TODAY, scale)
    assert (floor.cost(today), floor.breaches(today)) == (COST * scale, [])
    return floor


masks = st.builds(
    lambda seed, n: np.random.default_rng(seed).random((n, 6)) < 0.65,
    st.integers(0, 9999),
    st.integers(1, 6),
).filter(np.any)


@settings(max_examples=60)
@given(masks)
def test_cells_and_outlines_become_rectangles_that_cover_them(mask):
    shape = union([(j, i, 1, 1) for i, j in np.argwhere(mask)])
    parts = pieces(mask, np.arange(7), np.arange(len(mask) + 1), "")
    assert union(parts).equals(shape)
    assert sum(w * h for _, _, w, h in parts) == shape.area
    assert union(wide_aisles(parts, "")).equals(shape)
    for ring in (part.exterior for part in shapely.get_parts(shape)):
        assert union(enclosed(np.array(ring.coords), "")).equals(shapely.Polygon(ring))


@settings(max_examples=40)
@given(
    st.lists(
        st.tuples(*[st.integers(0, 12)] * 2, st.integers(3, 15), st.booleans()),
        min_size=1,
        max_size=5,
    )
)
def test_aisles_are_no_narrower_than_those_that_were_drawn(strips):
    drawn = [[x, y, *((3, n) if up else (n, 3))] for x, y, n, up in strips]
    floor = qaptain.FloorProblem([[0]], [1], 40, 40, aisles=drawn, aisle_width=3)
    if not floor.walks(floor.layout(floor.checked([[0, 0, 1, 1]], "", ()))).pieces_in_words():
        assert np.array(wide_aisles(drawn, ""))[:, 2:].min() >= 3


def test_an_aisle_that_jogs_is_one_network():
    floor = read(["AAA...BB", "====..BB", "========", "CC..====", "CC......"], facilities=None)
    assert floor.building.aisles[:, 2:].min() == 1


@pytest.mark.parametrize(
    "table",
    [
        LISTED,
        pd.DataFrame(LISTED[1:], columns=HEADER),
        dict(zip(HEADER, zip(*LISTED[1:], strict=True), strict=True)),
        [("Hall 2",), *(row[::-1] for row in LISTED)],
        [HEADER, ("floor", 0, 0, 8, 6), ("Main aisle", 0, 2, 8, 2), ("blocked", 5, 4, 3, 2)],
    ],
)
def test_a_table_of_rectangles(table):
    check(read(table))


@pytest.mark.parametrize(
    "sheet",
    [
        [*LISTED, (), ("setting", "value"), ("Aisle width (m)", 1.5), ("snap", "0,5")],
        [("aisle width: 1.5",), ("snap", None, 0.5), *LISTED],
        [(*HEADER, None, "aisle width", 1.5), (*LISTED[1], None, "snap", 0.5), *LISTED[2:]],
        [(*HEADER, "aisle width", "snap"), (*LISTED[1], 1.5, 0.5), *LISTED[2:]],
        [("aisle width", 1.5), (), *map(tuple, PICTURE), (), ("Snap = 0.5",)],
    ],
)
def test_settings_may_stand_around_a_building(tmp_path, sheet):
    (book := tmp_path / "hall.xlsx").write_bytes(
        format_xlsx({"Flow": FLOW, "Facilities": AREAS, "Building": sheet})
    )
    floor = check(qaptain.read(book))
    assert (floor.building.aisle_width, floor.snap) == (1.5, 0.5)
    with pytest.warns(ReadingWarning, match="ignored its .*building"):
        other = qaptain.read(book, building="9x9", snap=1)
    assert (other.building.arguments(), other.snap) == ({"aisle_width": 1.5}, 1)


def test_pillars_need_no_size_and_coordinates_are_kept():
    shifted = [(kind, x + 5, y + 1, *sides) for kind, x, y, *sides in LISTED[1:]]
    floor = read([HEADER, *shifted, ("pillar", 6, 2), ("pillar", 7, 2, 0.5, 0.5)])
    assert floor.building.pillars.tolist() == [[6, 2, 0, 0], [7, 2, 0.5, 0.5]]
    today = np.add(TODAY, (5, 1, 0, 0))
    assert (floor.cost(today), floor.breaches(today), floor.building.free_area) == (COST, [], 26)


@pytest.mark.parametrize(
    ("building", "message"),
    [
        ([*LISTED, ("aisel", 0, 0, 1, 1)], 'A5: "aisel" is no kind.*"aisle"'),
        ([*LISTED, ("blocked", 0, 0, 1)], "E5: this blocked needs its height"),
        ([*LISTED, ("pillar", 0, 0, -1, 1)], "needs its width, above 0"),
        ([HEADER, LISTED[3]], "has no floor"),
        ([row[1:] for row in LISTED], "Head the columns kind"),
        ([HEADER, ("floor", -4, 0, 8, 6)], r"starts at \(-4, 0\)"),
        ([HEADER, ("floor", 5000, 0, 8, 6)], "subtract"),
        ([*LISTED, ("snap", 1), ("snap", 2)], "twice"),
        ([(*HEADER, "", "aisle width", "3 metres"), *LISTED[1:]], 'H1: "3 metres" is no value'),
        ([*LISTED, *[("pillar", 1, 1)] * 4000], "past the limit"),
        (["AAB", "ABB", "CCC"], '"A" spans A1:B2, but is not in cell B2'),
        (["Aa,B", "=,=", "C,C"], 'A1: "Aa" is not among .* "A"'),
        (["#." * 40, ".#" * 40] * 20, "limit of 500 rectangles"),
        ([("Widht", 8), ("Hieght", 6)], "needs a width and a height"),
        ("hall.csv", "hall.csv"),
        ("hall.dwg", "Save it as DXF"),
    ],
)
def test_a_faulty_building_is_refused(building, message):
    with pytest.raises(InputError, match=message):
        read(building)


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(PICTURE),
        "\r\n".join(PICTURE).lower() + "\r\n\r\n",
        "\n".join(map(",".join, PICTURE)).replace(".", ""),
        "\n".join(map(";".join, PICTURE)).replace("=", "'="),
        "\n".join(map("\t".join, PICTURE)).replace("=", "Aisle"),
        "\n".join(map(" ".join, PICTURE)),
    ],
)
def test_a_drawn_plan_gives_the_building_the_areas_and_the_start(tmp_path, text):
    (plan := tmp_path / "plan.txt").write_text(text, newline="")
    floor = check(read(plan, facilities=None))
    assert (floor.areas.tolist(), floor.today[:3].tolist()) == ([6, 4, 6], TODAY)
    check(read(plan, facilities=None, cell_size=0.5), 0.5)
    plan.write_text("Cell size: 2.5 m\n\n" + text, newline="")
    check(read(plan, facilities=None), 2.5)


def test_a_drawn_plan_from_python():
    cells = list(map(list, PICTURE))
    for plan in PICTURE, "\n".join(PICTURE), cells, np.array(cells), pd.DataFrame(cells):
        check(read(plan, facilities=None))
    assert read(["AAAB", "CCCB"], facilities=None).areas.tolist() == [3, 2, 3]


def test_a_sheet_may_have_merged_cells_margins_a_title_and_a_legend(tmp_path):
    with xlsxwriter.Workbook(book := tmp_path / "hall.xlsx") as workbook:
        sheet = workbook.add_worksheet("Building")
        sheet.write("B1", "Hall")
        for row, mark, word in (9, "#", "wall"), (10, "=", "forklifts"):
            sheet.write_string(row, 1, mark)
            sheet.write_string(row, 2, word)
        for cells, text in {"B3:D4": "C", "G3:I4": "#", "B7:D8": "A", "F7:G8": "b"}.items():
            sheet.merge_range(cells, text)
        for i, j in itertools.product((4, 5), range(1, 9)):
            sheet.write_string(i, j, "=")
    with pytest.warns(ReadingWarning) as caught:
        assert check(qaptain.read(book, flow=FLOW)).today[:3].tolist() == TODAY
    assert ["as a title" in str(x.message) for x in caught] == [True, True, True, False]


def test_what_walls_shut_out_is_no_floor():
    with pytest.warns(ReadingWarning, match="E4: the blank cells that walls shut out"):
        floor = read(["######", "#AABB#", "#C####", "####"], facilities=None)
    assert floor.building.free_area == 5


def test_a_plan_that_lacks_a_department_still_pins_the_fixed():
    table = [("name", "area", "fixed"), ("A", None, "x"), ("New", 2, "")]
    with pytest.warns(ReadingWarning) as caught:
        floor = read(PICTURE, facilities=table)
    assert 'does not show "New"' in str(caught[-1].message)
    assert (floor.today, floor.fixed, floor.areas.tolist()) == (None, {0: TODAY[0]}, [6, 4, 6, 2])


def drawing(shift=(0, 0), scale=1, floor=ELL):
    """A user's own drawing, with a piece of furniture and a note."""
    document = ezdxf.new()
    space = document.modelspace()

    def at(points):
        return (np.multiply(points, scale) + shift).tolist()

    def corners(x, y, w, h):
        return at([(x, y), (x + w, y), (x + w, y + h), (x, y + h)])

    space.add_polyline2d(at([*floor, floor[0]]), dxfattribs={"layer": "Floor"})
    space.add_lwpolyline(corners(0, 2, 8, 2), close=True, dxfattribs={"layer": "aisles"})
    for name, (x, y, w, h) in zip("ABC", TODAY, strict=True):
        space.add_lwpolyline(corners(x, y, w, h), close=True, dxfattribs={"layer": "Departments"})
        space.add_mtext(f"{{\\C1;{name}}}\\P{w * h} sqm").set_location(at((x + 0.2, y + 1.5)))
        space.add_text("a note", dxfattribs={"insert": at((x + 1, y + 1)), "layer": "LABELS"})
    space.add_line(*at([(0, 0), (1, 2)]), dxfattribs={"layer": "Furniture"})
    return document


def saved(document):
    document.saveas("hall.dxf")
    return "hall.dxf"


def test_a_drawing_gives_the_building_and_the_start():
    document = drawing()
    document.blocks.new("post").add_circle((0, 0), 0.25)
    space, layer = document.modelspace(), {"layer": "PILLARS"}
    space.add_blockref("post", (1, 1), layer).grid((1, 2), (1, 4))
    space.add_point((7, 1), layer)
    mirrored = {"layer": "Blocked", "extrusion": (0, 0, -1)}
    space.add_lwpolyline([(-5, 4), (-6, 4), (-6, 5), (-5, 5)], close=True, dxfattribs=mirrored)
    floor = check(read(saved(document), facilities=None))
    assert floor.today[:3].tolist() == TODAY
    assert floor.building.pillars.tolist() == [
        [0.75, 0.75, 0.5, 0.5],
        [4.75, 0.75, 0.5, 0.5],
        [7, 1, 0, 0],
    ]


def test_a_drawing_in_millimetres_far_from_the_origin(cli):
    path = saved(drawing((4_512_345_678.9, -73_456.7), 1000))
    with pytest.warns(ReadingWarning, match="lower left corner"):
        assert check(read(path, cell_size=0.001)).today[:3].tolist() == TODAY
    with pytest.warns(ReadingWarning) as caught:
        read(path)
    assert "Check the units" in str(caught[-1].message)
    pd.DataFrame(FLOW).to_csv("flow.csv", header=False, index=False)
    pd.DataFrame(AREAS).to_csv("areas.csv", header=False, index=False)
    pd.DataFrame(LISTED).to_csv("hall.csv", header=False, index=False)
    flags = "--flow", "flow.csv", "--facilities", "areas.csv", "--building", "hall.csv"
    assert cli("evaluate", *flags, path, "--json").json()["cost"] == COST


def test_an_l_shaped_aisle_becomes_two_wide_ones():
    document = drawing()
    outline = [(3, 2), (8, 2), (8, 4), (5, 4), (5, 6), (3, 6)]
    document.modelspace().add_lwpolyline(outline, close=True, dxfattribs={"layer": "AISLE"})
    assert sorted(read(saved(document)).building.aisles.tolist()) == [[0, 2, 8, 2], [3, 2, 2, 4]]


SQUARE = [(1, 1), (2, 1), (2, 2), (1, 2)]


@pytest.mark.parametrize(
    ("layer", "add", "message"),
    [
        ("BLOCKED", lambda s: s.add_lwpolyline(SQUARE), r"LWPOLYLINE at \(1, 1\) is open"),
        ("BLOCKED", lambda s: s.add_lwpolyline(SQUARE[:3], close=True), "slanted"),
        ("AISLE", lambda s: s.add_lwpolyline([(*x, 1) for x in SQUARE], "xyb", close=True), "arc"),
        ("AISLE", lambda s: s.add_line((0, 1), (1, 1)), r"LINE at \(0, 1\) cannot be read"),
        ("BLOCKED", lambda s: s.add_circle((1, 1), 1), "CIRCLE"),
        ("PILLAR", lambda s: s.add_blockref("lost", (1, 1)), 'block "lost"'),
        ("FLOOR", lambda s: s.add_lwpolyline(SQUARE, close=True), "courtyard"),
        ("OUTLINES", lambda s: s.add_lwpolyline(np.add(SQUARE, (5.5, -1)), close=True), "no name"),
        ("LABELS", lambda s: s.add_text("B", dxfattribs={"insert": (2, 1)}), 'names "A", "B"'),
    ],
)
def test_what_a_drawing_cannot_mean_is_refused(layer, add, message):
    document = drawing()
    add(document.modelspace()).dxf.layer = layer
    with pytest.raises(InputError, match=message):
        read(saved(document))


@pytest.mark.parametrize("share", [0, 0.01, 0.5, 0.9])
def test_a_drawing_that_is_cut_off_is_refused(tmp_path, share):
    drawing().write(text := io.StringIO())
    (tmp_path / "cut.dxf").write_text(text.getvalue()[: int(text.tell() * share)])
    with pytest.raises(InputError, match=r"cut\.dxf"):
        read("cut.dxf")
