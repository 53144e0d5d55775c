"""Instances with sizes and capacities."""

import numpy as np
import pytest
from support import SHARED, needs_shared, plain_cost

import qaptain


def lines_of(*blocks):
    return "".join(" ".join(map(str, row)) + "\n" for block in blocks for row in block)


@pytest.mark.parametrize(("n", "m"), [(5, 2), (6, 3), (4, 4), (3, 5)])
def test_the_cost_is_the_installation_plus_the_priced_flow(tmp_path, n, m):
    rng = np.random.default_rng(n)
    flow, distance, fees = (rng.integers(9, size=shape) for shape in ((n, n), (m, m), (n, m)))
    text = lines_of([[n, m, 3]], flow, distance, fees, [range(1, n + 1)], [[30] * m])
    (tmp_path / "a.txt").write_text(text)
    problem, layout = qaptain.read(tmp_path / "a.txt"), rng.integers(m, size=n)
    assert problem.cost(layout) == plain_cost(3 * flow, distance, layout, fees)
    assert problem.constraints.sizes.tolist() == list(range(1, n + 1))
    (tmp_path / "a.txt").write_text(text[:-7])
    with pytest.raises(qaptain.InputError, match="cut off"):
        qaptain.read(tmp_path / "a.txt")


def test_a_qaplib_file_with_just_as_many_numbers_stays_one(tmp_path):
    flow, distance = np.random.default_rng(0).integers(9, size=(2, 6, 6))
    (tmp_path / "a.dat").write_text(lines_of([[6, 3, 500]], flow, distance))
    assert (qaptain.read(tmp_path / "a.dat").distance == distance).all()


@needs_shared
def test_the_public_instances_open():
    for path in (SHARED / "data" / "gqap").glob("*.txt"):
        problem = qaptain.read(path)
        n, m, _ = map(int, path.stem.split("-"))
        assert (len(problem.facilities), len(problem.locations)) == (n, m)
