"""`ffp plan`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from ffp.cli import options as shared
from ffp.cli.flags import ReadingFlags
from ffp.cli.terminal import complain, say
from ffp.errors import InputError, StorageError


def plan(
    graph: shared.GraphPath,
    solution: Annotated[Path, Argument(metavar="SOLUTION.json")],
    out: Annotated[list[Path], Option(help="A .csv, .parquet or .geojson file. May be repeated.")],
    firefighters: shared.Firefighters = None,
    *,
    reading: ReadingFlags,
) -> None:
    """Write a stored solution as a table of whom to defend when, and who burns when."""
    from ffp.cli.reading import check_outputs, replayed
    from ffp.results.plan import PLAN_SUFFIXES, check_plan_path, is_plan, write_plan

    check_outputs(out, graph, solution, reading)
    for path in out:
        if not is_plan(path):
            raise InputError.at(path, None, f"a plan's file ends in {' or '.join(PLAN_SUFFIXES)}")
    instance, strategy = replayed(graph, solution, firefighters, reading)
    for path in out:
        check_plan_path(instance, path)
    failed = False
    for path in out:
        try:
            write_plan(instance, strategy, path)
            say(f"The plan is in {path}")
        except StorageError as error:
            complain(f"error: {error}")
            failed = True
    if failed:
        raise Exit(1)
