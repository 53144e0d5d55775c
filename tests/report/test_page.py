"""The page in a real browser, and the figures."""

import csv
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from support import matrices, random_problem

import qaptain
from qaptain.kinds.assignment.view.layout_positions import embedded, open_plan
from qaptain.report.page import frame
from qaptain.report.renderer import RendererError

NAMES = ["=1+1", "</script>", "<img src=x onerror=alert(1)>", "<!--", 'a "b"', "$body", "it's \\"]


def awkward(objectives):
    flows = [matrices("symmetric", 7, seed)[0] for seed in range(objectives)]
    distance = matrices("symmetric", 7, 0, 8)[1]
    return qaptain.Problem(flows, distance, facilities=NAMES, objectives=NAMES[-objectives:])


@pytest.mark.parametrize("objectives", [2, 3, 6])
def test_clicking_a_point_shows_its_layout(browse, objectives, tmp_path):
    front = qaptain.solve_pareto(awkward(objectives), iterations=20, seed=1, start=range(7))
    page = browse(front)
    page.wait_for_selector("#chosen:has-text('the knee')")
    before = page.inner_html("#layout")
    mark = page.locator(
        "#front svg g.layer_0_marks path, #front svg g.layer_0_pathgroup .mark-line path"
    ).last
    mark.click(force=True) if objectives <= 3 else mark.dispatch_event("click")
    page.wait_for_function(
        "before => document.getElementById('layout').innerHTML != before", arg=before
    )
    point = front[int(page.inner_text("#chosen").split()[1].replace(",", "")) - 1]
    expected = [[name, place] for name, place in point.location_of.items()]
    assert point.index != front.pick().index
    assert [
        row.locator("td").all_text_contents()[:2] for row in page.locator("#table tbody tr").all()
    ] == expected
    with page.expect_download() as download:
        page.click("#download")
    download.value.save_as(tmp_path / "chosen.csv")
    rows = list(csv.reader((tmp_path / "chosen.csv").read_text("utf-8-sig").splitlines()))[1:]
    assert [[cell.lstrip("\t") for cell in row[:2]] for row in rows] == expected
    assert rows[0][0] == "\t=1+1"


def test_a_solutions_page_keeps_names_as_text_and_fits_a_phone(browse):
    solution = qaptain.solve(awkward(1), start=range(7))
    page = browse(solution, width=380)
    assert all(name in page.inner_text("main") for name in NAMES)
    assert f"{solution.saving:,}" in page.inner_text(".cards")
    assert page.locator("#before svg").count() == 1
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_a_huge_front_makes_a_small_page(tmp_path):
    front, rng = (
        qaptain.solve_pareto(random_problem(30, objectives=3), iterations=1),
        np.random.default_rng(0),
    )
    costs = (rng.dirichlet(np.ones(3), 100_000) * 10**7).astype(int)
    huge = replace(
        front, costs=costs, layout=front.layout.holding(rng.random((100_000, 30)).argsort())
    )
    huge.save(tmp_path / "plan.html")
    assert (tmp_path / "plan.html").stat().st_size < 5 * 10**6


@pytest.mark.parametrize("objectives", [1, 2, 4])
def test_a_saved_result_is_drawn_without_solving(cli, instance, tmp_path, objectives):
    cli("solve", instance(objectives=objectives), "--iterations", 5, "-o", "result.json")
    (tmp_path / "small.dat").unlink()
    assert cli("report", "result.json").status == 0
    assert cli("report", "result.json", "-o", "a.png", "-o", "a.pdf", "-o", "a.svg").status == 0
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    texts = list(ElementTree.parse(tmp_path / "a.svg").getroot().itertext())
    assert ("knee" in texts) == (objectives > 1)
    assert 'id="layout"' in (tmp_path / "result.html").read_text("utf-8")


@pytest.mark.parametrize("n", [0, 1, 2, 5, 420])
def test_every_size_is_drawn(n, tmp_path):
    solution = qaptain.solve(random_problem(n), iterations=1)
    solution.save(tmp_path / "plan.html")
    assert "<svg" in solution._repr_html_()
    assert solution.plot().to_dict()["layer"]


def test_the_embedding_recovers_a_plane():
    points = np.random.default_rng(0).random((30, 2)) * [3, 1]
    distance, drawn = (
        np.linalg.norm(x - x[:, None], axis=2)
        for x in (points, embedded(np.linalg.norm(points - points[:, None], axis=2)))
    )
    np.testing.assert_allclose(drawn / drawn.max(), distance / distance.max(), atol=1e-6)


@pytest.mark.parametrize("given", [False, True])
def test_boxes_never_overlap(given):
    points = np.random.default_rng(0).normal(size=(40, 2)) ** 3
    distance = abs(points - points[:, None]).sum(axis=2)
    problem = qaptain.Problem(
        np.ones((60, 60)), distance, capacities=2, coordinates=points if given else None
    )
    plan = open_plan(problem, np.bincount(np.r_[:40, :30]), np.arange(40), (80, 40))
    apart = (abs(plan.points - plan.points[:, None]) >= plan.box).any(axis=2)
    assert apart.sum() == 70 * 69
    assert "Approximate" in plan.caveat


def test_the_browser_draws_what_the_renderer_could_not(browse, monkeypatch):
    def crash(*_):
        raise RendererError("the chart renderer crashed")

    monkeypatch.setattr(frame, "rendered", crash)
    problem = qaptain.Problem(*matrices("symmetric", len(NAMES), 0), facilities=NAMES)
    page = browse(qaptain.solve(problem, start=list(range(len(NAMES)))))
    for name in "before", "layout":
        page.wait_for_selector(f"#{name} svg")
        assert "</script>" in page.locator(f"#{name} svg").text_content()
