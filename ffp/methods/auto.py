"""`auto`: the other methods in turns, with most of the time for whichever is making progress."""

from functools import partial

from pydantic import Field

from ffp.methods.anneal import SearchParameters, annealer, warm_up_annealer
from ffp.methods.any_rules import under_any_rules
from ffp.methods.branch import Prover, warm_up_prover
from ffp.methods.context import Context
from ffp.methods.method import Method
from ffp.methods.models import warm_up_solver
from ffp.methods.parameters import LATER, Parameters
from ffp.methods.relaxed import Relaxer, warm_up_relaxer
from ffp.methods.short_horizon import prove_on_short_horizons
from ffp.methods.start import make_a_start
from ffp.methods.tree import TREE, burns_as_trees, solve_trees, warm_up_tree
from ffp.methods.turns import Effort, take_turns
from ffp.methods.windows import Windows
from ffp.problem.bounds import is_trivial
from ffp.problem.instance import Instance

_OPENING = 0.04  # of the limit, in which the search has as much time as the annealer
_EASY = 0.1  # seconds, in which most runs are proved without the relaxation
# Seconds, by which annealing has usually found what the search will have to prove. It takes longer
# with more vertices and firefighters.
_LEAST_WARMING, _MOST_WARMING, _WARMING_PER_CHOICE = 0.7, 2.5, 4e-4
_SMALL_TREE = 200  # vertices; the search settles fewer before a solver has started


class AutoParameters(Parameters):
    branching: bool = Field(default=True, description="use the branch and bound")
    models: bool = Field(default=True, description="use the linear and integer models")
    cuts: bool = Field(
        default=True, description="restart from minimum cuts too", json_schema_extra=LATER
    )
    relinking: bool = Field(
        default=True, description="restart from between elite sets too", json_schema_extra=LATER
    )


def auto(instance: Instance, parameters: AutoParameters, context: Context) -> None:
    make_a_start(instance, context)
    if context.finished():
        return
    if parameters.models and _is_for_tree(instance):
        with context.limited_to(0.7 * context.remaining()):
            solve_trees(context)
    search = SearchParameters(cuts=parameters.cuts, relinking=parameters.relinking)
    windows = Windows(context, partial(annealer, parameters=search))
    prover, relaxer = Prover(context), Relaxer(context)
    warming = _WARMING_PER_CHOICE * instance.n * instance.firefighters
    warming = min(max(_LEAST_WARMING, warming), _MOST_WARMING)

    def annealing_share() -> float:
        if not context.trace:
            return 0.6
        last = context.trace[-1]
        improving = last.phase == "annealing" and last.seconds > context.elapsed() / 2
        if not prover.near or _EASY < context.elapsed() < warming:
            return 0.82
        return 0.5 if improving else 0.15

    def search_share() -> float:
        opening = context.elapsed() < _OPENING * context.time_limit
        return max(1 - annealing_share(), 0.5 * opening)

    def relaxation_share() -> float:
        return 0.0 if relaxer.spent or prover.near or context.elapsed() < _EASY else 0.04

    efforts = [
        Effort(windows.run, lambda: annealing_share() * windows.share()),
        Effort(annealer(context, search).run, lambda: annealing_share() * (1 - windows.share())),
    ]
    if parameters.branching:  # on a huge graph a turn is long, and a bound comes before a gain of 1
        efforts.insert(1 if windows.share() else 2, Effort(prover.run, search_share))
    if parameters.models:
        efforts.append(Effort(relaxer.run, relaxation_share))
    if parameters.models and not (parameters.branching and instance.is_counting):
        with context.limited_to(min(0.2 * context.remaining(), 2 + instance.n / 100)):
            take_turns(context, efforts)
        with context.limited_to((0.35 if parameters.branching else 0.6) * context.remaining()):
            prove_on_short_horizons(context)
    with context.limited_to(context.remaining() - windows.last_seconds):
        take_turns(context, efforts)
    take_turns(context, efforts[:1])


def _is_for_tree(instance: Instance) -> bool:
    fits = instance.in_force.issubset(TREE.honours)
    return fits and instance.n > _SMALL_TREE and burns_as_trees(instance)


def _warm_up(instance: Instance, solver: str) -> None:
    if not is_trivial(instance):
        warm_up_annealer(instance)
        warm_up_prover(instance)
        warm_up_relaxer()
        if _is_for_tree(instance):
            warm_up_tree(instance, solver)
        if not instance.is_counting:
            warm_up_solver(solver)


AUTO = under_any_rules(
    Method(auto, AutoParameters, uses_solver=True, warm_up=_warm_up, spreads=True)
)
