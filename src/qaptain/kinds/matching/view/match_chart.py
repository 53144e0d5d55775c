"""The picture of a match: both graphs, with matched nodes in the same places."""

from typing import Any

import altair as alt
import numpy as np
from scipy.sparse import csr_array

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError
from qaptain.core.results import figure
from qaptain.kinds.matching.model.graph import Graph
from qaptain.kinds.matching.model.match import Match, kept_share, known_confidence
from qaptain.kinds.matching.model.pair import GraphPair
from qaptain.kinds.matching.view.node_positions import node_positions
from qaptain.report.chart_style import BLUE, INK, ORANGE, records, shortened

_MOST_NODES, _MOST_EDGES, _MOST_NAMED = 1500, 20_000, 60
_SIDE = 400
_KINDS = ["in both graphs", "in this one only"]
_X, _Y = (
    x(name, axis=None, scale=alt.Scale(domain=[-0.06, 1.06], nice=False))
    for x, name in ((alt.X, "x:Q"), (alt.Y, "y:Q"))
)


def check_drawable(graphs: GraphPair | None) -> GraphPair:
    """Refuse graphs whose picture would be a blot."""
    if graphs is None:
        raise InputError("A saved match does not hold its graphs, so it cannot be drawn.")
    for graph in graphs.a, graphs.b:
        if len(graph) > _MOST_NODES or sum(x.nnz for x in graph.layers) > 2 * _MOST_EDGES:
            raise InputError(
                f"{graph.source} has {graph.description()}. A picture can show up to "
                f"{_MOST_NODES:,} nodes and {_MOST_EDGES:,} edges. Save the pairs as .csv."
            )
    return graphs


def match_chart(match: Match) -> Any:
    """Draw the graphs side by side, and mark the edges that only one of them has."""
    graphs = check_drawable(match.problem)
    spots_a, spots_b = match.assignment.copy(), np.arange(len(graphs.b))
    spots_a[spots_a < 0] = len(graphs.b) + np.arange((spots_a < 0).sum())
    n = max(len(graphs.a), len(graphs.b))
    one, other = _edges(graphs.a, spots_a), _edges(graphs.b, spots_b)
    ends = np.array([edge[1:] for edge in one | other], int).reshape(-1, 2).T
    points = node_positions(csr_array((np.ones(ends.shape[1]), tuple(ends)), (n, n)))
    notes, doubtful = ["Matched nodes stand in the same place."], np.zeros(len(points), bool)
    if (confidence := known_confidence(match)) is not None:
        doubtful[spots_a] = confidence < 1
        notes.append("Restarts disagree on the hollow ones.")
    if match.objective == "difference":
        notes.append(f"The score by least squares is {figure(match.score)}.")
    panels = (
        _panel(graphs.a, points, doubtful, spots_a, one, other),
        _panel(graphs.b, points, doubtful, spots_b, other, one),
    )
    kept = f"{kept_share(match.edges_kept)} of the first graph's edges are kept"
    return alt.hconcat(*panels, title=alt.Title(kept, subtitle=" ".join(notes)))


def _edges(graph: Graph, spots: Array) -> set[tuple[int, int, int]]:
    """Return each entry of a graph's matrices: its layer, and the spots of its ends."""
    return {
        (k, tail, head)
        for k, layer in enumerate(graph.layers)
        for tail, head in spots[np.transpose(layer.nonzero())].tolist()
    }


def _panel(
    graph: Graph, points: Array, doubtful: Array, spots: Array, own: set[Any], other: set[Any]
) -> Any:
    lines = {(*sorted(edge[1:]), edge not in other) for edge in own}
    tails, heads, alone = np.array(sorted(lines, key=lambda x: x[::-1]), int).reshape(-1, 3).T
    sides = dict(zip(("x", "y", "x2", "y2"), np.c_[points[tails], points[heads]].T, strict=True))
    few = len(graph) <= _MOST_NAMED
    legend = alt.Legend(title="Edges", orient="bottom", symbolType="stroke", symbolStrokeWidth=2)
    edges = (
        alt.Chart(records(sides | {"kind": [_KINDS[k] for k in alone]}))
        .mark_rule(strokeWidth=1.5 if few else 0.6, opacity=0.7)
        .encode(
            _X,
            _Y,
            x2="x2:Q",
            y2="y2:Q",
            stroke=alt.Stroke(
                "kind:N", scale=alt.Scale(domain=_KINDS, range=[BLUE, ORANGE]), legend=legend
            ),
            strokeDash=alt.StrokeDash(
                "kind:N", scale=alt.Scale(domain=_KINDS, range=[[1, 0], [4, 2]]), legend=legend
            ),
        )
    )
    names = [shortened(node, 14) for node in graph.nodes]
    fills = np.where(doubtful[spots], "white", INK).tolist()
    columns = {"x": points[spots, 0], "y": points[spots, 1], "name": names, "fill": fills}
    nodes = alt.Chart(records(columns))
    nodes = nodes.encode(_X, _Y, tooltip=alt.TooltipValue(alt.expr("datum.name")))
    dots = nodes.mark_circle(
        stroke=INK, strokeWidth=1 if few else 0.5, size=35 if few else 7, opacity=1
    )
    layers = [edges, dots.encode(fill=alt.Fill("fill:N", scale=None))]
    if few:
        halo = nodes.mark_text(
            dy=-10, fontSize=11, stroke="white", strokeWidth=3, strokeJoin="round"
        )
        label = nodes.mark_text(dy=-10, fontSize=11, color=INK)
        layers += [text.encode(text="name:N") for text in (halo, label)]
    title = alt.Title(shortened(graph.source), fontSize=13, anchor="middle")
    return alt.layer(*layers, width=_SIDE, height=_SIDE, title=title)
