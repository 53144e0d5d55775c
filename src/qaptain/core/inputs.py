"""How an input of a problem is declared, and the inputs that several kinds share.

An input is a field of a ``TypedDict``. The field's name and type are those of the keyword of
``read``, and its ``Input`` gives the flag, the help, the sheet and the key in JSON. Nothing here
imports NumPy, since ``--help`` needs all of it.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, SupportsFloat, SupportsIndex, TypedDict, get_args

from qaptain.core.given.flag_values import named_numbers, number

Table = Any
"""A file, a DataFrame, or a list of rows."""

Tables = Any
"""A table, or a list or a mapping with one for each objective."""


@dataclass(frozen=True)
class Input:
    """All but the name and the type of an input."""

    help: str
    metavar: str | None = "FILE"
    takes: Any = str  # the type of the flag's value. A list[str] may repeat.
    # Turns the flag's value into the keyword's. It also gets the flag's name, for messages.
    parse: Callable[[Any, str], Any] | None = None
    flags: tuple[str, ...] = ()  # if they are not just the name, with hyphens
    in_python: str = ""  # what the keyword takes besides the flag's value
    default: Any = None
    sheet: str = ""  # a pattern for the names of the sheets that hold it
    titled: bool = False  # a sheet's name may also name an objective, as in "Flow staff"
    in_json: bool = False  # its name is a key of a problem's JSON, with or without an s
    setting: bool | str = False  # it may be a row of the sheet Settings. A pattern adds spellings.
    may_stray: bool = False  # in another kind's workbook, a sheet so named is a mere note
    states_problem: bool = False  # with it, the command needs no problem's file
    is_rule: bool = False
    states_site: bool = False  # it says where things can go
    label: str = ""  # in a form, if that is not just the name
    name: str = ""
    annotation: Any = Any

    @property
    def flag(self) -> str:
        """The flag that messages name."""
        return self.flags[0] if self.flags else "--" + self.name.replace("_", "-")

    @property
    def title(self) -> str:
        """What a form calls it."""
        return self.label or self.name.replace("_", " ").capitalize()

    @property
    def repeats(self) -> bool:
        """Whether it may be given many times."""
        return self.takes == list[str]


def each_objective(help: str, sheet: str, titled: bool = True, flows: bool = False) -> Input:
    """Declare an input that may have a table for each objective."""
    return Input(
        help, "FILE", list[str], sheet=sheet, titled=titled, in_json=True, states_problem=flows
    )


def repeated_rule(help: str, metavar: str, sheet: str, *flags: str) -> Input:
    """Declare a rule, which is a text or a table, and may be given many times."""
    also = "It also takes what the problem's class does, and a list may mix files and texts."
    text = f"{help} May repeat."
    return Input(text, metavar, list[str], flags=flags, in_python=also, sheet=sheet, is_rule=True)


def inputs_of(declaration: type) -> dict[str, Input]:
    """Return the inputs of a ``TypedDict``, by name."""
    fields = {name: get_args(field) for name, field in declaration.__annotations__.items()}
    return {
        name: replace(own, name=name, annotation=annotation)
        for name, (annotation, own) in fields.items()
    }


DECLARED: dict[str, Input] = {}
"""The inputs of every kind of problem. The registry of kinds fills it."""


def keywords_of(flags: Mapping[str, Any]) -> dict[str, Any]:
    """Turn the values of flags into those of the keywords of ``read``."""
    return {
        name: parse(value, DECLARED[name].flag) if (parse := DECLARED[name].parse) else value
        for name, value in flags.items()
    }


class ReadingInputs(TypedDict, total=False):
    """How any file is read."""

    ratings: Annotated[
        Mapping[str, float] | None,
        Input(
            "Values for a relationship chart, such as A=16,X=-8.",
            "VALUES",
            list[str],
            named_numbers,
            in_python="A mapping from letters.",
        ),
    ]
    decimal: Annotated[str | None, Input("The decimal mark, where it is in doubt.", "point|comma")]
    encoding: Annotated[
        str | None, Input("The code page of files that are not UTF-8, such as cp1250.", "NAME")
    ]
    exact_names: Annotated[
        bool,
        Input(
            "In a list, keep names apart that differ only in case or spaces.",
            None,
            bool,
            default=False,
        ),
    ]


class UnitInputs(TypedDict, total=False):
    """What a cost means to its reader."""

    unit: Annotated[
        str | None, Input("What flow times distance is in, such as m.", "WORD", setting=True)
    ]
    per: Annotated[
        str | None,
        Input(
            "The time that the flows cover, such as week.", "WORD", setting="period", label="Period"
        ),
    ]
    price: Annotated[
        SupportsFloat | None,
        Input(
            "What each unit of flow times distance costs, to show savings as money.",
            "X",
            parse=number,
            setting="price (per|of|for) .*",
        ),
    ]
    settings: Annotated[
        Table,
        Input("A table of names and values, such as unit, price and budget.", sheet="settings"),
    ]


class FacilityInput(TypedDict, total=False):
    """What is known of each facility."""

    facilities: Annotated[
        Table,
        Input(
            "A table of names, with columns such as size, needs, move cost, area and length.",
            sheet=r"facilit(y|ies)",
        ),
    ]


class FlowInputs(ReadingInputs, UnitInputs, FacilityInput, total=False):
    """The flows between facilities."""

    flow: Annotated[
        Tables,
        each_objective(
            "A matrix or list of flows; FILE#from,to,value picks columns. One for each objective.",
            r"flows?|from ?to|relationships?|closeness|trips",
            flows=True,
        ),
    ]
    routes: Annotated[
        Tables,
        each_objective(
            "Flows from products with their steps, or from a log of events.",
            r"routes?|routings?|event ?log",
            titled=False,
            flows=True,
        ),
    ]
    groups: Annotated[
        Tables,
        each_objective(
            "Flows from teams, families or order lines: 1 for each pair in a group.",
            r"groups|order ?lines",
            titled=False,
            flows=True,
        ),
    ]
    unit_cost: Annotated[
        Tables,
        each_objective(
            "Rates that multiply the flows: one table, or one for each.", r"unit ?costs?"
        ),
    ]


class MetricInput(TypedDict, total=False):
    """How far apart two points are."""

    metric: Annotated[
        str | None, Input("manhattan (the default), euclidean, chebyshev or great-circle.", "NAME")
    ]


class CellSizeInput(TypedDict, total=False):
    """The scale of a drawing."""

    cell_size: Annotated[
        SupportsFloat | None, Input("The side of a drawn plan's cell (1).", "LENGTH", float)
    ]


class PinInput(TypedDict, total=False):
    """The facilities that cannot move."""

    fixed: Annotated[
        Any,
        repeated_rule(
            "Pin FACILITY=LOCATION, or those in a table. In a row, the place is a number or last; "
            'among several, "row 2 place 1". '
            "On a floor it is X,Y,WIDTH,HEIGHT, and a name alone keeps its place in the start.",
            "PAIR|FILE",
            r"fixed|fix|pins?|pinned",
            "--fix",
        ),
    ]


class MoveCostInput(TypedDict, total=False):
    """The price of a change, and the limits on it."""

    move_cost: Annotated[
        SupportsFloat | None,
        Input(
            "What it costs to move a facility from its place in the start.",
            "COST",
            parse=number,
            in_json=True,
            setting="(move|moving) costs?|cost (per|of a) move",
        ),
    ]
    max_moved: Annotated[
        SupportsIndex | None,
        Input(
            "Move at most this many facilities from the start.",
            "K",
            int,
            setting=True,
            label="Most moves",
        ),
    ]
    budget: Annotated[
        SupportsFloat | None,
        Input("Spend at most this on move costs.", "COST", parse=number, setting=True),
    ]


class SpacingInputs(TypedDict, total=False):
    """Bounds on the distance between facilities."""

    apart: Annotated[
        Any,
        repeated_rule(
            "Keep A,B on different locations, or A,B=15 at least 15 apart.",
            "A,B[=D]|FILE",
            r"(keep )?apart",
        ),
    ]
    near: Annotated[
        Any,
        repeated_rule(
            "Keep A,B=10 at most 10 apart, or those in a table.", "A,B=D|FILE", r"(keep )?near"
        ),
    ]
