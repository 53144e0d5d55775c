"""The inputs of a problem with locations."""

from collections.abc import Sequence
from typing import Annotated, Any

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
        Input("15x8 for 15 tables of 8 seats, or names and seats.", "NxSEATS|FILE", sheet="tables"),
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
    maximize: Annotated[
        bool | Sequence[bool] | None,
        Input("Seek the highest total.", None, bool, flags=("--maximize", "--maximise")),
    ]
    third_matrix: Annotated[str | None, Input("What a .dat file's third matrix is.", "flow|cost")]
