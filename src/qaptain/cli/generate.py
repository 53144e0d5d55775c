"""``qaptain generate``."""

import secrets
from pathlib import Path
from typing import Annotated

import typer

from qaptain.cli.common.options import option
from qaptain.cli.common.terminal import tell
from qaptain.core.errors import InputError


def generate(
    kind: Annotated[
        str, typer.Argument(metavar="KIND", help="uniform, real-like or known-optimum.")
    ] = "uniform",
    size: Annotated[int, option("Facilities, and locations.", "N", "--size", "-n", min=1)] = 20,
    objectives: Annotated[int, option("How many flows.", "N")] = 1,
    correlation: Annotated[
        float, option("Of each further flow with the first, -1 to 1.", "R")
    ] = 0.0,
    seed: Annotated[int | None, option("By default one is drawn and reported.", "N", min=0)] = None,
    output: Annotated[
        str | None, option("The .dat file. By default it is printed.", "FILE", "-o", "--output")
    ] = None,
) -> None:
    """Make a seeded random instance. A known optimum is saved beside it, as a .sln file."""
    from qaptain.core.system.atomic_files import check_writable, write_file
    from qaptain.kinds.assignment.files.dat_files import format_instance
    from qaptain.kinds.assignment.files.solution_files import format_solution
    from qaptain.kinds.assignment.model.costs import Objective
    from qaptain.study import generate as generator

    if output:
        check_writable(output)
        if Path(output).suffix.lower() != ".dat":
            raise InputError(f"{output}: an instance's name must end in .dat.")
    seed = secrets.randbits(31) if seed is None else seed
    made = generator.generate(kind, size, seed, objectives, correlation)
    text = format_instance(made.flows, made.distance)
    if output:
        write_file(output, text)
    else:
        print(text, end="")
    tell(f"Made {output or 'an instance'} with --seed {seed}")
    if made.optimum is not None:
        cost = Objective(made.flows[0], made.distance, None, False).cost(made.optimum)
        tell(f"Its optimum is {cost}")
        if output:
            write_file(Path(output).with_suffix(".sln"), format_solution(made.optimum, cost))
