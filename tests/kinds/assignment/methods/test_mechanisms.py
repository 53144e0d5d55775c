"""Each mechanism of the paper and its baselines, on a worked example."""

import math

import numpy as np
import pytest
from support import colony_of, random_problem

import qaptain
from qaptain import methods
from qaptain.kinds.assignment.kernels.greedy_construction import construct
from qaptain.kinds.assignment.kernels.operators import BLOCK, INVERSION, SWAP, mutate, ulx
from qaptain.kinds.assignment.kernels.swarm_moves import defuzzify, move_particle
from qaptain.kinds.assignment.methods.baselines.drezner_ga import cohesive_merge
from qaptain.kinds.assignment.methods.baselines.memetic import replace_worst
from qaptain.kinds.assignment.methods.baselines.mgrasp import adapted, cooperate
from qaptain.kinds.assignment.methods.paper.foraging_cycle import split_better_half
from qaptain.kinds.assignment.methods.pareto_tools import ranked

LINE = abs(np.arange(6) - np.arange(6)[:, None])


def genes(*values):
    return np.array(values, np.int32)


def mutants(n, mutation):
    rng_state, found = np.zeros(1, np.uint64), set()
    for _ in range(300):
        mutate(rng_state, p := genes(*range(n)), mutation)
        found.add("".join(map(str, p)))
    return found


def test_the_three_mutations():
    assert mutants(4, SWAP) == {"1023", "2103", "3120", "0213", "0321", "0132"}
    assert mutants(4, INVERSION) == {"1023", "2103", "3210", "0213", "0321", "0132"}
    assert mutants(7, BLOCK) == {"2301456", "4523016", "0145236"}  # the remainder stays


def test_ulx_copies_common_genes_and_takes_the_rest_in_turn():
    run, found = colony_of(random_problem(5)).run, set()
    for _ in range(50):
        ulx(run, genes(0, 1, 2, 3, 4), genes(1, 3, 2, 4, 0), child := genes(*[0] * 5))
        found.add("".join(map(str, child)))
    # From the first: 0, 3, then 3 is used so 4, then both are used so the one left.
    # From the second: 1, then 1 is used so 3, then 4, then 4 is used so 0.
    assert found == {"03241", "13240"}


def test_the_better_half_replaces_the_worse():
    state = {"costs": np.array([5, 1, 4, 2, 3])}
    split_better_half(state, np.argsort(state["costs"]))
    assert sorted(state["costs"]) == [1, 1, 2, 2, 3]


def test_bfo_keeps_a_mutant_even_when_it_is_worse():
    colony, method = colony_of(random_problem(12)), methods.BFO()
    before = method.start(colony)
    after = {name: values.copy() for name, values in before.items()}
    method.chemotaxis(colony, after)
    assert ((after["members"] != before["members"]).sum(axis=1) == 2).all()
    assert (after["costs"] > before["costs"]).any()


def test_bfo_nests_its_loops_as_the_paper_does():
    steps = []

    class Traced(methods.BFO):
        def chemotaxis(self, colony, state):
            steps.append("c")

        def reproduce(self, colony, state):
            steps.append("r")

        def disperse(self, colony, state, chosen):
            steps.append("d")

        def intensify(self, colony):
            steps.append("t")

    qaptain.solve(random_problem(20), method=Traced())
    assert "".join(steps) == (("c" * 10 + "r") * 4 + "dt") * 10


def test_swarming_attracts_from_afar_and_repels_nearby():
    method, swarm = methods.ClassicBFO(repel_height=0.3), np.zeros((1, 2))
    near, far = method.signal(np.array([[0.1, 0.0], [1.0, 0.0]]), swarm)
    assert near == pytest.approx(-0.1 * math.exp(-0.2 * 0.01) + 0.3 * math.exp(-10 * 0.01))
    assert far == pytest.approx(-0.1 * math.exp(-0.2) + 0.3 * math.exp(-10))
    assert near > 0 > far


def test_a_bacterium_tumbles_one_step_and_swims_at_most_ns_more():
    colony, method = colony_of(random_problem(20)), methods.ClassicBFO(bacteria=400)
    state = method.start(colony)
    before = state["keys"].copy()
    method.chemotaxis(colony, state)
    assert set(np.linalg.norm(state["keys"] - before, axis=1).round(9)) == {0.1, 0.2, 0.3, 0.4, 0.5}


def test_classic_reproduction_goes_by_health_and_not_by_the_last_cost():
    state = {"health": np.array([[9.0], [1], [8], [2]]), "costs": np.array([[1], [7], [2], [8]])}
    methods.ClassicBFO(bacteria=4).reproduce(None, state)
    assert sorted(state["costs"][:, 0]) == [7, 7, 8, 8]


def test_classic_mobfo_replaces_at_most_half_and_only_the_dominated():
    costs = np.array([[1.0, 1], [2, 2], [3, 3], [4, 4]])
    state = {"costs": costs.copy(), "health": costs[[3, 2, 1, 0]]}
    methods.ClassicMOBFO(bacteria=4).reproduce(None, state)
    assert state["costs"][:, 0].tolist() == [1, 1, 1, 4]


