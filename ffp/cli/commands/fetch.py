"""`ffp fetch`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ffp.cli.terminal import say


def fetch(
    what: Annotated[
        str, Argument(metavar="[benchmark|networks|wildfire]", help="Which of the three.")
    ] = "benchmark",
    source: Annotated[
        str | None, Option("--from", help="A folder, archive or URL to use instead of GitHub.")
    ] = None,
    to: Annotated[Path, Option(help="Where the sets go.")] = Path("instances"),
) -> None:
    """Get the paper's 660 graphs and results, our real networks, or the 55 wildfire instances."""
    from ffp.published.fetch import fetch as install

    count = install(source, to, what=what)  # type: ignore[arg-type]
    if what != "benchmark":
        say(f"{count} files are in {to / what}")
    else:
        say(f"{count} graphs and the published results are in {to}")
