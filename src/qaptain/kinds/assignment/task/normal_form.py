"""The normal form that methods see: a square minimisation with no names."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, magnitude, slices
from qaptain.engine.kernels.run_state import Run, aligned, new_run, round_up
from qaptain.jit.simd import LANES
from qaptain.kinds.assignment.kernels.operators import repair
from qaptain.kinds.assignment.kernels.structures import Model, cost_type
from qaptain.kinds.assignment.kernels.swap_table import evaluate

Term = tuple[Array, Array]
INT16 = 2**15 - 1


@dataclass(frozen=True, eq=False)
class Task:
    """A problem reduced to finding a permutation of ``size`` items at the least cost.

    Maximising, pins, spare locations and capacities are already folded in. Costs
    are in the task's own units: the user's, scaled and shifted.
    """

    model: Model
    anchor: Array  # an assignment that breaks no rule

    def __reduce__(self) -> tuple[Any, ...]:
        return _realigned, (self.model, self.anchor)

    @property
    def size(self) -> int:
        """The length of an assignment."""
        return self.model.n

    @property
    def objectives(self) -> int:
        """The number of objectives."""
        return self.model.objectives

    @property
    def cost_type(self) -> Any:
        """The NumPy type of a cost."""
        return cost_type(self.model)

    @property
    def worker_bytes(self) -> int:
        """About how much memory each worker needs for itself."""
        return 32 * self.size**2

    @property
    def restricted(self) -> bool:
        """Whether bans, or a limit on moves, rule some permutations out."""
        return bool(len(self.model.banned) or len(self.model.home))

    @property
    def exact(self) -> bool:
        """Whether costs are integers."""
        return self.model.weight.dtype.kind == "i"

    def terms(self, objective: int = 0) -> list[Term]:
        """Return pairs (W, D). The cost is half the sum of ``W * D[p][:, p]``, plus ``linear``."""
        weights, distances = (
            self._square(x)[objective] for x in (self.model.weight, self.model.distance)
        )
        return list(zip(weights, distances, strict=True))

    def linear(self, objective: int = 0) -> Array | None:
        """Return the cost of each facility on each location, if there is any."""
        return self._square(self.model.linear)[objective, 0].T if len(self.model.linear) else None

    @property
    def banned(self) -> Array | None:
        """A mask of the locations that each facility may not take, if there are any."""
        bans = self.model.banned
        return bans.reshape(self.size, -1)[:, : self.size].T.view(bool) if len(bans) else None

    def checked(self, assignments: Any) -> Array:
        """Copy assignments into rows that kernels can trust."""
        rows = np.array(assignments, np.int32, order="C", ndmin=2)
        if rows.shape[1:] != (self.size,) or (np.sort(rows) != np.arange(self.size)).any():
            raise ValueError(f"An assignment must be a permutation of range({self.size}).")
        return rows

    def repaired(self, assignments: Any, run: Run | None = None) -> Array:
        """Return assignments, one a row, changed as little as the bans and limit on moves need."""
        rows = self.checked(assignments)
        if self.restricted:
            run = run or new_run(self.size, self.cost_type)
            for row in rows:
                repair(self.model, run, row, self.anchor)
        return rows

    def costs(self, assignments: Any) -> Array:
        """Return a row of costs, one an objective, for each row of ``assignments``."""
        rows = self.checked(assignments)
        costs = np.zeros((len(rows), self.objectives), self.cost_type)
        evaluate(self.model, rows, costs)
        return costs

    @cached_property
    def sparse(self) -> bool:
        """Whether so few flows are non-zero that a list of them beats a row of vectors."""
        model = self.model
        return bool(np.count_nonzero(model.weight) < 0.04 * model.active**2 * model.terms)

    @cached_property
    def move_seconds(self) -> float:
        """Estimate the time of one move, from the sizes alone so that runs can be repeated."""
        model = self.model
        entries = model.active * (2 * model.n - model.active) * model.terms * model.objectives
        wide = 2.5 if model.weight.itemsize == 8 else 1.0
        cached = 1.0 if model.n < 400 else 1.0 + min(model.n / 2000, 1.5)
        return (2e-7 + 4.5e-9 * model.n) * model.objectives + 6.5e-11 * entries * wide * cached

    @property
    def headroom(self) -> int:
        """How many times the largest change in cost an entry of the swap table must hold."""
        return _headroom(self.model.shared_sites, self.banned is not None)

    def with_costs(self, terms: Sequence[Term], linear: Array | None) -> "Task":
        """Return a task with the same rules, and one other objective of the same shape."""
        model, n = self.model, self.size
        other = build_model(
            [terms],
            [linear],
            mirrored=model.mirrored,
            active=model.active,
            kind=model.kind[:n],
            site=model.site[:n],
            banned=self.banned,
            home=model.home[:n] if len(model.home) else None,
            max_moved=model.max_moved,
        )
        return Task(other, self.anchor)

    def _square(self, flat: Array) -> Array:
        return flat.reshape(self.objectives, -1, self.size, self.model.width)[..., : self.size]


def _realigned(model: Model, anchor: Array) -> Task:
    """Rebuild a task that was sent to another process, where arrays may arrive read-only."""
    copies: dict[str, Any] = {}
    for name, value in model._asdict().items():
        if isinstance(value, np.ndarray):
            copies[name] = aligned(len(value), value.dtype)
            copies[name][:] = value
    return Task(model._replace(**copies), anchor.copy())


def largest_change(terms: Sequence[Term], linear: Array | None, tight: bool = False) -> float:
    """Bound the size of any swap's change in cost, the padding's swaps included."""
    n = len(terms[0][0])
    rows, own = np.zeros(n), 0.0
    for weight, distance in terms:
        low, high = float(distance.min(initial=0)), float(distance.max(initial=0))
        if tight:  # each row's largest weights meet at most the largest distances of any row
            envelope = np.sort(np.abs(distance), axis=1).max(axis=0).astype(float)
            rows += np.sort(np.abs(weight), axis=1) @ envelope * (2 if low < 0 < high else 1)
        else:
            for part in slices(n, 64):
                rows[part] += np.abs(weight[part]).sum(axis=1, dtype=float) * (high - low)
        own += 2 * float(magnitude(weight)) * (high - low) * (len(terms) > 1)
    if linear is not None:
        rows += linear.max(axis=1, initial=0).astype(float) - linear.min(axis=1, initial=0)
    return (float(np.sort(rows)[-2:].sum()) + own) * (1 + 1e-9) + 1e-300


def _headroom(shared_sites: bool, bans: bool) -> int:
    closures = 1 + 2 * shared_sites + 2 * bans  # each adds twice the largest change
    return 2 * closures + 1


def _lanes(
    terms: Sequence[Sequence[Term]], linears: Sequence[Array | None], room: int
) -> tuple[Any, Any]:
    """Choose the narrowest lanes that hold ``room`` times any swap's change."""
    reach = max(map(largest_change, terms, linears))
    if all(weight.dtype.kind == "i" for pairs in terms for weight, _ in pairs):
        if 2**31 <= room * (reach + 2) < 2**35:
            reach = min(
                reach, max(largest_change(*pair, True) for pair in zip(terms, linears, strict=True))
            )
        largest = max(magnitude(matrix) for pairs in terms for pair in pairs for matrix in pair)
        for lanes in np.int32, np.int64:
            if max(room * (reach + 2), largest) < np.iinfo(lanes).max:
                return lanes, int(reach) + 1
    return np.float64, 2.0 ** np.ceil(np.log2(reach * 1.01))


