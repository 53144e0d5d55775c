"""Options that several verbs share, and the small syntaxes that they use."""

import functools
import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Annotated, Any

import typer

from qaptain.core.errors import InputError, quoted

if TYPE_CHECKING:
    from qaptain.core.results import Choice, Front
    from qaptain.kinds.assignment.model.problem import Problem
    from qaptain.kinds.rectangles.model import RectangleProblem


def option(text: str, metavar: str | None = None, *flags: str, **more: Any) -> Any:
    """Declare an option."""
    return typer.Option(..., *flags, help=text, metavar=metavar, **more)


Texts = list[str] | None
Outputs = Annotated[
    Texts,
    option(
        "Save as .html, .xlsx, .csv, .json, .png, .svg, .pdf, .dxf, .sln or .PO. May repeat.",
        "FILE",
        "-o",
        "--output",
    ),
]
Json = Annotated[bool, option("Print one JSON object.", None, "--json")]
Certify = Annotated[
    float | None,
    option("Then spend this long on the bound, to see how good the layout is.", "SECONDS"),
]
Cluster = Annotated[str | None, option("Run on this Dask scheduler.", "ADDRESS")]
Runs = Annotated[int, option("Runs of each method on each instance.", "N", min=1)]
Jobs = Annotated[
    int | None, option("Runs at a time. By default, as many as the cores hold.", "N", min=1)
]
References = Annotated[
    str | None, option("A folder of reference fronts, NAME.PO or NAME.best.", "FOLDER")
]


@dataclass
class ProblemOptions:
    """The flags that state a problem."""

    flow: Annotated[
        Texts,
        option(
            "A matrix or list of flows; FILE#from,to,value picks columns. One for each objective.",
            "FILE",
        ),
    ] = None
    routes: Annotated[
        Texts, option("Flows from products with their steps, or from a log of events.", "FILE")
    ] = None
    groups: Annotated[
        Texts, option("Flows from order lines or teams: 1 for each pair in a group.", "FILE")
    ] = None
    unit_cost: Annotated[
        Texts, option("Rates that multiply the flows: one table, or one for each.", "FILE")
    ] = None
    distance: Annotated[Texts, option("Distances: one table, or one for each flow.", "FILE")] = None
    coordinates: Annotated[
        str | None,
        option(
            "Locations as name, x, y and perhaps capacity; FILE#name,x,y picks columns.", "FILE"
        ),
    ] = None
    grid: Annotated[str | None, option("Locations in rows and columns, such as 4x5.", "RxC")] = None
    metric: Annotated[
        str | None, option("manhattan (the default), euclidean, chebyshev or great-circle.", "NAME")
    ] = None
    plan: Annotated[
        str | None,
        option("A floor drawn in cells: # is a wall, a name a location, a blank floor.", "FILE"),
    ] = None
    cell_size: Annotated[float | None, option("The side of a plan's cell (1).", "LENGTH")] = None
    corridors: Annotated[
        str | None, option("Corridors, lifts and stairs as from, to and length.", "FILE")
    ] = None
    tables: Annotated[
        str | None, option("15x8 for 15 tables of 8 seats, or names and seats.", "NxSEATS|FILE")
    ] = None
    placement_cost: Annotated[
        Texts, option("A cost for each facility on each location.", "FILE")
    ] = None
    fix: Annotated[
        Texts, option("Pin FACILITY=LOCATION, or those in a table. May repeat.", "PAIR|FILE")
    ] = None
    forbid: Annotated[
        Texts, option("Ban FACILITY=LOCATION, or those in a table. May repeat.", "PAIR|FILE")
    ] = None
    capacities: Annotated[
        str | None, option("How many each location holds: a number or a table.", "N|FILE")
    ] = None
    facilities: Annotated[
        str | None,
        option("A table of names, with any of size, needs, move cost, area and length.", "FILE"),
    ] = None
    move_cost: Annotated[
        str | None, option("What it costs to move a facility from its place in the start.", "COST")
    ] = None
    together: Annotated[
        Texts, option("Keep A,B,C on one location, or those in a table. May repeat.", "A,B|FILE")
    ] = None
    apart: Annotated[
        Texts, option("Keep A,B on different locations, or A,B=15 at least 15 apart.", "A,B|FILE")
    ] = None
    near: Annotated[
        Texts, option("Keep A,B=10 at most 10 apart, or those in a table.", "A,B=D|FILE")
    ] = None
    building: Annotated[
        str | None, option("Lay out departments by area, in a building such as 40x25.", "WxH")
    ] = None
    max_aspect: Annotated[
        str | None, option("The most that a department's long side may be over its short one.", "X")
    ] = None
    min_side: Annotated[str | None, option("The least side of a department.", "LENGTH")] = None
    rows: Annotated[
        int | None, option("Stand machines side by side, by length, in this many rows.", "N")
    ] = None
    maximize: Annotated[
        bool, option("Seek the highest total.", None, "--maximize", "--maximise")
    ] = False
    ratings: Annotated[
        Texts, option("Values for a relationship chart, such as A=16,X=-8.", "VALUES")
    ] = None
    decimal: Annotated[
        str | None, option("The decimal mark, where it is in doubt.", "point|comma")
    ] = None
    encoding: Annotated[
        str | None, option("The code page of files that are not UTF-8, such as cp1250.", "NAME")
    ] = None
    exact_names: Annotated[
        bool,
        option(
            "In a list, keep names apart that differ only in case or spaces.", None, "--exact-names"
        ),
    ] = False
    third_matrix: Annotated[
        str | None, option("What a .dat file's third matrix is.", "flow|cost")
    ] = None

    @property
    def has_flows(self) -> bool:
        """Whether the flags give flows, so that no problem's file is needed."""
        return bool(self.flow or self.routes or self.groups)

    def inputs(self) -> list[str]:
        """Return every value that may name a file, which no output may replace."""
        values = (getattr(self, field.name) for field in fields(self))
        listed = (value if isinstance(value, list | tuple) else [value] for value in values)
        return [text for texts in listed for text in texts if isinstance(text, str)]

    def check_start(self, has_start: bool) -> None:
        """Refuse a price for moving if there is nothing to move from."""
        if self.move_cost is not None and not has_start:
            raise InputError("--move-cost counts moves away from a layout. Give that as --start.")

    def read(self, path: str | None) -> "Problem | RectangleProblem":
        """Read the problem."""
        from qaptain.api.read import read

        if path is None and not self.has_flows:
            raise InputError(
                "Name a problem's file, or give --flow, --routes or --groups. "
                "To see an example, run: qaptain demo"
            )
        given = {field.name: getattr(self, field.name) for field in fields(self)}
        given |= {
            "fixed": given.pop("fix"),
            "forbidden": given.pop("forbid"),
            "maximize": self.maximize or None,
        }
        given["ratings"] = named_numbers(self.ratings, "--ratings")
        if self.move_cost is not None:
            given["move_cost"] = number(self.move_cost, "--move-cost")
        return read(path, **given)


