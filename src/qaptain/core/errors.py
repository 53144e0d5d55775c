"""The errors that qaptain raises, and the limits on what it takes."""

import difflib
import importlib
import inspect
import warnings
from collections.abc import Iterable, Sequence
from types import ModuleType
from typing import Any

MAX_LOCATIONS = 10_000
MAX_SPARSE = 4_000_000
"""The most facilities, locations or places, where neither flows nor distances are a matrix."""
MAX_FLOWS = 50_000_000
MAX_OBJECTIVES = 10
MAX_BYTES = 200 * 10**6


class InputError(ValueError):
    """The input cannot be used. The message says where, what, and what to do."""


class QaptainWarning(UserWarning):
    """The base of every warning that qaptain gives."""


class ReadingWarning(QaptainWarning):
    """A file was read on an assumption. The message states it, and how to say otherwise."""


class Infeasible(RuntimeError):
    """The search found no layout that keeps every rule, though there may be one.

    ``broken`` says which rules its closest layout breaks, and ``closest`` is that layout.
    """

    def __init__(self, broken: Sequence[str], closest: Any = None) -> None:
        super().__init__(broken, closest)
        self.broken, self.closest = list(broken), closest

    def __str__(self) -> str:
        more = f"; and {len(self.broken) - 8:,} more" * (len(self.broken) > 8)
        return (
            "No layout was found that keeps every rule. In the closest, "
            f"{'; '.join(self.broken[:8])}{more}. Search for longer, or loosen a rule."
        )


def warn(message: str, category: type[Warning] = QaptainWarning) -> None:
    """Give a warning, which points at the line that called qaptain."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "qaptain":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, level)


def check_size(count: int, what: str, where: str = "", most: int = MAX_LOCATIONS) -> None:
    """Refuse more facilities or locations than qaptain takes."""
    if count > most:
        prefix = f"{where}: " if where else ""
        raise InputError(f"{prefix}{count:,} {what} is past the limit of {most:,}.")


def quoted(text: object) -> str:
    """Quote a user's text for a message, cut short if it is long."""
    shown = "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(text)[:61])
    return f'"{shown[:60]}..."' if len(shown) > 60 else f'"{shown}"'


def listing(items: Iterable[object], most: int = 8) -> str:
    """Quote the first few of some names."""
    names = list(items)
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(quoted, names[:most])) + more


def counted(count: int, noun: str) -> str:
    """Write a count with its noun: 1 facility, 2 facilities."""
    plural = noun[:-1] + "ies" if noun.endswith("ty") else noun + "s"
    return f"{count:,} {noun if count == 1 else plural}"


def did_you_mean(word: object, choices: Iterable[object]) -> str:
    """Offer the nearest choice as a sentence to append to a message, or "" if none is near."""
    spellings = {str(choice).casefold(): choice for choice in choices}
    text, likely = str(word).casefold()[:100], list(spellings)
    if len(likely) > MAX_LOCATIONS:  # comparing is slow, and one slip leaves half of a word intact
        head, tail = text[: len(text) // 2], text[len(text) // 2 :]
        likely = [x for x in likely if x.startswith(head) or x.endswith(tail)][:MAX_LOCATIONS]
    nearest = difflib.get_close_matches(text, likely, n=1)
    return f" Did you mean {quoted(spellings[nearest[0]])}?" if nearest else ""


def suggestion(word: object, choices: Iterable[object]) -> str:
    """Offer the nearest choice, or else list some."""
    known = list(dict.fromkeys(choices))
    return did_you_mean(word, known) or f" Choose from {listing(known, 12)}." * bool(known)


def require(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say how to get it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f"{purpose} needs {module.partition('.')[0]}, which is not installed. "
            f'In qaptain\'s folder, run: pip install ".[{extra}]"'
        ) from error


def fault(what: str) -> RuntimeError:
    """Return the error for an answer that fails the check at the exit."""
    return RuntimeError(f"qaptain's check of its own answer failed: {what}. This is a bug.")


def either(words: Iterable[str]) -> str:
    """Join words as in "a, b or c"."""
    *others, last = list(words) or [""]
    return f"{', '.join(others)} or {last}" if others else last
