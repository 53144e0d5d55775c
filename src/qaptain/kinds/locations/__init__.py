"""What assignments and warehouses share, as both have named locations. It is no kind itself."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any

from qaptain.core.inputs import (
    CellSizeInput,
    Input,
    MetricInput,
    MoveCostInput,
    PinInput,
    Table,
    Tables,
    each_objective,
    repeated_rule,
)


class LocationInputs(MetricInput, CellSizeInput, PinInput, MoveCostInput, total=False):
    distance: Annotated[
        Tables,
        replace(
            each_objective("Distances: one table, or one for each flow.", r"distances?"),
            states_site=True,
        ),
    ]
    coordinates: Annotated[
        Table,
        Input(
            "Locations as name, x, y and perhaps capacity; FILE#name,x,y picks columns.",
            sheet=r"coordinates?|coords|locations|rooms|positions",
            states_site=True,
        ),
    ]
    grid: Annotated[
        str | int | Sequence[int] | None,
        Input(
            "Locations in rows and columns, such as 4x5; or 4000 for a line, or 16x16x16.",
            "RxC",
            states_site=True,
            in_json=True,
        ),
    ]
    plan: Annotated[
        Table,
        Input(
            "A floor drawn in cells: # is a wall, a name a location, a blank floor.",
            sheet=r"(floor ?)?plan",
            states_site=True,
        ),
    ]
    corridors: Annotated[
        Table,
        Input(
            "Corridors, lifts and stairs as from, to and length.",
            in_python="With ``coordinates``, those are the locations, and other names junctions.",
            sheet=r"corridors?",
            states_site=True,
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
