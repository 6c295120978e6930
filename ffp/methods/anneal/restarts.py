"""Where each restart begins and how it is scheduled.

No one schedule suits every graph, so there are a few styles, each tuned for one way of winning.
Their settings are jittered at every restart, and a style that does well gets more of the work.
"""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from ffp.methods.anneal.outlook import Outlook
from ffp.methods.anneal.walk import NO_RANK, Schedule
from ffp.problem.bounds import shield
from ffp.problem.instance import Instance
from ffp.support.compiled import Array


@dataclass(frozen=True)
class Style:
    """The typical values of a `Schedule`."""

    first_temperature: float
    last_temperature: float
    excess_weight: float
    overshoot_weight: float
    held_weight: float
    wall_weight: float
    most_changed: int
    second_move: float
    # push, hold, drop, pull, add, swap, then shelter a wall, a late vertex, a wall's neighbour
    move_weights: tuple[int, ...]

    def draw(self, steps: int, most_burned: int, random: np.random.Generator) -> Schedule:
        heat, cold, excess, overshoot, wall = np.exp(random.normal(0, (0.3, 0.15, 0.4, 0.4, 0.3)))
        kinds = np.arange(len(self.move_weights), dtype=np.uint8)
        return Schedule(
            steps,
            float(self.first_temperature * heat),
            float(self.last_temperature * cold),
            float(self.excess_weight * excess),
            float(self.overshoot_weight * overshoot),
            float(self.held_weight * excess),
            float(self.wall_weight * wall),
            most_burned,
            self.most_changed,
            self.second_move,
            np.repeat(kinds, self.move_weights),
        )


# The fire cannot be stopped: keep it going for another round, and shelter what is cheap.
DELAY = Style(0.19, 0.125, 7.0, 0.2, 0, 0.28, 200, 0.12, (8, 15, 23, 8, 6, 2, 30, 66, 1))
# The same where firefighters are many for the graph's size, and whole pockets can be walled off.
SHELTER = Style(0.42, 0.12, 16.0, 0.4, 0, 0.19, 26, 0.12, (7, 15, 15, 7, 4, 8, 17, 17, 6))
# The graph has narrow places, and a wall across them saves all that is behind it.
WALL = Style(0.72, 0.18, 8.7, 0.48, 0, 0.48, 58, 0.42, (21, 28, 13, 9, 10, 2, 15, 3, 14))
# The fire is held inside a ring that is too long to build, which is reshaped until it is not.
RING = Style(2.7, 0.85, 7.0, 0.5, 0, 0.09, 30, 0.45, (90, 4, 3, 8, 3, 2, 4, 5, 3))
# The same, but the ring is rewarded for each round that it holds, so it gives way little by little.
RETREAT = Style(2.6, 1.5, 10.0, 0.6, 28, 0.33, 30, 0.45, (60, 10, 4, 10, 10, 14, 4, 3, 2))
# A wall is thrown across the graph in a random direction, and quickly settles where it can stand.
CUT = Style(1.3, 0.18, 14.0, 0.48, 0, 0.48, 58, 0.42, WALL.move_weights)
STYLES = (RING, WALL, CUT, RETREAT, SHELTER, DELAY)

_SHARES = np.array([0.2, 0.6, 0.5, 0.6, 1.0, 1.2])  # of the work, by style
_LEADER_BONUS = 4  # for the style that last found a better set from a fresh start
_CUT_BONUS = 20  # where a long fire has not been contained, in a graph that is quick to cut across
_LONG_FIRE, _UNCONTAINED, _QUICK_TO_CUT = 10, 150, 5000  # rounds; vertices burned; vertices
_FROM_BEST, _SHIELDED = 0.3, 0.7
_SHORTEST = 2000


@dataclass(frozen=True)
class Plan:
    style: int  # a position in STYLES
    schedule: Schedule
    walls: Array
    fresh: bool = True
    outlook: Outlook = Outlook(0)  # noqa: RUF009


