"""`ffp merge`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ffp.cli import options as shared
from ffp.cli.terminal import counted, say
from ffp.errors import InputError

_MOST_LISTED = 40


def merge(
    folders: Annotated[list[Path], Argument(metavar="OUTPUT_DIR...")],
    table: Annotated[
        Path | None,
        Option(
            help="The table to improve, or to begin.  [default: experiments/best-known.csv, or for "
            "wildfire instances experiments/wildfire-best.csv]"
        ),
    ] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Only show what would get better.")] = False,
    instances: shared.Benchmark = None,
) -> None:
    """Replay result folders, and take what is better into the table of best known values."""
    from ffp.published.merge import merged
    from ffp.published.wildfire import is_wildfire_table, wildfire_runs
    from ffp.report.formats import as_csv
    from ffp.report.sources import benchmark_for
    from ffp.support.files import write_text
    from ffp.support.overwriting import check_writable

    runs = wildfire_runs(folders)
    if is_wildfire_table(table) if table is not None and table.exists() else runs:
        _merge_wildfire(table or Path("experiments/wildfire-best.csv"), runs, dry_run, instances)
        return
    table = table or Path("experiments/best-known.csv")
    benchmark = benchmark_for(folders, instances)
    if benchmark is None:
        raise InputError("the table is checked on the published graphs. Run `ffp fetch` first.")
    if not dry_run:
        check_writable(table)
    result = merged(table, folders, benchmark)
    rows = result.better
    if len(rows) and not dry_run:
        write_text(table, as_csv(result.table))
    old = rows.dropna(subset="old_saved")
    _list(old[(old["saved"] != old["old_saved"]) | (old["bound"] != old["old_bound"])])
    if result.untrusted:
        bounds = counted(result.untrusted, "bound")
        say(f"Left out: {bounds} of your own methods, whose folders hold no certificate.")
    values = counted(int((old["saved"] > old["old_saved"]).sum()), "better value")
    bounds = counted(int((old["bound"] < old["old_bound"]).sum()), "better bound")
    say(
        f"{table} {'would get' if dry_run else 'got'} {values}, {bounds} and "
        f"{counted(len(rows) - len(old), 'new row')}. "
        f"Proved: {result.table['proved'].sum():,} of {len(result.table):,}."
    )
    if newly := int((rows["certified"] & rows["old_certified"].ne(True)).sum()):
        proofs = int((result.table["proved"] & result.table["certified"]).sum())
        say(f"Newly certified: {counted(newly, 'bound')}. Certified proofs: {proofs:,}.")


def _merge_wildfire(table: Path, runs: list[Any], dry_run: bool, instances: Path | None) -> None:
    from ffp.published.wildfire import COLUMNS, find_wildfire, merged_wildfire
    from ffp.support.files import write_text
    from ffp.support.overwriting import check_writable
    from ffp.support.sheets import csv_text

    rows, changes = merged_wildfire(table, runs, find_wildfire(instances, table))
    if changes and not dry_run:
        check_writable(table)
        write_text(table, csv_text([COLUMNS, *rows]))
    for change in changes:
        say(change)
    bounds = sum(": bound " in change for change in changes)
    got = f"{counted(len(changes) - bounds, 'better value')} and {counted(bounds, 'better bound')}"
    say(f"{table} {'would get' if dry_run else 'got'} {got}.")


def _list(rows: Any) -> None:
    """The largest gains first."""
    order = (rows["old_saved"] - rows["saved"]).astype(int).sort_values(kind="stable").index
    for row in rows.loc[order[:_MOST_LISTED]].itertuples():
        changes = (("saved", row.old_saved, row.saved), ("bound", row.old_bound, row.bound))
        words = [f"{name} {was:.0f} → {now}" for name, was, now in changes if was != now]
        words += ["proved"] * row.proved + ["certified"] * row.certified
        say(f"{row.set}/{row.instance}, D = {row.firefighters}: {', '.join(words)}")
    if len(rows) > _MOST_LISTED:
        say(f"... and {len(rows) - _MOST_LISTED:,} more")
