"""The three uses that `auto` has for M-FFM. Each asks only for a strategy better than the best."""

import numpy as np

from ffp.methods.anneal.walls import strategy_of, walls_of
from ffp.methods.context import Context
from ffp.methods.grasp.neighbourhood import neighbourhood
from ffp.methods.models import run_model, saved_at_most
from ffp.mip.formulation import Formulation
from ffp.mip.model import Outcome
from ffp.problem.bounds import proof_horizon
from ffp.problem.graph import Ints
from ffp.problem.strategy import Strategy, defended_in

# A solver gets nowhere with more constraints than this for each second that it is given.
_ROWS_PER_SECOND = 8_000
_MOST_ROWS = 300_000


def prove_on_short_horizons(context: Context) -> None:
    """What burns by any horizon bounds the optimum, and `proof_horizon` rounds decide it."""
    instance, horizon = context.instance, 2
    while not context.finished():
        saved, enough = context.saved, proof_horizon(context.instance, context.saved)
        outcome = _ask(context, "short-horizon model", min(horizon, enough))
        if outcome is None:
            return
        # The model leaves out what burns as much as the best, so its bound reaches no further.
        context.prove(max(saved, saved_at_most(instance, min(outcome.bound, instance.n))))
        if not outcome.solved or (horizon >= enough and context.saved == saved):
            return
        horizon += 1 + horizon // 3


def contain(context: Context) -> None:
    """Look for a way to stop the fire within 2 rounds, then 3, and so on. This proves nothing."""
    horizon = 2
    while not context.finished() and horizon <= proof_horizon(context.instance, context.saved):
        outcome = _ask(context, "containment model", horizon, contained=True)
        if outcome is None or not outcome.solved:
            return
        horizon += 1


def search_around_best(context: Context, random: np.random.Generator) -> None:
    """Restricted M-FFM: only the best strategy's defences and some neighbours may be defended."""
    share = 0.3
    while not context.finished() and context.best is not None and share <= 1:
        best, instance = context.best, context.instance
        defended = defended_in(best.strategy)
        near = neighbourhood(instance, defended, 1) & (random.random(instance.n) < share)
        near[defended] = True
        horizon = min(proof_horizon(instance, best.saved), best.rounds + 2)
        contained = horizon < proof_horizon(instance, best.saved)
        outcome = _ask(context, "restricted model", horizon, contained, np.flatnonzero(near))
        if outcome is None or not outcome.solved:
            return
        share += 0.1 * (context.saved == best.saved)


def _ask(
    context: Context,
    phase: str,
    horizon: int,
    contained: bool = False,
    defendable: Ints | None = None,
) -> Outcome | None:
    """None if the model is too large to be worth trying in the time left."""
    instance = context.instance
    formulation = Formulation(
        horizon,
        defendable=defendable,
        contained=contained,
        most_burned=instance.n - context.saved - 1,
        lean=True,
    )
    rows = formulation.estimated_rows(instance)
    if rows > min(_MOST_ROWS, _ROWS_PER_SECOND * context.remaining()):
        return None
    context.phase(phase)

    def complete(strategy: Strategy) -> None:
        context.offer(strategy_of(instance, walls_of(strategy)))

    return run_model(formulation, context, complete)
