"""`auto`: the other methods in turns, with most of the time for whichever is making progress."""

import warnings
from collections.abc import Callable
from dataclasses import replace

from pydantic import Field

from ffp.errors import MethodWarning
from ffp.framework import scheduler
from ffp.framework.context import Context
from ffp.framework.method import Method
from ffp.framework.parameters import Parameters
from ffp.framework.scheduler import Activity, TimeSharing, take_turns
from ffp.methods.branch import BRANCH, Prover, prover_kernels
from ffp.methods.components.fewest_firefighters import with_fewest_firefighters
from ffp.methods.components.horizons_in_time import HorizonProver
from ffp.methods.components.initial_solution import make_a_start
from ffp.methods.components.relaxation_bound import Relaxer, warm_up_relaxation
from ffp.methods.components.short_horizon import prove_on_short_horizons
from ffp.methods.components.solver_calls import solver_warm_up
from ffp.methods.ffm import MFFM
from ffp.methods.local_search import ANNEAL, annealer, search_kernels, sweeps_pay
from ffp.methods.policy.choosing import choose_defences, policy_kernels
from ffp.methods.tree import TREE, burns_as_trees, solve_trees, tree_kernels
from ffp.problem.bounds import is_trivial
from ffp.problem.instance import Instance
from ffp.problem.rules import TIMED, UNCERTAIN
from ffp.problem.strategy import Strategy
from ffp.support.warm_up import WarmUp

_HONOURS = set(ANNEAL.honours).intersection({*BRANCH.honours, *TIMED}, MFFM.honours) | UNCERTAIN
_SMALL_TREE = 200  # vertices; the search settles fewer before a solver has started


class AutoParameters(Parameters):
    branching: bool = Field(default=True, description="use the branch and bound")
    models: bool = Field(default=True, description="use the linear and integer models")
    cuts: bool = Field(default=True, description="search for minimum cuts too")
    relinking: bool = Field(default=True, description="has no effect")
    effort: float = Field(default=1, gt=0, le=100, description="scales its work against chance")


class _Parts:
    """If one fails, the others go on."""

    def __init__(self) -> None:
        self._failed: set[str] = set()

    def attempt(self, part: str, run: Callable[[], None]) -> None:
        try:
            run()
        except Exception as error:
            self._failed.add(part)
            cause = f"{type(error).__name__}: {error}"
            message = f"{part} failed ({cause}), and auto went on without it. Please report this."
            warnings.warn(message, MethodWarning, stacklevel=2)

    def activity(self, part: str, run: Callable[[], None], share: Callable[[], float]) -> Activity:
        return Activity(
            lambda: self.attempt(part, run), lambda: 0.0 if part in self._failed else share()
        )


def auto(instance: Instance, parameters: AutoParameters, context: Context) -> Strategy | None:
    if instance.is_uncertain:
        return choose_defences(instance, parameters.effort, context)
    make_a_start(instance, context)
    if not context.finished():
        (_in_time if instance.is_timed else _in_rounds)(instance, parameters, context)
    return None


def _in_time(instance: Instance, parameters: AutoParameters, context: Context) -> None:
    parts, prover = _Parts(), HorizonProver(context)

    def proof_share() -> float:
        return 0.0 if prover.spent else scheduler.TIMED_MODEL_SHARES[prover.near]

    activities = [parts.activity("the search", annealer(context, parameters.cuts).run, lambda: 1.0)]
    if parameters.models:
        proving = parts.activity("a model", prover.run, proof_share)
        activities.append(replace(proving, needs=lambda: prover.seconds))
    take_turns(context, activities, TimeSharing[Activity]())


def _in_rounds(instance: Instance, parameters: AutoParameters, context: Context) -> None:
    parts = _Parts()
    attempt, activity = parts.attempt, parts.activity
    if parameters.models and _may_be_for_tree(instance) and burns_as_trees(instance):
        with context.limited_to(scheduler.TREE_SHARE * context.remaining()):
            attempt("the method for trees", lambda: solve_trees(context, not context.certifying))
    search = annealer(context, parameters.cuts and sweeps_pay(instance))
    prover, relaxer, turns = Prover(context), Relaxer(context), TimeSharing[Activity]()

    def search_share() -> float:
        return scheduler.search_share(context, prover.near, search.leads)

    def proof_share() -> float:
        opening = context.elapsed() < scheduler.OPENING * context.time_limit
        return max(1 - search_share(), 0.5 * opening)

    def relaxation_share() -> float:
        wanted = not (relaxer.spent or prover.near or context.elapsed() < scheduler.EASY)
        return scheduler.RELAXATION_SHARE * wanted

    activities = [activity("the search", search.run, search_share)]
    if parameters.branching:
        activities.append(activity("the exact search", prover.run, proof_share))
    if parameters.models:
        activities.append(activity("the relaxation", relaxer.run, relaxation_share))
    needs_model = not (parameters.branching and instance.is_counting)
    if parameters.models and needs_model and not context.certifying:
        with context.limited_to(scheduler.seconds_before_models(context)):
            take_turns(context, activities, turns)
        with context.limited_to(scheduler.MODEL_SHARES[parameters.branching] * context.remaining()):
            attempt("a model", lambda: prove_on_short_horizons(context))
    take_turns(context, activities, turns)


def _may_be_for_tree(instance: Instance) -> bool:
    fits = instance.to_honour.issubset(TREE.honours)
    return fits and instance.m < instance.n > _SMALL_TREE


def _kernels(parameters: AutoParameters, context: Context) -> list[WarmUp]:
    instance = context.instance
    if is_trivial(instance):
        return []
    if instance.is_uncertain:
        return policy_kernels(instance)
    if instance.is_timed:
        solvers = map(solver_warm_up, {context.solver, "cpsat"} if parameters.models else ())
        return [*search_kernels(cuts=parameters.cuts, timed=True), *solvers]
    proof = prover_kernels(None, context) if parameters.branching else []
    needed = [*proof[:1], *search_kernels(cuts=parameters.cuts), *proof[1:]]  # the slowest first
    if parameters.models:
        needed.append(warm_up_relaxation)
        if _may_be_for_tree(instance):
            needed += tree_kernels(None, context)
        if not (parameters.branching and instance.is_counting):
            needed.append(solver_warm_up(context.solver))
    return needed


AUTO = with_fewest_firefighters(
    Method(auto, AutoParameters, uses_solver=True, kernels=_kernels, spreads=True, honours=_HONOURS)
)
