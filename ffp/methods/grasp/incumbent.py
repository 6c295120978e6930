"""A good solution of a restricted model, for a solver that is slow to find one itself.

The paper leans on Gurobi's own heuristics. CP-SAT's leave most large models where they began.
"""

from dataclasses import replace

import numpy as np

from ffp.methods.anneal import SearchParameters, annealer
from ffp.methods.context import Context
from ffp.mip.formulation import Formulation
from ffp.problem.referee import Verdict

_SHARE = 0.15  # of the model's time, at most
_MOVES = 10_000  # for each vertex that may be defended


def incumbent(context: Context, model: Formulation, start: Verdict) -> Verdict:
    """Anneal among the model's own solutions: its defendable vertices, and its horizon."""
    whole, best = context.instance, [start]
    assert model.defendable is not None
    barred = np.setdiff1d(np.arange(whole.n), [*model.defendable, *whole.fires])
    instance = replace(whole, rules=replace(whole.rules, undefendable=tuple(barred.tolist())))

    def keep(inner: Context) -> None:
        found = inner.best
        if found and found.saved > best[0].saved and not any(found.burned_in[model.horizon :]):
            best[0] = found

    inner = Context(
        instance, _SHARE * context.remaining(), seed=context.seed, listener=keep, stop=context.stop
    )
    inner.offer(start.strategy)
    moves = _MOVES * max(1, len(model.defendable))
    if len(start.burned_in) > 2:
        annealer(inner, SearchParameters(evaluations=moves, cuts=True)).run()
    return best[0]
