"""Which figures a report has, and what it says about each."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import pandas as pd
from matplotlib.figure import Figure

from ffp.report import best_known, events, figures, outbreaks, statistics
from ffp.report.cases import from_scratch, methods_in, shared_in_words
from ffp.report.grouping import gap_by_feature
from ffp.report.rank_diagram import rank_diagram


@dataclass(frozen=True)
class FigureEntry:
    name: str
    title: str
    caption: str
    figure: Figure | None


def figure_entries(runs: pd.DataFrame) -> Iterator[FigureEntry]:
    by_chance = outbreaks.by_chance(runs)
    yield FigureEntry(
        "outbreak_sizes",
        "The spread of outbreak sizes",
        "The share of the trials in which at most so many burn. Higher and further left is better.",
        outbreaks.spread_of_sizes(runs[by_chance]) if by_chance.any() else None,
    )
    if by_chance.all():
        return
    runs = runs[~by_chance]
    if (runs := from_scratch(runs[runs["method"] != best_known.TABLE])).empty:
        return
    race = runs[runs["race"] == runs["race"].min()]
    ranked = statistics.best_first(race)[: figures.MOST_METHODS]
    diagram = rank_diagram(race)
    runs = race[race["by_count"] & (race["status"] != "infeasible")]
    methods = [method for method in methods_in(race) if method in ranked]

    def drawn(function: Callable[..., Figure | None], *arguments: object) -> Figure | None:
        return None if runs.empty else function(runs, *arguments)

    def compared(function: Callable[..., Figure | None], *arguments: object) -> Figure | None:
        return drawn(function, *arguments) if len(ranked) > 1 else None

    yield FigureEntry(
        "critical_difference",
        "Critical differences",
        "Rank 1 scores best. A bar joins methods that Nemenyi's test does not tell apart at 5%, or "
        "all of them if Friedman's test finds no difference. Wilcoxon's tests may differ from it.",
        diagram,
    )
    yield FigureEntry(
        "gap_by_feature",
        "Where each method wins",
        "The two best ranked methods; --method chooses others. A point for each case, and a line "
        "through their means. The fronts and rounds are those of a fire that nobody fights.",
        compared(gap_by_feature, *ranked[:2]) if set(ranked[:2]) <= set(runs["label"]) else None,
    )
    which = shared_in_words(runs[runs["label"].isin(methods)]) if len(runs) else ""
    for by_set, suffix, where in ((False, "", ""), (True, "_by_set", ", for each set")):
        if by_set:
            which = (
                "Each panel has the methods that ran its set, on the cases that all of them ran."
            )
        yield FigureEntry(
            f"profile_burned{suffix}",
            f"Performance profile by burned vertices{where}",
            "The share of cases on which a method burns at most τ times the fewest. "
            f"Higher is better. {which}",
            compared(figures.profiles, methods, "burned", by_set),
        )
        yield FigureEntry(
            f"profile_time{suffix}",
            f"Performance profile by time{where}",
            "The share of cases on which a method ends with the best value, within τ times the "
            f"running time of the fastest that does. {which}",
            compared(figures.profiles, methods, "seconds", by_set),
        )
    yield FigureEntry(
        "quality_time",
        "Quality against time",
        "Saved so far over the most that any run saved on the case, averaged over a method's runs.",
        drawn(figures.quality_against_time, methods),
    )
    yield FigureEntry(
        "times_to_target",
        "Time to target",
        "The share of a method's runs that have reached the best score of any run on their case.",
        drawn(figures.time_to_target, methods),
    )
    yield FigureEntry(
        "sigma",
        "How σ moves",
        "The median and the quartiles over the runs that came so far. It rises after a model that "
        "was solved, and falls otherwise.",
        None if runs.empty else events.sigma_by_model(events.events_of(runs)),
    )
    yield FigureEntry(
        "saved_against_d",
        "Saved against D",
        "The mean share of the vertices saved, over the instances that a method ran at every D.",
        drawn(figures.saved_against_d, methods),
    )
    yield FigureEntry(
        "scatter",
        "One method against another",
        "A point for each case. Below the line, the best ranked method burns fewer. Without a "
        "solution, all vertices count as burned.",
        drawn(figures.scatter, ranked[0], ranked[1:]),
    )
