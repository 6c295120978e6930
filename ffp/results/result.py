"""The outcome of one run, under the names of the Parquet columns."""

from collections.abc import Hashable
from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any, Literal

from ffp.methods.context import Improvement

Status = Literal["optimal", "feasible", "infeasible", "no_solution", "error"]


@dataclass(frozen=True, kw_only=True)
class Result:
    """`fires` and `strategy` hold the user's own labels. docs/results.md describes each field."""

    run_id: str
    set: str
    instance: str
    fingerprint: str
    n: int
    m: int
    fires: list[Hashable]
    firefighters: int | None
    method: str
    params: str
    solver: str | None
    seed: int
    time_limit: float
    cores: int
    status: Status
    saved: int | None
    burned: int | None
    bound: int | None
    strategy: list[list[Hashable]] | None
    rounds: int | None
    seconds: float
    cpu_seconds: float | None
    seconds_to_best: float | None
    peak_memory: int | None
    trace: list[Improvement]
    error: str | None
    host: str | None
    version: str
    started_at: datetime
    variant: str
    edges: str
    cut_off: bool = False
    attempts: int = 1
    node: str | None = None
    code: str | None = None
    start: str | None = None
    log: str | None = None
    objective: str = "saved"
    score: float | None = None
    score_bound: float | None = None
    rules: str | None = None
    certified: bool | None = None

    def __repr__(self) -> str:
        shown = ("instance", "firefighters", "method", "status", "saved", "burned", "bound")
        more = () if self.objective == "saved" else ("objective", "score", "score_bound")
        return f"Result({', '.join(f'{name}={getattr(self, name)!r}' for name in (*shown, *more))})"

    def record(self) -> dict[str, Any]:
        """The row as it is stored, with labels as strings."""
        record = {field.name: getattr(self, field.name) for field in fields(self)}
        record["fires"] = [str(label) for label in self.fires]
        if self.strategy is not None:
            record["strategy"] = [[str(label) for label in group] for group in self.strategy]
        record["trace"] = [vars(improvement) for improvement in self.trace]
        return record
