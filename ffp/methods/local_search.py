"""`cut`, `anneal` and `tabu`: one search among sets of walls, with different kinds of restart."""

from itertools import compress

from pydantic import Field

from ffp.bounds.quickest_ways import warm_up_quickest_ways
from ffp.framework.context import Context
from ffp.framework.method import Method
from ffp.framework.parameters import Parameters
from ffp.methods.components.fewest_firefighters import with_fewest_firefighters
from ffp.methods.components.initial_solution import make_a_start
from ffp.methods.greedy import warm_up_greedy, warm_up_greedy_in_time
from ffp.problem.bounds import is_trivial
from ffp.problem.instance import Instance
from ffp.problem.rules import TIMED
from ffp.search.restarts.searcher import (
    UNLIMITED,
    Searcher,
    warm_up_sweeps,
    warm_up_sweeps_in_time,
    warm_up_walks,
    warm_up_walks_in_time,
)
from ffp.search.restarts.shares import is_long_fire
from ffp.search.tuning import SHARING
from ffp.search.walls.relink import warm_up_relinking, warm_up_relinking_in_time
from ffp.support.warm_up import WarmUp

HONOURS = ("directed", "budget", "values", "undefendable", "protect", "save", "rounds", *TIMED)
_CUTS, _RELINKING = "search for minimum cuts too", "restart from between elite sets too"


class CutParameters(Parameters):
    evaluations: int | None = Field(
        None, ge=1, le=UNLIMITED, description="stop after this many moves, on all cores together"
    )


class AnnealParameters(CutParameters):
    cuts: bool = Field(True, description=_CUTS)
    relinking: bool = Field(False, description=_RELINKING)


class TabuParameters(CutParameters):
    cuts: bool = Field(True, description=_CUTS)
    relinking: bool = Field(True, description=_RELINKING)
    candidates: int = Field(40, ge=1, le=100_000, description="moves tried in a late iteration")
    tenure: int = Field(3, ge=0, le=1_000_000, description="most iterations that a flip is barred")


def sweeps_pay(instance: Instance) -> bool:
    """Not for a short fire in a small graph. Walks find its cuts too, and need all the time."""
    return instance.n > SHARING.small_graph or is_long_fire(instance)


def annealer(context: Context, cuts: bool) -> Searcher:
    """For a method that runs it in turns with others."""
    return Searcher(context, "annealing", cuts=cuts)


_WARM_UPS = (
    (warm_up_walks, warm_up_walks_in_time),
    (warm_up_sweeps, warm_up_sweeps_in_time),
    (warm_up_relinking, warm_up_relinking_in_time),
    (warm_up_greedy, warm_up_greedy_in_time),
)


def search_kernels(
    instance: Instance, walks: bool = True, cuts: bool = True, relinking: bool = False
) -> list[WarmUp]:
    timed = instance.is_timed
    wanted = [pair[timed] for pair in compress(_WARM_UPS, (walks, cuts, relinking, True))]
    return [*wanted, warm_up_quickest_ways] if timed else [*wanted]


def _method(phase: str, schema: type[CutParameters], walks: bool) -> Method:
    def search(instance: Instance, parameters: CutParameters, context: Context) -> None:
        make_a_start(instance, context)
        Searcher(context, phase, walks=walks, **parameters.model_dump()).run()

    def kernels(parameters: CutParameters, context: Context) -> list[WarmUp]:
        cuts, relinking = getattr(parameters, "cuts", True), getattr(parameters, "relinking", False)
        if is_trivial(context.instance):
            return []
        return search_kernels(context.instance, walks, cuts, relinking)

    return with_fewest_firefighters(
        Method(search, schema, kernels=kernels, spreads=True, honours=HONOURS)
    )


CUT = _method("cutting", CutParameters, walks=False)
ANNEAL = _method("annealing", AnnealParameters, walks=True)
TABU = _method("tabu search", TabuParameters, walks=True)
