"""All that a program written against a release may use. Add to this, and never take away."""

import dataclasses
import inspect

import pytest
import typer.main
from support import colony_of, random_problem

import qaptain
from qaptain.cli import command

SEARCH = "method='forage' time_limit iterations seed workers start max_moved budget"
SEARCH += " callback checkpoint cluster"

# Positional arguments in order, then keywords. A keyword's default is None unless it is given.
CALLS = {
    "Problem": (
        "flow distance",
        "placement_cost fixed forbidden capacities maximize=False facilities locations objectives"
        " coordinates sizes together apart near move_costs at_least at_most shape beside",
    ),
    "read": (
        "path",
        "flow distance coordinates grid metric placement_cost fixed forbidden capacities maximize"
        " ratings decimal exact_names=False third_matrix encoding"
        " facilities move_cost together apart near routes groups unit_cost"
        " plan cell_size corridors tables building max_aspect min_side rows"
        " aisle_width snap adjacent torus hierarchy"
        " orders items racks warehouse aisle_pitch bay_length routing depot hold_out"
        " unit per price settings max_moved budget versus_moves beside at_least at_most shape"
        " text keyboard",
    ),
    "solve": ("problem", f"{SEARCH} target weights certify"),
    "solve_pareto": ("problem", f"{SEARCH} max_points versus_moves=False"),
    "quadratic_assignment": ("A B method options", "time_limit workers"),
    "indicators": ("front reference maximize", ""),
    "FloorProblem": (
        "flow areas width height",
        "max_aspect min_side metric='manhattan' points on_wall facilities objectives"
        " blocked aisles aisle_width pillars fixed dimensions adjacent apart near move_costs snap"
        " today",
    ),
    "RowProblem": ("flow lengths rows", "facilities objectives fixed"),
    "SlottingProblem": (
        "orders distance",
        "racks routing='shortest' depot sequence aisle_pitch=3 bay_length=1 hold_out=0 items"
        " locations fixed forbidden move_costs coordinates",
    ),
    "load": ("path", ""),
    "graph_match": (
        "A B fixed similarity time_limit seed workers",
        "iterations callback checkpoint start forbidden weight='weight' objective='product'",
    ),
}

LAYOUT = "facilities locations assignment costs start start_costs"
LAYOUT += " location_of facilities_at moved to_frame steps moving_cost"
RESULT = (
    "format facilities locations objectives maximize lower_bound optimal method parameters seed"
    " workers time_limit max_moved iterations runtime time_to_best moves stop_reason history"
    " searched problem start start_costs costs to_frame save plot"
)
CLASSES = {
    "Problem": "cost flow distance facilities locations objectives readings",
    "Solution": f"{LAYOUT} {RESULT} cost upper_bound weights start_cost maximizing saving"
    " restarts restarts_at_best certify_time travel_cost",
    "Front": f"{RESULT} assignments thinned front pick sample __len__ __iter__ __getitem__"
    " has_knee",
    "FloorProblem": "cost breaches flow facilities objectives",
    "RowProblem": "cost breaches flow facilities objectives",
    "SlottingProblem": "cost walks breaches facilities locations routing",
    "Choice": f"{LAYOUT} index",
    "Progress": "elapsed fraction iterations moves cost assignment points bound certifying",
    "Method": "name several_objectives honours_restrictions start advance round_seconds"
    " default_iterations parameters configured",
    "Colony": "founders random offer polish repaired stopped best",
    "Match": "format nodes_a nodes_b assignment mapping score edges_kept optimal seed workers"
    " time_limit iterations runtime time_to_best stop_reason searched to_frame save plot"
    " objective start_score confidence",
    "InputError": "args",
    "Infeasible": "args",
    "QaptainWarning": "args",
    "ReadingWarning": "args",
}

DISTANCES = {
    "grid": "(*sizes)",
    "torus": "(*sizes)",
    "hierarchy": "(sizes, distances)",
    "points": "(coordinates, metric='manhattan')",
}

FORAGING = "bacteria chemotactic_steps reproductions dispersals dispersal_probability"
SWARMING = "attract_depth attract_width repel_height repel_width"
METHODS = {
    "Forage": ("forage", ""),
    "Exact": ("exact", ""),
    "Tabu": ("tabu", "min_tenure max_tenure aspiration"),
    "BFO": ("bfo", f"{FORAGING} mutation tabu_moves"),
    "ClassicBFO": ("classic-bfo", f"{FORAGING} swim_length step {SWARMING}"),
    "DreznerGA": ("drezner-ga", "population pivots tabu_moves"),
    "HybridGA": ("hybrid-ga", "population mutation_probability"),
    "ParetoForage": ("forage", ""),
    "MOBFO": ("mobfo", f"{FORAGING} mutation tabu_walks tabu_moves"),
    "ClassicMOBFO": ("classic-mobfo", f"{FORAGING} swim_length step"),
    "NSGA2": ("nsga2", "population mutation mutation_probability"),
    "MGRASP": ("mgrasp", "population elite_share greed adaptation"),
    "FuzzyPSO": ("fuzzy-pso", "particles inertia cognitive social turbulence"),
}

