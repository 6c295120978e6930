"""A restricted model given to ffp's own searches, for a solver that is slow at it.

The paper leans on Gurobi. CP-SAT leaves most large models where they began, and proves few, so
that σ sinks to nothing.
"""

from dataclasses import replace

import numpy as np

from ffp.framework.context import Context, inner_context
from ffp.framework.scheduler import Activity, TimeSharing, take_turns
from ffp.methods.branch import Prover
from ffp.methods.branch.tasks import warm_up_search, warm_up_search_under_rules
from ffp.methods.local_search import annealer, search_kernels
from ffp.mip.formulation import Formulation
from ffp.problem.referee import Verdict
from ffp.problem.tiny import tiny_instance

KERNELS = (warm_up_search_under_rules, *search_kernels(tiny_instance()), warm_up_search)
_SHARE = 0.85  # of the model's time, at most


def assist(context: Context, model: Formulation, start: Verdict) -> tuple[Verdict, bool]:
    """The best of the model's own solutions that was found, and whether it is the optimum.

    The searches know the defendable vertices but not the horizon, so their bound holds for the
    model too, and a solution counts only if its fire has stopped in time.
    """
    whole, best = context.instance, start
    assert model.defendable is not None
    barred = np.setdiff1d(np.arange(whole.n), [*model.defendable, *whole.fires])
    instance = replace(whole, rules=replace(whole.rules, undefendable=tuple(barred.tolist())))

    def keep(inner: Context) -> None:
        nonlocal best
        found = inner.best
        if found and found.saved > best.saved and not any(found.burned_in[model.horizon :]):
            best = found

    inner = inner_context(Context, context, instance, _SHARE * context.remaining(), listener=keep)
    inner.offer(start.strategy)
    activities = [Activity(Prover(inner).prove, lambda: 0.8)]
    if len(start.burned_in) > 2:
        activities.insert(0, Activity(annealer(inner, cuts=True).run, lambda: 0.2))
    take_turns(inner, activities, TimeSharing())
    return best, inner.merit_bound == best.saved
