"""What a set of walls is worth under values, undefendable vertices and goals.

It is an estimate that guides a search. Only the referee's count is ever reported.
"""

from typing import Any, NamedTuple

import numpy as np

from ffp.methods.walls.fire import Fire, Score
from ffp.methods.walls.repair import was_wall
from ffp.problem.budget import available
from ffp.problem.instance import Instance
from ffp.support.compiled import Array, inlined, kernel, record
from ffp.support.structs import struct

_DREADS = np.geomspace(4, 200, 9)
_GRAIN, _UNMET = 2**10, 2**38  # of a rank, for each unit of gain and each vertex short of the goals


@struct
class Stakes(NamedTuple):
    active: bool
    timed: bool  # nothing may burn after `last_round`, and there are no fillers
    last_round: int
    save: int
    worth: Array
    filler_worth: float  # what a spare firefighter is taken to save
    dread: float  # of a protected vertex that burns
    is_protected: Array
    open_in: Array  # defendable vertices by time
    owed_in: Array  # those of them that are protected, and not walls
    sums: Any  # the worth that is `lost`, and the protected undefendables that are `doomed`

    @classmethod
    def drawn(cls, instance: Instance, merit: int, seed: int) -> "Stakes":
        """No one view suits every case, so each walk draws its own. `merit` is the best so far."""
        active, rules, random = (
            not instance.is_counting,
            instance.rules,
            np.random.default_rng(seed),
        )
        timed, size = rules.objective == "rounds", instance.n * active
        worth, filler = _drawn_worth(instance, random) if active else (np.zeros(0), 0.0)
        worth[list(rules.protect)] = 0
        return cls(
            *(active, timed, min(-merit - 1, instance.n) if timed else instance.n, rules.save or 0),
            *(worth, filler, float(random.choice(_DREADS)), instance.flags(rules.protect)[:size]),
            *(np.zeros(size + 3, np.int64), np.zeros(size + 3, np.int64)),
            record(lost=0.0, doomed=0),
        )


def _drawn_worth(instance: Instance, random: np.random.Generator) -> tuple[Array, float]:
    """Of each vertex and of a filler, on the scale of the temperatures."""
    if instance.rules.objective == "rounds":  # saving vertices too leads to a contained fire
        scale = float(random.choice([0, 0.1, 1, 1]))
        return np.full(instance.n, scale), scale
    worth, reachable = instance.weights.astype(float), instance.distances < instance.n
    dearest = np.append(np.sort(worth[reachable & instance.defendable])[::-1], 0)
    rounds = int(instance.distances[reachable].max())
    fillers = available(instance, rounds)[-1] * 2 ** random.uniform(-2, 1)
    filler = float(dearest[min(int(fillers), len(dearest) - 2)])
    mean, share = float(worth[reachable].mean()) or 1.0, random.random()
    if filler and random.random() < 0.5:  # dearer vertices are taken to be saved in any case
        worth[instance.defendable] = np.minimum(worth[instance.defendable], filler)
    unit = (filler or mean) ** share * mean ** (1 - share)
    return worth / unit, filler / unit


@kernel
def count_stakes(fire: Fire, stakes: Stakes) -> None:
    """After `ignite`."""
    stakes.open_in[:] = 0
    stakes.owed_in[:] = 0
    stakes.sums.lost, stakes.sums.doomed = 0.0, 0
    for vertex in range(len(stakes.worth)):
        _count(fire, stakes, vertex, fire.time[vertex], fire.is_wall[vertex], 1)


@inlined
def shift_stakes(fire: Fire, stakes: Stakes, sign: int) -> None:
    """Follow a completed change (1), or go back on it (-1)."""
    for vertex in fire.changed[: fire.counts.changed * stakes.active]:
        _count(fire, stakes, vertex, fire.time[vertex], fire.is_wall[vertex], sign)
        _count(fire, stakes, vertex, fire.old_time[vertex], was_wall(fire, vertex), -sign)


@inlined
def _count(fire: Fire, stakes: Stakes, vertex: int, time: int, is_wall: bool, sign: int) -> None:
    if time == fire.never:
        return
    stakes.open_in[time] += sign * fire.defendable[vertex]
    stakes.open_in[fire.never] += sign * fire.defendable[vertex]  # their total
    if not is_wall:
        stakes.sums.lost += sign * stakes.worth[vertex]
        if stakes.is_protected[vertex]:
            stakes.owed_in[time] += sign * fire.defendable[vertex]
            stakes.sums.doomed += sign * (not fire.defendable[vertex])


@inlined
def appraise(fire: Fire, stakes: Stakes) -> tuple[Score, float, int]:
    """Like `measure`, with a gain for a walk to climb and a rank by which to keep its best.

    A protected vertex that the fire reaches takes a firefighter, whether it is a wall or not.
    """
    spared = fire.reached_in[fire.never]
    unreached, later = len(fire.time) - fire.reached_in[0], stakes.open_in[fire.never]
    defended, excess, overshoot, walls, owed, late, crux, time = later, 0, 0, 0, 0, 0, 0, 0
    while unreached > spared:
        time += 1
        unreached -= fire.reached_in[time]
        later -= stakes.open_in[time]
        walls += fire.due_in[time]
        owed += stakes.owed_in[time]
        late += (fire.reached_in[time] - fire.due_in[time]) * (time > stakes.last_round)
        beyond = walls + owed - fire.available[time]
        excess, overshoot = max(excess, beyond), overshoot + max(0, beyond)
        if later + fire.available[time] < defended:
            defended, crux = later + fire.available[time], time
    fire.counts.work += 2 * time
    saved = spared + (walls if stakes.timed else defended)
    burning = stakes.sums.doomed + owed * stakes.timed
    short = max(0, stakes.save - saved)
    worth = stakes.filler_worth * (defended - walls - owed) - stakes.sums.lost
    gain = worth - stakes.dread * burning - 2 * short - late
    merit = -min(time, stakes.last_round) if stakes.timed else worth
    rank = int(_GRAIN * merit) - _UNMET * min(burning + short + late, 2**22)
    return Score(saved, excess, overshoot, walls, crux), gain, rank
