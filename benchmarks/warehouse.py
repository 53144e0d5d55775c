"""Measure slotting on orders that the search has not seen.

python benchmarks/warehouse.py baskets SEEN UNSEEN   # two files of orders, in racks of 16 x 48
python benchmarks/warehouse.py moves SEEN UNSEEN     # 100 moves, beside the greedy choice
python benchmarks/warehouse.py affinity              # generated orders, for every routing
python benchmarks/warehouse.py growth                # the whole command's time and memory
"""

import argparse
import itertools
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import qaptain

AFFINITIES = {"none": 0.0, "some": 0.35, "strong": 0.85}


def generated(items, count, affinity, seed, mean_size=6):
    """Draw orders with Zipf's popularity. A share of each comes from one family of 12 items."""
    rng = np.random.default_rng(seed)
    weight = rng.permutation(1 / (np.arange(items) + 5.0) ** 0.9)
    edges = np.r_[0, weight.cumsum()] / weight.sum()
    sizes = 1 + rng.poisson(mean_size - 1, count)
    family = np.repeat(edges.searchsorted(rng.random(count)) - 1, sizes) // 12 * 12
    inside = rng.uniform(edges[family], edges[np.minimum(family + 12, items)])
    spots = np.where(rng.random(len(family)) < affinity, inside, rng.random(len(family)))
    lines = np.clip(edges.searchsorted(spots) - 1, 0, items - 1)
    return [order.tolist() for order in np.split(lines, sizes.cumsum()[:-1])]


def rack_ways(aisles, bays):
    """Return the ways between the slots of racks. The depot is last."""
    aisle = np.r_[np.arange(aisles).repeat(2 * bays), 0]
    depth = np.r_[np.tile(np.arange(1, bays + 1).repeat(2), aisles), 0]
    down, across = depth[:, None] + depth, 3 * abs(aisle[:, None] - aisle)
    around = across + np.minimum(down, 2 * (bays + 1) - down)
    return np.where(across, around, abs(depth[:, None] - depth))


def by_pairs(store, orders, ways, seconds, seed):
    """Slot by the distances between all pairs in an order, with the depot as one of its items."""
    index = {name: k for k, name in enumerate(store.facilities)}
    n, flow = len(index), np.zeros((len(index) + 1,) * 2, int)
    for order in orders:
        own = [*{index[name] for name in order}, n]
        flow[np.ix_(own, own)] += 1
    problem = qaptain.Problem(np.triu(flow, 1), ways, fixed={n: len(ways) - 1})
    return qaptain.solve(problem, time_limit=seconds, seed=seed).assignment[:n]


def listed(path):
    return [line.split(",") for line in Path(path).read_text().split()]


def baskets(given):
    seen, unseen = map(listed, given.files)
    print("routing   held out  popularity  qaptain, for each seed")
    for routing, share in itertools.product(("s-shape", "return", "shortest"), (0, 0.2)):
        store = qaptain.SlottingProblem(seen, racks=(16, 48), routing=routing, hold_out=share)
        plans = [qaptain.solve(store, time_limit=given.seconds, seed=k) for k in given.seeds]
        walks = [store.walks(x, unseen).mean() for x in (store.popularity.layout, *plans)]
        print(f"{routing:10}{share:8}{walks[0]:12.1f} ", *(f"{x:.1f}" for x in walks[1:]))


def greedy(store, today, target, most):
    """Swap items with those on their ``target`` slots, the busiest first, for so many moves."""
    layout = today.copy()
    for item in (-store.orders.picks(len(today))).argsort(kind="stable"):
        trial = np.where(layout == target[item], layout[item], layout)
        trial[item] = target[item]
        if (trial != today).sum() <= most:
            layout = trial
    return layout


def greedy_by_gain(store, today, best, most):
    """Give each busiest item in turn its best swap among 60 of the good slots, priced in full."""
    layout, rng = today.copy(), np.random.default_rng(0)
    ranked = (-store.orders.picks(len(today))).argsort(kind="stable")
    for item in ranked[:most]:
        trials = [layout]
        for slot in rng.choice(best[ranked[:150]], 60, replace=False):
            trial = np.where(layout == slot, layout[item], layout)
            trial[item] = slot
            trials += [trial] * bool((trial != today).sum() <= most)
        layout = min(trials, key=store.cost)
    return layout


