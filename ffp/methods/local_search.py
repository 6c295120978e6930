"""`cut`, `anneal` and `tabu`: one search among sets of walls, with different kinds of restart."""

from pydantic import Field

from ffp.framework.context import Context
from ffp.framework.method import Method
from ffp.framework.parameters import Parameters
from ffp.methods.components.fewest_firefighters import with_fewest_firefighters
from ffp.methods.components.initial_solution import make_a_start
from ffp.methods.greedy import exercise_greedy
from ffp.problem.bounds import is_trivial
from ffp.problem.instance import Instance
from ffp.search.restarts.searcher import UNLIMITED, Searcher, exercise_sweeps, exercise_walks
from ffp.search.walls.relink import exercise_relinking
from ffp.support.warm_up import Exercise

_HONOURS = ("directed", "budget", "values", "undefendable", "protect", "save", "rounds")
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


def annealer(context: Context, cuts: bool) -> Searcher:
    """For a method that runs it in turns with others."""
    return Searcher(context, "annealing", cuts=cuts)


def search_kernels(
    walks: bool = True, cuts: bool = True, relinking: bool = False
) -> list[Exercise]:
    wanted = {exercise_walks: walks, exercise_sweeps: cuts, exercise_relinking: relinking}
    return [*(each for each in wanted if wanted[each]), exercise_greedy]


def _method(phase: str, schema: type[CutParameters], walks: bool) -> Method:
    def search(instance: Instance, parameters: CutParameters, context: Context) -> None:
        make_a_start(instance, context)
        Searcher(context, phase, walks=walks, **parameters.model_dump()).run()

    def kernels(parameters: CutParameters, context: Context) -> list[Exercise]:
        cuts, relinking = getattr(parameters, "cuts", True), getattr(parameters, "relinking", False)
        return [] if is_trivial(context.instance) else search_kernels(walks, cuts, relinking)

    return with_fewest_firefighters(
        Method(search, schema, kernels=kernels, spreads=True, honours=_HONOURS)
    )


CUT = _method("cutting", CutParameters, walks=False)
ANNEAL = _method("annealing", AnnealParameters, walks=True)
TABU = _method("tabu search", TabuParameters, walks=True)
