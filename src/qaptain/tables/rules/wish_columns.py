"""A guest list whose headings state the kind of rule: Guest, Together 1, Together 2, Apart 1."""

from qaptain.core.errors import InputError, listing
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.shapes.headings import pick_flag, says, vocabulary

# In this order, so that "not together" is apart.
_WORDS = {
    "apart": vocabulary("""
        apart avoid avoids separate away not never cannot enemy enemies conflicts getrennt nicht
        séparé éviter separado evitar
    """),
    "together": vocabulary("together sitwith sitswith seatwith zusammen ensemble juntos insieme"),
    "near": vocabulary("near closeto nahe près cerca"),
}


def _kind_of(heading: str) -> str | None:
    return next((kind for kind, words in _WORDS.items() if says(heading, words)), None)


def sort_wishes(
    body: Grid, headings: list[str], members: list[int], kind: str, picked: bool
) -> tuple[list[int], int | None]:
    """Return the columns that count for a kind, and that of whose wishes they are, if any."""
    kinds = {j: _kind_of(headings[j]) for j in members}
    plain = [j for j in members if kinds[j] is None]
    wishes = [j for j in members if kinds[j] == kind or (picked and kinds[j])]
    kept = sorted(plain + wishes)
    if len(kept) < min(2, len(members)):
        others = listing(headings[j] for j in members if j not in kept)
        doubt = f"these rules are for {kind}, but the headings say otherwise: {others}"
    elif wishes and plain[1:]:
        doubt = f"{listing(headings[j] for j in plain)} could each be the one who has the wishes"
    else:
        return kept, plain[0] if wishes and plain else None
    pair = [members[0], (wishes or members)[-1]]
    raise InputError(
        f"{body.source}: {doubt}. Pick the columns that count, as in "
        f"{pick_flag(body, [headings[j] for j in pair])}"
    )
