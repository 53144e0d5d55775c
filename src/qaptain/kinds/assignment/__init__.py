"""Facilities on locations: the QAP, with sizes and rules."""

from qaptain.kinds.assignment.inputs import AssignmentInputs
from qaptain.kinds.assignment.methods import SEVERAL, SINGLE
from qaptain.kinds.kind import DATA, PICTURES, Kind

_TEMPLATES = "clinic", "factory", "seating", "keyboard"

KIND = Kind(
    name="assignment",
    noun="facilities on locations",
    problem="model.problem:Problem",
    solver="solver:AssignmentSolver",
    reader="files.read:AssignmentReader",
    view="views:ViewByPremises",
    inputs=AssignmentInputs,
    asked_with="locations: leave it out, or give those in place of --building or --rows",
    options=("certify", "max_moved", "budget", "versus_moves"),
    methods=(SINGLE, SEVERAL),
    extensions=(".html", *DATA, *PICTURES, ".sln", ".PO"),
    templates={name: f"templates.{name}" for name in _TEMPLATES},
    warm_ups=(
        "common",
        "fronts",
        "wide-numbers",
        "rules",
        "sparse",
        "methods/whole",
        "methods/fractions",
    ),
    warm_beside={"forage": "small"},
)
