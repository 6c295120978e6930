"""Which tables a report has, and what it says about each."""

from collections.abc import Iterator, Sequence

import pandas as pd

from ffp.published.best_known import load_best_known
from ffp.report import (
    best_known,
    events,
    headlines,
    outbreaks,
    questions,
    race_sections,
    tables,
    versus,
)
from ffp.report.instances import instance_table
from ffp.report.section import Section
from ffp.report.sources import Gathered


def sections(runs: pd.DataFrame, gathered: Gathered, by: Sequence[str]) -> list[Section]:
    """In the order in which a reader needs them. None is empty."""
    return [each for each in _all(runs, gathered, by) if len(each.frame)]


def _all(runs: pd.DataFrame, gathered: Gathered, by: Sequence[str]) -> Iterator[Section]:
    """Trials with chance have tables of their own, since any one of them is mostly luck."""
    yield Section("setup", "Set-up", headlines.setup_in_words(runs), headlines.setup(runs))
    by_chance = outbreaks.by_chance(runs)
    if by_chance.any():
        yield from _of_outbreaks(runs[by_chance])
    if not by_chance.all():
        yield from _of_certain_games(runs[~by_chance], gathered, by)
    yield from _of_events(events.events_of(runs))
    caption = "Their best strategy came over 5% and 0.05 s after the limit, and does not count."
    yield Section("late", "Late results", caption, tables.late(runs))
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
    yield Section(
        "models",
        "Restricted models",
        "By sigma, the share of a solution's neighbourhood that may be defended. A model is "
        "solved if its optimum was proved, and gained if it raised its run's best.",
        events.models(recorded),
    )
    yield Section(
        "whole_models",
        "Whole models",
        "Medians. The root bound is on the score; with CP-SAT it is the first that the search "
        "proved, and the nodes are its branches.",
        events.whole_models(recorded),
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


def _of_certain_games(
    runs: pd.DataFrame, gathered: Gathered, by: Sequence[str]
) -> Iterator[Section]:
    yield from race_sections.of_the_race(runs, gathered, by)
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
            "by its fingerprint. A negative share is better. Bounds are on the number burned, and "
            "the gap is the share of a run's burned that its bound leaves open.",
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
    yield Section(
        "overview",
        "Overview",
        "The total adds up the means over the seeds, on the cases that every method of a race ran. "
        "The other counts are of runs.",
        tables.overview(runs),
    )
    yield from race_sections.of_wins(runs)
    yield Section(
        "proofs",
        "Proofs and gaps",
        "A proof is certified if the independent checker has accepted it; the others rest on the "
        "method's word. The gap is from the score to its bound, for runs without a proof.",
        tables.proofs(runs),
    )
    yield from race_sections.of_statistics(runs, bool(gathered.tuned))
    yield Section(
        "not_run", "Cases not run", "Cases that only other methods ran.", tables.not_run(runs)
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
    if (table := versus.head_to_head(runs, published)).empty:
        return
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
