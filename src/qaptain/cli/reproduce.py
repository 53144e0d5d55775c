"""``qaptain reproduce``."""

import logging
from pathlib import Path
from typing import Annotated

from qaptain.cli.common.options import Cluster, Jobs, References, Runs, option
from qaptain.cli.common.terminal import notes_on_stderr, say_table, tell
from qaptain.cli.compare import watching_runs


def reproduce(
    output: Annotated[str, option("The folder to write to.", "FOLDER", "-o", "--output")] = "paper",
    quick: Annotated[bool, option("One run of each: about a minute.", None, "--quick")] = False,
    runs: Runs = 10,
    reference: References = None,
    jobs: Jobs = None,
    cluster: Cluster = None,
) -> None:
    """Rerun the paper, and write its tables and figures beside its own numbers."""
    from qaptain.study import reproduce as paper
    from qaptain.study.compare import Study

    folder = Path(output)
    with watching_runs(folder) as watch, notes_on_stderr(logging.WARNING):
        study = Study(folder, jobs, cluster, watch=watch)
        tables = paper.reproduce(
            study, 1 if quick else runs, Path(reference) if reference else None
        )
    for table in tables:
        say_table(table, titled=True)
    tell(f"\nThe tables and figures are in {folder / 'README.md'}")
