"""Algorithm 1: `grasp` from end to end."""

from functools import partial
from itertools import permutations

import numpy as np

from ffp.framework.context import Context
from ffp.framework.method import Method
from ffp.methods.components.solver_calls import solver_warm_up
from ffp.methods.grasp.adaptive import search_pool
from ffp.methods.grasp.construction import Construction, strategy_number
from ffp.methods.grasp.distinct import DIFFERENCE, build_distinct, describe
from ffp.methods.grasp.intensification import intensify
from ffp.methods.grasp.local_search import LocalSearch, may_improve, ranking
from ffp.methods.grasp.neighbourhood import neighbourhood
from ffp.methods.grasp.parameters import GraspParameters
from ffp.methods.grasp.pool import select_pool
from ffp.methods.grasp.recording import recorded
from ffp.methods.greedy import warm_up_greedy
from ffp.problem.instance import Instance
from ffp.problem.referee import Verdict
from ffp.problem.strategy import defended_in
from ffp.problem.tiny import tiny_instance
from ffp.search.walls.relink import relinked, warm_up_relinking
from ffp.search.walls.strategies import strategy_of, walls_of
from ffp.support.compiled import Array
from ffp.support.warm_up import WarmUp


def grasp(instance: Instance, parameters: GraspParameters, context: Context) -> None:
    start = context.best
    pool = build_pool(instance, parameters, context)
    if start is not None:
        pool.insert(0 if start.saved >= pool[0].saved else 1, start)
    rank = partial(ranking, instance, parameters.criterion, np.random.default_rng(context.seed))
    search = LocalSearch(parameters, context, rank(), rank)
    first_sigma = round(parameters.sigma * 10)

    context.phase("local search")
    seconds = parameters.pool_share * context.remaining()
    pool, sigma = search_pool(search, pool, first_sigma, seconds)
    best = relink_pool(pool, context) if parameters.relinking else pool[0]

    context.phase("intensification")
    intensify(search, best, sigma, first_sigma)


def relink_pool(pool: list[Verdict], context: Context) -> Verdict:
    """The paper's future work: the best solution on the paths between members, either way."""
    context.phase("path relinking")
    instance, found = context.instance, [pool[0]]
    with recorded(context, "relinking"):
        for ends in permutations((walls_of(member.strategy) for member in pool), 2):
            if may_improve(context):
                found.append(context.offer(strategy_of(instance, relinked(instance, *ends))))
    return max(found, key=lambda each: each.saved)


def build_pool(instance: Instance, parameters: GraspParameters, context: Context) -> list[Verdict]:
    """Lines 1 and 2: construct, then select. The best solution comes first."""
    context.phase("construction")
    with recorded(context, "constructions") as noted:
        with context.limited_to(parameters.construction_share * context.remaining()):
            solutions = build_distinct(instance, parameters, context)
        construction = Construction.of(instance, parameters.alpha, context.seed)
        best = strategy_number(construction, int(solutions.numbers[0]))
        pool = [context.offer(best)]
        noted |= {
            "built": solutions.built,
            "distinct": len(solutions.numbers),
            "median": np.median(solutions.saved),
            "saved": pool[0].saved,
        }

    context.phase("pool selection")
    reference = neighbourhood(instance, defended_in(best), parameters.k)

    def differences(numbers: Array) -> dict[int, int]:
        done, found = describe(numbers, reference, parameters, context)
        return dict(zip(done.tolist(), found[:, DIFFERENCE].tolist(), strict=True))

    with recorded(context, "pool") as noted, context.limited_to(context.remaining() / 2):
        for number in select_pool(solutions, parameters.rho, differences)[1:]:
            if context.remaining():
                pool.append(context.offer(strategy_number(construction, number)))
        noted["members"] = [member.saved for member in pool]
    return pool


def warm_up_construction() -> None:
    build_pool(tiny_instance(), GraspParameters(eta=4), Context(tiny_instance(), 1e6))
    ranking(tiny_instance(), "descendants", 0)


def _kernels(parameters: GraspParameters, context: Context) -> list[WarmUp]:
    needed: list[WarmUp] = [warm_up_construction, solver_warm_up(context.solver)]
    if parameters.relinking:
        needed += [warm_up_relinking, warm_up_greedy]
    if parameters.assisted:
        from ffp.methods.grasp.assistance import KERNELS

        needed = [*KERNELS, *needed]
    return needed


GRASP = Method(grasp, GraspParameters, uses_solver=True, kernels=_kernels)
