"""``qaptain fetch``."""

from typing import Annotated

import typer

from qaptain.cli.common.options import option
from qaptain.cli.common.terminal import progress_bar, say, say_table
from qaptain.core.errors import InputError

_MOST_FAILURES = 3


def fetch(
    names: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="NAME...", help="Instances, or the suites qaplib, structured, mqap and all."
        ),
    ] = None,
    base_url: Annotated[
        str | None, option("Fetch from ADDRESS/SUITE/NAME.dat instead.", "ADDRESS")
    ] = None,
    listing: Annotated[
        bool, option("List the catalog, and fetch nothing.", None, "--list")
    ] = False,
) -> None:
    """Download benchmark instances into the cache, and check their checksums."""
    from qaptain.report.tables import Table
    from qaptain.tables.benchmarks import downloads
    from qaptain.tables.benchmarks.catalog import catalog, expanded

    if listing:
        rows = [[x.name, x.suite, x.size, x.objectives, x.best_known] for x in catalog().values()]
        say_table(Table("Catalog", ["name", "suite", "size", "objectives", "best known"], rows))
        return
    if not names:
        raise InputError(
            "Name an instance or a suite, as in: qaptain fetch had12. --list shows them all."
        )
    wanted, paths, failures = list(dict.fromkeys(expanded(names))), [], []
    with progress_bar("Fetching") as update:
        for done, name in enumerate(wanted):
            update(done / len(wanted), name)
            try:
                paths.append(downloads.fetch(name, base_url))
            except InputError as error:
                failures.append(str(error))
            if len(failures) == _MOST_FAILURES and not paths and wanted[done + 1 :]:
                failures.append(f"The other {len(wanted) - done - 1} were not tried.")
                break
    for path in paths:
        say(str(path))
    if failures:
        raise InputError("\n".join(failures))
