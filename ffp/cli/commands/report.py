"""`ffp report`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ffp.cli import options as shared
from ffp.cli.terminal import console, say, table


def report(
    sources: Annotated[list[Path], Argument(metavar="OUTPUT_DIR_OR_CSV...")],
    out: Annotated[
        Path | None, Option(help="The report's folder.  [default: report, in the first folder]")
    ] = None,
    counts: Annotated[
        list[str] | None,
        Option(
            metavar="[FILE=]saved|burned",
            help="What `result` counts in a CSV file that does not say. May be repeated.",
        ),
    ] = None,
    edges: Annotated[
        str | None, Option(metavar="all|declared", help="The edges that a CSV file's runs read.")
    ] = None,
    at: Annotated[
        float | None, Option(metavar="SECONDS", help="Score each run by its best at that time.")
    ] = None,
    half: Annotated[
        str | None,
        Option(
            metavar="tune|test|both",
            help="The instances to report on.  [default: both, or test if a folder was tuned on]",
        ),
    ] = None,
    by: Annotated[
        str | None,
        Option(help="Columns or features for the main table.  [default: n,density,firefighters]"),
    ] = None,
    instances: shared.Benchmark = None,
    *,
    rows: shared.RowFlags,
) -> None:
    """Compare methods: one HTML page, with tables as CSV and LaTeX and figures as PDF and PNG."""
    from ffp.report.write import write_report

    meanings = {name: meaning for name, _, meaning in (c.rpartition("=") for c in counts or [])}
    chosen = {name: each or None for name, each in vars(rows).items()}
    written = write_report(
        sources,
        out,
        counts=meanings,
        edges=edges,
        instances=instances,
        at=at,
        half=half,
        by=by,
        **chosen,
    )
    for section in written.headlines:
        show(section.title, section.frame)
        if section.verdict:
            say(section.verdict)
        say()
    for note in written.notes:
        say(note)
    say(f"The report is in {written.page}")


def show(title: str, frame: Any) -> None:
    from ffp.report.formats import cell_text, name_columns

    cells = ([cell_text(value) for value in row] for row in frame.itertuples(index=False))
    console().print(table(title, list(frame.columns), cells, name_columns(frame)))
