"""`cut`: minimum cuts that can be built in time, with no annealing."""

from pydantic import Field

from ffp.methods.any_rules import under_any_rules
from ffp.methods.context import Context
from ffp.methods.method import Method
from ffp.methods.parameters import Parameters
from ffp.methods.restarts.searcher import UNLIMITED, Searcher, search_warmer
from ffp.methods.start import make_a_start
from ffp.problem.instance import Instance


class CutParameters(Parameters):
    evaluations: int | None = Field(
        default=None,
        ge=1,
        le=UNLIMITED,
        description="stop after this many moves, on all cores together",
    )


def cut(instance: Instance, parameters: CutParameters, context: Context) -> None:
    make_a_start(instance, context)
    Searcher(context, "cutting", None, evaluations=parameters.evaluations).run()


CUT = under_any_rules(Method(cut, CutParameters, warm_up=search_warmer("cut", None), spreads=True))
