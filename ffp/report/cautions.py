"""The notes at the top of a report."""

import math
from collections.abc import Iterator

import pandas as pd

from ffp.published.best_known import load_best_known
from ffp.report import best_known, figures, outbreaks, tables, versus
from ffp.report.cases import has_start, methods_in, shared_in_words
from ffp.report.sources import Gathered

_STARVED, _LONG_ENOUGH = 0.7, 0.2  # of a core; seconds, in which that can be told


def notes(runs: pd.DataFrame, gathered: Gathered) -> Iterator[str]:
    """What a reader must know before trusting the tables."""
    if runs.empty:
        yield "No run has finished yet."
        return
    for count, what in (
        ((runs["status"] == "error").sum(), "Failed runs"),
        ((runs["status"] == "no_solution").sum(), "Runs with no solution"),
        (len(gathered.unfinished), "Planned runs that are missing, as in a batch still running"),
    ):
        if count:
            yield f"{what}: {count:,}."
    if runs["variant"].str.contains("assisted=True").any():
        yield "grasp with assisted=True uses ffp's own searches, and is not the paper's method."
    yield from gathered.notes
    yield from _on_comparing(runs)
    keys = [runs["graph"], runs["firefighters"]]
    bound = (runs["sense"] * runs["score_bound"]).mask(runs["status"] == "infeasible", -math.inf)
    best = (runs["sense"] * runs["score"]).groupby(keys).max()
    if wrong := (bound.groupby(keys).min() < best).sum():
        yield f"Cases with a false bound, which rules out what another run scores: {wrong:,}."
    if not runs["by_count"].all():
        yield "The figures show only the runs whose objective is the number saved."
    if records := len(best_known.new_records(runs, load_best_known())):
        yield f"New records, which beat the best known value: {records:,}. ffp merge adds them."
    is_comparable = versus.wildfire_values(runs).empty and not outbreaks.by_chance(runs).all()
    if gathered.published is None and is_comparable:
        yield "The published values are not here to compare with. The command ffp fetch gets them."
    if 0 < runs["fingerprint"].isna().sum() < len(runs):
        yield "Some CSV rows name graphs with no known fingerprint, so no stored run meets them."
    elif runs["fingerprint"].isna().all():
        yield "Without fingerprints, identical instances under two names count twice."
    if len(methods_in(runs)) > figures.MOST_METHODS:
        yield f"The figures show the {figures.MOST_METHODS} best ranked methods."
    if runs["set"].nunique() > figures.MOST_SETS:
        yield f"The figures for each set show the {figures.MOST_SETS} largest."


def _on_comparing(runs: pd.DataFrame) -> Iterator[str]:
    certain = runs[~outbreaks.by_chance(runs)]
    if len(certain) and (words := shared_in_words(certain)):
        yield f"{words} That is for totals, wins, ranks and profiles. --method chooses fewer."
    if runs["race"].nunique() > 1:
        yield "Methods are ranked only against those with the same limits, cores and starts."
    if has_start(runs).any():
        yield "Runs with a start are credited only with what they added to it."
    for name, count in tables.late(runs)["method"].value_counts().items():
        yield f"Runs of {name} whose best came after the time limit, and does not count: {count:,}."
    yield from _on_starving(runs)
    stored = runs.reindex(columns=["variant", "version", "code"])  # a CSV file has only the first
    for name, own in stored.groupby("variant", observed=True):
        if len(known := sorted(set(own["version"].dropna()))) > 1:
            yield f"The runs of {name} come from different versions of ffp: {', '.join(known)}."
        if (count := own["code"].nunique()) > 1:
            yield f"The runs of {name} come from {count} versions of its code, shown apart."


def _on_starving(runs: pd.DataFrame) -> Iterator[str]:
    times = runs.reindex(columns=["cpu_seconds", "seconds"]).astype(float)
    shares = (times["cpu_seconds"] / times["seconds"])[times["seconds"] > _LONG_ENOUGH]
    for name, own in shares[shares < _STARVED].groupby(runs["label"]):
        yield (
            f"Runs of {name} that starved or slept, and had {own.median():.0%} of a core at the "
            f"median: {len(own):,}. Their values may be too low."
        )