def build_model(
    terms: Sequence[Sequence[Term]],
    linears: Sequence[Array | None],
    *,
    mirrored: bool,
    active: int,
    kind: Array,
    site: Array,
    banned: Array | None,
    home: Array | None,
    max_moved: int,
) -> Model:
    """Lay out the matrices of each objective for the kernels."""
    n = len(kind)
    width = round_up(n, LANES)
    shared_sites = len(np.unique(site)) < n
    lanes, reach = _lanes(terms, linears, _headroom(shared_sites, banned is not None))
    weights, distances = ([pair[side] for pairs in terms for pair in pairs] for side in (0, 1))
    narrow = lanes != np.float64 and all(
        magnitude(weight) <= INT16 and int(distance.max()) - int(distance.min()) <= INT16
        for weight, distance in zip(weights, distances, strict=True)
    )
    any_linear = any(linear is not None for linear in linears)

    def rows(matrices: Sequence[Array | None], dtype: Any) -> Array:
        flat = aligned(len(matrices) * n * width, dtype)
        for block, matrix in zip(flat.reshape(-1, n, width), matrices, strict=True):
            if matrix is not None:
                block[:, :n] = matrix
        return flat

    def padded(values: Array, padding: Any) -> Array:
        flat = aligned(width, np.int32)
        flat[:n], flat[n:] = values, padding
        return flat

    return Model(
        n=n,
        width=width,
        active=active,
        objectives=len(terms),
        terms=len(terms[0]),
        mirrored=mirrored,
        weight=rows(weights, lanes),
        distance=rows(distances, lanes),
        packed=_pack(weights if narrow else [], active),
        linear=rows([x if x is None else x.T for x in linears] if any_linear else [], lanes),
        banned=rows([] if banned is None else [banned.T], np.int8),
        kind=padded(kind, -1),
        site=padded(site, -2 - np.arange(width - n)),
        shared_sites=shared_sites,
        home=aligned(0, np.int32) if home is None else padded(home, -1),
        max_moved=max_moved,
        reach=reach if lanes != np.float64 else float(reach),
        shut=2 * reach + 1 if lanes != np.float64 else float(4 * reach),
    )


def _pack(weights: Sequence[Array], active: int) -> Array:
    """Store each strip of LANES rows as int16, column pair after column pair."""
    span, count = round_up(active, LANES), round_up(active, 4)
    packed = aligned(len(weights) * span * count, np.int16)
    for k, weight in enumerate(weights):
        narrow = np.zeros((span, count), np.int16)
        narrow[:active, :active] = weight[:active, :active]
        pairs = narrow.view(np.int32).reshape(span // LANES, LANES, count // 2).transpose(0, 2, 1)
        packed[k * span * count : (k + 1) * span * count].view(np.int32)[:] = pairs.ravel()
    return packed
