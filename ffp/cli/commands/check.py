"""`ffp check`."""

from typing import Annotated

from typer import Argument, Option

from ffp.cli import options as shared
from ffp.cli.terminal import say


def check(
    method: Annotated[str, Argument(metavar="METHOD", help="A name, or FILE.py:FUNCTION.")],
    settings: shared.Settings = None,
    time_limit: Annotated[str, Option(help="Seconds for each small instance.")] = "0.2",
) -> None:
    """Check a method against brute force, on small and awkward instances."""
    from ffp.runner.contract import check_method

    say(check_method(method, shared.settings_from(settings), time_limit))
