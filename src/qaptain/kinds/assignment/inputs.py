"""The inputs of a problem with locations."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any

from qaptain.core.given.flag_values import number
from qaptain.core.inputs import (
    FlowInputs,
    Input,
    SpacingInputs,
    Table,
    Tables,
    each_objective,
    repeated_rule,
)
from qaptain.kinds.locations import LocationInputs


class AssignmentInputs(FlowInputs, LocationInputs, SpacingInputs, total=False):
    torus: Annotated[
        str | int | Sequence[int] | None,
        Input(
            "A grid whose opposite ends are neighbours, such as 16x16x16.", "AxBxC", in_json=True
        ),
    ]
    hierarchy: Annotated[
        str | tuple[Sequence[int], Sequence[float]] | None,
        Input(
            "Parts of parts, and each level's distance, the top first: 16x16x16=100,10,1.",
            "AxB=D,D",
            in_python="Or the two lists.",
            in_json=True,
        ),
    ]
    tables: Annotated[
        Table,
        Input(
            "15x8 for 15 tables of 8 seats, or names and seats.",
            "NxSEATS|FILE",
            sheet="tables",
            states_site=True,
        ),
    ]
    placement_cost: Annotated[
        Tables,
        each_objective(
            "A cost for each facility on each location.",
            r"placement ?costs?|placements?|rents?|linear ?costs?",
        ),
    ]
    capacities: Annotated[
        Any,
        Input(
            "How many each location holds: a number or a table.",
            "N|FILE",
            sheet=r"capacity|capacities",
        ),
    ]
    together: Annotated[
        Any,
        repeated_rule(
            "Keep A,B,C on one location, or those in a table.", "A,B|FILE", r"(keep )?together"
        ),
    ]
    beside: Annotated[
        Any,
        replace(
            repeated_rule("Seat A,B side by side, or those in a table.", "A,B|FILE", "beside"),
            may_stray=True,
        ),
    ]
    at_least: Annotated[
        Any,
        Input(
            "The fewest at a table, or on a location, that is not empty.",
            "N",
            parse=number,
            setting=True,
        ),
    ]
    at_most: Annotated[
        Any,
        Input(
            "At most so many with one value in a column of --facilities share a location. "
            "May repeat.",
            "COLUMN=N",
            list[str],
            in_python="It also takes a mapping, or what the problem's class does.",
            setting=True,
        ),
    ]
    shape: Annotated[
        str | None,
        Input("Put each table's guests in order, for this shape.", "round|long", setting=True),
    ]
    text: Annotated[
        Any,
        Input(
            "Flows from plain text: its letters and their pairs. One for each objective.",
            takes=list[str],
            in_python="A string with a line break in it is the text itself.",
            sheet="text",
            may_stray=True,
            states_problem=True,
        ),
    ]
    keyboard: Annotated[
        Table,
        Input(
            "Keys for ten fingers: 3x10, or a table of name, x, y, finger and effort.",
            "3x10|FILE",
            sheet="keyboard",
            states_site=True,
            may_stray=True,
        ),
    ]
    versus_moves: Annotated[
        bool | None,
        Input(
            "Find the best layout for each number of moves, or each price.",
            None,
            bool,
            setting=True,
        ),
    ]
    maximize: Annotated[
        bool | Sequence[bool] | None,
        Input("Seek the highest total.", None, bool, flags=("--maximize", "--maximise")),
    ]
    third_matrix: Annotated[str | None, Input("What a .dat file's third matrix is.", "flow|cost")]
