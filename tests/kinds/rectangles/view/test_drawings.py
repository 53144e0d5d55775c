"""The pictures of floors and rows are to scale, and name what they show."""

import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qaptain
from qaptain.kinds.rectangles.view.chart import Drawing
from qaptain.kinds.rectangles.view.labels import fitted
from qaptain.kinds.rectangles.view.sketch import FILL

HOSTILE = ["</script><script>alert(1)</script>", "a & <b>", "datum.x'", "Saw", "Door"]


def solved(problem, **options):
    solve = qaptain.solve_pareto if problem.objectives[1:] else qaptain.solve
    return solve(problem, iterations=2, seed=1, workers=1, **options)


def hostile_floor(objectives=1):
    flows = list(np.random.default_rng(1).integers(0, 30, (objectives, 5, 5)) ** 2)
    return qaptain.FloorProblem(
        flows, [9, 7, 5, 6], 8, 4, max_aspect=3, points={"Door": (0, 1)}, facilities=HOSTILE
    )


def boxes_of(sketch):
    sides = "x", "y", "x2", "y2"
    return np.array([[box[side] for side in sides] for box in sketch.boxes if box["fill"] == FILL])


@pytest.mark.parametrize("n", [1, 10, 62])
def test_a_floor_is_to_scale_and_every_department_is_named(n):
    rng, names = np.random.default_rng(n), [f"Workshop{chr(65 + k % 26)}{k}" for k in range(n)]
    areas = rng.integers(5, 100, n)
    side = np.sqrt(areas.sum())
    floor = qaptain.FloorProblem(
        rng.random((n, n)), areas, 1.5 * side, side, max_aspect=6, facilities=names
    )
    solution = solved(floor)
    (sketch,) = sketches_of(solution)
    walls = sketch.ground[0]
    x, y, width, height = solution.rectangles.T * (walls["x2"] - walls["x"]) / floor.width
    wanted = np.c_[
        walls["x"] + x, walls["y2"] - y - height, walls["x"] + x + width, walls["y2"] - y
    ]
    np.testing.assert_allclose(boxes_of(sketch), wanted, atol=0.3)
    assert set(names) <= {text["text"].split()[-1] for text in sketch.texts}


@settings(max_examples=15)
@given(st.integers(1, 150), st.integers(1, 3))
def test_wrapped_rows_lose_no_length(n, rows):
    rng = np.random.default_rng(n)
    line = qaptain.RowProblem(rng.random((n, n)), rng.integers(1, 9, n), rows)
    solution = qaptain.solve(line, iterations=1, seed=1, workers=1)
    (sketch,) = sketches_of(solution)
    drawn = np.zeros(n)
    for box in sketch.boxes:
        drawn[int(box["tip"].partition(":")[0])] += box["x2"] - box["x"]
        assert 0 <= box["x"] < box["x2"] + 0.1 <= sketch.width
    np.testing.assert_allclose(drawn, line.lengths * drawn.sum() / line.lengths.sum(), atol=0.3)


@given(st.text(min_size=1, max_size=40), st.floats(1, 300), st.floats(1, 300))
def test_a_label_is_whole_and_inside_its_box(name, width, height):
    if label := fitted(" ".join(name.split()), ["4 x 5"], width, height, 14):
        assert "".join("".join(label.lines).split()) == "".join(name.split())
        along, across = (height, width) if label.upright else (width, height)
        assert (label.width <= along, label.height <= across) == (True, True)


def test_every_picture_shows_before_and_after(tmp_path):
    floor = hostile_floor()
    solution = solved(floor, start=solved(floor))
    for extension, mark in (".png", b"\x89PNG"), (".pdf", b"%PDF"), (".svg", b"<svg"):
        solution.save(path := tmp_path / f"plan{extension}")
        assert path.read_bytes().startswith(mark)
    texts = [text.text for text in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]
    assert {"a & <b>", "datum.x'", "Door"} <= set(texts)
    assert len([text for text in texts if re.match("(Before|After): cost", text or "")]) == 2
    assert "<script" not in solution._repr_html_()
    assert solution.plot().to_dict()["vconcat"]


def test_a_solution_has_a_page(browse):
    page = browse(solved(hostile_floor()))
    assert "Saw" in page.text_content("#layout")
    assert HOSTILE[0] in page.text_content("#table")


def test_a_front_shows_the_plan_of_the_point_clicked(browse):
    front = solved(hostile_floor(3))
    page = browse(front)
    row = 0 if front.pick().index else len(front) - 1
    before = page.inner_html("#layout")
    page.locator("#front .mark-symbol.role-mark path").nth(row).dispatch_event("click")
    page.wait_for_function("old => document.querySelector('#layout').innerHTML != old", arg=before)
    assert page.text_content("#chosen") == f"Point {row + 1}"
    width, height = front[row].rectangle_of["Saw"][2:]
    assert f"{width:.3g} \u00d7 {height:.3g}" in page.text_content("#layout")
    with page.expect_download() as download:
        page.click("#download")
    assert f"{width!r},{height!r}" in Path(download.value.path()).read_text("utf-8-sig")


def sketches_of(solution):
    planner = solution.kind.view_of(solution).planner()
    return Drawing(solution, solution.rectangles[None], planner).sketches
