"""Which tables a report has, and what it says about each."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from ffp.published.best_known import load_best_known
from ffp.report import (
    best_known,
    events,
    outbreaks,
    questions,
    statistics,
    tables,
    traces,
    versus,
)
from ffp.report.instances import InstanceTable, instance_table
from ffp.report.parameters import by_parameter
from ffp.report.sources import Gathered


@dataclass(frozen=True)
class Section:
    name: str  # of its files
    title: str
    caption: str
    frame: pd.DataFrame
    marked: InstanceTable | None = None  # the page then has all its rows, to sort and filter


def sections(runs: pd.DataFrame, gathered: Gathered) -> Iterator[Section]:
    """Trials with chance have tables of their own, since any one of them is mostly luck."""
    by_chance = outbreaks.by_chance(runs)
    if by_chance.any():
        yield from _of_outbreaks(runs[by_chance])
    if not by_chance.all():
        yield from _of_certain_games(runs[~by_chance], gathered)
    yield from _of_events(events.events_of(runs))
    if len(late := tables.late(runs)):
        caption = "Their best strategy came over 5% and 0.05 s after the limit. It counts, unless "
        yield Section("late", "Late results", caption + "the report is made with --at.", late)
    yield Section(
        "failures",
        "Failures",
        "Runs that failed, found no solution or were cut off.",
        tables.failures(runs),
    )
    yield Section(
        "unfinished",
        "Unfinished runs",
        "Planned by a folder's last invocation, but without a row yet.",
        gathered.unfinished,
    )


def _of_events(recorded: pd.DataFrame) -> Iterator[Section]:
    if recorded.empty:
        return
    yield Section(
        "phases",
        "What each phase cost and added",
        "From the events that the methods recorded. The gain is what a phase added to its run's "
        "best, so the first has all that the first strategy saves.",
        events.phases(recorded),
    )
    if len(models := events.models(recorded)):
        yield Section(
            "models",
            "Restricted models",
            "By sigma, the share of a solution's neighbourhood that may be defended. A model is "
            "solved if its optimum was proved, and gained if it raised its run's best.",
            models,
        )


def _of_outbreaks(runs: pd.DataFrame) -> Iterator[Section]:
    yield Section(
        "outbreaks",
        "Outbreaks",
        "Estimates, with 95% intervals from low to high. An outbreak is small if it adds at most "
        "10 vertices to its fires, or 1% of all.",
        outbreaks.sizes(runs),
    )
    yield Section(
        "trial_by_trial",
        "Trial by trial",
        "How much more the first saves than the second in the same outbreak, with the 95% interval "
        "of that mean. If the interval holds 0, the trials do not tell them apart.",
        outbreaks.paired(runs),
    )


def _of_certain_games(runs: pd.DataFrame, gathered: Gathered) -> Iterator[Section]:
    yield Section(
        "overview",
        "Overview",
        "A case is one instance with one value of D. A method's value on a case is its mean over "
        "the seeds, and a run without a solution saves 0. The total adds those means up, over the "
        "cases that every method ran. The other counts are of runs.",
        tables.overview(runs),
    )
    yield Section(
        "wins",
        "Wins by value, then time",
        "A case goes to the method with the best score, and among equals to the fastest. Only "
        "the cases that every method ran count.",
        tables.wins(runs),
    )
    yield from _questions(runs)
    yield from _best_known(runs)
    wildfire = versus.wildfire_values(runs)
    frames = [each for each in (gathered.published, wildfire) if each is not None and len(each)]
    published = pd.concat(frames, ignore_index=True) if frames else None
    if gathered.published is not None:
        yield from _published(runs, gathered.published)
    if len(wildfire):
        yield Section(
            "wildfire",
            "Against the published wildfire results",
            "Each run against the fewest burned that anyone has published for the same instance, "
            "by its fingerprint. A negative share is better.",
            versus.against_wildfire(runs, wildfire),
        )
    if published is not None and runs["fingerprint"].isin(set(published["fingerprint"])).any():
        yield from _differences(runs, published)
    table = instance_table(runs, published)
    yield Section(
        "instances",
        "Every instance",
        "The score (vertices saved, unless an objective is named), as the mean over the seeds. "
        "The best is in bold, and * marks a proof. A dash is a case without a run or a solution. "
        "The bound is the tightest that any run proved.",
        table.frame,
        table,
    )
    whole = "A method has a mean only where it ran all of the group's cases."
    yield Section(
        "saved_by_family", "Mean saved by family", whole, tables.mean_saved(runs, "family")
    )
    yield Section("saved_by_size", "Mean saved by size", whole, tables.mean_saved(runs, "n"))
    yield Section("saved_by_d", "Mean saved by D", whole, tables.mean_saved(runs, "firefighters"))
    yield Section(
        "proofs",
        "Proofs and gaps",
        "A proof is certified if the independent checker has accepted it; the others rest on the "
        "method's word. The gap is from the score to its bound, for runs without a proof.",
        tables.proofs(runs),
    )
    yield from _of_statistics(runs)
    yield Section(
        "not_run", "Cases not run", "Cases that only other methods ran.", tables.not_run(runs)
    )


def _of_statistics(runs: pd.DataFrame) -> Iterator[Section]:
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
    if len(swept := by_parameter(runs)):
        yield Section(
            "parameters",
            "By parameter",
            "On the distinct cases that all of a method's variants ran, averaged over its other "
            "parameters. The lead is over the mean of all values, with its 95% interval.",
            swept,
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
        "wilcoxon",
        "Paired Wilcoxon tests",
        "Two-sided, on the score, with Holm's correction over the rows. Identical instances "
        "count once. Low and high are the 95% interval of the mean lead, by Student's t. The "
        "effect size is the rank-biserial correlation, from -1 to 1, without the ties.",
        statistics.wilcoxon_tests(runs),
    )
    yield Section(
        "friedman",
        "Friedman ranks",
        "Rank 1 scores best. On the distinct cases that every method ran; the test needs three "
        "methods.",
        statistics.friedman_ranks(runs),
    )


def _questions(runs: pd.DataFrame) -> Iterator[Section]:
    if runs["rules"].notna().any() or not runs["by_count"].all():
        yield Section(
            "scores",
            "Scores by objective",
            "For saved and value, more is better. For rounds and firefighters, less is. The mean "
            "is over the runs with a solution.",
            questions.scores(runs),
        )
    if len(rates := questions.surviving_rates(runs)):
        yield Section(
            "surviving_rate",
            "Surviving rate",
            "The mean share of the vertices saved, over each vertex as the fire. The upper bound "
            "is the same mean of the proved bounds.",
            rates,
        )


def _best_known(runs: pd.DataFrame) -> Iterator[Section]:
    if (runs["method"] == best_known.TABLE).any():
        for by, name in (("family", "family"), ("n", "size"), ("firefighters", "D")):
            yield Section(
                f"open_by_{name.lower()}",
                f"Proved and open, by {name}",
                "A proof is certified if the independent checker has accepted it. The gap is from "
                "the best known value to its bound, in vertices.",
                best_known.standing(runs, by),
            )
    if len(gaps := best_known.gaps(runs, load_best_known())):
        yield Section(
            "best_known",
            "Against the best known values",
            "The gap is how many fewer a run saves, and that as a share of the best known value. "
            "Of the runs whose optimum is known, a share reached it.",
            gaps,
        )
        caption = "Runs that save more than the best known value. The command ffp merge adds them."
        records = best_known.new_records(runs, load_best_known())
        yield Section("new_records", "New records", caption, records)


def _published(runs: pd.DataFrame, published: pd.DataFrame) -> Iterator[Section]:
    if not runs["fingerprint"].isin(set(published["fingerprint"])).any():
        return
    table = versus.head_to_head(runs, published)
    yield Section(
        "head_to_head",
        "Against the published results",
        "Cases meet only on the same graph, by its fingerprint. No solution counts as worse. "
        "Better, equal and worse are against the best value on any file with that graph. Wins and "
        "losses are the paper's Table 4: by value and then time, against Ramos et al.'s "
        "matheuristic on the same file. The time ratio is total time over the published total, "
        "which was measured on other hardware.",
        table[[*table.columns.drop("time ratio"), "time ratio"]],
    )


def _differences(runs: pd.DataFrame, published: pd.DataFrame) -> Iterator[Section]:
    for name, better in (("better", True), ("worse", False)):
        yield Section(
            f"{name}_than_published",
            f"Runs {name} than the best published value",
            "Counts of burned vertices, with the largest difference first.",
            versus.differences(runs, published, better),
        )
