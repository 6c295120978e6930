"""Between strategies and sets of walls."""

import numpy as np

from ffp.bounds.slots import Slots, open_slots, take_slot
from ffp.problem.instance import Instance
from ffp.problem.objectives import ROUNDS
from ffp.problem.strategy import Strategy, deal, defended_in
from ffp.search.walls.fire import Fire, Score, ignite, measure
from ffp.support.compiled import Array, kernel


def walls_of(strategy: Strategy) -> Array:
    return np.array(defended_in(strategy), dtype=np.uint32)


def current_walls(fire: Fire) -> Array:
    return fire.walls[: fire.counts.walls].copy()


@kernel
def score_of(fire: Fire) -> Score:
    return measure(fire)


def is_playable(instance: Instance, walls: Array) -> bool:
    return score_of(_lit(instance, walls)).excess == 0


def _lit(instance: Instance, walls: Array) -> Fire:
    fire = Fire.of(instance)
    ignite(fire, walls.astype(np.uint32))
    return fire


def strategy_of(instance: Instance, walls: Array) -> Strategy:
    """Play a playable set by its deadlines, and give each spare firefighter a filler.

    A filler is a vertex that would have burned. Defending it can only delay the fire, so every
    deadline is still met. The protected come first, then by value, and then the latest.
    """
    fire = _lit(instance, walls)
    reached = np.flatnonzero((fire.time < fire.never) & instance.defendable)
    if instance.objective is ROUNDS or fire.walls_burn:  # a filler may draw it out, or save none
        reached = reached[fire.is_wall[reached]]
    time, is_protected = fire.time[reached].astype(np.int64), instance.flags(instance.rules.protect)
    keys = (-time, -instance.weights[reached], ~is_protected[reached], ~fire.is_wall[reached])
    order, fits = np.lexsort(keys), np.zeros(len(reached), np.bool_)
    available = fire.available.copy()
    available[0] = 0  # those who are there from the start serve in period 1
    _fit(Slots.of(int(time.max(initial=0))), available, time[order], fits)
    chosen = order[fits]
    return deal(reached[chosen[np.argsort(time[chosen], kind="stable")]], instance)


@kernel
def _fit(slots: Slots, by_round: Array, deadlines: Array, fits: Array) -> None:
    open_slots(slots, by_round, len(slots.free) - 1)
    for index in range(len(deadlines)):
        fits[index] = take_slot(slots, deadlines[index])
