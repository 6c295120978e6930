"""`ffp draw`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ffp.cli import options as shared
from ffp.cli.terminal import say


def draw(
    graph: shared.GraphPath,
    solution: Annotated[Path, Argument(metavar="SOLUTION.json")],
    out: Annotated[Path, Option(help="A .png, .svg, .pdf, .gif, .html or .vis file.")],
    firefighters: shared.Firefighters = None,
    *,
    reading: shared.ReadingFlags,
) -> None:
    """Draw a strategy: as a picture, an animation, or a page with a slider over the rounds."""
    from ffp.report.draw import draw as draw_strategy

    reading.check_outputs([out], graph, solution)
    draw_strategy(*reading.replayed(solution, graph, firefighters), out)
    say(f"The picture is in {out}")
