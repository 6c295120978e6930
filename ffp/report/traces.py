"""How soon runs found what they found. All from the column `trace`."""

from typing import Any

import numpy as np
import pandas as pd

from ffp.report.cases import CASE, from_scratch, merit_of, methods_in, shared
from ffp.report.scoring import has_trace, with_scores_in_traces


def run_speeds(runs: pd.DataFrame) -> pd.DataFrame:
    """For each traced run on a shared case: its `label`, `to_target` and `integral`.

    The target is the best score of any run on the case, and is reached at infinity by one that
    misses it. The primal integral is Berthold's: the area under the run's gap to the target,
    |target − score| / max(|target|, |score|), which is 1 without a solution. It runs to the
    longest limit on the case, so that a run gains nothing by a shorter one.
    """
    runs = with_scores_in_traces(from_scratch(runs))
    runs = runs.assign(target=merit_of(runs).groupby([runs[key] for key in CASE]).transform("max"))
    runs = shared(runs[has_trace(runs)])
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
        "as % of the limit": (100 * each["integral"] / each["horizon"]).groupby(method).mean(),
    }
    order = [name for name in methods_in(runs) if name in set(method)]
    return pd.DataFrame(table).reindex(order).rename_axis("method").reset_index()
