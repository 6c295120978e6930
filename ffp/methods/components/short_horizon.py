"""Proofs by M-FFM at ever longer horizons, each asking only for a better strategy than the best."""

from ffp.framework.context import Context
from ffp.methods.components.solver_calls import merit_allowed_by, run_model
from ffp.mip.formulation import Formulation
from ffp.problem.bounds import proof_horizon
from ffp.problem.strategy import Strategy
from ffp.search.walls.strategies import strategy_of, walls_of

# A solver gets nowhere with more constraints than this for each second that it is given.
_ROWS_PER_SECOND = 8_000
_MOST_ROWS = 300_000


def prove_on_short_horizons(context: Context) -> None:
    """What burns by any horizon bounds the optimum, and `proof_horizon` rounds decide a count."""
    instance, horizon = context.instance, 2

    def complete(strategy: Strategy) -> None:
        context.offer(strategy_of(instance, walls_of(strategy)))

    while not context.finished():
        merit = context.merit
        enough = proof_horizon(instance, merit) if instance.is_counting else instance.n
        most_cost = int(instance.weights.sum()) - merit - 1
        model = Formulation(max(1, min(horizon, enough)), most_cost=most_cost, lean=True)
        if model.estimated_rows(instance) > min(_MOST_ROWS, _ROWS_PER_SECOND * context.remaining()):
            return
        context.phase("short-horizon model")
        outcome = run_model(model, context, complete)
        # The model leaves out what burns as much as the best, so its bound reaches no further.
        context.prove_merit(max(merit, merit_allowed_by(outcome, instance)))
        if not outcome.solved or (horizon >= enough and context.merit == merit):
            return
        horizon += 1 + horizon // 3
