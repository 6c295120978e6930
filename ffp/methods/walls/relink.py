"""Path relinking: from one set of walls towards another, a region at a time.

One wall at a time would breach both sets. So a step adopts the other set's walls in one connected
region on which the two fires differ, and those regions can be exchanged without a breach.
"""

import numpy as np

from ffp.methods.walls.fire import WORK, Fire, ignite
from ffp.methods.walls.outlook import Outlook
from ffp.methods.walls.playing import current_walls
from ffp.methods.walls.repair import commit, flip
from ffp.methods.walls.stakes import Stakes, count_stakes
from ffp.methods.walls.walk import (
    BEST_RANK,
    BEST_SIZE,
    NO_RANK,
    Schedule,
    Walk,
    attempt,
    loss_of,
    note,
    reject,
    weigh,
)
from ffp.problem.instance import Instance
from ffp.support.compiled import Array, arcs, below, kernel

_CANDIDATES = 8  # regions that are tried for each step
_PENALTIES = Schedule(1, 0.0, 0.0, 20.0, 1.0, 0.0, 0, 0.0, np.zeros(0, np.uint8))


def relinked(instance: Instance, first: Array, second: Array) -> Array:
    """The best playable set on the way between two playable ones, in the plain game."""
    fire, walk = Fire.of(instance), Walk.of(instance.n, 0)
    relink(fire, Outlook(0).stakes(instance), _PENALTIES, walk, (first, second), 1.0)
    return first if walk.tally[BEST_RANK] == NO_RANK else walk.best[: walk.tally[BEST_SIZE]]


def relink(
    fire: Fire,
    stakes: Stakes,
    schedule: Schedule,
    walk: Walk,
    ends: tuple[Array, Array],
    share: float,
) -> Array:
    """Go this share of the way, and return the walls there. `walk` keeps the best set met."""
    ignite(fire, ends[1])
    wanted, burns = fire.is_wall.copy(), fire.burns != fire.never
    ignite(fire, ends[0])
    count_stakes(fire, stakes)
    differs = (wanted != fire.is_wall) | (burns != (fire.burns != fire.never))
    members, bounds = np.zeros(len(wanted), np.uint32), np.zeros((len(wanted), 2), np.int64)
    regions = _regions(fire, differs, members, bounds)
    _follow(fire, stakes, schedule, walk, wanted, members, bounds[:regions], round(share * regions))
    return current_walls(fire)


@kernel
def _regions(fire: Fire, differs: Array, members: Array, bounds: Array) -> int:
    count, size = 0, 0
    for first in range(len(differs)):
        if differs[first]:
            bounds[count, 0] = done = size
            differs[first], members[size], size = False, first, size + 1
            while done < size:
                for graph in (fire.graph, fire.inward):
                    for arc in arcs(graph, members[done]):
                        other = graph.heads[arc]
                        if differs[other]:
                            differs[other], members[size], size = False, other, size + 1
                done += 1
            bounds[count, 1] = size
            count += 1
    fire.counts[WORK] += len(differs) + 20 * size
    return count


@kernel
def _follow(
    fire: Fire,
    stakes: Stakes,
    schedule: Schedule,
    walk: Walk,
    wanted: Array,
    members: Array,
    bounds: Array,
    steps: int,
) -> None:
    """Regions that have been adopted are moved to the front of `bounds`."""
    score, gain, _ = weigh(fire, stakes)
    for step in range(steps):
        chosen, least = step, np.inf
        for _ in range(min(_CANDIDATES, len(bounds) - step)):
            region = step + below(walk.random, len(bounds) - step)
            _adopt(fire, stakes, wanted, members, bounds[region])
            new, new_gain, _ = weigh(fire, stakes)
            loss = loss_of(schedule, 1.0, score, gain, new, new_gain)
            reject(fire, stakes, True)
            if loss < least:
                chosen, least = region, loss
        _adopt(fire, stakes, wanted, members, bounds[chosen])
        score, gain, rank = weigh(fire, stakes)
        commit(fire)
        note(fire, walk, score, rank)
        for end in range(2):
            bounds[chosen, end], bounds[step, end] = bounds[step, end], bounds[chosen, end]


@kernel
def _adopt(fire: Fire, stakes: Stakes, wanted: Array, members: Array, region: Array) -> None:
    for vertex in members[region[0] : region[1]]:
        if fire.is_wall[vertex] != wanted[vertex]:
            flip(fire, vertex)
    attempt(fire, stakes, fire.never, fire.never)
