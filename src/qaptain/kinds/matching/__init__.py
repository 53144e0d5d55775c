"""Matching the nodes of two graphs. It has a call and a verb of its own."""

from qaptain.kinds.kind import DATA, PICTURES, Kind

KIND = Kind(
    name="matching",
    noun="a match of graphs",
    problem="model.pair:GraphPair",
    solver="solver:MatchSolver",
    view="view.view:MatchView",
    extensions=(*DATA, *PICTURES),
    warm_ups=("graphs",),
)
