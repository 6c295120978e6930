"""What a set of walls is worth under values, undefendable vertices and goals.

It is an estimate that guides a search. Only the referee's count is ever reported.
"""

from typing import Any, NamedTuple

import numpy as np

from ffp.problem.budget import available
from ffp.problem.instance import Instance
from ffp.problem.objectives import ROUNDS
from ffp.search.timetable import timetable_of
from ffp.search.walls.fire import Fire, Score
from ffp.search.walls.repair import was_wall
from ffp.support.compiled import Array, inlined, kernel, record
from ffp.support.structs import struct

_PROTECT_PENALTIES = np.geomspace(4, 200, 9)
_GRAIN, _UNMET = 2**10, 2**38  # of a rank, for each unit of gain and each vertex short of the goals


@struct
class Valuation(NamedTuple):
    """What a walk maximises. It is `active` unless only the number saved matters."""

    active: bool
    counts_rounds: bool  # nothing may burn after `last_round`, and there are no fillers
    last_round: int
    save: int
    worth: Array
    filler_worth: float  # what a spare firefighter is taken to save
    protect_penalty: float  # for each protected vertex that burns
    is_protected: Array
    savable: Array  # defendable, unless a defence only delays
    defendable_in: Array  # savable vertices by time
    protected_in: Array  # those of them that are protected, and not walls
    sums: Any  # the worth that is `lost`, and the protected undefendables that are `doomed`

    @classmethod
    def drawn(cls, instance: Instance, never: int, merit: int, seed: int) -> "Valuation":
        """No weights suit every case, so each walk draws its own. `merit` is the best so far."""
        active, rules = not instance.is_counting, instance.rules
        random = np.random.default_rng(seed)
        counts_rounds = instance.objective is ROUNDS
        size = instance.n if active else 0
        worth, filler = _drawn_worth(instance, random) if active else (np.zeros(0), 0.0)
        worth[list(rules.protect)] = 0
        return cls(
            active=active,
            counts_rounds=counts_rounds,
            last_round=min(-merit - 1, instance.n) if counts_rounds else never,
            save=rules.save or 0,
            worth=worth,
            filler_worth=filler,
            protect_penalty=float(random.choice(_PROTECT_PENALTIES)),
            is_protected=instance.flags(rules.protect)[:size],
            savable=instance.defendable[:size] & (not rules.delay),
            defendable_in=np.zeros(active * never + 2, np.int64),
            protected_in=np.zeros(active * never + 2, np.int64),
            sums=record(lost=0.0, doomed=0),
        )


def _drawn_worth(instance: Instance, random: np.random.Generator) -> tuple[Array, float]:
    """Of each vertex and of a filler, on the scale of the temperatures."""
    if instance.objective is ROUNDS:  # saving vertices too leads to a contained fire
        scale = float(random.choice([0, 0.1, 1, 1]))
        return np.full(instance.n, scale), scale
    worth, reachable = instance.weights.astype(float), ~instance.out_of_reach
    if instance.rules.delay:  # there are no fillers
        return worth / (float(worth[reachable].mean()) or 1.0), 0.0
    dearest = np.append(np.sort(worth[reachable & instance.defendable])[::-1], 0)
    fillers = _firefighters_while_it_burns(instance, reachable) * 2 ** random.uniform(-2, 1)
    filler = float(dearest[min(int(fillers), len(dearest) - 2)])
    mean, share = float(worth[reachable].mean()) or 1.0, random.random()
    if filler and random.random() < 0.5:  # dearer vertices are taken to be saved in any case
        worth[instance.defendable] = np.minimum(worth[instance.defendable], filler)
    unit = (filler or mean) ** share * mean ** (1 - share)
    return worth / unit, filler / unit


def _firefighters_while_it_burns(instance: Instance, reachable: Array) -> int:
    if (table := timetable_of(instance)) is None:
        return available(instance, int(instance.distances[reachable].max()))[-1]
    last = instance.unchecked[reachable].max()
    return table.available[np.searchsorted(table.starts, last, "right") - 1]


@kernel
def recount_valuation(fire: Fire, valuation: Valuation) -> None:
    """After `ignite`."""
    valuation.defendable_in[:] = 0
    valuation.protected_in[:] = 0
    valuation.sums.lost, valuation.sums.doomed = 0.0, 0
    for vertex in range(len(valuation.worth)):
        _count(fire, valuation, vertex, fire.time[vertex], fire.is_wall[vertex], 1)


@inlined
def update_valuation(fire: Fire, valuation: Valuation, sign: int) -> None:
    """Follow a completed change (1), or go back on it (-1)."""
    for vertex in fire.changed[: fire.counts.changed * valuation.active]:
        _count(fire, valuation, vertex, fire.time[vertex], fire.is_wall[vertex], sign)
        _count(fire, valuation, vertex, fire.old_time[vertex], was_wall(fire, vertex), -sign)


@inlined
def _count(
    fire: Fire, valuation: Valuation, vertex: int, time: int, is_wall: bool, sign: int
) -> None:
    if time == fire.never:
        return
    valuation.defendable_in[time] += sign * valuation.savable[vertex]
    valuation.defendable_in[fire.never] += sign * valuation.savable[vertex]  # their total
    if not is_wall or fire.walls_burn:
        valuation.sums.lost += sign * valuation.worth[vertex]
        if valuation.is_protected[vertex]:
            valuation.protected_in[time] += sign * valuation.savable[vertex]
            valuation.sums.doomed += sign * (not valuation.savable[vertex])


@inlined
def evaluate(fire: Fire, valuation: Valuation) -> tuple[Score, float, int]:
    """Like `measure`, with a gain for a walk to climb and a rank by which to keep its best.

    A protected vertex that the fire reaches takes a firefighter, whether it is a wall or not.
    """
    spared = fire.reached_in[fire.never]
    unreached, later = len(fire.time) - fire.reached_in[0], valuation.defendable_in[fire.never]
    defended = later
    excess = overshoot = walls = protected = late = binding_round = time = 0
    while unreached > spared:
        time += 1
        unreached -= fire.reached_in[time]
        later -= valuation.defendable_in[time]
        walls += fire.due_in[time]
        protected += valuation.protected_in[time]
        late += (fire.reached_in[time] - fire.due_in[time]) * (time > valuation.last_round)
        beyond = walls + protected - fire.available[time]
        excess, overshoot = max(excess, beyond), overshoot + max(0, beyond)
        if later + fire.available[time] < defended:
            defended, binding_round = later + fire.available[time], time
    fire.counts.work += 2 * time
    saved = spared + (walls if valuation.counts_rounds else defended)
    burning = valuation.sums.doomed + protected * valuation.counts_rounds
    short = max(0, valuation.save - saved)
    worth = valuation.filler_worth * (defended - walls - protected) - valuation.sums.lost
    gain = worth - valuation.protect_penalty * burning - 2 * short - late
    merit = -min(time, valuation.last_round) if valuation.counts_rounds else worth
    rank = int(_GRAIN * merit) - _UNMET * min(burning + short + late, 2**22)
    return Score(saved, excess, overshoot, walls, binding_round), gain, rank