PROBLEM = (
    "--flow --distance --coordinates --grid --metric --placement-cost --fix --forbid --capacities"
    " --maximize --maximise --ratings --decimal --exact-names --third-matrix --encoding"
    " --facilities --move-cost --together --apart --near --routes --groups --unit-cost"
    " --plan --cell-size --corridors --tables --building --max-aspect --min-side --rows"
    " --aisle-width --snap --adjacent --torus --hierarchy"
    " --orders --items --racks --warehouse --aisle-pitch --bay-length --routing --depot --hold-out"
    " --unit --per --price --settings --max-moved --budget --versus-moves"
    " --beside --at-least --at-most --shape --text --keyboard"
)
VERBS = {
    "demo": "-o --output --json --seed",
    "app": "--port --no-browser",
    "solve": f"{PROBLEM} -o --output --json --start --max-moved --time-limit -t --iterations"
    " --target --seed --workers --method --set --weights --pick-weights --limit --max-points"
    " --checkpoint --cluster --certify --budget",
    "check": f"{PROBLEM} --start --json --time-limit -o",
    "evaluate": f"{PROBLEM} --reference --weights --start --json --certify -o --output",
    "template": "-o --output --kind",
    "report": f"{PROBLEM} -o --output --pick-weights --limit",
    "compare": "--method --command --set --runs --time-limit -t --iterations -o --output --seed"
    " --workers --jobs --renumber --stop-at-best-known --reference --timeout --retry-failed"
    " --cluster --json",
    "reproduce": "-o --output --quick --runs --reference --jobs --cluster",
    "warm": "--jobs",
    "match": "-o --output --json --fixed --similarity --directed --time-limit -t --iterations"
    " --seed --workers --decimal --encoding --checkpoint"
    " --start --forbidden --weight --objective --confidence",
    "fetch": "--base-url --list",
    "generate": "--size -n --objectives --correlation --seed -o --output",
}


def test_this_file_lists_all_that_is_exported():
    assert set(qaptain.__all__) == {*CALLS, *CLASSES, "methods", "distances"}
    assert set(qaptain.distances.__all__) == {*DISTANCES, "Distances"}
    assert set(qaptain.methods.__all__) == set(METHODS)
    assert set(typer.main.get_command(command()).commands) == set(VERBS)


@pytest.mark.parametrize("name", CALLS)
def test_calls_keep_their_arguments(name):
    positional, keywords = (words.split() for words in CALLS[name])
    parameters = inspect.signature(getattr(qaptain, name)).parameters
    in_order = [key for key, p in parameters.items() if p.kind is p.POSITIONAL_OR_KEYWORD]
    assert in_order[: len(positional)] == positional
    for keyword, _, default in (word.partition("=") for word in keywords):
        assert repr(parameters[keyword].default) == (default or "None")
    assert all(p.default is not p.empty for key, p in parameters.items() if key not in positional)


@pytest.mark.parametrize("name", DISTANCES)
def test_distances_keep_their_arguments(name):
    parameters = inspect.signature(getattr(qaptain.distances, name)).parameters.values()
    bare = inspect.Signature([p.replace(annotation=p.empty) for p in parameters])
    assert str(bare) == DISTANCES[name]


@pytest.mark.parametrize("name", CLASSES)
def test_classes_keep_their_attributes(name):
    kind = getattr(qaptain, name)
    assert set(CLASSES[name].split()) <= {*dir(kind), *getattr(kind, "__dataclass_fields__", ())}


def test_a_colony_keeps_what_methods_use():
    colony = colony_of(random_problem(5))
    assert isinstance(colony, qaptain.Colony)
    assert {"rng", "task", "starts", "index"} <= set(dir(colony))
    assert {"size", "objectives", "terms", "linear", "banned"} <= set(dir(colony.task))


def test_results_are_of_the_exported_classes(tmp_path):
    front = qaptain.solve_pareto(random_problem(4, objectives=2), iterations=1)
    assert isinstance(front.pick(), qaptain.Choice)
    for result, kind in (
        (qaptain.solve(random_problem(4)), qaptain.Solution),
        (front, qaptain.Front),
    ):
        result.save(tmp_path / "result.json")
        assert type(result) is type(qaptain.load(tmp_path / "result.json")) is kind


def test_a_floors_result_keeps_its_aisles_and_doors():
    floor = qaptain.FloorProblem([[0, 1], [0, 0]], [4, 4], 4, 3, aisles=[(0, 2, 4, 1)])
    plan = qaptain.solve(floor, iterations=1, seed=1, workers=1)
    parts = {"aisles": plan.aisles, "doors": plan.doors}
    assert (plan.aisles.shape, plan.doors.shape) == ((1, 4), (2, 2))
    assert floor.cost(plan.rectangles, **parts) == plan.cost
    assert floor.breaches(plan.rectangles, **parts) == []


@pytest.mark.parametrize("name", METHODS)
def test_methods_keep_their_names_and_parameters(name):
    kind, (word, parameters) = getattr(qaptain.methods, name), METHODS[name]
    assert issubclass(kind, qaptain.Method)
    assert type(qaptain.methods.find_method(word, kind.several_objectives)) is kind
    fields = [field.name for field in dataclasses.fields(kind)]
    assert fields[: len(parameters.split())] == parameters.split()


@pytest.mark.parametrize("name", VERBS)
def test_verbs_keep_their_flags(name):
    verb = typer.main.get_command(command()).commands[name]
    assert set(VERBS[name].split()) <= {flag for p in verb.params for flag in p.opts}
