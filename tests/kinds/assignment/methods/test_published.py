"""Against the published costs and fronts."""

import csv
import os

import numpy as np
import pytest
from support import ROOT, SHARED, colony_of, needs_shared, reduced

import qaptain
from qaptain.kinds.assignment.files.given_layouts import read_layouts
from qaptain.kinds.assignment.methods.exact.branch_and_bound import bound_data
from qaptain.kinds.assignment.methods.exact.convex_bound import ConvexBound
from qaptain.kinds.assignment.methods.exact.semidefinite import Relaxation
from qaptain.kinds.assignment.methods.exact.subproblems import Node, subproblem_of
from qaptain.study.paper_results import TABLE_2
from qaptain.tables.benchmarks.catalog import catalog, identify

pytestmark = needs_shared
DATA = SHARED / "data"


def read(name):
    return qaptain.read(DATA / catalog()[name.lower()].suite / f"{name}.dat")


@pytest.mark.parametrize(
    "name",
    ["bur26a", "chr25a", "esc32a", "els19", "lipa30a", "nug30", "ste36a", "tai30b", "tai64c"],
)
def test_forage_reaches_the_best_known(name):
    best = catalog()[name].best_known
    assert qaptain.solve(read(name), seed=1, workers=2, target=best).cost == best


@pytest.mark.parametrize("name", TABLE_2)
def test_bfo_reaches_the_papers_optima(name):
    best = TABLE_2[name][0]
    assert qaptain.solve(read(name), method="bfo", seed=1, target=best).cost == best


@pytest.mark.parametrize("name", ["chr12a", "had12", "nug12", "rou12", "scr12", "tai12b"])
def test_the_default_proves_size_12(name):
    solution = qaptain.solve(read(name))
    assert (solution.cost, solution.lower_bound, solution.optimal) == (
        catalog()[name].best_known,
    ) * 2 + (True,)


def test_exact_cut_short_has_a_valid_bound():
    solution = qaptain.solve(read("nug20"), method="exact", iterations=100)
    assert 2057 <= solution.lower_bound < 2570 <= solution.cost  # from Gilmore and Lawler's
    assert not solution.optimal


KC10 = [x.name for x in catalog().values() if x.size == 10 and x.objectives == 2]


def with_exact_front(name):
    problem = read(name)
    exact = read_layouts(DATA / "mqap" / f"{name}.PO", problem).stated
    return problem, sorted(map(list, set(map(tuple, exact))))


@pytest.mark.parametrize("name", KC10)
def test_forage_finds_the_exact_fronts(name):
    problem, exact = with_exact_front(name)
    assert qaptain.solve_pareto(problem, iterations=60, seed=1, workers=1).costs.tolist() == exact


@pytest.mark.parametrize("name", KC10)
def test_mobfo_finds_the_exact_fronts(name):
    """Set QAPTAIN_SEEDS to try that many seeds. A shorter run is the start of a longer one."""
    problem, exact = with_exact_front(name)
    for seed in {*range(int(os.environ.get("QAPTAIN_SEEDS", "2"))), 106, 119}:
        fronts = (
            qaptain.solve_pareto(problem, method="mobfo", seed=seed, iterations=cycles)
            for cycles in (1, 2, 4, None)
        )
        assert any(front.costs.tolist() == exact for front in fronts), seed


def bounds_of(colony, largest_relaxed):
    task, halt = colony.task, colony.run.halt
    state = ConvexBound().start(colony)
    for _ in range(3):
        ConvexBound().advance(colony, state)
    yield colony.bound
    if task.size <= largest_relaxed and task.model.active:
        data = bound_data(task)
        root = Node(0, np.full(task.model.active, -1), np.zeros(data.linear.shape, bool))
        ceiling = 2.0 * abs(task.costs(task.anchor).item()) + 4 * data.negative
        relaxation = Relaxation(subproblem_of(data, root), ceiling, None)
        for step in range(12):
            relaxation.step(exact=step == 11)
        yield relaxation.bounds(halt)[0]


def test_no_bound_passes_a_best_known_cost(largest_relaxed=14):
    for instance in catalog().values():
        assert identify(DATA / instance.suite / f"{instance.name}.dat") == instance
        if instance.best_known is not None:
            problem = read(instance.name)
            bound = max(bounds_of(colony_of(problem), largest_relaxed))
            assert reduced(problem).user_cost(bound) <= instance.best_known, instance.name


def test_every_solution_file_gives_its_cost():
    for path in (DATA / "qaplib").glob("*.sln"):
        problem = read(path.stem)
        listed = read_layouts(path, problem)
        stated = 88700 if path.stem == "kra32" else listed.stated[0][0]
        assert problem.cost(listed.layouts[0]) == stated, path.name


@pytest.mark.parametrize("path", sorted(ROOT.glob("benchmarks/records/*")), ids=lambda x: x.name)
def test_a_kept_record_is_valid_and_below_the_published_cost(cli, path):
    published = {
        row["name"]: float(row.get("best_any") or row["best_known"])
        for table in (DATA / "areas" / "best.csv", DATA / "records.csv")
        for row in csv.DictReader(table.read_text().splitlines())
    }
    (instance,) = (x for x in DATA.rglob(f"{path.stem}.*") if x.suffix in (".dat", ".txt"))
    priced = cli("evaluate", instance, path, "--json").json()
    assert priced["feasible"]
    assert priced["cost"] < published[path.stem] - 0.005
