"""`Context.improve`: our local search, from one strategy."""

import math
from numbers import Integral

import numpy as np

from ffp.errors import InputError
from ffp.framework.context import Context
from ffp.methods.local_search import HONOURS, search_kernels
from ffp.methods.parts.calling import check_rules, is_better, load
from ffp.problem.referee import Verdict
from ffp.problem.strategy import Strategy
from ffp.search.restarts.single import walked_from

USUAL_EVALUATIONS = 2000


def improve(
    context: Context,
    strategy: Strategy,
    evaluations: int | None,
    seconds: float | None,
    seed: int | None,
) -> Verdict:
    instance = context.instance
    check_rules("improve", instance, HONOURS)
    if evaluations is not None and not (isinstance(evaluations, Integral) and evaluations >= 0):
        raise InputError(f"evaluations must be a whole number, not {evaluations!r}")
    if evaluations is None and seconds is None:
        evaluations = USUAL_EVALUATIONS
    load(context, search_kernels(instance, cuts=False))
    random = np.random.default_rng(context.draws.getrandbits(63) if seed is None else seed)
    start = context.offer(strategy)
    with context.limited_to(math.inf if seconds is None else seconds):
        found = context.offer(walked_from(start.strategy, context, evaluations, random))
    return start if is_better(start, found) else found
