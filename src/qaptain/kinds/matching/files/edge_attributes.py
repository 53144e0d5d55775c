"""Choosing the weight, in the formats whose edges have named attributes."""

from collections.abc import Collection

from qaptain.core.errors import InputError, listing, quoted
from qaptain.tables.cells.read_log import tell


def weight_among(attributes: Collection[str], picked: str | None, source: str) -> str | None:
    """Return the attribute that is picked, or else "weight". An exact name comes first."""
    wanted = picked or "weight"
    if wanted in attributes:
        return wanted
    alike = sorted({name for name in attributes if name.casefold() == wanted.casefold()})
    if alike[1:]:
        raise InputError(
            f"{source}: {listing(alike)} could each be the weight. Pick one, as in "
            f"{source}#{alike[0]}"
        )
    if picked and not alike:
        others = f" They have {listing(dict.fromkeys(attributes))}." * bool(attributes)
        raise InputError(f"{source}: no attribute of the edges is {quoted(picked)}.{others}")
    return alike[0] if alike else None


def warn_of_unused(numeric: Collection[str], source: str) -> None:
    """Warn that edges which have no weight do have other numbers."""
    if names := list(dict.fromkeys(numeric)):
        tell(
            f"{source}: each edge counts 1, and its {listing(names)} is not taken as the weight. "
            f"To weigh by an attribute, write {source}#{names[0]}",
            warning=True,
        )
