"""The inputs of a problem with locations."""

from collections.abc import Sequence
from typing import Annotated, Any

from qaptain.core.inputs import (
    CellSizeInput,
    FlowInputs,
    Input,
    MetricInput,
    MoveCostInput,
    PinInput,
    SpacingInputs,
    Table,
    Tables,
    each_objective,
    repeated_rule,
)


class AssignmentInputs(
    FlowInputs, MetricInput, CellSizeInput, PinInput, MoveCostInput, SpacingInputs, total=False
):
    distance: Annotated[
        Tables, each_objective("Distances: one table, or one for each flow.", r"distances?")
    ]
    coordinates: Annotated[
        Table,
        Input(
            "Locations as name, x, y and perhaps capacity; FILE#name,x,y picks columns.",
            sheet=r"coordinates?|coords|locations|rooms|positions",
        ),
    ]
    grid: Annotated[
        str | int | Sequence[int] | None,
        Input(
            "Locations in rows and columns, such as 4x5; or 4000 for a line, or 16x16x16.",
            "RxC",
            in_json=True,
        ),
    ]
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
    plan: Annotated[
        Table,
        Input(
            "A floor drawn in cells: # is a wall, a name a location, a blank floor.",
            sheet=r"(floor ?)?plan",
        ),
    ]
    corridors: Annotated[
        Table,
        Input(
            "Corridors, lifts and stairs as from, to and length.",
            in_python="With ``coordinates``, those are the locations, and other names junctions.",
            sheet=r"corridors?",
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
    forbidden: Annotated[
        Any,
        repeated_rule(
            "Ban FACILITY=LOCATION, or those in a table.",
            "PAIR|FILE",
            r"forbidden|forbid|bans?|banned",
            "--forbid",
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
