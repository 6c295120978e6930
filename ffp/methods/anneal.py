"""`anneal`: simulated annealing over sets of walls, with restarts."""

import numpy as np
from pydantic import Field

from ffp.methods.any_rules import under_any_rules
from ffp.methods.context import Context
from ffp.methods.cut import CutParameters
from ffp.methods.method import Method
from ffp.methods.parameters import LATER, formerly
from ffp.methods.restarts.searcher import Searcher, search_warmer
from ffp.methods.start import make_a_start
from ffp.methods.walls.fire import WORK, Fire
from ffp.methods.walls.moves import Layers
from ffp.methods.walls.repair import commit
from ffp.methods.walls.stakes import Stakes
from ffp.methods.walls.walk import (
    SORTED_AT,
    STEP,
    Schedule,
    Walk,
    loss_of,
    note,
    reject,
    try_a_move,
    weigh,
)
from ffp.problem.instance import Instance
from ffp.support.compiled import Array, inlined, kernel, uniform


class SearchParameters(CutParameters):
    cuts: bool = Field(
        default=True, description="search for minimum cuts too", json_schema_extra=formerly(False)
    )
    relinking: bool = Field(
        default=False, description="restart from between elite sets too", json_schema_extra=LATER
    )


def anneal(instance: Instance, parameters: SearchParameters, context: Context) -> None:
    make_a_start(instance, context)
    annealer(context, parameters).run()


def annealer(context: Context, parameters: SearchParameters) -> Searcher:
    return Searcher(context, "annealing", _walker, **parameters.model_dump())


def _walker() -> object:
    return walk_on


@kernel
def walk_on(
    fire: Fire,
    stakes: Stakes,
    layers: Layers,
    schedule: Schedule,
    walk: Walk,
    until_step: int,
    until_work: int,
) -> None:
    """Take steps until either count is reached. Where a slice ends does not change the walk."""
    score, gain, rank = weigh(fire, stakes)
    cooling = schedule.last_temperature - schedule.first_temperature
    if walk.tally[SORTED_AT] < 0:
        note(fire, walk, score, rank)
    while walk.tally[STEP] < until_step and fire.counts[WORK] < until_work:
        progress = walk.tally[STEP] / schedule.steps
        completed = try_a_move(fire, stakes, layers, schedule, walk, score)
        if completed:
            new, new_gain, rank = weigh(fire, stakes)
            loss = loss_of(schedule, progress, score, gain, new, new_gain)
            if _accept(loss, schedule.first_temperature + cooling * progress, walk.random):
                commit(fire)
                score, gain = new, new_gain
                note(fire, walk, score, rank)
                continue
        reject(fire, stakes, completed)


@inlined
def _accept(loss: float, temperature: float, random: Array) -> bool:
    if loss <= 0:
        return True
    return loss < 12 * temperature and uniform(random) < np.exp(-loss / temperature)


warm_up_annealer = search_warmer("anneal", _walker)
ANNEAL = under_any_rules(Method(anneal, SearchParameters, warm_up=warm_up_annealer, spreads=True))