@dataclass
class History:
    """What a chain of restarts has found and spent so far."""

    walls: Array
    saved: int
    merit: int = NO_RANK  # where the goals are not met, less than any solution's
    favour_cuts: bool = False
    leader: int | None = None
    evaluations: int = 0
    work: Array = field(default_factory=lambda: np.zeros(len(STYLES)))


def plan_restart(instance: Instance, history: History, random: np.random.Generator) -> Plan:
    plan = _styled(instance, history, random)
    if instance.is_counting:
        return plan
    walls = plan.walls[instance.defendable[plan.walls]]
    if instance.rules.protect and random.random() < _SHIELDED:
        walls = np.union1d(walls, shield(instance)).astype(np.uint32)
    return replace(plan, walls=walls, outlook=Outlook.draw(instance, history.merit, random))


def _styled(instance: Instance, history: History, random: np.random.Generator) -> Plan:
    shares = _SHARES.copy()
    if history.leader is not None:
        shares[history.leader] *= _LEADER_BONUS
    burned = instance.n - history.saved
    if history.favour_cuts and burned > _UNCONTAINED and _is_long_and_small(instance):
        shares[STYLES.index(CUT)] = _CUT_BONUS * _SHARES[STYLES.index(CUT)]
    index = int(np.argmin(history.work / shares))
    style = STYLES[index]
    # Restarts grow with the run, up to a length that suits the size of the fire.
    longest = min(history.evaluations / 4, 50_000 + 600 * burned)
    steps = int(log_uniform(max(_SHORTEST, longest / 10), longest, random))
    most_burned, walls = instance.n, np.zeros(0, np.uint32)
    if style in (RING, RETREAT):
        fewest = len(instance.fires) + 2 * instance.firefighters + 8
        most = min(burned * (2 if style is RETREAT else 1.1), instance.n / 2)
        most_burned = int(log_uniform(min(fewest, burned), most, random))
        steps = min(steps, _SHORTEST + 600 * most_burned)
        walls = ring_around(instance.distances, most_burned if style is RING else 0, random)
    elif style is CUT:
        steps = min(steps, int(log_uniform(1, 4, random) * (_SHORTEST + 3 * burned)))
        walls = cut_across(instance, random)
    elif random.random() < _FROM_BEST:
        return Plan(index, style.draw(steps, most_burned, random), history.walls, fresh=False)
    elif style is WALL and random.random() < 0.5:
        walls = ring_around(instance.distances, burned, random)
    return Plan(index, style.draw(steps, most_burned, random), walls)


def _is_long_and_small(instance: Instance) -> bool:
    distances = instance.distances
    return instance.n <= _QUICK_TO_CUT and distances[distances < instance.n].max() >= _LONG_FIRE


def ring_around(distances: Array, most_burned: int, random: np.random.Generator) -> Array:
    """A whole layer of the graph that encloses no more than `most_burned`, usually a near one."""
    enclosed = np.cumsum(np.bincount(distances[distances < len(distances)]))[:-1]
    layers = max(1, int(np.searchsorted(enclosed, most_burned, side="right")))
    return np.flatnonzero(distances == int(log_uniform(1, layers + 1, random))).astype(np.uint32)


def cut_across(instance: Instance, random: np.random.Generator) -> Array:
    """The vertices that are nearer to a random landmark than to the fire by a random margin.

    The margin changes by two at most along an edge, so two values of it part the graph.
    """
    distances = instance.distances
    farthest = int(distances[distances < instance.n].max())
    away = min(farthest, int(log_uniform(max(1, farthest / 8), farthest + 1, random)))
    landmark = random.choice(np.flatnonzero(distances == away))
    margin = replace(instance, fires=(landmark,)).distances - distances
    level = random.integers(-away, max(1, away))
    across = (margin >= level) & (margin <= level + 1)
    return np.flatnonzero(across & (distances > 0) & (distances < instance.n)).astype(np.uint32)


def log_uniform(low: float, high: float, random: np.random.Generator) -> float:
    return math.exp(random.uniform(math.log(low), math.log(max(low, high))))
