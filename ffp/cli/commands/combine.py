"""`ffp combine`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ffp.cli.options import RowFlags
from ffp.cli.terminal import counted, say


def combine(
    folders: Annotated[list[Path], Argument(metavar="OUTPUT_DIR...")],
    out: Annotated[Path, Option(help="The new folder. If it has rows already, these are added.")],
    partial: Annotated[
        bool, Option("--partial", help="Go on although shards are missing, or of different plans.")
    ] = False,
    keep: Annotated[
        str | None,
        Option(metavar="first|last", help="Which of two differing rows of a run to take."),
    ] = None,
    *,
    rows: RowFlags,
) -> None:
    """Make one result folder of several, such as shards. It verifies and resumes."""
    from ffp.results.combining import combine_folders

    count = combine_folders(folders, out, rows.selection(), partial, keep)
    say(f"{counted(count, 'row')} from {counted(len(folders), 'folder')} went into {out}")
