"""`tabu`: tabu search over sets of walls, with the moves and the restarts of `anneal`.

An iteration draws candidate moves, and takes the first that loses nothing or else the least bad.
The vertices that it flips may not be flipped back for a while, unless that gives a new best set.
"""

from functools import partial

import numpy as np
import scipy.sparse.csgraph  # noqa: F401  (for relinking, before a run's clock starts)
from pydantic import Field

from ffp.methods.any_rules import under_any_rules
from ffp.methods.context import Context
from ffp.methods.cut import CutParameters
from ffp.methods.method import Method
from ffp.methods.restarts.searcher import Searcher, search_warmer
from ffp.methods.start import make_a_start
from ffp.methods.walls.fire import FLIPS, WORK, Fire
from ffp.methods.walls.moves import Layers
from ffp.methods.walls.repair import commit, flip
from ffp.methods.walls.stakes import Stakes
from ffp.methods.walls.walk import (
    BEST_RANK,
    ITERATION,
    SORTED_AT,
    STEP,
    Schedule,
    Walk,
    attempt,
    loss_of,
    note,
    reject,
    try_a_move,
    weigh,
)
from ffp.problem.instance import Instance
from ffp.support.compiled import below, inlined, kernel

_SCALE = 0.45  # a restart on a finer one has longer lists
_WORST = 8  # times the scale of a restart; an iteration with no lesser loss moves nowhere


class TabuParameters(CutParameters):
    cuts: bool = Field(default=True, description="search for minimum cuts too")
    relinking: bool = Field(default=True, description="restart from between elite sets too")
    candidates: int = Field(
        default=40, ge=1, le=100_000, description="moves tried in a restart's last iterations"
    )
    tenure: int = Field(
        default=3, ge=0, le=1_000_000, description="most iterations that a flip is barred"
    )


def tabu(instance: Instance, parameters: TabuParameters, context: Context) -> None:
    make_a_start(instance, context)
    walker = partial(_walker, parameters.candidates, parameters.tenure)
    settings = parameters.model_dump(exclude={"candidates", "tenure"})
    Searcher(context, "tabu search", walker, **settings).run()


def _walker(candidates: int, tenure: int) -> object:
    return partial(search_on, candidates, tenure)


@kernel
def search_on(
    candidates: int,
    tenure: int,
    fire: Fire,
    stakes: Stakes,
    layers: Layers,
    schedule: Schedule,
    walk: Walk,
    until_step: int,
    until_work: int,
) -> None:
    """A slice ends between iterations, so where it ends does not change the search."""
    tally = walk.tally
    score, gain, rank = weigh(fire, stakes)
    if tally[SORTED_AT] < 0:
        note(fire, walk, score, rank)
    while tally[STEP] < until_step and fire.counts[WORK] < until_work:
        progress = tally[STEP] / schedule.steps
        least, size, applied = np.inf, 0, False
        # A longer list holds the search closer to a local optimum, as cooling does.
        listed = candidates * 6 ** (progress - 1) * max(1, _SCALE / schedule.first_temperature)
        for _ in range(min(1 + int(listed), until_step - tally[STEP])):
            completed = try_a_move(fire, stakes, layers, schedule, walk, score)
            if completed and fire.counts[FLIPS]:
                new, new_gain, rank = weigh(fire, stakes)
                loss = loss_of(schedule, progress, score, gain, new, new_gain)
                aspires = new.excess == 0 and rank > tally[BEST_RANK]
                if aspires or (loss < least and not _is_barred(fire, walk)):
                    least, size, applied = loss, fire.counts[FLIPS], aspires or loss <= 0
                    for position in range(size):
                        walk.chosen[position] = fire.flips[position]
                    if applied:
                        break
            reject(fire, stakes, completed)
        tally[ITERATION] += 1
        if not applied and least > _WORST * schedule.first_temperature:
            continue
        for vertex in walk.chosen[:size]:
            walk.barred_until[vertex] = tally[ITERATION] + below(walk.random, tenure + 1)
            flip(fire, vertex)
        if not applied:
            _apply(fire, stakes)
        score, gain, rank = weigh(fire, stakes)
        commit(fire)
        note(fire, walk, score, rank)


@kernel
def _apply(fire: Fire, stakes: Stakes) -> None:
    attempt(fire, stakes, fire.never, fire.never)


@inlined
def _is_barred(fire: Fire, walk: Walk) -> bool:
    barred = False
    for vertex in fire.flips[: fire.counts[FLIPS]]:
        barred |= walk.barred_until[vertex] > walk.tally[ITERATION]
    return barred


_warm_up = search_warmer("tabu", partial(_walker, 2, 2))
TABU = under_any_rules(Method(tabu, TabuParameters, warm_up=_warm_up, spreads=True))
