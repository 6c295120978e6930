"""The paper's restricted model: M-FFM in which only some vertices may be defended."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from ffp.errors import InputError
from ffp.framework.context import Context, RestrictedVerdict
from ffp.methods.components.solver_calls import run_model, solver_warm_up
from ffp.methods.parts.calling import check_rules, is_better, load
from ffp.mip.formulation import MODELLED, Formulation
from ffp.mip.solvers import MAX_ROWS
from ffp.problem.instance import Instance
from ffp.problem.referee import Verdict, as_rounds
from ffp.problem.strategy import Strategy, defended_in


def horizon_for(solution: Verdict, epsilon: float) -> int:
    """T = ⌈(1 + ε)·Ts⌉, and long enough for a round in which nothing burns."""
    burning_rounds = sum(1 for burned in solution.burned_in[1:] if burned)
    return max(math.ceil((1 + epsilon) * solution.rounds - 1e-9), burning_rounds + 1)


def restricted_model(
    instance: Instance, start: Verdict, defendable: Iterable[int], epsilon: float
) -> Formulation:
    return Formulation(
        min(horizon_for(start, epsilon), instance.n),
        defendable=np.array(sorted({*defendable, *defended_in(start.strategy)}), dtype=np.int64),
        contained=True,
        lean=True,
        start=start,
    )


def is_too_large(model: Formulation, instance: Instance) -> bool:
    return model.estimated_rows(instance) > MAX_ROWS


def solve_from_start(
    model: Formulation, context: Context, heuristics: bool = True
) -> RestrictedVerdict:
    """Until the context's deadline. Of equal solutions the last is kept, so a search drifts."""
    assert model.start is not None
    best = model.start

    def keep(strategy: Strategy) -> None:
        nonlocal best
        verdict = context.offer(strategy)
        if not is_better(best, verdict):
            best = verdict

    if is_too_large(model, context.instance):
        return with_status(best, "too_large")
    outcome = run_model(model, context, keep, heuristics)
    if math.isinf(outcome.bound):
        return with_status(best, "infeasible")
    return with_status(best, "optimal" if outcome.solved else "time_limit")


def with_status(verdict: Verdict, status: str) -> RestrictedVerdict:
    fields: dict[str, Any] = {**vars(verdict), "status": status}
    return RestrictedVerdict(**fields)


def solve_restricted(
    context: Context,
    strategy: Strategy,
    defendable: Iterable[int],
    seconds: float | None,
    epsilon: float,
) -> RestrictedVerdict:
    """`Context.solve_restricted`."""
    instance = context.instance
    check_rules("solve_restricted", instance, MODELLED - {"firefighters"})
    if not 0 <= epsilon < math.inf:
        raise InputError(f"epsilon must be 0 or more, not {epsilon}")
    if getattr(defendable, "dtype", None) == np.bool_:
        defendable = np.flatnonzero(np.asarray(defendable))
    (vertices,) = as_rounds(instance, [list(defendable)])
    load(context, [solver_warm_up(context.solver)])
    start = context.offer(strategy)
    model = restricted_model(instance, start, vertices, epsilon)
    with context.limited_to(math.inf if seconds is None else seconds):
        return solve_from_start(model, context)
