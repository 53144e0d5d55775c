"""Keys for ten fingers, and what it costs to type each key and each pair of keys."""

import re
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, check_size, counted, listing, quoted
from qaptain.core.matrices import Matrix, narrowed
from qaptain.core.names import Names, loose
from qaptain.core.premises import Keyboard
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.numbers import read_numbers
from qaptain.tables.cells.read_log import tell
from qaptain.tables.cells.reading import shows_rows
from qaptain.tables.lists.fields import HEADED, Field, Form, Role
from qaptain.tables.lists.resolver import resolve
from qaptain.tables.lists.words import Words
from qaptain.tables.roles.premises.measured import Measured

MOST_KEYS = 500
FINGERS = "little", "ring", "middle", "index", "index"
# The left hand's, from the top row and the little finger. The right hand mirrors them.
_EFFORTS = np.array([[7, 4, 3, 4, 6], [2, 1, 0, 0, 3], [7, 6, 5, 4, 7]])
_FURTHER = 3  # for each column past the tenth
# The penalties for a pair, where the efforts span as much as those above.
_ONE_FINGER, _EACH_WIDTH, _ROW_JUMP, _SCISSORS, _STRETCH = 30, 10, 4, 12, 6


def _field(name: str, words: str, optional: bool = False) -> Field:
    known = Words.of(f"{name} {words}")
    return Field(name, HEADED, (known.are, known.within), optional)


_KEYS = Role(
    "keyboard",
    (
        Form(
            (
                _field("x", "column col"),
                _field("y", "row"),
                _field("finger", "doigt dedo"),
                _field("effort", "cost weight penalty aufwand"),
                _field("hand", "side main mano", optional=True),
                _field("name", "key id label position taste"),
            ),
            ("name,x,y,finger,effort",),
        ),
    ),
    ("name,x,y,finger,effort",),
    "Head the columns name, x, y, finger and effort.",
)


def usual_keys(columns: int = 10) -> list[list[Any]]:
    """List the block of three rows, as a table. The little finger takes any columns past ten."""
    more = np.arange(1, columns - 9)
    efforts = np.c_[_EFFORTS, _EFFORTS[:, ::-1], _EFFORTS[:, :1] + _FURTHER * more].tolist()
    fingers = [f"left {x}" for x in FINGERS]
    fingers += [f"right {x}" for x in (*FINGERS[::-1], *FINGERS[:1] * len(more))]
    keys = ((row, k) for row in range(3) for k in range(columns))
    rows = [[f"R{r + 1}C{k + 1}", k + 1, r + 1, fingers[k], efforts[r][k]] for r, k in keys]
    return [["name", "x", "y", "finger", "effort"], *rows]


def counted_keys(given: Any) -> Grid | None:
    """Return the table that "3x10" or (3, 10) stands for, or None for all else."""
    if isinstance(given, tuple | list) and all(isinstance(x, int | np.integer) for x in given):
        given = "x".join(map(str, given))
    if not isinstance(given, str) or not re.fullmatch(r"[-\d\sxX\u00d7*,]*", given):
        return None
    if not (size := re.fullmatch(r"\s*3\s*[xX\u00d7*]\s*(1[0-3])\s*", given)):
        raise InputError(
            f"--keyboard: {quoted(given)} should be 3x10, or up to 3x13. For any other, give a "
            "table of name, x, y, finger and effort."
        )
    return Grid.of(usual_keys(int(size[1])), f"keyboard {given}", "the usual block")


