"""The tables that compare a report's methods with each other."""

from collections.abc import Iterator, Sequence

import pandas as pd

from ffp.report import headlines, statistics, tables, traces
from ffp.report.cases import from_scratch
from ffp.report.parameters import by_parameter
from ffp.report.section import Section
from ffp.report.sources import Gathered


def of_the_race(runs: pd.DataFrame, gathered: Gathered, by: Sequence[str]) -> Iterator[Section]:
    tests = statistics.wilcoxon_tests(runs)
    yield Section(
        "ranking",
        "Ranking",
        "On the cases that all ran, by the mean over the seeds. Ranks are over graphs, and wins "
        "and ties over cases. No solution saves 0. Significant means p (Holm) below 0.05.",
        headlines.ranking(runs, tests),
        verdict=headlines.verdict(runs, tests),
    )
    for space, rows in gathered.tuned:
        from ffp.report.tuning import importance, lead_over_defaults  # Optuna is slow to import

        yield Section(
            "importance",
            "The tuning, and which parameters mattered",
            "An estimate from the tune half, by PED-ANOVA: how much the best quarter of the "
            "settings differ from all that were tried. The shares add up to 100 even if none "
            "matters, so read them beside the winner's lead.",
            importance(space, rows),
            verdict=lead_over_defaults(runs),
        )
    yield Section(
        "starts",
        "Added to a start",
        "How much better a score the runs ended with than they began with.",
        headlines.starts(runs),
    )
    yield Section(
        "wilcoxon",
        "Paired Wilcoxon tests",
        "Two-sided, with Holm's correction over the rows. Each graph counts once, with its mean "
        "lead over its cases. Low and high are the 95% interval of the mean lead, by Student's t. "
        "The effect size is the rank-biserial correlation, from -1 to 1, without the ties.",
        tests,
    )
    if len(from_scratch(runs)):
        table = tables.mean_saved(runs, by or ("n", "density", "firefighters"))
        yield Section(
            "main",
            "Mean saved",
            "A method has a mean only where it ran all of the group's cases. Fractions are grouped "
            "by their first significant digit. --by chooses other groups.",
            table.dropna(axis=1, how="all"),
        )


def of_wins(runs: pd.DataFrame) -> Iterator[Section]:
    if statistics.races_in(runs):
        caption = "The cases on which a method scores more than every other, and those with a tie."
        yield Section("wins", "Wins", caption, tables.wins(runs))
    is_from_csv = runs.reindex(columns=["time_limit"])["time_limit"].isna()
    papers = runs[runs["method"].isin(["ffm", "mffm", "grasp"]) | is_from_csv]
    if papers["method"].nunique() > 1:
        yield Section(
            "paper_wins",
            "The paper's Table 3",
            "Among the paper's methods and any CSV files, by the paper's rule: a case goes to the "
            "best score, and among equals to the fastest.",
            tables.wins(papers, by_time=True),
        )


def of_statistics(runs: pd.DataFrame, is_tuning: bool) -> Iterator[Section]:
    yield Section(
        "seeds",
        "Spread over seeds",
        "The score over the seeds of a case, averaged over the cases that have several.",
        tables.seed_spread(runs),
    )
    yield Section(
        "over_seeds",
        "Best, mean and deviation",
        "The score of each method on each case, over its seeds.",
        tables.over_seeds(runs),
    )
    if not is_tuning:  # whose settings differ in all parameters at once
        yield Section(
            "parameters",
            "By parameter",
            "On the distinct cases that all of a method's variants ran, averaged over its other "
            "parameters. The lead is over the mean of all values, with its 95% interval.",
            by_parameter(runs),
        )
    if len(speeds := traces.speeds(runs)):
        yield Section(
            "time_to_target",
            "Time to target, and the primal integral",
            "The target is the best score of any run on the case. The median is of all runs, and a "
            "dash if most miss it. The primal integral is the area under a run's relative gap to "
            "the target, in seconds, up to the case's longest limit. Without a solution, the "
            "gap is 1.",
            speeds,
        )
    yield Section(
        "friedman",
        "Friedman ranks",
        "Rank 1 has the best mean score on a graph. The test needs three methods.",
        statistics.friedman_ranks(runs),
    )
