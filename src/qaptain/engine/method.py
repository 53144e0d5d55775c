"""The contract between a method and the search that runs it."""

import dataclasses
import math
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, Self, TypeVar

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, quoted, suggestion
from qaptain.engine.formulation import SearchTask

DEFAULT = "forage"
"""The name by which users ask for the default method of any kind, whatever its algorithm."""

State = dict[str, Array]
TaskT = TypeVar("TaskT", bound=SearchTask)
ColonyT = TypeVar("ColonyT")


def parameter(
    default: Any, low: float = 0, high: float = 10**9, choices: tuple[str, ...] = ()
) -> Any:
    """Declare a method's parameter, with the values that it may take."""
    return dataclasses.field(default=default, metadata={"range": (low, high), "choices": choices})


@dataclass(frozen=True)
class BaseMethod(Generic[TaskT, ColonyT]):
    """A method for any kind of problem: its parameters, and what the loop asks of it."""

    name: ClassVar[str] = "custom"
    several_objectives: ClassVar[bool] = False
    uses_all_cores: ClassVar[bool] = False
    """Whether it takes every core unless the user says otherwise."""
    shares_a_colony: ClassVar[bool] = False
    """Whether it runs one colony, and starts the job's threads by itself."""

    def start(self, colony: ColonyT) -> State:
        """Return a new state: a dict of NumPy arrays, which is all that a checkpoint keeps."""
        raise NotImplementedError

    def advance(self, colony: ColonyT, state: State) -> None:
        """Run one short round, changing ``state`` and offering what it finds to the colony."""
        raise NotImplementedError

    def round_seconds(self, task: TaskT) -> float:
        """Estimate a round's time, from the task alone so that runs can be repeated."""
        return 0.005

    def default_iterations(self, task: TaskT) -> int:
        """Return the number of rounds to run when the user sets no limit."""
        raise NotImplementedError

    def rounds_per_batch(self, task: TaskT) -> int:
        """Return the most rounds to pass to ``advance_batch`` at once."""
        return 1

    def advance_batch(self, colony: ColonyT, state: State, rounds: int) -> None:
        """Run some rounds in one call, for a method whose rounds are very short."""
        self.advance(colony, state)

    def useful_workers(self, task: TaskT) -> int:
        """Return how many workers the method can put to use."""
        return 10**6

    def check_task(self, task: TaskT) -> None:
        """Refuse a task that the method cannot do."""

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
