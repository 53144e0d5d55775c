"""The contract between a method and the search that runs it."""

import dataclasses
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Self

from qaptain.arrays import Array
from qaptain.errors import InputError, quoted, suggestion

if TYPE_CHECKING:
    from qaptain.search.qap.colony import Colony
    from qaptain.search.qap.task import Task

State = dict[str, Array]


def parameter(
    default: Any, low: float = 0, high: float = 10**9, choices: tuple[str, ...] = ()
) -> Any:
    """Declare a method's parameter, with the values that it may take."""
    return dataclasses.field(default=default, metadata={"range": (low, high), "choices": choices})


def default_seconds(task: "Task") -> float:
    """Return about how long a search with no limit should take."""
    n, active = task.size, task.model.active
    seconds = min(2 * max(math.sqrt(active * (2 * n - active)) / 30, 1) ** 2.25, 60)
    return min(seconds, 300 * math.perm(n, min(active, 12)) * task.move_seconds)


@dataclass(frozen=True)
class Method:
    """A search method: a frozen dataclass of its parameters that advances a state by rounds.

    A subclass sets ``name`` and writes ``start`` and ``advance``. Limits, seeds,
    threads, progress, checkpoints and clusters are handled around it.
    """

    name: ClassVar[str] = "custom"
    several_objectives: ClassVar[bool] = False
    honours_restrictions: ClassVar[bool] = False
    """Whether it can keep to bans and to a limit on moves. If not, it refuses them."""

    _rearranges: ClassVar[bool] = False  # facilities and locations may trade roles
    _all_cores: ClassVar[bool] = False

    def start(self, colony: "Colony") -> State:
        """Return a new state: a dict of NumPy arrays, which is all that a checkpoint keeps."""
        raise NotImplementedError

    def advance(self, colony: "Colony", state: State) -> None:
        """Run one short round, changing ``state`` and offering what it finds to the colony."""
        raise NotImplementedError

    def round_seconds(self, task: "Task") -> float:
        """Estimate a round's time, from the task alone so that runs can be repeated."""
        return 0.005

    def default_iterations(self, task: "Task") -> int:
        """Return the number of rounds to run when the user sets no limit."""
        return math.ceil(default_seconds(task) / self.round_seconds(task))

    def _batch(self, task: "Task") -> int:
        """Return the most rounds to pass to ``_advance_by`` at once."""
        return 1

    def _advance_by(self, colony: "Colony", state: State, rounds: int) -> None:
        self.advance(colony, state)

    def _most_workers(self, task: "Task") -> int:
        """Return how many workers the method can put to use."""
        return 10**6

    def _check(self, task: "Task") -> None:
        """Refuse a task that the method cannot do."""
        if task.restricted and not self.honours_restrictions:
            raise InputError(
                f"The method {quoted(self.name)} cannot honour forbidden placements or a limit "
                'on moves. Use "forage".'
            )

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            if "range" in field.metadata:
                object.__setattr__(
                    self, field.name, self._checked(field, getattr(self, field.name))
                )

    def _checked(self, field: dataclasses.Field[Any], value: Any) -> Any:
        where = f"{self.name}: {field.name}"
        (low, high), choices = field.metadata["range"], field.metadata["choices"]
        if choices:
            if str(value).lower() not in choices:
                raise InputError(f"{where} cannot be {quoted(value)}.{suggestion(value, choices)}")
            return str(value).lower()
        if value is None and field.default is None:
            return None
        whole = not isinstance(field.default, float)
        try:
            number = float(value)
        except (TypeError, ValueError):
            number = math.nan
        if not low <= number <= high or (whole and number % 1):
            kind = "a whole number" if whole else "a number"
            raise InputError(
                f"{where} must be {kind} from {low:,} to {high:,}, not {quoted(value)}."
            )
        return int(number) if whole else number

    @property
    def parameters(self) -> dict[str, Any]:
        """The parameters by name."""
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}

    def configured(self, /, **changes: Any) -> Self:
        """Return a copy with some parameters changed. Numbers may be given as text."""
        known = self.parameters
        changes = {name.replace("-", "_"): value for name, value in changes.items()}
        for name, value in changes.items():
            if name not in known:
                hint = suggestion(name, known) or " It has none."
                raise InputError(f"{quoted(self.name)} has no parameter {quoted(name)}.{hint}")
            if isinstance(value, str) and type(known[name]) in (int, float):
                try:
                    changes[name] = type(known[name])(value)
                except ValueError:
                    raise InputError(f"{self.name}: {name} cannot be {quoted(value)}.") from None
        return dataclasses.replace(self, **changes)
