"""One planned run: all that defines it, and the row that it becomes."""

import hashlib
import json
import platform
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

from ffp.errors import InputError
from ffp.methods.context import Context, Improvement
from ffp.methods.method import Method
from ffp.methods.own.helpers import importable
from ffp.methods.registry import MethodRef
from ffp.problem.instance import Instance
from ffp.problem.strategy import Strategy, to_labels
from ffp.results.result import Result, Status
from ffp.support.validation import validated
from ffp.version import __version__


@dataclass(frozen=True)
class Variant:
    """A method with its parameters settled, under the name that tables show."""

    name: str
    method: MethodRef
    params: str  # JSON, with the defaults filled in
    solver: str | None


def parameters_json(method: Method, name: str, settings: Mapping[str, Any]) -> str:
    try:
        parameters = validated(method.parameters, settings, "parameter")
    except InputError as error:
        raise InputError(f"method {name}: {error}") from None
    return json.dumps(parameters.model_dump(mode="json"), sort_keys=True)


@dataclass(frozen=True)
class Progress:
    """Where a run stands. It is all that is left of a run that has to be killed."""

    phase: str = "loading"
    saved: int | None = None
    bound: int | None = None
    strategy: Strategy | None = None
    trace: tuple[Improvement, ...] = ()
    waited: float = 0.0

    @classmethod
    def of(cls, context: Context) -> "Progress":
        best = context.best
        saved, strategy = (None, None) if best is None else (best.saved, best.strategy)
        trace = tuple(context.trace)
        return cls(context.current_phase, saved, context.bound, strategy, trace, context.waited)


@dataclass(frozen=True)
class Cost:
    started_at: datetime = field(default_factory=lambda: datetime.now(UTC))
    seconds: float = 0.0
    cpu_seconds: float | None = None
    peak_memory: int | None = None


@dataclass(frozen=True)
class Run:
    instance: Instance
    variant: Variant
    seed: int
    time_limit: float
    cores: int = 1
    edges: str = "all"
    start: Strategy | None = field(default=None, compare=False)

    @property
    def start_id(self) -> str | None:
        if self.start is None:
            return None
        rounds = [sorted(defended) for defended in self.start]
        return hashlib.sha256(json.dumps(rounds).encode()).hexdigest()[:16]

    @cached_property
    def run_id(self) -> str:
        instance, variant = self.instance, self.variant
        definition = [
            *(instance.set_name, instance.name, instance.fingerprint, instance.firefighters),
            *(variant.method.name, variant.params, variant.solver),
            *(self.seed, float(self.time_limit), self.cores),
            *filter(None, [self.start_id]),
        ]
        return hashlib.sha256(json.dumps(definition).encode()).hexdigest()[:20]

    def check(self, method: Method) -> None:
        """Raise InputError if the run is known to be impossible."""
        if method.check is not None:
            parameters = method.parameters.model_validate_json(self.variant.params)
            instance = replace(self.instance)  # what the check caches must not spare the run
            try:
                with importable(self.variant.method.helpers):
                    method.check(instance, parameters, self.variant.solver or "cpsat")
            except InputError as error:
                where = f"{self.instance.name}, D = {self.instance.firefighters}"
                raise InputError(f"{self.variant.name} cannot run on {where}: {error}") from None

    def result(self, progress: Progress, cost: Cost, error: str | None = None) -> Result:
        """A failed run keeps its strategy, which the referee has seen, but not its bound."""
        instance = self.instance
        if error is not None:
            progress = replace(progress, bound=None)
        saved, strategy = progress.saved, progress.strategy
        status: Status = "optimal" if saved == progress.bound else "feasible"
        if saved is None or error is not None:
            status = "no_solution" if error is None else "error"
        return Result(
            run_id=self.run_id,
            set=_storable(instance.set_name),
            instance=_storable(instance.name),
            fingerprint=instance.fingerprint,
            n=instance.n,
            m=instance.m,
            fires=[instance.graph.labels[fire] for fire in instance.fires],
            firefighters=instance.firefighters,
            method=self.variant.method.name,
            params=self.variant.params,
            solver=self.variant.solver,
            seed=self.seed,
            time_limit=self.time_limit,
            cores=self.cores,
            status=status,
            saved=saved,
            burned=None if saved is None else instance.n - saved,
            bound=progress.bound,
            strategy=None if strategy is None else to_labels(instance, strategy),
            rounds=None if strategy is None else len(strategy),
            seconds=cost.seconds,
            cpu_seconds=cost.cpu_seconds,
            seconds_to_best=progress.trace[-1].seconds if progress.trace else None,
            peak_memory=cost.peak_memory,
            trace=list(progress.trace),
            error=None if error is None else _storable(error),
            host=platform.node(),
            version=__version__,
            started_at=cost.started_at,
            variant=self.variant.name,
            edges=self.edges,
            code=self.variant.method.code,
            start=self.start_id,
        )


def _storable(text: str) -> str:
    """A file's name need not be valid UTF-8, but a Parquet string must be."""
    return text.encode(errors="backslashreplace").decode()
