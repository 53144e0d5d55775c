"""The match that a search found."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from qaptain.core.arrays import Array, Number
from qaptain.core.errors import InputError, counted
from qaptain.core.layouts import data_frame
from qaptain.core.results import Result, figure
from qaptain.kinds.matching import KIND

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Match(Result):
    """Which node of B each node of A goes with.

    Attributes
    ----------
    assignment
        For each node of A, the index of its node of B, or -1.
    objective, score
        For "product", the sum of ``A[i, j] * B[p[i], p[j]]`` over all layers, plus the
        similarities. For "difference", the sum of the squared differences between matched nodes,
        less the similarities, and lower is better.
    start_score
        The score of the ``start``, if that was a whole match.
    edges_kept
        The share of A's edges that land on edges of B.
    """

    nodes_a: Sequence[Hashable]
    nodes_b: Sequence[Hashable]
    assignment: Array
    score: Number
    edges_kept: float
    objective: str = "product"
    start_score: Number | None = None

    @cached_property
    def confidence(self) -> Array:
        """For each node of A, the share of 4 to 8 independent restarts that agree on its partner.

        They run when this is first read: within the match's ``time_limit`` once more, or else for
        up to about twice its work. From then on, saving the match saves this too.
        """
        if self.problem is None:
            raise InputError(
                "This match was saved without its confidence, and does not hold its graphs. "
                "Read match.confidence before saving, or give qaptain match --confidence."
            )
        return KIND.load("confidence:confidence_of")(self)

    @property
    def mapping(self) -> dict[Hashable, Hashable]:
        """Each matched node of A, by name, and its node of B."""
        pairs = zip(self.nodes_a, self.assignment.tolist(), strict=True)
        return {node: self.nodes_b[k] for node, k in pairs if k >= 0}

    def to_frame(self) -> "DataFrame":
        """Return the pairs as a DataFrame with the columns "node a" and "node b".

        It also has "confidence", once that has been read.
        """
        return data_frame(*pair_rows(self))

    def __repr__(self) -> str:
        return (
            f"<Match: {counted(int((self.assignment >= 0).sum()), 'pair')}, score "
            f"{figure(self.score)}, {kept_share(self.edges_kept)} of the edges kept>"
        )


def known_confidence(match: Match) -> Array | None:
    """Return the confidence, if that takes no search."""
    return vars(match).get("confidence")


def pair_rows(match: Match) -> tuple[list[Any], list[str]]:
    """Return a row for each pair, with its confidence if that is known, and the headings."""
    if (confidence := known_confidence(match)) is None:
        return list(match.mapping.items()), ["node a", "node b"]
    shares = confidence[match.assignment >= 0].tolist()
    rows = [(*pair, x) for pair, x in zip(match.mapping.items(), shares, strict=True)]
    return rows, ["node a", "node b", "confidence"]


def kept_share(share: float) -> str:
    """Write a share in percent, so that nearly all does not read as all."""
    return "100%" if share == 1 else f"{min(share, 0.9999):.2%}"
