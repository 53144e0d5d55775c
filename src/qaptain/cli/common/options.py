"""Options that several verbs share."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from qaptain.core.errors import InputError, either
from qaptain.core.given.flag_values import Texts, named_numbers, weights_of
from qaptain.core.inputs import DECLARED, ReadingInputs, inputs_of, keywords_of
from qaptain.kinds import all_extensions

if TYPE_CHECKING:
    from qaptain.core.given.units import Units
    from qaptain.core.problem import BaseProblem
    from qaptain.core.results import Choice, Front
    from qaptain.tables.benchmarks.catalog import Instance
    from qaptain.tables.roles.table_reader import TableReader


_SAME_INSTANCE = {
    "decimal",
    "encoding",
    "exact_names",
    "third_matrix",
    "max_moved",
    "unit",
    "per",
    "price",
}


def option(text: str, metavar: str | None = None, *flags: str, **more: Any) -> Any:
    """Declare an option."""
    return typer.Option(..., *flags, help=text, metavar=metavar, **more)


Json = Annotated[bool, option("Print one JSON object.", None, "--json")]
Certify = Annotated[
    float | None,
    option("Then spend this long on the bound, to see how good the layout is.", "SECONDS"),
]
Checkpoint = Annotated[str | None, option("Save the search here, and resume from it.", "FILE")]
TimeLimit = Annotated[
    float | None,
    option("With no limit, the search stops by itself.", "SECONDS", "--time-limit", "-t"),
]
Seed = Annotated[int | None, option("By default one is drawn and reported.", "N")]
Cluster = Annotated[str | None, option("Run on this Dask scheduler.", "ADDRESS")]
Runs = Annotated[int, option("Runs of each method on each instance.", "N", min=1)]
Jobs = Annotated[
    int | None, option("Runs at a time. By default, as many as the cores hold.", "N", min=1)
]
References = Annotated[
    str | None, option("A folder of reference fronts, NAME.PO or NAME.best.", "FOLDER")
]


Outputs = Annotated[
    Texts, option(f"Save as {either(all_extensions())}. May repeat.", "FILE", "-o", "--output")
]


class ProblemOptions:
    """The flags that state a problem: one for each declared input."""

    def __init__(self, **values: Any) -> None:
        stated = {name: value for name, value in values.items() if value is not False}
        self.given = {name: value for name, value in stated.items() if value not in (None, [])}

    @staticmethod
    def parameters() -> list[inspect.Parameter]:
        """Return the flags, as Typer takes them. Those about reading come last."""
        parameters = []
        for name in sorted(DECLARED, key=inputs_of(ReadingInputs).__contains__):
            each, switch = DECLARED[name], DECLARED[name].takes is bool
            flag = option(each.help, each.metavar, *(each.flags or [each.flag]))
            annotation = Annotated[bool if switch else each.takes | None, flag]  # type: ignore[valid-type]
            options = {"default": False if switch else None, "annotation": annotation}
            parameters.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, **options))
        return parameters

    @property
    def suffice(self) -> bool:
        """Whether the flags state a problem by themselves, so that no problem's file is needed."""
        return any(DECLARED[name].states_problem for name in self.given)

    def units(self, saved: "Units") -> "Units":
        """Return a saved result's units, with those of the flags in their place."""
        keywords = keywords_of(self.given)
        return saved.checked(*(keywords.get(name, x) for name, x in saved._asdict().items()))

    @property
    def tables(self) -> "TableReader":
        """A reader for other files, with the user's decimal mark, encoding and the like."""
        from qaptain.tables.roles.table_reader import TableReader

        return TableReader.of(keywords_of(self.given))

    def inputs(self) -> list[str]:
        """Return every value that may name a file, which no output may replace."""
        listed = (x if isinstance(x, list | tuple) else [x] for x in self.given.values())
        return [text for texts in listed for text in texts if isinstance(text, str)]

    def read(self, verb: str, path: str | None, *layouts: str | None) -> "BaseProblem":
        """Read the problem. The ``layouts`` that will be read next may add facilities to it."""
        from qaptain.api.projects.project_file import ProjectFile, is_project
        from qaptain.api.read import read_for

        named = [layout for layout in layouts if layout]
        if path is not None and is_project(path):
            from qaptain.api.projects.setups import read_setup

            project = ProjectFile(path)
            return read_setup(project, project.head().document["setup"], verb, self.given, named)
        if path is None and not self.suffice:
            flags = either(each.flag for each in DECLARED.values() if each.states_problem)
            raise InputError(
                f"Name a problem's file, or give {flags}. To see an example, run: qaptain demo"
            )
        return read_for(verb, path, keywords_of(self.given), named)

    def read_starts(self, start: str | None, path: str | None, problem: "BaseProblem") -> Any:
        """Return the layouts that are named, or else those of the problem's workbook, or None."""
        from qaptain.api.read import read_starts

        starts = read_starts(start, path, problem, self.tables)
        if starts is None and "move_cost" in self.given:
            raise InputError("--move-cost counts moves away from a layout. Give that as --start.")
        return starts

    def known_instance(self, path: str | None) -> "Instance | None":
        """Return the catalog's entry, unless a flag has made it another problem."""
        from qaptain.tables.benchmarks.catalog import identify, locate

        plain = set(self.given) <= _SAME_INSTANCE
        return identify(locate(path)) if path and plain else None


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

    @classmethod
    def parameters(cls) -> list[inspect.Parameter]:
        """Return the flags, as Typer takes them."""
        return list(inspect.signature(cls).parameters.values())

    def checked(self, objectives: tuple[Any, ...]) -> tuple[Any, Any]:
        """Return the weights and the limits, or say what is wrong with them."""
        from qaptain.core.arguments import checked_weights
        from qaptain.core.names import Names

        if len(objectives) == 1 and (self.pick_weights or self.limit):
            raise InputError(
                "--pick-weights and --limit choose from a front, but this gives one solution."
            )
        weights = weights_of(self.pick_weights, "--pick-weights")
        names = Names(objectives, "objectives")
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
    """Spell out a verb's groups of options, so that Typer sees each of their flags."""
    groups, parameters = {}, list[inspect.Parameter]()
    for name, parameter in inspect.signature(verb).parameters.items():
        if parameter.annotation in (ProblemOptions, PickOptions):
            own = parameter.annotation.parameters()
            groups[name] = parameter.annotation, [flag.name for flag in own]
            parameters += own
        else:
            parameters.append(parameter)

    @functools.wraps(verb)
    def flat(**values: Any) -> None:
        for name, (group, flags) in groups.items():
            values[name] = group(**{flag: values.pop(flag) for flag in flags})
        verb(**values)

    if not groups:
        return verb
    flat.__signature__ = inspect.Signature([p.replace(kind=p.KEYWORD_ONLY) for p in parameters])  # type: ignore[attr-defined]
    flat.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return flat