@shows_rows
def read_keyboard(whole: Grid) -> Measured:
    """Return each key's effort on the diagonal, and each pair's penalty off it."""
    found = resolve(whole, _KEYS)
    check_size(found.body.shape[0], "keys", whole.source, MOST_KEYS)
    for part in found.taken:
        for i in np.flatnonzero(~found[part].filled[:, 0])[:1]:
            raise InputError(f"{found[part].at(i, 0)}: this key's {part} is missing.")
    names = found.names("name")
    Names(dict.fromkeys(names), "keys").match(names, lambda i: found["name"].at(i, 0))
    points = read_numbers(found.body[:, found.indices("x", "y")])[0].astype(float)
    efforts = read_numbers(found["effort"])[0][:, 0]
    gaps = np.linalg.norm(points - points[:, None], axis=2) + np.diag([np.inf] * len(names))
    for i, j in np.argwhere(gaps == 0)[:1]:
        raise InputError(f"{found['x'].at(j, 0)}: this key is where {quoted(names[i])} is.")
    points = (points - points.min(axis=0)) / np.median(gaps.min(axis=1))
    labels = list(map(loose, found.names("finger")))
    hands = found.names("hand") if "hand" in found else None
    fingers, right = _fingers(points[:, 0], labels, hands)
    thumbs = _thumbs(points[:, 1], fingers, right) | [("thumb" in label) for label in labels]
    own = np.unique(fingers[~thumbs])
    if len(own) > 8:
        named = listing(dict.fromkeys(np.array(found.names("finger"))[~thumbs]), 12)
        found.doubts.append(f"{whole.source} has more than eight fingers besides thumbs: {named}.")
    hands_said = f"{counted(len(own), 'finger')} and {counted(len({*fingers[thumbs]}), 'thumb')}"
    found.tell(f"{counted(len(names), 'key')} for {hands_said}")
    rests = np.array([np.where(fingers == k, efforts, np.inf).argmin() for k in fingers])
    home_row = (np.abs(points[:, 1] - points[rests, 1]) < 0.5) & ~thumbs
    ranks = np.where(thumbs, len(own) + fingers, np.searchsorted(own, fingers))
    costs = _penalties(points, ranks, np.where(thumbs, 2 + fingers, right))
    costs *= (spread := np.ptp(efforts) or np.ptp(_EFFORTS)) / np.ptp(_EFFORTS)
    costs = costs.round() if spread >= np.ptp(_EFFORTS) else costs
    np.fill_diagonal(costs, efforts)
    tell(f"{whole.source}: the cost is each key's effort, and a penalty for each awkward pair.")
    distance = Matrix(narrowed(costs), whole.source, names, names)
    return Measured(Keyboard(points, fingers, home_row), distance)


def _fingers(xs: Array, labels: list[str], hands: list[str] | None) -> tuple[Array, Array]:
    """Number the fingers from left to right, and mask the right hand's keys.

    With no hands given, a name that has keys at both ends is each hand's, and so are the others.
    """
    middle = xs.max() / 2
    if hands is None:
        spans = [np.ptp(xs[np.equal(labels, label)]) for label in set(labels)]
        shared = len(spans) > 2 and max(spans) > 1.5 * middle
        hands = [str(shared and x > middle) for x in xs]
    own = np.unique(
        [f"{loose(x)} {y}" for x, y in zip(hands, labels, strict=True)], return_inverse=True
    )[1]
    centres = np.bincount(own, xs) / np.bincount(own)
    return centres.argsort(kind="stable").argsort()[own], centres[own] > middle


def _thumbs(ys: Array, fingers: Array, right: Array) -> Array:
    """Mask the keys of each hand's fifth finger: one that lies below all its others."""
    thumbs, depths = np.zeros(len(ys), bool), np.bincount(fingers, ys) / np.bincount(fingers)
    for hand in right, ~right:
        *others, lowest = sorted({*fingers[hand]} or {0}, key=depths.__getitem__)
        if len(others) > 3 and depths[lowest] > depths[others[-1]] + 0.9:
            thumbs |= fingers == lowest
    return thumbs


def _penalties(points: Array, fingers: Array, hands: Array) -> Array:
    across, down = (np.abs(axis - axis[:, None]) for axis in points.T)
    between, one_hand = np.abs(fingers - fingers[:, None]), hands == hands[:, None]
    jump = (down > 1.5) * np.where(between == 1, _SCISSORS, _ROW_JUMP)
    reach = one_hand * (jump + _STRETCH * (across > between + 0.6))
    return np.where(
        between == 0, _ONE_FINGER + (_EACH_WIDTH * np.hypot(across, down)).round(), reach
    )
