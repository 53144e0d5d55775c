"""The inputs of a problem with locations."""

from collections.abc import Sequence
from typing import Annotated, Any, SupportsFloat

from qaptain.core.flag_values import number
from qaptain.core.inputs import FlowInputs, Input, MetricInput, Table, Tables, each_objective

_AS_FOR_PROBLEM = "It also takes what ``Problem`` does, and a list may mix files and texts."


def _rule(help: str, metavar: str, sheet: str, *flags: str) -> Input:
    text = f"{help} May repeat."
    return Input(text, metavar, list[str], flags=flags, in_python=_AS_FOR_PROBLEM, sheet=sheet)


class AssignmentInputs(FlowInputs, MetricInput, total=False):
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
        str | tuple[int, int] | None, Input("Locations in rows and columns, such as 4x5.", "RxC")
    ]
    plan: Annotated[
        Table,
        Input(
            "A floor drawn in cells: # is a wall, a name a location, a blank floor.",
            sheet=r"(floor ?)?plan",
        ),
    ]
    cell_size: Annotated[
        SupportsFloat | None, Input("The side of a plan's cell (1).", "LENGTH", float)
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
    fixed: Annotated[
        Any,
        _rule(
            "Pin FACILITY=LOCATION, or those in a table.",
            "PAIR|FILE",
            r"fixed|fix|pins?|pinned",
            "--fix",
        ),
    ]
    forbidden: Annotated[
        Any,
        _rule(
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
    move_cost: Annotated[
        SupportsFloat | None,
        Input(
            "What it costs to move a facility from its place in the start.",
            "COST",
            parse=number,
            in_json=True,
        ),
    ]
    together: Annotated[
        Any,
        _rule("Keep A,B,C on one location, or those in a table.", "A,B|FILE", r"(keep )?together"),
    ]
    apart: Annotated[
        Any,
        _rule(
            "Keep A,B on different locations, or A,B=15 at least 15 apart.",
            "A,B|FILE",
            r"(keep )?apart",
        ),
    ]
    near: Annotated[
        Any,
        _rule("Keep A,B=10 at most 10 apart, or those in a table.", "A,B=D|FILE", r"(keep )?near"),
    ]
    maximize: Annotated[
        bool | Sequence[bool] | None,
        Input("Seek the highest total.", None, bool, flags=("--maximize", "--maximise")),
    ]
    third_matrix: Annotated[str | None, Input("What a .dat file's third matrix is.", "flow|cost")]
