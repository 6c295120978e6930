"""`ffp draw`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from ffp.cli import options as shared
from ffp.cli.flags import ReadingFlags
from ffp.cli.terminal import say


def draw(
    graph: shared.GraphOrFolder,
    solution: shared.SolutionOrRun,
    out: Annotated[Path, Option(help="A .png, .svg, .pdf, .gif, .html or .vis file.")],
    firefighters: shared.Firefighters = None,
    wording: Annotated[
        str | None,
        Option(metavar="fire|outbreak", help="Burned and defended, or infected and vaccinated."),
    ] = None,
    *,
    reading: ReadingFlags,
) -> None:
    """Draw a strategy: as a picture, an animation, or a page with a slider over the rounds."""
    from ffp.cli.stored_rows import chosen_strategy
    from ffp.report.draw import draw as draw_strategy

    instance, claim = chosen_strategy(graph, solution, firefighters, reading, [out])
    draw_strategy(instance, claim.strategy or [], out, claim.trial, claim.trial_seed or 0, wording)
    say(f"The picture is in {out}")
