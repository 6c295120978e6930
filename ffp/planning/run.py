"""One planned run: all that defines it, and the row that it becomes."""

import hashlib
import json
import platform
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import Any

from ffp.certificates.writing import check_certifiable
from ffp.compatibility import unrecorded_parameters
from ffp.errors import InputError
from ffp.framework.context import Context, Improvement
from ffp.framework.events import Events
from ffp.framework.method import Method
from ffp.framework.registry import BUILT_IN, CERTIFYING, MethodRef
from ffp.framework.user_code.helpers import importable
from ffp.framework.waits import LOADING, Wait
from ffp.problem.instance import Instance
from ffp.problem.luck import Trial
from ffp.problem.playable import check_playable
from ffp.problem.rule_options import TrialOptions
from ffp.problem.rules import flags_of
from ffp.problem.strategy import Strategy, to_labels
from ffp.problem.summary import firefighters_in_words, rules_in_words
from ffp.results.estimates import Estimate
from ffp.results.result import Result, Status
from ffp.support.validation import validated
from ffp.version import __version__

NO_START = "with --chance there is no strategy to start from. To play one, pass it as the --method."


@dataclass(frozen=True)
class Variant:
    """A method with its parameters settled, under the name that tables show."""

    name: str
    method: MethodRef
    params: str  # JSON, with the defaults filled in
    solver: str | None
    former_params: str | None = None  # as an earlier release wrote the same settings


def parameters_json(
    method: Method, reference: MethodRef, name: str, settings: Mapping[str, Any]
) -> str:
    """`name` is what the user calls the method."""
    try:
        parameters = validated(method.parameters, settings, "parameter")
    except InputError as error:
        raise InputError(f"method {name}: {error}") from None
    unused = unrecorded_parameters(reference.name, parameters)
    return json.dumps(parameters.model_dump(mode="json", exclude=unused), sort_keys=True)