@dataclass
class PickOptions:
    """The flags that choose a point of a front."""

    pick_weights: Annotated[
        str | None, option("From a front, show the best under these weights, not the knee.", "W,W")
    ] = None
    limit: Annotated[
        Texts,
        option("From a front, choose only among points within this. May repeat.", "OBJECTIVE=COST"),
    ] = None

    def checked(self, objectives: tuple[Any, ...]) -> tuple[Any, Any]:
        """Return the weights and the limits, or say what is wrong with them."""
        from qaptain.core.names import Names
        from qaptain.core.weights import checked_weights

        if len(objectives) == 1 and (self.pick_weights or self.limit):
            raise InputError(
                "--pick-weights and --limit choose from a front, but this gives one solution."
            )
        weights, names = (
            weights_of(self.pick_weights, "--pick-weights"),
            Names(objectives, "objectives"),
        )
        limits = {}
        for name, value in named_numbers(self.limit, "--limit").items():
            by_number = (
                name.isdecimal() and not names.candidates(name) and 1 <= int(name) <= len(names)
            )
            limits[int(name) - 1 if by_number else names.find(name, "--limit")] = value
        return None if weights is None else checked_weights(weights, objectives), [
            limits.get(m) for m in range(len(names))
        ]

    def pick(self, front: "Front") -> "Choice":
        """Choose the point."""
        weights, limits = self.checked(front.objectives)
        return front.pick(weights, limits=limits)


def grouped(verb: Callable[..., None]) -> Callable[..., None]:
    """Let a verb take a dataclass of options, whose fields become its flags."""
    groups, parameters = {}, list[inspect.Parameter]()
    for name, parameter in inspect.signature(verb).parameters.items():
        if parameter.annotation in (ProblemOptions, PickOptions):
            groups[name] = parameter.annotation
            parameters += inspect.signature(parameter.annotation).parameters.values()
        else:
            parameters.append(parameter)

    @functools.wraps(verb)
    def flat(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(**{field.name: values.pop(field.name) for field in fields(group)})
        verb(**values)

    flat.__signature__ = inspect.Signature([p.replace(kind=p.KEYWORD_ONLY) for p in parameters])  # type: ignore[attr-defined]
    flat.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return flat


def number(text: str, flag: str) -> int | float:
    """Read a number, exactly if it is whole. Thousands may be grouped as qaptain prints them."""
    plain = (
        text.replace(",", "") if re.fullmatch(r"\s*-?\d{1,3}(,\d{3})+(\.\d*)?\s*", text) else text
    )
    try:
        return int(plain) if re.fullmatch(r"\s*[-+]?\d+\s*", plain) else float(plain)
    except ValueError:
        raise InputError(f"{flag}: {quoted(text)} is not a number.") from None


def pairs(texts: Texts, flag: str) -> dict[str, str]:
    """Read NAME=VALUE, from repeated flags or with commas between."""
    found = {}
    for text in texts or ():
        for item in re.split(r",(?=[^,]*=)", text) if text.count("=") > 1 else [text]:
            name, _, value = item.rpartition("=")
            if not name:
                raise InputError(f"{flag}: {quoted(item)} should be NAME=VALUE.")
            found[name.strip()] = value.strip()
    return found


def named_numbers(texts: Texts, flag: str) -> dict[str, int | float]:
    """Read NAME=NUMBER."""
    return {name: number(value, flag) for name, value in pairs(texts, flag).items()}


def weights_of(text: str | None, flag: str) -> Any:
    """Read "2,1", or "patients=2,staff=1"."""
    if text is None:
        return None
    if "=" in text:
        return named_numbers([text], flag)
    return [number(part, flag) for part in re.split(r"[,;:\s]+", text.strip())]
