"""The picture of a seating plan: each table with its guests, clockwise or along one side."""

import math
import textwrap
from collections.abc import Sequence

import altair as alt
import numpy as np

from qaptain.core.arrays import Array, rank_among_equals
from qaptain.kinds.assignment.view.layout_positions import Plan
from qaptain.kinds.assignment.view.scenes.scenes import DOT, MARGIN, Box, Scene, X, Y, labels
from qaptain.report.chart_style import INK, records

MOST_NAMED_SEATS = 1000
_TABLE_WIDTH = 66


def table_scene(names: Sequence[str], seats: Array, box: Box, long: bool) -> Scene:
    """Draw tables, each with so many seats."""
    named = bool(seats.sum() <= MOST_NAMED_SEATS)
    box = box if named else DOT
    tables, pitch = np.repeat(np.arange(len(seats)), seats), box[1] + 4
    rows = seats if long else (seats + 1) // 2
    lengths = np.maximum(rows * pitch - 4, _TABLE_WIDTH)
    cell = np.array([_TABLE_WIDTH + (2 - long) * box[0] + 50, lengths.max() + 40])
    columns = min(max(round(math.sqrt(0.9 * len(seats) * cell[1] / cell[0])), 2), len(seats))
    columns = -(-len(seats) // -(-len(seats) // columns))  # the last row as full as it can be
    centres = np.transpose(np.divmod(np.arange(len(seats)), columns))[:, ::-1] * cell + cell / 2
    far = centres.max(axis=0) + cell / 2 + MARGIN
    centres[:, 0] -= long * box[0] / 2

    seat, own_rows = rank_among_equals(tables), rows[tables]
    right = seat < own_rows
    down = (np.where(right, seat, 2 * own_rows - 1 - seat) - (own_rows - 1) / 2) * pitch
    # The seats follow the table's rounded ends.
    radius = 4 if long else _TABLE_WIDTH / 2
    past = np.maximum(np.abs(down) - box[1] / 2 - (lengths[tables] / 2 - radius), 0)
    edge = _TABLE_WIDTH / 2 - radius + np.sqrt(np.maximum(radius**2 - past**2, 0))
    points = centres[tables] + np.c_[(edge + 6 + box[0] / 2) * np.where(right, 1, -1), down]

    ends = {"x": centres[:, 0], "y": centres[:, 1] - lengths / 2, "y2": centres[:, 1] + lengths / 2}
    texts = ["\n".join(textwrap.wrap(x, 9, max_lines=3, placeholder="\u2026")) for x in names]
    raised = centres - [[0, 6.5 * text.count("\n")] for text in texts]
    backdrop = [
        alt.Chart(records(ends))
        .mark_rect(width=_TABLE_WIDTH, cornerRadius=radius, fill="#f3ead9", stroke="#c9b791")
        .encode(X, Y, y2="y2:Q"),
        labels(raised, texts, fontSize=12, fontWeight="bold", lineBreak="\n", color=INK),
    ]
    tops = np.c_[centres, np.full(len(seats), _TABLE_WIDTH), lengths]
    return Scene(Plan(points.round(1), tables, box, "", far, named, tops), backdrop)