@dataclass(frozen=True)
class Progress:
    """Where a run stands, as the `watch` of `solve` sees it.

    Attributes:
        phase: What the method says that it is doing.
        detail: What it adds to that, such as the σ of `grasp`.
        saved: By the best strategy so far, or None.
        bound: The least proved limit on that, or None.
        strategy: The best so far, by vertex number.
        score: Its value under the instance's objective.
        score_bound: The proved limit on that.
        infeasible: Whether it is proved that no strategy meets the goals.
        waiting: What it waits for, if its clock stands still.
        is_over: Whether the clock has stopped, and only the certificate is left to do.
        estimate: With `chance`, what to expect.

    Examples:
        >>> seen: list[ffp.Progress] = []
        >>> _ = ffp.solve(ffp.generate("grid", 4, side=3), watch=seen.append)
        >>> seen[0].saved, seen[-1].saved
        (None, 8)
    """

    phase: str = LOADING.phase
    saved: int | None = None
    bound: int | None = None
    strategy: Strategy | None = None
    trace: tuple[Improvement, ...] = ()
    waited: float = 0.0
    score: float | None = None
    score_bound: float | None = None
    infeasible: bool = False
    is_over: bool = False
    certified: bool | None = None
    certificate: bytes | None = field(default=None, repr=False)  # gzipped, if it is to be kept
    waiting: Wait | None = LOADING
    estimate: Estimate | None = None
    is_cut_off: bool = False  # a trial has run out of time
    detail: str = ""
    events: Events = field(default=Events(), repr=False)

    @classmethod
    def of(cls, context: Context) -> "Progress":
        """Where the run with this context stands now."""
        best = context.best
        return cls(
            phase=context.current_phase,
            saved=None if best is None else best.saved,
            bound=None if context.infeasible else context.bound,
            strategy=None if best is None else best.strategy,
            trace=tuple(context.trace),
            waited=context.waited,
            score=None if best is None else best.score,
            score_bound=context.score_bound,
            infeasible=context.infeasible,
            waiting=context.waiting,
            detail=context.detail,
            events=context.events,
        )

    @classmethod
    def before_the_clock(cls, waiting: Wait) -> "Progress":
        """Of a run that has not begun."""
        return cls(waiting.phase, waiting=waiting)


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
    certify: bool = False  # check the certificate,
    keep_certificate: bool = False  # send it back with the row,
    certificate: Path | None = None  # or write it here
    trial: Trial | None = None
    trials: TrialOptions = field(default_factory=TrialOptions)  # for an estimate, without a trial
    is_revision: bool = False  # the folder has this run already, by other code

    @property
    def certifying(self) -> bool:
        return self.certify or self.certificate is not None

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
            *filter(None, [self.start_id, self.trial and [self.trial.number, self.trial.seed]]),
            *[variant.method.code] * self.is_revision,
        ]
        return hashlib.sha256(json.dumps(definition).encode()).hexdigest()[:20]

    def definition(self) -> dict[str, Any]:
        """The columns of its row that are known beforehand, but for those that describe it."""
        instance, variant = self.instance, self.variant
        return {
            "run_id": self.run_id,
            "set": _storable(instance.set_name),
            "instance": _storable(instance.name),
            "fingerprint": instance.fingerprint,
            "edges": self.edges,
            "firefighters": instance.firefighters,
            "method": variant.method.name,
            "variant": variant.name,
            "params": variant.params,
            "code": variant.method.code,
            "solver": variant.solver,
            "seed": self.seed,
            "time_limit": self.time_limit,
            "cores": self.cores,
            "start": self.start_id,
            "trial": None if self.trial is None else self.trial.number,
            "trial_seed": None if self.trial is None else self.trial.seed,
        }

    def check(self, method: Method) -> None:
        """Raise InputError if the run is known to be impossible."""
        if self.certifying:
            check_certifiable(self.instance)
        name = self.variant.method.name
        check_playable(self.instance, has_firefighters=name != "nothing")
        if self.certificate is not None and name in BUILT_IN and name not in CERTIFYING:
            raise InputError(f"{name} gives no certificates. Use --method auto or --method branch.")
        if unheeded := self.instance.to_honour.difference(method.honours):
            hint = "Use --method auto, which takes every rule."
            if name not in BUILT_IN:
                hint = f"Once it does, name an ffp.Method(function, honours={sorted(unheeded)})."
            raise InputError(f"{self.variant.name} does not honour {flags_of(unheeded)}. {hint}")
        if method.check is not None:
            parameters = method.parameters.model_validate_json(self.variant.params)
            instance = replace(self.instance)  # what the check caches must not spare the run
            try:
                with importable(self.variant.method.helpers):
                    method.check(instance, parameters, self.variant.solver or "cpsat")
            except InputError as error:
                where = f"{self.instance.name}, {firefighters_in_words(self.instance)}"
                raise InputError(f"{self.variant.name} cannot run on {where}: {error}") from None

    def result(self, progress: Progress, cost: Cost, error: str | None = None) -> Result:
        """A failed run keeps its strategy, which the referee has seen, but not its bound."""
        instance = self.instance
        if progress.strategy is None and self.start is not None:
            progress = self._from_start(progress)
        if error is not None:
            progress = replace(progress, bound=None, score_bound=None, infeasible=False)
        saved, strategy, score = progress.saved, progress.strategy, progress.score
        status: Status = "optimal" if score == progress.score_bound else "feasible"
        if saved is None:
            status = "infeasible" if progress.infeasible else "no_solution"
        if instance.is_uncertain and strategy is not None:
            status = "feasible"
        if error is not None:
            status = "error"
        firefighters: int | None = instance.firefighters
        if instance.objective.finds_firefighters:
            firefighters = None if score is None else int(score)
        known: dict[str, Any] = {**self.definition(), "firefighters": firefighters}
        return Result(
            **known,
            n=instance.n,
            m=instance.m,
            fires=[instance.graph.labels[fire] for fire in instance.fires],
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
            objective=instance.rules.objective,
            score=score,
            score_bound=progress.score_bound,
            rules=rules_in_words(instance),
            in_force=sorted(instance.in_force),
            certified=False if self.certifying and error is not None else progress.certified,
            cut_off=progress.is_cut_off,
            estimate=progress.estimate,
            events=progress.events.as_json(),
        )

    def _from_start(self, progress: Progress) -> Progress:
        """For a run that ended before it had taken its start in."""
        context = Context(self.instance, self.time_limit)
        context.offer(self.start or [])
        if context.best is None:  # it misses the goals
            return progress
        return replace(Progress.of(context), certified=progress.certified)


def _storable(text: str) -> str:
    """A file's name need not be valid UTF-8, but a Parquet string must be."""
    return text.encode(errors="backslashreplace").decode()
