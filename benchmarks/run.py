"""The search benchmarks of docs/performance.md. Each is a study, as in ``qaptain compare``.

    python benchmarks/run.py NAME... [-o FOLDER] [--peer 'NAME=PROGRAM {instance} ...']...

A repeated command runs only what is missing. The instances come from ``qaptain fetch all``
or from QAPTAIN_DATA.
"""

import argparse
import csv
import shlex
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from instances import generated, large
from scipy.stats import gmean

from qaptain.report.chart_style import rendered
from qaptain.report.comparison_charts import convergence_chart
from qaptain.report.tables import Table
from qaptain.study.compare import Study, keep_records, plan
from qaptain.study.indicators import hypervolume, indicators
from qaptain.study.scores import Scored, score
from qaptain.study.summary import convergence, mean
from qaptain.study.trials import Conditions, Solver, StudyInstance
from qaptain.tables.benchmarks.catalog import catalog

HARD = "tai40a tai60a tai80a tai100a sko72 sko100a wil100 tho150 tai80b tai150b lipa90a tai256c"
STRUCTURED = "dre42 dre72 tai75e01 tai125e01"
HELD_OUT = "tai50a sko90 tai100b Inst80"
THREE = "three_objectives.csv"
FAQ = f"faq={shlex.join([sys.executable, str(Path(__file__).with_name('faq.py'))])}"
FAQ += " {instance} {time_limit} {seed}"


def suite(name: str, low: int = 0, high: int = 10**4, objectives: int = 1) -> list[str]:
    return [
        each.name
        for each in catalog().values()
        if each.suite == name and low <= each.size <= high and each.objectives == objectives
    ]


