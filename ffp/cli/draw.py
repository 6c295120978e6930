"""`ffp draw`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ffp.cli import options as shared
from ffp.cli.terminal import say
from ffp.errors import InputError


def draw(
    graph: shared.GraphPath,
    solution: Annotated[Path, Argument(metavar="SOLUTION.json")],
    out: Annotated[Path, Option(help="A .png, .svg, .pdf, .gif, .html or .vis file.")],
    firefighters: shared.Firefighters = None,
    *,
    reading: shared.Reading,
) -> None:
    """Draw a strategy: as a picture, an animation, or a page with a slider over the rounds."""
    from ffp.report.draw import draw as draw_strategy
    from ffp.results.check import fault_in
    from ffp.results.solution import read_solution
    from ffp.support.files import check_writable

    check_writable(out, source=graph)
    stored = read_solution(solution)
    instance = reading.instance_for(stored, graph, firefighters)
    fault = fault_in(stored.claim, instance)
    if fault is not None or stored.claim.strategy is None:
        raise InputError.at(solution, None, fault or "it holds no strategy to draw")
    draw_strategy(instance, stored.claim.strategy, out)
    say(f"The picture is in {out}")
