"""A small kind of problem from outside qaptain: two teams of even weight, with little flow cut."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from qaptain.core.inputs import FlowInputs, Input
from qaptain.core.matrices import as_matrix, split_objectives
from qaptain.core.name_inference import facility_names
from qaptain.core.problem import BaseProblem
from qaptain.engine.method import DEFAULT, BaseMethod
from qaptain.engine.plain import PlainTask
from qaptain.kinds.kind import Kind
from qaptain.kinds.reader import Reader
from qaptain.kinds.solver import PlainSolver, sample_flows


class TeamProblem(BaseProblem):
    kind, locations = "teams", ("red", "blue")

    def __init__(self, flow, slack, facilities=None, objectives=None):
        super().__init__(flow, objectives)
        tables = [as_matrix(part, "flow").square() for part in split_objectives(flow)]
        self.names, self.slack = facility_names(tables, facilities), slack
        self.flows = np.array([table.arranged(self.names, self.names) for table in tables])

    def cost(self, teams):
        costs = (self.flows * (teams[:, None] != teams)).sum(axis=(1, 2))
        return costs if len(costs) > 1 else costs.item()

    def breaches(self, teams):
        return ["the teams are uneven"] * int(abs(2 * teams.sum() - len(teams)) > self.slack)

    def checked_layouts(self, given, what):
        return np.array(getattr(given, "assignment", given), ndmin=2)

    def description(self):
        return f"{len(self.names)} players"

    def arguments(self):
        return {"flow": self.flows.tolist(), "slack": self.slack}


class TeamTask(PlainTask):
    cost_type = np.int64

    def __init__(self, problem, weights):
        self.flows = problem.flows if weights is None else np.tensordot([weights], problem.flows, 1)
        self.objectives, self.size, _ = self.flows.shape
        self.slack, self.ceiling = problem.slack, self.flows.sum()

    def costs(self, assignments):
        signs = 2 * assignments.reshape(-1, self.size) - 1
        cuts = self.flows.sum(axis=(1, 2)) - np.einsum("ki,mij,kj->km", signs, self.flows, signs)
        return cuts // 2 + 3 * self.ceiling * (abs(signs.sum(axis=1, keepdims=True)) > self.slack)

    def layout_of(self, row):
        return row

    row_of = layout_of

    def random_row(self, rng):
        return rng.integers(2, size=self.size)

    def fingerprint(self):
        return self.slack, [self.flows]


@dataclass(frozen=True)
class Sampling(BaseMethod):
    name = DEFAULT

    def start(self, colony):
        return {}

    def advance(self, colony, state):
        colony.offer(colony.random(100))

    def default_iterations(self, task):
        return 40


class TeamSolver(PlainSolver):
    task_type = TeamTask

    @classmethod
    def own_method(cls, problem):
        return Sampling()

    @classmethod
    def samples(cls, warm_up):
        yield TeamProblem(sample_flows(4, 2), 0), DEFAULT, 1


class TeamInputs(FlowInputs, total=False):
    slack: Annotated[int | None, Input("How much two teams may differ.", "N", int, sheet="slack")]


class TeamReader(Reader):
    def claims(self, sources):
        return "slack" in sources.given or "slack" in sources.filed

    def problem(self, sources):
        flows, slack = sources.flows(), sources.given.get("slack", sources.filed.get("slack"))
        if hasattr(slack, "cells"):  # a sheet
            slack = int(slack.cells[-1, -1])
        return TeamProblem(flows.argument, slack, flows.facilities, flows.objectives)


TEAMS = Kind(
    "teams",
    "two teams",
    TeamProblem,
    TeamSolver,
    TeamReader,
    inputs=TeamInputs,
    warm_ups=("teams",),
)
