"""`ffp plan`."""

from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from ffp.cli import options as shared
from ffp.cli.flags import ReadingFlags
from ffp.cli.terminal import complain, say
from ffp.errors import InputError, StorageError


def plan(
    graph: shared.GraphOrFolder,
    solution: shared.SolutionOrRun,
    out: Annotated[
        list[Path],
        Option(help="A .csv, .parquet, .geojson, .gpkg, .tif or .asc file. May be repeated."),
    ],
    firefighters: shared.Firefighters = None,
    *,
    reading: ReadingFlags,
) -> None:
    """Write a stored solution as a table of whom to defend when, and who burns when."""
    from ffp.cli.stored_rows import chosen_strategy
    from ffp.results.plan import plan_of
    from ffp.results.plan_files import PLAN_SUFFIXES, is_plan, write_as_plan

    for path in out:
        if not is_plan(path):
            raise InputError.at(
                path, None, f"a plan's file ends in one of {', '.join(PLAN_SUFFIXES)}"
            )
    instance, claim = chosen_strategy(graph, solution, firefighters, reading, out)
    table = plan_of(instance, claim.strategy or [], claim.trial, claim.trial_seed or 0)
    failed = False
    for path in out:
        try:
            write_as_plan(instance, table, path)
            say(f"The plan is in {path}")
        except StorageError as error:
            complain(f"error: {error}")
            failed = True
    if failed:
        raise Exit(1)
