"""Items in a warehouse's slots, judged by the tours that pickers walk."""

from typing import Annotated, Any, SupportsFloat

from qaptain.core.inputs import FacilityInput, Input, ReadingInputs, Table, UnitInputs
from qaptain.kinds.kind import DATA, PICTURES, Kind
from qaptain.kinds.locations import LocationInputs


class SlottingInputs(ReadingInputs, UnitInputs, FacilityInput, LocationInputs, total=False):
    orders: Annotated[
        Table,
        Input(
            "Slot a warehouse for these orders: an order and an item on each row, or an order's "
            "items.",
            sheet=r"orders",
            states_problem=True,
        ),
    ]
    items: Annotated[
        Table,
        Input(
            "Items that need a slot, ordered or not, with columns such as needs and move cost.",
            sheet=r"items",
        ),
    ]
    racks: Annotated[
        Any,
        Input(
            "A warehouse's aisles and bays, such as 16x48, or with levels 16x48x3; or a table "
            "of slots with name, aisle, bay, side and level.",
            "AxB|FILE",
            in_python="It also takes the numbers.",
            sheet=r"racks",
            states_site=True,
        ),
    ]
    warehouse: Annotated[
        Table,
        Input(
            "A table of settings: aisles, bays, levels, and those of the next five flags.",
            sheet=r"warehouse",
        ),
    ]
    aisle_pitch: Annotated[
        SupportsFloat | None, Input("In racks, from one aisle to the next (3).", "LENGTH", float)
    ]
    bay_length: Annotated[
        SupportsFloat | None, Input("In racks, from one bay to the next (1).", "LENGTH", float)
    ]
    routing: Annotated[
        str | None,
        Input("How pickers go: shortest (the default), s-shape, return or sequence.", "NAME"),
    ]
    depot: Annotated[
        str | int | None, Input("Without racks, the location where tours start and end.", "NAME")
    ]
    hold_out: Annotated[
        SupportsFloat | None,
        Input(
            "Keep this last share of the orders from the search, to judge it on. "
            "The command's default is 0.2 from 1,000 orders.",
            "SHARE",
            float,
        ),
    ]


KIND = Kind(
    name="slotting",
    noun="a warehouse",
    problem="model.problem:SlottingProblem",
    solver="solver:SlottingSolver",
    reader="files.read:SlottingReader",
    view="view.view:SlottingView",
    inputs=SlottingInputs,
    asked_with="--orders",
    options=("max_moved", "budget"),
    extensions=(".html", *DATA, *PICTURES),
    templates={"warehouse": "template"},
    warm_ups=("slotting",),
)
