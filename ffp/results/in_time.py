"""A row keeps its run's best strategy, but a race counts only what came in time."""

from collections.abc import Mapping
from typing import Any

Step = Mapping[str, Any]  # of a trace


def latest_counted(time_limit: Any, size: Any) -> Any:
    """The limit and its grace, for a graph of so many vertices and edges. Arrays serve too."""
    return 1.05 * time_limit + 0.05 + 2e-6 * size


def best_by(trace: Any, seconds: float) -> Step | None:
    return next((step for step in reversed(trace) if step["seconds"] <= seconds), None)


def best_in_time(row: Mapping[str, Any]) -> Step:
    """It has `saved` and `score`, which are None without a strategy."""
    latest = latest_counted(row["time_limit"], row["n"] + row["m"])
    if (row["seconds_to_best"] or 0) <= latest:
        return row
    return best_by(row["trace"], latest) or {"saved": None, "score": None}
