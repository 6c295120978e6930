"""What runs had found by some time, and how soon they found it. All from the column `trace`."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ffp.report.cases import CASE, lined_up, merit_of, methods_in, on_shared_cases

Step = Mapping[str, Any]


def best_by(trace: Any, seconds: float) -> Step | None:
    return next((step for step in reversed(trace) if step["seconds"] <= seconds), None)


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
    runs = lined_up(runs)
    if "trace" not in runs:
        return runs

    def scored(trace: Any, by_count: bool) -> Any:
        if not by_count or np.ndim(trace) == 0 or not len(trace):
            return trace
        if trace[0].get("score") is not None:
            return trace
        return [{**step, "score": step["saved"]} for step in trace]

    traces = map(scored, runs["trace"], runs["by_count"])
    return runs.assign(trace=pd.Series(list(traces), runs.index, dtype=object))


def as_at(runs: pd.DataFrame, seconds: float) -> pd.DataFrame:
    """Each run as it stood then. One that went on longer, and has no trace, is left out.

    Its bound is the one beside its latest strategy. A later one may have come in time too.
    """
    runs = with_scores_in_traces(runs)
    has_ended = (runs["seconds"] <= seconds) | (runs["status"] == "error")
    cut = runs[~has_ended & has_trace(runs)]
    if cut.empty:
        return runs[has_ended]
    steps = [best_by(trace, seconds) or {} for trace in cut["trace"]]

    def column(name: str, kind: str) -> pd.Series:
        return pd.Series([step.get(name) for step in steps], cut.index, dtype=float).astype(kind)

    saved = column("saved", "Int64")
    score = column("score", "float")
    score_bound = column("score_bound", "float")
    status = pd.Series("feasible", cut.index).mask(score == score_bound, "optimal")
    cut = cut.assign(
        status=status.mask(saved.isna(), "no_solution"),
        saved=saved,
        burned=cut["n"] - saved,
        score=score,
        bound=column("bound", "Int64"),
        score_bound=score_bound,
        certified=False,
        seconds=seconds,
        seconds_to_best=column("seconds", "float"),
        trace=cut["trace"].map(lambda trace: [s for s in trace if s["seconds"] <= seconds]),
    )
    return pd.concat([runs[has_ended], cut]).sort_index()


def run_speeds(runs: pd.DataFrame) -> pd.DataFrame:
    """For each traced run on a shared case: its `label`, `to_target` and `integral`.

    The target is the best score of any run on the case, and is reached at infinity by one that
    misses it. The primal integral is Berthold's: the area under the run's gap to the target,
    |target − score| / max(|target|, |score|), which is 1 without a solution. It runs to the
    longest limit on the case, so that a run gains nothing by a shorter one.
    """
    runs = with_scores_in_traces(runs)
    runs = runs.assign(target=merit_of(runs).groupby([runs[key] for key in CASE]).transform("max"))
    runs = on_shared_cases(runs[has_trace(runs)])
    if runs.empty:
        return pd.DataFrame(columns=["label", "to_target", "integral", "horizon"], dtype=float)
    runs = runs[runs["score"].groupby([runs[key] for key in CASE]).transform("count") > 0]
    horizons = runs.groupby(CASE)["time_limit"].transform("max")
    speeds = map(_speed, runs["trace"], runs["sense"], runs["target"], horizons)
    table = pd.DataFrame(speeds, runs.index, ["to_target", "integral"], dtype=float)
    return table.assign(label=runs["label"], horizon=horizons)


def _speed(trace: Any, sense: int, target: float, horizon: float) -> tuple[float, float]:
    reached, area, gap, since = np.inf, 0.0, 1.0, 0.0
    for step in trace:
        merit, now = sense * step["score"], min(step["seconds"], horizon)
        area += gap * (now - since)
        gap = 0.0 if merit >= target else (target - merit) / max(abs(target), abs(merit))
        since = now
        if gap == 0:
            reached = min(reached, step["seconds"])
    return reached, area + gap * (horizon - since)


def speeds(runs: pd.DataFrame) -> pd.DataFrame:
    """Time to target and the primal integral, by method. See `run_speeds`."""
    each = run_speeds(runs)
    method, is_reached = each["label"], np.isfinite(each["to_target"].astype(float))
    median = each["to_target"].groupby(method).quantile(0.5, interpolation="lower")
    table = {
        "runs": method.value_counts(),
        "reach the target": is_reached.groupby(method).sum(),
        "median seconds to it": median.where(np.isfinite(median)),
        "mean primal integral": each["integral"].groupby(method).mean(),
        "mean gap, %": (100 * each["integral"] / each["horizon"]).groupby(method).mean(),
    }
    order = [name for name in methods_in(runs) if name in set(method)]
    return pd.DataFrame(table).reindex(order).rename_axis("method").reset_index()
