"""`auto`: anneal, and in between try what may improve on annealing or prove it right."""

from collections.abc import Callable
from functools import cache

import numpy as np
from pydantic import Field

from ffp.methods.anneal.annealer import Annealer, make_a_start, warm_up_annealer
from ffp.methods.auto.proof import Prover
from ffp.methods.auto.short_models import contain, prove_on_short_horizons, search_around_best
from ffp.methods.context import Context
from ffp.methods.grasp.neighbourhood import neighbourhood
from ffp.methods.method import Method
from ffp.methods.models import tiny_instance, warm_up_solver
from ffp.methods.parameters import Parameters
from ffp.problem.bounds import is_trivial
from ffp.problem.instance import Instance
from ffp.support.compiled import compile_lock

_FIRST_TURN = 0.01  # seconds


class AutoParameters(Parameters):
    branching: bool = Field(default=True, description="use the branch and bound")
    models: bool = Field(default=True, description="use the integer models")


def auto(instance: Instance, parameters: AutoParameters, context: Context) -> None:
    make_a_start(instance, context)
    if context.finished():
        return
    annealer, prover, limit = Annealer(context), Prover(context), context.remaining()

    def give(seconds: float, step: Callable[[], None], wanted: bool = True) -> None:
        if wanted and not context.finished():
            with context.limited_to(seconds):
                step()

    # Turns of doubling length settle an easy instance early, however long the limit is.
    turn = _FIRST_TURN
    while turn < limit / 30 and not context.finished():
        give(turn, annealer.run)
        give(turn, prover.prove, parameters.branching)
        turn *= 2
    give(0.1 * limit, annealer.run)
    give(0.04 * limit, prover.tighten_bound, parameters.branching)
    give(0.05 * limit, lambda: prove_on_short_horizons(context), parameters.models)

    if _proof_is_near(context):
        if parameters.branching:
            give(0.6 * limit, prover.prove)
        else:
            give(0.6 * limit, lambda: prove_on_short_horizons(context), parameters.models)
    give(0.03 * limit, lambda: contain(context), parameters.models)
    give(0.75 * context.remaining(), annealer.run)
    random = np.random.default_rng(context.seed)
    give(0.05 * limit, lambda: search_around_best(context, random), parameters.models)
    give(0.02 * limit, prover.prove, parameters.branching)
    give(context.remaining(), annealer.run)


def _proof_is_near(context: Context) -> bool:
    """Each step of the bound costs a multiple of the last, so a wide gap will not be closed."""
    instance = context.instance
    gap = (instance.n if context.bound is None else context.bound) - context.saved
    return gap <= max(4, min(instance.firefighters, 8))


@cache
def _compile(solver: str) -> None:
    warm_up_solver(solver)
    with compile_lock("auto"):
        context = Context(tiny_instance(), 1e6)
        context.offer([])
        Prover(context).prove()
        neighbourhood(tiny_instance(), [1], 1)


def _warm_up(instance: Instance, solver: str) -> None:
    if not is_trivial(instance):
        warm_up_annealer(instance)
        _compile(solver)


AUTO = Method(auto, AutoParameters, uses_solver=True, warm_up=_warm_up)
