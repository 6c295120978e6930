"""`ffp fetch`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ffp.cli.terminal import say


def fetch(
    what: Annotated[
        str, Argument(metavar="[benchmark|networks]", help="Which of the two.")
    ] = "benchmark",
    source: Annotated[
        str | None, Option("--from", help="A folder, archive or URL to use instead of GitHub.")
    ] = None,
    to: Annotated[Path, Option(help="Where the sets go.")] = Path("instances"),
) -> None:
    """Get the published benchmark's 660 graphs and results, or the real networks of our figures."""
    from ffp.published.fetch import fetch as install

    count = install(source, to, what=what)  # type: ignore[arg-type]
    if what == "networks":
        say(f"{count} files are in {to / what}")
    else:
        say(f"{count} graphs and the published results are in {to}")
