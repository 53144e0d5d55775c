"""A replacement for ``scipy.optimize.quadratic_assignment``."""

import secrets
import time
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, SupportsFloat, SupportsIndex

import numpy as np
import scipy.optimize

from qaptain.core.arrays import Array, Number, inverse
from qaptain.core.errors import InputError, QaptainWarning, check_size, warn
from qaptain.core.matrices import densified
from qaptain.core.results import warn_if_not_searched
from qaptain.engine.loop.settings import Settings
from qaptain.kinds.assignment import KIND
from qaptain.kinds.assignment.methods import SINGLE, find_method
from qaptain.kinds.assignment.methods.forage.quick import QuickForage, ShortForage
from qaptain.kinds.assignment.model.problem import Problem
from qaptain.kinds.assignment.model.request import Request
from qaptain.kinds.assignment.solver import AssignmentSolver
from qaptain.kinds.assignment.task.method import Method

_LARGEST_2OPT = 40  # past this SciPy's 2opt takes seconds to hours
_LARGEST_HURRIED_FAQ = 200
_MULTIPLE, _LEAST_SECONDS, _MOST_SECONDS = 7, 0.004, 10
_OPTIONS = {"maximize", "partial_match", "partial_guess", "rng", "shuffle_input", "maxiter", "tol"}

if TYPE_CHECKING:

    class QapResult(scipy.optimize.OptimizeResult):
        """The fields that SciPy's result has here."""

        col_ind: Array
        fun: Number
        nit: int
else:
    QapResult = scipy.optimize.OptimizeResult


class OptimizeWarning(scipy.optimize.OptimizeWarning, QaptainWarning):
    """A warning that filters for SciPy's and for qaptain's both catch."""


def quadratic_assignment(
    A: Any,
    B: Any,
    method: str | None = None,
    options: Mapping[str, Any] | None = None,
    *,
    time_limit: SupportsFloat | None = None,
    workers: SupportsIndex | None = None,
) -> QapResult:
    """Minimise ``trace(A.T @ P @ B @ P.T)`` over permutations, with SciPy's arguments.

    Parameters
    ----------
    A, B
        Square matrices of one size, dense or sparse.
    method
        With "faq" or "2opt", SciPy's answer is the start of the search, so nothing
        worse comes back. The name of one of qaptain's methods leaves SciPy out. The
        default is "faq", but past n = 200 a time limit takes precedence over SciPy's pass.
    options
        SciPy's options for that method. ``time_limit`` and ``workers`` may stand here too.
    time_limit
        Seconds in all. SciPy's own pass counts towards it, but cannot be cut short.

    Returns
    -------
    scipy.optimize.OptimizeResult
        ``col_ind``, ``fun`` and ``nit``: the iterations of SciPy's pass, or with none, of ours.

    Examples
    --------
    >>> from qaptain import quadratic_assignment
    >>> A = [[0, 80, 150, 170], [80, 0, 130, 100], [150, 130, 0, 120], [170, 100, 120, 0]]
    >>> B = [[0, 5, 2, 7], [0, 0, 3, 8], [0, 0, 0, 3], [0, 0, 0, 0]]
    >>> found = quadratic_assignment(A, B)
    >>> found.col_ind.tolist(), found.fun
    ([0, 3, 2, 1], 3260)
    """
    options, chosen, method = dict(options or {}), method is not None, (method or "faq").lower()
    limits = Settings(
        options.pop("time_limit", time_limit), workers=options.pop("workers", workers)
    )
    if method not in ("faq", "2opt", *SINGLE):
        raise InputError(f"method {method} must be in {['faq', '2opt', *SINGLE]}.")
    first, second = _squares(A, B)
    n = len(first)
    pins = options["partial_match"] = _pairs(options.get("partial_match"), n, "partial_match")
    guess = pins[:0]
    if method != "faq":
        guess = _pairs(options.get("partial_guess"), n, "partial_guess")
        guess = guess[~np.isin(guess[:, 0], pins[:, 0]) & ~np.isin(guess[:, 1], pins[:, 1])]
        options["partial_guess"] = guess
    maximize = bool(options.get("maximize", False))
    problem = Problem(first, second, fixed=pins.tolist(), maximize=maximize)

    began, theirs = time.perf_counter(), None
    start = _completed(np.r_[pins, guess], n) if len(guess) else None
    hurried = (
        not chosen
        and limits.time_limit is not None
        and n > _LARGEST_HURRIED_FAQ
        and "P0" not in options
    )
    if (method == "faq" and not hurried) or (method == "2opt" and n <= _LARGEST_2OPT):
        floats = problem.flow.astype(float), problem.distance.astype(float)
        theirs = scipy.optimize.quadratic_assignment(*floats, method, options)
        start = theirs.col_ind
    elif unknown := ", ".join(map(str, options.keys() - _OPTIONS)):
        warn(f"Unknown solver options: {unknown}", OptimizeWarning)
    spent = time.perf_counter() - began
    seed = _seed(method, options)
    order = np.arange(n)
    if options.get("shuffle_input"):  # or else ties would go the way of the input's numbering
        seed = secrets.randbits(31) if seed is None else seed
        order = np.random.default_rng(seed).permutation(n)
        pins = np.c_[pins[:, 0], inverse(order)[pins[:, 1]]]
        problem = Problem(
            first, second[np.ix_(order, order)], fixed=pins.tolist(), maximize=maximize
        )
    left = None if limits.time_limit is None else max(limits.time_limit - spent, 0)
    search: Method = (
        ShortForage() if method in ("faq", "2opt", "forage") else find_method(method, False)
    )
    if method in ("faq", "2opt") and left is None:
        search = QuickForage(_budget(n - len(pins), method, theirs))
    request = Request(problem, (1,), None if start is None else inverse(order)[start][None])
    settings = Settings(left, seed=seed, workers=limits.workers)
    ours = AssignmentSolver(KIND, request).solution(search, settings)
    if ours.stop_reason == "interrupted":  # SciPy's callers look at no such field
        raise KeyboardInterrupt
    if theirs is None:
        warn_if_not_searched(replace(ours, time_limit=limits.time_limit))
    return QapResult(
        col_ind=order[ours.assignment],
        fun=ours.cost,
        nit=ours.iterations if theirs is None else theirs.nit,
    )


