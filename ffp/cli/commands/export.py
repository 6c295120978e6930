"""`ffp export`."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ffp.cli import options as shared
from ffp.cli.terminal import complain, counted


def export(
    folders: Annotated[list[Path], Argument(metavar="OUTPUT_DIR...")],
    out: Annotated[Path | None, Option(help="The CSV file.  [default: standard output]")] = None,
    layout: Annotated[
        str,
        Option(
            metavar="tidy|paper|records",
            help="Every column; the paper's six, where `result` is saved; or the runs that beat "
            "the published values.",
        ),
    ] = "tidy",
    instances: shared.Benchmark = None,
    *,
    rows: shared.RowFlags,
) -> None:
    """Write results as CSV."""
    from ffp.report.export import exported
    from ffp.report.formats import as_csv
    from ffp.results.manifest import inputs_of
    from ffp.support.files import write_text
    from ffp.support.overwriting import check_writable

    if out is not None:
        check_writable(out, (path for folder in folders for path in inputs_of(folder)))
    frame = exported(folders, layout, rows.selection(), instances)
    if out is None:
        sys.stdout.buffer.write(as_csv(frame).encode(errors="backslashreplace"))  # in any locale
        sys.stdout.flush()
    else:
        write_text(out, as_csv(frame))
        complain(f"{out}: {counted(len(frame), 'row')}")