def moves(given):
    seen, unseen = map(listed, given.files)
    print("routing   today              walk  greedy by gain qaptain, for each seed")
    for routing in "s-shape", "return":
        store = qaptain.SlottingProblem(seen, racks=(16, 48), routing=routing)
        rng, best = np.random.default_rng(0), store.popularity.layout
        picks = store.orders.picks(len(best))
        stale = np.empty_like(best)
        stale[(-picks * rng.lognormal(0, 0.7, len(best))).argsort()] = best[(-picks).argsort()]
        for name, today in ("random", rng.permutation(1536)[: len(best)]), ("stale ranks", stale):
            options = {"start": today, "max_moved": 100, "time_limit": given.seconds}
            plans = [qaptain.solve(store, seed=k, **options) for k in given.seeds]
            layouts = today, *(f(store, today, best, 100) for f in (greedy, greedy_by_gain)), *plans
            walks = (f"{store.walks(x, unseen).mean():7.1f}" for x in layouts)
            print(f"{routing:10}{name:15}", *walks)


def affinity(given):
    print("Walks on unseen orders, as a share of popularity's, with the error of the difference")
    ways, steps = rack_ways(8, 20), np.arange(320).reshape(8, 40)
    steps[1::2] = steps[1::2, ::-1]
    buildings = {name: {"racks": (8, 20), "routing": name} for name in ("s-shape", "return")}
    buildings["sequence"] = {"racks": (8, 20), "routing": "sequence", "sequence": steps.ravel()}
    buildings["shortest"] = {"racks": (8, 20)}
    buildings["matrix"] = {"distance": ways, "depot": 320}
    for count, (word, share) in itertools.product((500, 4000), AFFINITIES.items()):
        for name, building in buildings.items():
            row = []
            for seed in given.seeds:
                orders = generated(300, count + 6000, share, seed)
                seen, unseen = orders[:count], orders[count:]
                store = qaptain.SlottingProblem(seen, items=range(300), **building)
                base = store.walks(store.popularity.layout, unseen)
                plan = qaptain.solve(store, time_limit=given.seconds, seed=seed)
                change = (store.walks(plan, unseen) - base) / base.mean()
                row.append(f"{change.mean():+6.1%} ({change.std() / len(base) ** 0.5:.1%})")
                if name == "shortest":
                    pairs = store.walks(by_pairs(store, seen, ways, given.seconds, seed), unseen)
                    row[-1] += f" pairs {pairs.mean() / base.mean() - 1:+.1%}"
            print(f"{count:5} {word:7}{name:9}", *row, flush=True)


def growth(given):
    print(" items      lines  routing   seconds    MB  popularity  qaptain")
    for items, routing in itertools.product(given.items, ("s-shape", "shortest")):
        aisles = round((items / 10) ** 0.5)
        orders = generated(items, items * 50 // 8, AFFINITIES["some"], 1, mean_size=8)
        with tempfile.TemporaryDirectory() as folder:
            lines = (f"SO{k},SKU{item}\n" for k, order in enumerate(orders) for item in order)
            (path := Path(folder, "lines.csv")).write_text("order,item\n" + "".join(lines))
            racks = f"{aisles}x{items // aisles // 2 + 2}"
            flags = f"--racks {racks} --routing {routing} --seed 1 --json -o {folder}/plan.html"
            command = [sys.executable, "-m", "qaptain", "solve", "--orders", path, *flags.split()]
            began = time.perf_counter()
            child = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
            walks = json.load(child.stdout)["walks"]
            peak, spent = os.wait4(child.pid, 0)[2].ru_maxrss / 1024, time.perf_counter() - began
        means = "".join(f"{walks[name]['mean']:11.1f}" for name in ("popularity", "answer"))
        print(f"{items:6,}{sum(map(len, orders)):11,}  {routing:9}{spent:8.0f}{peak:6.0f}{means}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (baskets, moves, affinity, growth)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("files", nargs="*")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--items", type=int, nargs="+", default=[1250, 5000, 20_000])
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    arguments = parser.parse_args()
    parts[arguments.part](arguments)