def test_ranking_goes_by_front_and_then_by_crowding():
    costs = np.array([[9, 9], [0, 8], [1, 7], [4, 4], [8, 0]])
    assert ranked(costs).tolist() == [1, 4, 3, 2, 0]


def test_nsga2_keeps_the_best_ranks():
    colony, state = colony_of(random_problem(5, objectives=2)), {}
    costs = np.array([[9, 9], [0, 8], [1, 7], [4, 4], [8, 0], [2, 6.5]])
    methods.NSGA2(population=4)._survive(colony, state, np.arange(6)[:, None], costs)
    assert sorted(state["members"][:, 0]) == [1, 3, 4, 5]


def test_cohesive_merging_takes_the_locations_near_the_pivot_from_one_parent():
    colony = colony_of(qaptain.Problem(1 + LINE, LINE))
    child = cohesive_merge(colony, genes(0, 1, 2, 3, 4, 5), genes(2, 0, 1, 5, 3, 4), pivot=1)
    assert child.tolist() == [0, 1, 2, 5, 3, 4]


def test_a_child_replaces_the_worst_unless_it_is_a_copy():
    members, costs = np.array([[0, 1, 2], [2, 1, 0]]), np.array([3, 9])
    replace_worst(members, costs, np.array([0, 1, 2]), 3)
    assert costs.tolist() == [3, 9]
    replace_worst(members, costs, np.array([1, 0, 2]), 5)
    assert costs.tolist() == [3, 5]


def test_greedy_construction_puts_a_facility_beside_its_partner():
    flow = np.ones((6, 6), int)
    flow[0, 1] = 100
    colony, p = colony_of(qaptain.Problem(flow, LINE)), genes(5, -1, 0, 2, 3, -1)
    found = set()
    for _ in range(20):
        construct(colony.model, colony.run, np.ones(1), 0.0, built := p.copy(), np.empty(6))
        found.add(tuple(built))
    assert found == {(5, 4, 0, 2, 3, 1)}


def test_mgrasp_shares_a_result_and_turns_weights_apart():
    costs, weights = np.array([[4.0, 4], [6, 3], [9, 9]]), np.full((3, 2), 0.5)
    state = {"members": np.arange(3)[:, None], "costs": costs.copy(), "weights": weights}
    cooperate(state, 0, np.array([7]), np.array([3.0, 3]))
    assert state["members"][:, 0].tolist() == [7, 1, 7]
    assert adapted(weights, costs, 1.0).tolist() == [[0.8, 0.2], [0.2, 0.8], [0.5, 0.5]]


def test_a_fuzzy_particle_stays_normalised_and_decodes_to_its_leader():
    run, leader = colony_of(random_problem(4)).run, genes(2, 0, 3, 1)
    position, velocity = np.full((4, 4), 0.25, np.float32), np.zeros((4, 4), np.float32)
    move_particle(run.rng_state, position, velocity, leader, leader, np.array([0.7, 1.5, 1.5]))
    defuzzify(run, position, decoded := genes(0, 0, 0, 0))
    assert position.sum(axis=1) == pytest.approx(1)
    assert decoded.tolist() == leader.tolist()


@pytest.mark.parametrize(
    "method", ["classic-bfo", "drezner-ga", "hybrid-ga", *sorted(set(methods.SEVERAL) - {"forage"})]
)
def test_each_baseline_clearly_beats_2000_random_assignments(method):
    several = method in methods.SEVERAL
    problem, rng = random_problem(20, objectives=1 + several), np.random.default_rng(0)
    drawn = np.array([problem.cost(rng.permutation(20)) for _ in range(2000)]).reshape(2000, -1)
    if several:
        front = qaptain.solve_pareto(problem, method=method, seed=1)
        assert qaptain.indicators(front, drawn)["hypervolume_ratio"] > 1.2
    else:
        solution = qaptain.solve(problem, method=method, seed=1, target=0.98 * drawn.min())
        assert solution.stop_reason == "target"


def test_parameters_are_checked():
    assert methods.BFO().configured(mutation="Inversion", bacteria="20").bacteria == 20
    for changes, message in [
        ({"bacteri": 1}, 'Did you mean "bacteria"'),
        ({"mutation": "flip"}, '"swap", "block", "inversion"'),
        ({"dispersal_probability": 2}, "from 0 to 1"),
        ({"tabu_moves": "many"}, "whole number"),
    ]:
        with pytest.raises(qaptain.InputError, match=message):
            methods.BFO().configured(**changes)


def test_a_method_that_cannot_honour_bans_refuses_them():
    class Plain(qaptain.Method):
        pass

    with pytest.raises(qaptain.InputError, match="cannot honour"):
        qaptain.solve(qaptain.Problem(1 + LINE, LINE, forbidden=[(0, 0)]), method=Plain())
