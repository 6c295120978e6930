"""The outcome of one run, under the names of the Parquet columns."""

from collections.abc import Hashable
from dataclasses import dataclass, field, fields
from datetime import datetime
from typing import TYPE_CHECKING, Any, Literal

from ffp.errors import InputError
from ffp.framework.incumbent import Improvement
from ffp.problem.instance import Instance
from ffp.problem.objectives import SAVED
from ffp.results.estimates import Estimate

if TYPE_CHECKING:
    import pandas as pd

Status = Literal["optimal", "feasible", "infeasible", "no_solution", "error"]


@dataclass(frozen=True, kw_only=True)
class Result:
    """The outcome of one run. Its fields are the columns of a result folder.

    Attributes:
        status: `optimal` or `infeasible`, both proved; or `feasible`, `no_solution` or `error`.
        strategy: For each round, the labels of the vertices to defend. None if there is none.
        saved: How many vertices do not burn under it.
        burned: How many do.
        bound: A proved limit on `saved`, or None.
        score: The value of the objective, which by default is `saved`.
        score_bound: A proved limit on `score`, or None.
        certified: Whether the checker has accepted a proof of `bound`. None unless it was asked to.
        seconds: On the run's clock, which leaves out reading and compiling.
        trace: Each improvement: its `seconds`, `phase`, `saved` and `score`, and the `bound` and
            `score_bound` by then.
        events: What the method noted with `Context.record`, as a JSON list.
        trial: With `chance`, the outbreak in which the strategy was played, and `saved` counted.
        estimate: With `chance` and no trial, `strategy` is only the first round, `saved` is None,
            and this says what to expect: `trials`, `burned`, `burned_low` and `burned_high`.

    The manual's page on results describes the other fields.

    Examples:
        >>> result = ffp.solve(ffp.generate("grid", 2, side=15), time_limit=60)
        >>> result.status, result.burned, result.rounds
        ('optimal', 18, 8)
    """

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
    objective: str = SAVED.name
    score: float | None = None
    score_bound: float | None = None
    rules: str | None = None
    certified: bool | None = None
    in_force: list[str] = field(default_factory=list)
    trial: int | None = None
    trial_seed: int | None = None
    estimate: Estimate | None = None
    events: str = "[]"
    half: str | None = None

    def __repr__(self) -> str:
        shown = ("instance", "firefighters", "method", "status", "saved", "burned", "bound")
        more = [] if self.objective == SAVED.name else ["objective", "score", "score_bound"]
        if self.estimate is not None:
            more.append("estimate")
        return f"Result({', '.join(f'{name}={getattr(self, name)!r}' for name in (*shown, *more))})"

    def about(self, instance: Instance) -> "Result":
        """Remember the instance for `plan`. It is no field, so that no row carries it."""
        object.__setattr__(self, "_instance", instance)
        return self

    def plan(self, instance: Instance | None = None) -> "pd.DataFrame":
        """The strategy as a table with a row for each vertex, in the order of the rounds.

        Args:
            instance: The one that was solved. A result of `solve` knows it, and any other needs it.

        Returns:
            The columns `vertex`, `state` and `round`, with times also `time` and `slack`, and then
            any value, coordinates and attributes.

        Raises:
            InputError: If the run has no strategy, or the instance is another.

        Examples:
            >>> ffp.solve(ffp.generate("grid", 2, side=2, fires=[0])).plan()["state"].tolist()
            ['fire', 'defended', 'defended', 'saved']
        """
        from ffp.results.plan import plan_of

        instance = instance or vars(self).get("_instance")
        if instance is None or instance.fingerprint != self.fingerprint:
            raise InputError("this plan needs the instance that was solved: result.plan(instance)")
        if self.strategy is None:
            raise InputError(f"there is no plan, as the run's status is {self.status}")
        return plan_of(instance, self.strategy, self.trial, self.trial_seed or 0)

    def record(self) -> dict[str, Any]:
        """The row as it is stored, with labels as strings."""
        record = {each.name: getattr(self, each.name) for each in fields(self)}
        record["fires"] = [str(label) for label in self.fires]
        if self.strategy is not None:
            record["strategy"] = [[str(label) for label in group] for group in self.strategy]
        record["trace"] = [vars(improvement) for improvement in self.trace]
        record["estimate"] = self.estimate and vars(self.estimate)
        return record
