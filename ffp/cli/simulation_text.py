"""A simulation's progress bar and its table."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ffp.cli.terminal import complain, console, counted, plain, say, table
from ffp.problem.luck import extremes_of
from ffp.problem.summary import firefighters_in_words
from ffp.results.estimates import mean_of, most_if_small
from ffp.runner.simulation import NOTHING, Simulated, Watch


@contextmanager
def counting_trials() -> Iterator[Watch]:
    if not sys.stderr.isatty():
        yield lambda *_: None
        return
    from rich import progress

    name = progress.TextColumn("{task.description}", markup=False)
    columns = (progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn())
    with progress.Progress(name, *columns, console=console(stderr=True), transient=True) as bar:
        tasks: dict[str, Any] = {}

        def watch(method: str, done: int, trials: int) -> None:
            if method not in tasks:
                tasks[method] = bar.add_task(plain(method), total=trials)
            bar.update(tasks[method], completed=done)

        yield watch


def describe(done: list[Simulated]) -> None:
    instance, rows = done[0].instance, [each.row() for each in done]
    say(f"{instance.name}: {instance.n:,} vertices, {firefighters_in_words(instance)}\n")
    cells = [_exact(row) if done[0].is_exact else _estimated(row) for row in rows]
    console().print(table("", list(cells[0]), (list(each.values()) for each in cells)))
    if not done[0].is_exact:
        small = most_if_small(instance.n, len(instance.fires))
        say(f"\nEstimates from {counted(rows[0]['trials'], 'trial')}, the same for each row.")
        of_small = f" An outbreak is small if at most {small:,} burn." * ("small" in cells[0])
        say(f"Brackets hold 95% intervals.{of_small}")
        _compare([each for each in done if each.name != NOTHING])
    for each in filter(lambda each: each.cut_off, done):
        complain(f"warning: {each.name} ran out of time in {counted(each.cut_off, 'trial')}")


def _exact(row: dict[str, Any]) -> dict[str, Any]:
    cells = {"method": row["method"], "burned": int(row["burned"])}
    if "value" in row:
        cells["value saved"] = f"{row['value']:,.10g}"
    if "goals_met" in row:
        cells["goals met"] = "yes" if row["goals_met"] else "no"
    return cells


def _estimated(row: dict[str, Any]) -> dict[str, Any]:
    def interval(name: str, form: str) -> str:
        return "{} ({} to {})".format(
            *(format(row[name + end], form) for end in ("", "_low", "_high"))
        )

    cells = {
        "method": row["method"],
        "mean burned": interval("burned", ",.1f"),
        "median": f"{row['median']:,.0f}",
        "9 in 10 at most": f"{row['worst_tenth']:,.0f}",
        "small": interval("small", ".1%"),
    }
    if "value" in row:
        cells["value saved"] = interval("value", ",.1f")
    if "goals_met" in row:
        cells["goals met"] = interval("goals_met", ".1%")
    if "held" in row:
        cells["line held"] = "" if row["method"] == NOTHING else interval("held", ".1%")
        del cells["median"], cells["9 in 10 at most"], cells["small"]
    return cells


def _compare(done: list[Simulated]) -> None:
    """Trial by trial, which tells methods apart far sooner than their own intervals do."""
    if not done:
        return
    least, most = extremes_of(done[0].instance)
    widest = most - least
    best = min(done, key=lambda each: each.tally.sizes.mean())
    for other in done if len(best.tally.sizes) > 1 else ():
        if other is not best:
            mean, low, high = mean_of(other.tally.sizes - best.tally.sizes, -widest, widest)
            lead = f"{mean:,.1f} fewer than {other.name} ({low:,.1f} to {high:,.1f})"
            say(f"Trial by trial, {best.name} burns {lead}.")