@dataclass
class Bench:
    folder: Path
    peers: list[str]
    references: Path | None
    beside: list[str]  # other versions of qaptain, which are no peers
    peer_seeds: int

    def study(
        self,
        names: Iterable[str],
        methods: list[str],
        seeds: int,
        programs: Iterable[str] = (),
        jobs: int | None = None,
        **conditions: Any,
    ) -> list[Scored]:
        """Run what is missing, and return the scores of each instance."""
        instances = [StudyInstance.open(name, self.references) for name in names]
        solvers = [*map(Solver.of_method, methods), *map(Solver.of_command, programs)]
        trials = plan(instances, solvers, range(1, seeds + 1), Conditions(**conditions), 900)
        others = [Solver.of_command(program) for program in (*self.peers, FAQ)]
        trials = [x for x in trials if x.seed <= self.peer_seeds or x.solver not in others]
        runs = Study(self.folder, jobs).run(trials)
        keep_records(self.folder, instances, runs)
        return score(instances, runs)

    def against_peers(self, title: str, names: list[str]) -> tuple[list[Scored], Table]:
        """One core for 10 s, and the time that forage takes to match the best peer's mean."""
        programs = [*self.beside, *self.peers, FAQ]
        scored = self.study(names, ["forage"], 3, programs, time_limit=10, renumber=True)
        methods, ours, rows = list(scored[0].scores), 1 + len(self.beside), []
        for each in scored:
            gaps = [mean(each.values(method, "gap")) for method in methods]
            request = min(
                mean(each.values(name, "cost")) for name in methods[ours:] if each.scores[name]
            )
            times = [
                run.history[run.history[:, 1] <= request, 0].min(initial=np.inf)
                for run in each.outcomes["forage"].values()
            ]
            rows.append(
                [
                    each.instance.name,
                    *gaps,
                    min(gap for gap in gaps[ours:] if gap is not None),
                    float(np.median(times)),
                ]
            )
        means = [
            mean([gap for gap in column if gap is not None])
            for column in list(zip(*rows, strict=True))[1:-1]
        ]
        rows.append(["mean", *means, float(gmean([row[-1] for row in rows]))])
        return scored, Table(title, ["instance", *methods, "best peer", "s to match it"], rows)

    def hard(self) -> Iterator[Table]:
        scored, table = self.against_peers("The hard set: gap in percent", HARD.split())
        curves = [convergence(each)["forage"] for each in scored]
        times = np.geomspace(max(curve[0, 0] for curve in curves), 10, 50)
        lines = {
            "forage": np.c_[
                times, np.mean([np.interp(times, *curve.T) for curve in curves], axis=0)
            ]
        }
        lines |= {
            name: np.array([[10, gap]])
            for name, gap in zip(table.headings[2:-1], table.rows[-1][2:-1], strict=True)
        }
        (self.folder / "hard.svg").write_bytes(
            rendered(convergence_chart(lines, "The hard set, on one core"), ".svg")
        )
        yield table

    def structured(self) -> Iterator[Table]:
        yield self.against_peers("The structured set: gap in percent", STRUCTURED.split())[1]

    def held_out(self) -> Iterator[Table]:
        made = [
            generated(self.folder, kind, 70) for kind in ("uniform", "real-like", "known-optimum")
        ]
        yield self.against_peers("Held out: gap in percent", [*HELD_OUT.split(), *made])[1]

    def moves(self) -> Iterator[Table]:
        names, rows = ["tai20a", "tai100a"], []
        one = self.study(names, ["tabu"], 3, self.peers, jobs=1, time_limit=1.5)
        two = self.study(names, ["tabu"], 3, time_limit=1.5, workers=2)
        for alone, paired in zip(one, two, strict=True):
            outcomes = alone.outcomes | {"tabu, 2 workers": paired.outcomes["tabu"]}
            speeds = {
                name: np.median([run.moves / run.runtime for run in runs.values()])
                for name, runs in outcomes.items()
            }
            rows += [
                [alone.instance.name, name, speed, speeds["tabu"] / speed]
                for name, speed in speeds.items()
            ]
        yield Table(
            "Moves a second", ["instance", "solver", "moves/s", "tabu on one core, over this"], rows
        )

    def hits(self, title: str, scored: list[Scored], method: str = "forage") -> Table:
        rows = [
            [
                each.instance.name,
                int(each.values(method, "hit").sum()),
                mean(each.values(method, "gap")),
                each.values(method, "time_to_target").max(),
            ]
            for each in scored
        ]
        note = f"{sum(row[-1] < np.inf for row in rows)} of {len(rows)} were reached in every run."
        return Table(
            title,
            ["instance", "hits", "gap %", "slowest s"],
            sorted(rows, key=lambda row: -row[-1])[:15],
            note,
        )

    def small(self) -> Iterator[Table]:
        names = [name for name in suite("qaplib", high=50) if name not in ("tai40a", "tai50a")]
        for renumber in False, True:
            scored = self.study(
                names,
                ["forage"],
                3,
                time_limit=10,
                workers=2,
                renumber=renumber,
                stop_at_best_known=True,
            )
            yield self.hits(f"QAPLIB up to n = 50, renumbered: {renumber}", scored)

    def qaplib(self) -> Iterator[Table]:
        scored = self.study(
            suite("qaplib"),
            ["forage"],
            1,
            time_limit=60,
            workers=2,
            renumber=True,
            stop_at_best_known=True,
        )
        yield self.hits("All of QAPLIB", scored)

    def exact(self) -> Iterator[Table]:
        scored = self.study(suite("qaplib", high=15), ["exact"], 1, time_limit=60)
        rows = [
            [each.instance.name, each.values("exact", "gap")[0], each.outcomes["exact"][1].runtime]
            for each in scored
        ]
        yield Table(
            "exact: a run that ends before 60 s is a proof", ["instance", "gap %", "s"], rows
        )

    def fronts(self) -> Iterator[Table]:
        rows = []
        for names, seconds in (
            (suite("mqap", high=10, objectives=2), 1),
            (suite("mqap", low=20, objectives=2), 10),
        ):
            for each in self.study(names, ["forage"], 2, time_limit=seconds, workers=2):
                shares, last = (
                    each.values("forage", "share"),
                    max(run.time_to_best for run in each.outcomes["forage"].values()),
                )
                rows.append([each.instance.name, each.origin, shares.mean(), shares.min(), last])
        yield Table(
            "Two objectives",
            ["instance", "reference", "mean share", "least", "last point, s"],
            rows,
        )

    def three(self) -> Iterator[Table]:
        """Measure against the bounds and hypervolumes that the references list."""
        with (self.references / THREE).open() as stream:
            known = {row[0]: np.array(row[2:], float) for row in list(csv.reader(stream))[1:]}
        rows = []
        for each in self.study(known, ["forage"], 2, time_limit=10, workers=2):
            low, high, (volume,) = np.split(known[each.instance.name], [3, 6])
            runs = each.outcomes["forage"].values()
            ratios = [hypervolume((run.costs - low) / (high - low)) / volume for run in runs]
            rows.append(
                [
                    each.instance.name,
                    min(ratios),
                    max(len(run.costs) for run in runs),
                    max(run.memory_mb for run in runs),
                ]
            )
        yield Table(
            "Three objectives", ["instance", "least hypervolume ratio", "points", "MB"], rows
        )

    def sixty(self) -> Iterator[Table]:
        names, rows = [generated(self.folder, kind, 60, 2) for kind in ("uniform", "real-like")], []
        short, long = (
            self.study(names, ["forage"], seeds, time_limit=seconds, workers=2)
            for seeds, seconds in ((2, 10), (1, 100))
        )
        for quick, slow in zip(short, long, strict=True):
            ratios = [
                indicators(run.costs, slow.outcomes["forage"][1].costs)["hypervolume_ratio"]
                for run in quick.outcomes["forage"].values()
            ]
            rows.append([quick.instance.name, min(ratios)])
        yield Table("n = 60: 10 s against 100 s", ["instance", "least hypervolume ratio"], rows)

    def thousand(self) -> Iterator[Table]:
        names, rows = (
            [large(self.folder, kind, 1000) for kind in ("dense", "copy", "noisy")],
            [],
        )
        for each in self.study(names, ["forage"], 2, [FAQ], time_limit=30):
            runs = each.outcomes["forage"].values()
            costs = each.values("forage", "cost").max(), each.values("faq", "cost").min()
            rows.append(
                [
                    each.instance.name,
                    *costs,
                    max(run.runtime for run in runs),
                    max(run.memory_mb for run in runs),
                ]
            )
        yield Table("n = 1,000", ["instance", "forage, worst", "faq, best", "s", "MB"], rows)

    def growth(self) -> Iterator[Table]:
        """A run of one move times the set-up, which is then taken off a longer run."""
        rows = []
        for n, moves, seconds in (
            (100, 10**6, 2),
            (256, 10**5, 2),
            (1000, 10**4, 5),
            (5000, 3000, 20),
        ):
            names = [large(self.folder, "dense", n)]
            first, many = (
                self.study(names, ["tabu"], 1, iterations=count)[0].outcomes["tabu"][1]
                for count in (1, moves)
            )
            (each,) = self.study(names, ["forage"], 1, time_limit=seconds, workers=2)
            forage, pace = each.outcomes["forage"][1], (many.runtime - first.runtime) / many.moves
            tabu = first.runtime, 1e6 * pace, many.memory_mb
            rows.append([n, *tabu, forage.memory_mb, seconds, forage.runtime])
        tabu_headings = "tabu: set-up, s", "\u00b5s a move", "MB"
        yield Table("Growth", ["n", *tabu_headings, "forage: MB", "limit, s", "took, s"], rows)


NAMES = "hard structured held_out moves small qaplib exact fronts three sixty thousand growth"

if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("names", nargs="+", choices=NAMES.split())
    parser.add_argument("-o", "--output", type=Path, default=Path("benchmark-runs"))
    parser.add_argument("--peer", action="append", default=[], help="a program's command template")
    parser.add_argument("--reference", type=Path, help="a folder of reference fronts")
    parser.add_argument("--beside", action="append", default=[], help="another qaptain's template")
    parser.add_argument("--peer-seeds", type=int, default=3, help="the most runs of each peer")
    given = parser.parse_args()
    if "three" in given.names and not (given.reference and (given.reference / THREE).is_file()):
        parser.error(f"three needs --reference, with a folder that holds {THREE}")
    given.output.mkdir(parents=True, exist_ok=True)
    for name in given.names:
        bench = Bench(given.output, given.peer, given.reference, given.beside, given.peer_seeds)
        for table in getattr(bench, name)():
            print(table.markdown(), flush=True)
