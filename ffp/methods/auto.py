"""`auto`: the other methods in turns, with most of the time for whichever is making progress."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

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
from ffp.methods.components.relaxation_bound import (
    Relaxer,
    RelaxerInTime,
    warm_up_relaxation,
    warm_up_relaxation_in_time,
)
from ffp.methods.components.short_horizon import prove_on_short_horizons
from ffp.methods.components.solver_calls import solver_warm_up
from ffp.methods.ffm import MFFM
from ffp.methods.local_search import ANNEAL, annealer, search_kernels, sweeps_pay
from ffp.methods.policy.choosing import choose_defences, policy_kernels
from ffp.methods.tree import TREE, burns_as_trees, solve_trees, tree_kernels
from ffp.methods.weather.planning import WeatherPlanner, can_rehearse
from ffp.methods.weather.worst_case import against_the_worst
from ffp.problem.bounds import is_trivial
from ffp.problem.instance import Instance
from ffp.problem.rules import TIMED, UNCERTAIN
from ffp.problem.strategy import Strategy
from ffp.problem.weather.scenarios import weather_of
from ffp.support.warm_up import WarmUp

_HONOURS = set(ANNEAL.honours).intersection({*BRANCH.honours, *TIMED}, MFFM.honours) | UNCERTAIN
_SMALL_TREE = 200  # vertices; the search settles fewer before a solver has started


class AutoParameters(Parameters):
    branching: bool = Field(default=True, description="use the branch and bound")
    models: bool = Field(default=True, description="use the linear and integer models")
    cuts: bool = Field(default=True, description="search for minimum cuts too")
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


@dataclass(frozen=True)
class _Choice:
    """The parts that suit an instance. The search always does."""

    trees: bool
    sweeps: bool
    exact_search: bool
    relaxation: bool
    models_in_rounds: bool
    models_in_time: bool

    @classmethod
    def of(cls, parameters: AutoParameters, context: Context) -> "_Choice":
        instance, models = context.instance, parameters.models
        in_rounds = not instance.is_timed
        exact_search = parameters.branching and in_rounds
        needs_model = not (exact_search and instance.is_counting) and not context.certifying
        return cls(
            trees=models and _may_be_for_tree(instance),
            sweeps=parameters.cuts and (not in_rounds or sweeps_pay(instance)),
            exact_search=exact_search,
            relaxation=models and in_rounds,
            models_in_rounds=models and in_rounds and needs_model,
            models_in_time=models and not in_rounds,
        )


def auto(instance: Instance, parameters: AutoParameters, context: Context) -> Strategy | None:
    if context.position is not None:
        return choose_defences(instance, parameters.effort, context)
    if weather_of(instance) is not None and not can_rehearse(context):
        against_the_worst(auto, instance, parameters, context)
        return None
    if weather_of(instance) is not None:
        WeatherPlanner(context).run()
        if context.best is not None:
            return None
    make_a_start(instance, context)
    if context.finished():
        return None
    chosen, parts, turns = _Choice.of(parameters, context), _Parts(), TimeSharing[Activity]()
    if chosen.trees and burns_as_trees(instance):
        with context.limited_to(scheduler.TREE_SHARE * context.remaining()):
            parts.attempt(
                "the method for trees", lambda: solve_trees(context, not context.certifying)
            )
    activities = list(_activities(chosen, parts, context))
    if chosen.models_in_rounds:
        with context.limited_to(scheduler.seconds_before_models(context)):
            take_turns(context, activities, turns)
        with context.limited_to(scheduler.MODEL_SHARES[chosen.exact_search] * context.remaining()):
            parts.attempt("a model", lambda: prove_on_short_horizons(context))
    take_turns(context, activities, turns)
    return None


def _activities(chosen: _Choice, parts: _Parts, context: Context) -> Iterator[Activity]:
    search, prover = annealer(context, chosen.sweeps), None
    if chosen.exact_search:
        prover = Prover(context)

    def is_near() -> bool:
        return prover is not None and prover.near

    def search_share() -> float:
        return 1.0 if prover is None else scheduler.search_share(context, prover.near, search.leads)

    def proof_share() -> float:
        opening = context.elapsed() < scheduler.OPENING * context.time_limit
        return max(1 - search_share(), 0.5 * opening)

    def relaxation_share() -> float:
        wanted = not (relaxer.spent or is_near() or context.elapsed() < scheduler.EASY)
        return scheduler.RELAXATION_SHARE * wanted

    def timed_relaxation_share() -> float:
        return 0.0 if paths.spent else scheduler.timed_relaxation_share(context, paths.gain)

    def model_share() -> float:
        return 0.0 if models.spent else scheduler.TIMED_MODEL_SHARES[models.near]

    yield parts.activity("the search", search.run, search_share)
    if prover is not None:
        yield parts.activity("the exact search", prover.run, proof_share)
    if chosen.relaxation:
        relaxer = Relaxer(context)
        yield parts.activity("the relaxation", relaxer.run, relaxation_share)
    if chosen.models_in_time:
        paths, models = RelaxerInTime(context), HorizonProver(context)
        yield parts.activity("the relaxation", paths.run, timed_relaxation_share)
        activity = parts.activity("a model", models.run, model_share)
        yield replace(activity, needs=lambda: models.seconds)


def _may_be_for_tree(instance: Instance) -> bool:
    fits = instance.to_honour.issubset(TREE.honours)
    return fits and instance.m < instance.n > _SMALL_TREE


def _kernels(parameters: AutoParameters, context: Context) -> list[WarmUp]:
    instance = context.instance
    if is_trivial(instance):
        return []
    if instance.is_uncertain:
        return policy_kernels(instance)
    chosen = _Choice.of(parameters, context)
    proof = prover_kernels(None, context) if chosen.exact_search else []
    search = search_kernels(instance, cuts=parameters.cuts)
    needed = [*proof[:1], *search, *proof[1:]]  # the slowest first
    if chosen.relaxation:
        needed.append(warm_up_relaxation)
    if chosen.trees:
        needed += tree_kernels(None, context)
    if chosen.models_in_rounds or chosen.models_in_time:
        needed.append(solver_warm_up(context.solver))
    if chosen.models_in_time:  # Gurobi cannot tell many ticks apart
        needed += [solver_warm_up("cpsat"), warm_up_relaxation_in_time]
    return needed


AUTO = with_fewest_firefighters(
    Method(auto, AutoParameters, uses_solver=True, kernels=_kernels, spreads=True, honours=_HONOURS)
)
