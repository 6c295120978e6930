"""The row that a run becomes."""

import platform
from dataclasses import replace
from typing import Any

from ffp.execution.progress import Cost, Progress
from ffp.framework.context import Context
from ffp.planning.run import Run, storable
from ffp.problem.strategy import to_labels
from ffp.problem.summary import rules_in_words
from ffp.results.result import Result, Status
from ffp.version import __version__


def result_of(run: Run, progress: Progress, cost: Cost, error: str | None = None) -> Result:
    """A failed run keeps its strategy, which the referee has seen, but not its bound."""
    instance = run.instance
    is_drawn = run.trial is not None and instance.draws_scenarios
    if progress.strategy is None and run.start is not None and not is_drawn:
        progress = _from_start(run, progress)
    if error is not None:
        progress = replace(progress, bound=None, score_bound=None, infeasible=False)
    saved, strategy, score = progress.saved, progress.strategy, progress.score
    is_proved = score is not None and score == progress.score_bound
    status: Status = "optimal" if is_proved else "feasible"
    if strategy is None:
        status = "infeasible" if progress.infeasible else "no_solution"
    if error is not None:
        status = "error"
    firefighters: int | None = instance.firefighters
    if instance.objective.finds_firefighters:
        firefighters = None if score is None else int(score)
    known: dict[str, Any] = {**run.definition(), "firefighters": firefighters}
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
        error=None if error is None else storable(error),
        host=platform.node(),
        version=__version__,
        started_at=cost.started_at,
        objective=instance.rules.objective,
        score=score,
        score_bound=progress.score_bound,
        rules=rules_in_words(instance),
        in_force=sorted(instance.in_force),
        certified=False if run.certifying and error is not None else progress.certified,
        cut_off=progress.is_cut_off,
        estimate=progress.estimate,
        events=progress.events.as_json(),
    )


def _from_start(run: Run, progress: Progress) -> Progress:
    """For a run that ended before it had taken its start in."""
    context = Context(run.instance, run.time_limit)
    context.offer(run.start or [])
    if context.best is None:  # it misses the goals
        return progress
    return replace(Progress.of(context), certified=progress.certified)
