"""Between strategies and sets of walls."""

from functools import cache

import numpy as np

from ffp.bounds.slots import Slots, open_slots, take_slot
from ffp.methods.models import tiny_instance
from ffp.methods.walls.fire import WALLS, Fire, Score, ignite, measure
from ffp.problem.instance import Instance
from ffp.problem.strategy import Strategy, deal, defended_in
from ffp.support.compiled import Array, kernel
from ffp.support.kernel_cache import compile_lock


def walls_of(strategy: Strategy) -> Array:
    return np.array(defended_in(strategy), dtype=np.uint32)


def current_walls(fire: Fire) -> Array:
    return fire.walls[: fire.counts[WALLS]].copy()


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
    deadline is still met. The latest are taken first, since any earlier round can serve them.
    """
    fire = _lit(instance, walls)
    time = fire.time.astype(np.int64)
    reached = np.flatnonzero((time > 0) & (time < fire.never))
    if not instance.is_counting:
        chosen = _choose(instance, fire, reached[instance.defendable[reached]])
        return deal(chosen[np.argsort(time[chosen], kind="stable")], instance)
    reached = reached[np.lexsort((~fire.is_wall[reached], time[reached]))]
    rounds = int(time[reached].max(initial=0))
    counts, due = fire.reached_in[: rounds + 1].tolist(), fire.due_in[: rounds + 1].tolist()
    slack = (fire.available[: rounds + 1] - np.cumsum(due)).tolist()
    order, end, spare = [], len(reached), instance.n
    for number in range(rounds, 0, -1):
        spare = min(spare, slack[number])
        fillers = max(0, min(spare, counts[number] - due[number]))
        spare -= fillers
        end -= counts[number]
        order.append(reached[end : end + due[number] + fillers])
    return deal((vertex for layer in reversed(order) for vertex in layer), instance)


def _choose(instance: Instance, fire: Fire, among: Array) -> Array:
    """The walls, then the protected and the dearest that fit. Fillers may add rounds."""
    if instance.rules.objective == "rounds":
        return among[fire.is_wall[among]]
    time, is_protected = fire.time[among].astype(np.int64), instance.flags(instance.rules.protect)
    keys = (-time, -instance.weights[among], ~is_protected[among], ~fire.is_wall[among])
    order = np.lexsort(keys)
    fits = np.zeros(len(among), np.bool_)
    _fit(Slots.of(int(time.max(initial=0))), fire.available, time[order], fits)
    return among[order][fits]


@kernel
def _fit(slots: Slots, by_round: Array, deadlines: Array, fits: Array) -> None:
    open_slots(slots, by_round, len(slots.free) - 1)
    for index in range(len(deadlines)):
        fits[index] = take_slot(slots, deadlines[index])


@cache
def warm_up_fillers() -> None:
    with compile_lock("fillers"):
        strategy_of(tiny_instance().with_rules(protect=4), walls_of([]))
