"""The search with one kind of restart, `polish`, and one set to begin from."""

import numpy as np

from ffp.framework.context import Context
from ffp.problem.strategy import Strategy
from ffp.search.restarts.chain import Chain, TimeSlice, Workspace, elite_solution_of
from ffp.search.restarts.elite import Elite
from ffp.search.restarts.searcher import UNLIMITED
from ffp.search.restarts.shares import Aim, Restart, RestartStatistics, Shares
from ffp.search.restarts.walking import polish_best
from ffp.search.walls.fire import Fire
from ffp.search.walls.renumbering import nearest_first
from ffp.search.walls.strategies import strategy_of, walls_of

_POLISH = Restart("polish", polish_best, Aim.IMPROVEMENT, Shares(1, 1, timed=1, until=1))


def walked_from(
    strategy: Strategy, context: Context, evaluations: int | None, random: np.random.Generator
) -> Strategy:
    """The best that is found within the evaluations and the context's deadline."""
    near = nearest_first(context.instance)
    walls = near.number[walls_of(strategy)].astype(np.uint32)
    start = elite_solution_of(near, Fire.of(near.instance, near.available), walls, is_cut=False)
    chain = Chain(
        random, (0, 0), Elite(near.reachable, [start]), RestartStatistics({}), start.merit
    )
    time_slice = TimeSlice(
        chain,
        until_work=UNLIMITED,
        until_evaluations=UNLIMITED if evaluations is None else evaluations,
        enough_merit=UNLIMITED if context.merit_bound is None else context.merit_bound,
        until=context.remaining(),
        at_latest=context.remaining(),
        stop=context.stop,
    )
    space = Workspace(near, time_slice)
    while space.going():
        _POLISH.take_turn(space, _POLISH)
    found = strategy_of(near.instance, chain.best.walls)
    return [near.original[list(each)].tolist() for each in found]
