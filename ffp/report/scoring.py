"""The score that a run counts with: its best in time, or its best at some earlier time."""

from typing import Any

import numpy as np
import pandas as pd

from ffp.compatibility import rules_named_in
from ffp.problem.objectives import SAVED, objective_named
from ffp.problem.rules import WITHOUT_D
from ffp.results.in_time import best_by, latest_counted


def scored(runs: pd.DataFrame) -> pd.DataFrame:
    """With a score in every row, its `sense`, and `by_count` where it is the number saved."""
    given = runs.reindex(columns=["objective", "score", "score_bound", "rules", "bound"])
    objective, rules = (
        given["objective"].astype("string").fillna(SAVED.name),
        given["rules"].astype("string"),
    )
    by_count = objective == SAVED.name
    in_force = runs["in_force"] if "in_force" in runs else map(rules_named_in, rules, objective)
    without_d = [np.ndim(names) > 0 and not WITHOUT_D.isdisjoint(names) for names in in_force]
    return runs.assign(
        objective=objective,
        rules=rules,
        sense=objective.map(lambda name: objective_named(name).sense).astype(int),
        by_count=by_count.astype(bool),
        score=given["score"]
        .astype(float)
        .mask(by_count, runs["saved"].astype("Float64").astype(float)),
        score_bound=given["score_bound"]
        .astype(float)
        .mask(by_count, given["bound"].astype("Float64").astype(float)),
        firefighters=runs["firefighters"].mask(np.array(without_d, bool), 0),
    )


def in_time(runs: pd.DataFrame) -> pd.DataFrame:
    """Where a run's best came late, it moves to `late_score` and `late_seconds`."""
    times = runs.reindex(columns=["seconds_to_best", "time_limit", "n", "m"]).astype(float)
    latest = latest_counted(times["time_limit"], times["n"] + times["m"])
    late = with_scores_in_traces(runs[times["seconds_to_best"] > latest])
    late = late[has_trace(late)]
    runs = runs.assign(late_score=late["score"], late_seconds=times["seconds_to_best"][late.index])
    if late.empty:
        return runs
    cut = _cut(with_scores_in_traces(runs.loc[late.index]), latest[late.index])
    return pd.concat([runs.drop(late.index), cut]).sort_index()


def as_at(runs: pd.DataFrame, seconds: float) -> pd.DataFrame:
    """Each run as it stood then. One that went on longer, and has no trace, is left out."""
    runs = with_scores_in_traces(runs)
    if "time_limit" in runs:
        runs = runs.assign(time_limit=runs["time_limit"].clip(upper=seconds))
    has_ended = (runs["seconds"] <= seconds) | (runs["status"] == "error")
    longer = runs[~has_ended & has_trace(runs)]
    if longer.empty:
        return runs[has_ended]
    cut = _cut(longer, pd.Series(seconds, longer.index)).assign(seconds=seconds)
    return pd.concat([runs[has_ended], cut]).sort_index()


def _cut(runs: pd.DataFrame, times: pd.Series) -> pd.DataFrame:
    """The bound is the one beside the latest strategy. A later one may have come in time too."""
    pairs = list(zip(runs["trace"], times, strict=True))
    steps = [best_by(*pair) or {} for pair in pairs]

    def column(name: str, kind: str) -> pd.Series:
        return pd.Series([step.get(name) for step in steps], runs.index, dtype=float).astype(kind)

    saved = column("saved", "Int64")
    score = column("score", "float")
    score_bound = column("score_bound", "float")
    status = pd.Series("feasible", runs.index).mask(score == score_bound, "optimal")
    traces = [[step for step in trace if step["seconds"] <= time] for trace, time in pairs]
    return runs.assign(
        status=status.mask(saved.isna(), "no_solution").mask(runs["status"] == "error", "error"),
        saved=saved,
        burned=runs["n"] - saved,
        score=score,
        bound=column("bound", "Int64"),
        score_bound=score_bound,
        certified=False,
        seconds_to_best=column("seconds", "float"),
        trace=pd.Series(traces, runs.index, dtype=object),
    )


def has_trace(runs: pd.DataFrame) -> pd.Series:
    """Rows from CSV files and trials have none, and an old one may lack its scores."""
    if "trace" not in runs:
        return pd.Series(False, runs.index)

    def is_whole(trace: Any, is_solved: bool) -> bool:
        if np.ndim(trace) == 0:
            return False
        return len(trace) > 0 and trace[-1]["score"] is not None if is_solved else True

    return pd.Series(map(is_whole, runs["trace"], runs["saved"].notna()), runs.index, dtype=bool)


def with_scores_in_traces(runs: pd.DataFrame) -> pd.DataFrame:
    """Where the score is the number saved, an old trace has it under that name."""
    if "trace" not in runs:
        return runs

    def with_scores(trace: Any, by_count: bool) -> Any:
        if not by_count or np.ndim(trace) == 0 or not len(trace):
            return trace
        if trace[0].get("score") is not None:
            return trace
        return [{**step, "score": step["saved"]} for step in trace]

    traces = map(with_scores, runs["trace"], runs["by_count"])
    return runs.assign(trace=pd.Series(list(traces), runs.index, dtype=object))
