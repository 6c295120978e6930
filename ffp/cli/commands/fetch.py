"""`ffp fetch`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from ffp.cli.terminal import say


def fetch(
    source: Annotated[
        str | None, Option("--from", help="A folder, archive or URL to use instead of GitHub.")
    ] = None,
    to: Annotated[Path, Option(help="Where the sets go.")] = Path("instances"),
) -> None:
    """Get the published benchmark: 660 graphs and the published results."""
    from ffp.published.fetch import fetch as install

    say(f"{install(source, to)} graphs and the published results are in {to}")
