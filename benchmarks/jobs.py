"""The benchmarks of docs/performance.md for seating, keyboards and limits on moves.

    python benchmarks/jobs.py seating
    python benchmarks/jobs.py keyboards TEXT...
    python benchmarks/jobs.py moves INSTANCE...

``seating`` needs OR-Tools. ``keyboards`` lays out the first half of each text, and is judged on
the second.
"""

import sys
import time
from pathlib import Path

import numpy as np

import qaptain

SEEDS = range(1, 4)


def wedding(seed, guests=300, tables=34):
    """Circles of friends at tables of 10, with a rule of every kind."""
    rng = np.random.default_rng(seed)
    circle = rng.integers(40, size=guests)
    acquainted = rng.random((guests, guests)) < np.where(circle[:, None] == circle, 0.5, 0.02)
    liking = np.triu(acquainted * rng.integers(-2, 10, acquainted.shape), 1)
    ends = np.cumsum([*rng.integers(2, 5, 20), *[2] * 40])
    parties = [x.tolist() for x in np.split(rng.permutation(guests), ends)[:60]]
    head = {guest: party[0] for party in parties for guest in party}
    pairs = rng.integers(guests, size=(200, 2)).tolist()
    rules = {
        "capacities": 10,
        "together": parties[:20],
        "beside": parties[20:],
        "apart": [(a, b) for a, b in pairs if head.get(a, a) != head.get(b, b)][:40],
        "at_least": 7,
        "at_most": [(np.flatnonzero(circle == k).tolist(), 4) for k in range(40)],
        "shape": "round",
    }
    return liking, 1 - np.eye(tables, dtype=int), rules


def cp_sat(liking, tables, rules, seconds):
    """Each party shares its variables, and each acquainted pair has one for being split up.

    It only chooses the tables, and is spared the seats.
    """
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    head = {g: party[0] for party in rules["together"] + rules["beside"] for g in party}
    own = [
        [model.new_bool_var("") for _ in range(tables)] if head.get(g, g) == g else None
        for g in range(len(liking))
    ]
    at = [own[head.get(g, g)] for g in range(len(liking))]
    for row in filter(None, own):
        model.add_exactly_one(row)
    loads = cp_model.Domain.from_intervals([[0, 0], [rules["at_least"], rules["capacities"]]])
    for t in range(tables):
        model.add_linear_expression_in_domain(sum(row[t] for row in at), loads)
        for a, b in rules["apart"]:
            model.add_at_most_one(at[a][t], at[b][t])
        for members, most in rules["at_most"]:
            model.add(sum(at[g][t] for g in members) <= most)
    cost = []
    for a, b in np.argwhere(liking):
        split = model.new_bool_var("")
        cost.append(int(liking[a, b]) * split)
        for here, there in zip(at[a], at[b], strict=True):
            model.add_bool_or(
                [~here, there, split] if liking[a, b] > 0 else [~here, ~there, ~split]
            )
    model.minimize(sum(cost))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 8
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return [[solver.value(x) for x in row].index(1) for row in at]


def seating():
    print("| wedding | qaptain, 3 seeds | seconds | CP-SAT, 60 s |\n|--:|--:|--:|--:|")
    qaptain.solve(qaptain.Problem(*wedding(0)[:2], **wedding(0)[2]), iterations=1)
    for number in range(3):
        liking, distance, rules = wedding(number)
        began, problem = time.perf_counter(), qaptain.Problem(liking, distance, **rules)
        costs = [qaptain.solve(problem, seed=seed).cost for seed in SEEDS]
        took = (time.perf_counter() - began) / len(SEEDS)
        theirs = cp_sat(liking, len(distance), rules, 60)
        rival = "no plan" if theirs is None else f"{problem.cost(theirs):,}"
        print(f"| {number} | {min(costs):,} to {max(costs):,} | {took:.1f} | {rival} |", flush=True)


def typing(text, key_of):
    """Return the shares of same-finger pairs and of the home row. A key counts from 0 to 29."""
    keys = np.array([key_of.get(letter, -1) for letter in text.lower()])
    fingers = np.array([0, 1, 2, 3, 3, 4, 4, 5, 6, 7])[keys % 10]
    pairs = (keys[1:] >= 0) & (keys[:-1] >= 0) & (keys[1:] != keys[:-1])
    return (fingers[1:] == fingers[:-1])[pairs].mean(), (keys[keys >= 0] // 10 == 1).mean()


def keyboards(*files):
    usual = "qwfpgjluy.arstdhneiozxcvbkm...", "qwertyuiopasdfghjkl.zxcvbnm..."
    print("| text | qaptain | Colemak | QWERTY |\n|---|--:|--:|--:|")
    for file in files:
        text = Path(file).read_text("utf-8")
        found = qaptain.solve(qaptain.read(text=text[: len(text) // 2]), seed=1)
        layouts = [dict(zip(found.facilities, found.assignment, strict=True))]
        layouts += [{x: k for k, x in enumerate(order) if x.isalpha()} for order in usual]
        shares = ("{:.2%}, {:.0%}".format(*typing(text[len(text) // 2 :], x)) for x in layouts)
        print(f"| {Path(file).stem} | {' | '.join(shares)} |", flush=True)


def moves(*names):
    """Compare the saving under a budget, and on a front, with that of a search for each limit."""
    print("| instance | moves | as a budget | on the front |\n|---|--:|--:|--:|")
    for name in names:
        plain = qaptain.read(name)
        n = len(plain.facilities)
        options = {"start": np.random.default_rng(0).permutation(n), "seed": 1}
        front = qaptain.solve_pareto(plain, versus_moves=True, time_limit=5, **options)
        # The move costs are too small to matter, and a little uneven, so that no count serves.
        fees = 1e-3 + 1e-7 * np.arange(n)
        priced = qaptain.Problem(plain.flow, plain.distance, move_costs=fees)
        for most in n // 10, n // 4, n // 2:
            alone = qaptain.solve(plain, max_moved=most, time_limit=2, **options)
            paid = qaptain.solve(priced, budget=1e-3 * (most + 0.9), time_limit=2, **options)
            costs = paid.travel_cost, front.costs[front.costs[:, 1] <= most, 0].min()
            shares = (f"{(alone.start_cost - cost) / alone.saving:.1%}" for cost in costs)
            print(f"| {name} | {most} | {' | '.join(shares)} |", flush=True)


if __name__ == "__main__":
    {call.__name__: call for call in (seating, keyboards, moves)}[sys.argv[1]](*sys.argv[2:])
