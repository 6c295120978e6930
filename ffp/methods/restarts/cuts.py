"""Starting sets from minimum cuts, which find narrow places however far away they are.

Give each vertex a cost for burning and a price for being a wall, lower the later the fire comes.
The cheapest choice of both is a minimum cut. It takes in every dominator and pendant tree that is
worth its price. Prices know nothing of the delay that walls cause, so a walk has to follow.
"""

from typing import Any, NamedTuple

import numpy as np

from ffp.methods.restarts.styles import log_uniform
from ffp.methods.walls.fire import Fire, ignite
from ffp.methods.walls.flow import NEVER, SURE, cheapest_walls
from ffp.problem.distances import distances_from
from ffp.problem.instance import Instance
from ffp.support.compiled import Array

_BISECTIONS = 6


def _costs(instance: Instance) -> Array:
    weights = instance.weights
    costs = weights / weights.mean() if weights.any() else np.ones(instance.n)
    costs[list(instance.rules.protect)] = SURE
    return costs


def excess_of(fire: Fire, walls: Array) -> int:
    ignite(fire, walls)
    return int((np.cumsum(fire.due_in) - fire.available).max())


def sever(instance: Instance, fire: Fire, random: np.random.Generator) -> Array:
    """Part the surroundings of a random landmark from the far side of the fire."""
    distances = instance.distances.astype(np.int64)
    reachable = distances < instance.n
    landmark = random.choice(
        np.flatnonzero(reachable & (4 * distances >= distances[reachable].max()))
    )
    away = max(1, distances[landmark])
    # From -1 at the landmark and behind it, to 1 at the fire and behind that.
    side = (distances_from(instance.graph, [landmark]) - distances) / away
    safe_to, early = random.uniform(-1, 0.5), int(random.uniform(0, 0.4) * away)
    safe = reachable & (side <= safe_to) & (distances > early + 1)
    lost = reachable & ~safe & (side >= random.uniform(max(safe_to + 0.3, 0.45), 1.05))
    return _between(instance, fire, _Sides(safe, lost, distances, early), random)


def extend(instance: Instance, fire: Fire, walls: Array, random: np.random.Generator) -> Array:
    """Keep a set's early walls and the heart of what it saves, and take in a region that burns."""
    ignite(fire, walls)
    distances, burned = instance.distances.astype(np.int64), np.flatnonzero(fire.burns < fire.never)
    last = fire.time[burned].max()
    early = int(random.uniform(0.1, 0.35) * last)
    kept, depth = walls[fire.time[walls] <= early], distances_from(instance.graph, burned)
    depth[distances == instance.n] = 0
    safe = depth >= max(2, random.uniform(0.65, 1) * depth.max())
    ignite(fire, kept)
    times, landmark = (
        fire.time.astype(np.int64),
        random.choice(burned[5 * fire.time[burned] >= last]),
    )
    away = max(1, distances[landmark])
    side = (distances_from(instance.graph, [landmark]) - distances) / away
    wanted = (side <= random.uniform(-0.9, 0)) & (distances >= random.uniform(0.3, 1) * away)
    safe |= wanted & (times > early + 2) & (times < fire.never)
    apart = distances_from(instance.graph.inward, np.flatnonzero(safe))
    lost = ~safe & (apart >= np.quantile(apart[burned], random.uniform(0.5, 0.9)))
    return _between(instance, fire, _Sides(safe, lost, times, early, kept), random)


class _Sides(NamedTuple):
    safe: Array
    lost: Array
    times: Array
    early: int  # no wall is due until after this round,
    kept: Any = slice(0)  # but for these


def _between(instance: Instance, fire: Fire, sides: _Sides, random: np.random.Generator) -> Array:
    prices = _falling(sides.times, log_uniform(0.01, 0.25, random), random)
    prices *= log_uniform(10, 600, random) * (np.maximum(sides.times, 1) / 8) ** -random.random()
    prices[sides.lost | (sides.times <= sides.early)] = NEVER
    prices[sides.kept] = -1
    costs = np.where(sides.safe, SURE, _costs(instance) * ~sides.lost)
    return cheapest_walls(instance, fire, prices + 1, costs)


def recut(instance: Instance, fire: Fire, walls: Array, random: np.random.Generator) -> Array:
    """Keep a set's early walls, and cut the rest anew at the lowest prices that can be played."""
    ignite(fire, walls)
    early = int(random.uniform(0.15, 0.65) * fire.time[fire.time < fire.never].max())
    kept = walls[fire.time[walls] <= early]
    ignite(fire, kept)
    times = fire.time.astype(np.int64)
    later, costs = np.flatnonzero((times > early) & (times < fire.never)), _costs(instance)
    if not len(later):
        return kept
    if random.random() < 0.5:  # favour a region, or give it up
        near = distances_from(instance.graph, [random.choice(later)])
        costs[near <= np.quantile(near[later], log_uniform(0.03, 0.4, random))] *= random.choice(
            [0.1, 3]
        )
    shape = _falling(times - early - 1, log_uniform(0.08, 1.2, random), random)
    low, high, best = 0.0, np.log(instance.n), kept
    allowed = instance.firefighters * (random.random() < 0.4)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        prices = np.where(times <= early, NEVER, np.maximum(1.05, np.exp(middle) * shape))
        prices[kept] = 0
        cut = cheapest_walls(instance, fire, prices, costs)
        if excess_of(fire, cut) > allowed:
            low = middle
        else:
            high, best = middle, cut
    return best


def _falling(rounds: Array, rate: float, random: np.random.Generator) -> Array:
    return np.exp(random.normal(0, 0.1, len(rounds)) - rate * rounds.clip(0, 99))