def _budget(free: int, method: str, theirs: Any) -> float:
    """Return the seconds to search for: a few times SciPy's, estimated so that calls repeat."""
    if method == "2opt":  # it prices each swap that it tries from scratch
        return min(max(1e-8 * free**4, _LEAST_SECONDS), _MOST_SECONDS)
    # The third term is its linear assignments, whose time grows fastest on small problems.
    step = 3e-5 + 2e-8 * free**2 + 5e-10 * min(free, 100) ** 3 + 1e-10 * free**3
    return float(min(max(_MULTIPLE * theirs.nit * step, _LEAST_SECONDS), _MOST_SECONDS))


def _squares(*given: Any) -> tuple[Array, Array]:
    """Return both matrices as plain arrays. Rows and columns count by position, as in SciPy."""
    matrices = []
    for name, matrix in zip("AB", given, strict=True):
        check_size(max(getattr(matrix, "shape", ()), default=0), "rows or columns", name)
        matrices.append(np.atleast_2d(np.asarray(densified(matrix))))
        if matrices[-1].shape[0] != matrices[-1].shape[1]:
            raise InputError(f"`{name}` must be square")
    first, second = matrices
    if max(first.ndim, second.ndim) != 2:
        raise InputError("`A` and `B` must have exactly two dimensions")
    if first.shape != second.shape:
        raise InputError("`A` and `B` matrices must be of equal size")
    return first, second


def _pairs(given: Any, n: int, name: str) -> Array:
    """Check pairs of nodes, with the errors that SciPy's callers catch, and sort them."""
    pairs = np.zeros((0, 2), int) if given is None else np.atleast_2d(given).astype(int)
    unit = "seeds" if name == "partial_match" else "entries"
    faults = (
        (len(pairs) > n, f"can have only as many {unit} as there are nodes"),
        (pairs.shape[1] != 2, "must have two columns"),
        (pairs.ndim != 2, "must have exactly two dimensions"),
        ((pairs < 0).any(), "must contain only positive indices"),
        ((pairs >= n).any(), "entries must be less than number of nodes"),
        ((np.diff(np.sort(pairs, axis=0), axis=0) == 0).any(), "column entries must be unique"),
    )
    for found, fault in faults:
        if found:
            raise InputError(f"`{name}` {fault}")
    return np.asarray(pairs[np.argsort(pairs[:, 0])])


def _completed(pairs: Array, n: int) -> Array:
    """Return a permutation that holds some pairs."""
    p = np.full(n, -1)
    p[pairs[:, 0]] = pairs[:, 1]
    p[p < 0] = np.delete(np.arange(n), pairs[:, 1])
    return p


def _seed(method: str, options: dict[str, Any]) -> int | None:
    """Draw a seed from ``rng``. A call that SciPy would repeat exactly gets a fixed one."""
    rng = options.get("rng")
    if isinstance(rng, np.random.RandomState) or rng is np.random:
        return int(rng.randint(2**31 - 1))
    if rng is not None:
        return int(np.random.default_rng(rng).integers(2**31))
    shuffled = options.get("shuffle_input") or str(options.get("P0")) == "randomized"
    return 0 if method == "faq" and not shuffled else None
