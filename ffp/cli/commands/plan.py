"""`ffp plan`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ffp.cli import options as shared
from ffp.cli.terminal import say
from ffp.errors import InputError


def plan(
    graph: shared.GraphPath,
    solution: Annotated[Path, Argument(metavar="SOLUTION.json")],
    out: Annotated[list[Path], Option(help="A .csv, .parquet or .geojson file. May be repeated.")],
    firefighters: shared.Firefighters = None,
    *,
    reading: shared.ReadingFlags,
) -> None:
    """Write a stored solution as a table of whom to defend when, and who burns when."""
    from ffp.results.plan import PLAN_SUFFIXES, write_plan

    for path in out:
        reading.check_output(path, graph)
        if path.suffix.lower() not in PLAN_SUFFIXES:
            raise InputError.at(path, None, f"a plan's file ends in {' or '.join(PLAN_SUFFIXES)}")
    instance, strategy = reading.replayed(solution, graph, firefighters)
    for path in out:
        write_plan(instance, strategy, path)
        say(f"The plan is in {path}")
