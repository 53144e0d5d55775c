"""The check at the exit: what the search claims, against the user's own matrices."""

from typing import TYPE_CHECKING

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import Infeasible, fault
from qaptain.engine.loop.state import SearchState
from qaptain.kinds.assignment.model.costs import cost_table
from qaptain.kinds.assignment.model.request import Request
from qaptain.kinds.assignment.task.encoding import RequestEncoding
from qaptain.kinds.assignment.task.formulation import QapFormulation

if TYPE_CHECKING:
    pass


def check_answer(request: Request, search: SearchState, assignments: Array, costs: Array) -> None:
    """Make sure that assignments break no rule, and cost what the kernels said."""
    reduction = search.encoding
    if not (admitted := request.admitted(assignments)).all():
        # Only the generalised search passes through broken rules, and so may end on some.
        if not admitted[0] and not isinstance(search.formulation, QapFormulation):
            raise Infeasible(request.breaches(assignments[0]), assignments[0])
        raise fault("it breaks a constraint")
    if reduction is None or not search.archive:
        return
    claimed = search.archive.points().costs
    if not isinstance(
        reduction, RequestEncoding
    ):  # the sparse search, in single precision at worst
        ceiling = sum(f * request.cost_functions[k].ceiling for k, f in request.factors[0].items())
        if abs(claimed.item() - costs.item()) > 1e-6 * abs(costs.item()) + 1e-12 * ceiling:
            raise fault("its cost is not what the search took it for")
        return
    if reduction.request is not request:
        request = reduction.request
        rows = [
            request.minimised(row)
            for row in cost_table(request.cost_functions, assignments).tolist()
        ]
        costs = np.array(rows) * request.signs
    for m, factors in enumerate(request.factors):
        ceiling = sum(abs(f) * request.cost_functions[k].ceiling for k, f in factors.items())
        exact = (
            reduction.task.exact
            and isinstance(reduction.offsets[m], int)
            and costs.dtype.kind == "i"
        )
        expected = reduction.user_cost(claimed[:, m].astype(object if exact else float), m)
        if (np.abs(expected - costs[:, m]) > (0 if exact else 1e-9 * ceiling)).any():
            raise fault("its cost is not what the search took it for")
