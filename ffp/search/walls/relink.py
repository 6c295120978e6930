"""Path relinking: from one set of walls towards another, a region at a time.

One wall at a time would breach both sets. So a step adopts the other set's walls in one connected
region on which the two fires differ, and those regions can be exchanged without a breach.
"""

import numpy as np

from ffp.problem.instance import Instance
from ffp.problem.tiny import tiny_instance
from ffp.search.walls.fire import Fire, ignite
from ffp.search.walls.strategies import current_walls, score_of, walls_of
from ffp.support.compiled import Array, arcs, kernel

_CANDIDATES, _EXCESS_WEIGHT = 8, 20  # regions that are tried for each step


def exchanges(fire: Fire, first: Array, second: Array) -> list[Array]:
    """For each region, the walls that only one of the sets has. `fire` is used as scratch."""
    ignite(fire, second)
    wanted, burns = fire.is_wall.copy(), fire.burns != fire.never
    ignite(fire, first)
    flips = wanted != fire.is_wall
    differs, regions = flips | (burns != (fire.burns != fire.never)), []
    for start in np.flatnonzero(flips).tolist():
        if differs[start]:
            region = fire.changed[: _take_region(fire, differs, start)]
            regions.append(region[flips[region]])
    return regions


@kernel
def _take_region(fire: Fire, left: Array, start: int) -> int:
    """Move the component of `start` from `left` into `fire.changed`, and return its size."""
    fire.changed[0], left[start], size, done = start, False, 1, 0
    while done < size:
        for graph in (fire.graph, fire.inward):
            for arc in arcs(graph, fire.changed[done]):
                if left[graph.heads[arc]]:
                    fire.changed[size], left[graph.heads[arc]] = graph.heads[arc], False
                    size += 1
        done += 1
    return size


def relinked(instance: Instance, first: Array, second: Array) -> Array:
    """The best playable set on the way between two playable ones, in the plain game."""
    fire, random = Fire.of(instance), np.random.default_rng(0)
    left, best = exchanges(fire, first, second), first
    walls, most = current_walls(fire), score_of(fire).saved

    def loss(place: int) -> int:
        ignite(fire, np.setxor1d(walls, left[place]))
        score = score_of(fire)
        return _EXCESS_WEIGHT * score.excess + score.overshoot - score.saved

    while left:
        chosen = min(random.permutation(len(left))[:_CANDIDATES], key=loss)
        ignite(fire, walls := np.setxor1d(walls, left.pop(chosen)))
        if (score := score_of(fire)).excess == 0 and score.saved > most:
            best, most = walls, score.saved
    return best


def warm_up_relinking() -> None:
    relinked(tiny_instance(), walls_of([]), walls_of([[1]]))


def warm_up_relinking_in_time() -> None:
    relinked(tiny_instance(timed=True), walls_of([]), walls_of([[1]]))
