"""The match that a search found."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from qaptain.core.arrays import Array, Number
from qaptain.core.errors import counted
from qaptain.core.layouts import data_frame
from qaptain.core.results import Result, figure

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Match(Result):
    """Which node of B each node of A goes with.

    Attributes
    ----------
    assignment
        For each node of A, the index of its node of B, or -1.
    score
        The sum of ``A[i, j] * B[p[i], p[j]]`` over all layers, plus the similarities.
    edges_kept
        The share of A's edges that land on edges of B.
    """

    nodes_a: Sequence[Hashable]
    nodes_b: Sequence[Hashable]
    assignment: Array
    score: Number
    edges_kept: float

    @property
    def mapping(self) -> dict[Hashable, Hashable]:
        """Each matched node of A, by name, and its node of B."""
        pairs = zip(self.nodes_a, self.assignment.tolist(), strict=True)
        return {node: self.nodes_b[k] for node, k in pairs if k >= 0}

    def to_frame(self) -> "DataFrame":
        """Return the pairs as a DataFrame with the columns "node a" and "node b"."""
        return data_frame(list(self.mapping.items()), ["node a", "node b"])

    def __repr__(self) -> str:
        return (
            f"<Match: {counted(int((self.assignment >= 0).sum()), 'pair')}, score "
            f"{figure(self.score)}, {kept_share(self.edges_kept)} of the edges kept>"
        )


def kept_share(share: float) -> str:
    """Write a share in percent, so that nearly all does not read as all."""
    return "100%" if share == 1 else f"{min(share, 0.9999):.2%}"
