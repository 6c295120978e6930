"""`ffp draw`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ffp.cli import options as shared
from ffp.cli.flags import ReadingFlags
from ffp.cli.terminal import say


def draw(
    graph: shared.GraphPath,
    solution: Annotated[Path, Argument(metavar="SOLUTION.json")],
    out: Annotated[Path, Option(help="A .png, .svg, .pdf, .gif, .html or .vis file.")],
    firefighters: shared.Firefighters = None,
    *,
    reading: ReadingFlags,
) -> None:
    """Draw a strategy: as a picture, an animation, or a page with a slider over the rounds."""
    from ffp.cli.reading import check_outputs, replayed
    from ffp.report.draw import draw as draw_strategy

    check_outputs([out], graph, solution, reading)
    draw_strategy(*replayed(graph, solution, firefighters, reading), out)
    say(f"The picture is in {out}")
