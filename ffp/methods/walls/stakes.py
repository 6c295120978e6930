"""What a set of walls is worth under values, undefendable vertices and goals.

It is an estimate that guides a search. Only the referee's count is ever reported.
"""

from typing import NamedTuple

from ffp.methods.walls.fire import CHANGED, WORK, Fire, Score
from ffp.support.compiled import Array, inlined, kernel

# The cells of `Stakes.sums`: the worth that burns, and the protected undefendables that do.
LOST, DOOMED = range(2)
_GRAIN, _UNMET = 2**10, 2**38  # of a rank, for each unit of gain and each vertex short of the goals


class Stakes(NamedTuple):
    active: bool
    timed: bool  # nothing may burn after `last_round`, and there are no fillers
    last_round: int
    save: int
    worth: Array
    filler_worth: float
    dread: float  # of a protected vertex that burns
    is_protected: Array
    open_in: Array  # defendable vertices by time
    owed_in: Array  # those of them that are protected, and not walls
    sums: Array


@kernel
def count_stakes(fire: Fire, stakes: Stakes) -> None:
    """After `ignite`."""
    stakes.open_in[:] = 0
    stakes.owed_in[:] = 0
    stakes.sums[:] = 0
    for vertex in range(len(stakes.worth)):
        _count(fire, stakes, vertex, fire.time[vertex], fire.is_wall[vertex], 1)


@inlined
def shift_stakes(fire: Fire, stakes: Stakes, sign: int) -> None:
    """Follow a completed change (1), or go back on it (-1)."""
    for vertex in fire.changed[: fire.counts[CHANGED]]:
        is_wall = fire.is_wall[vertex]
        _count(fire, stakes, vertex, fire.time[vertex], is_wall, sign)
        _count(
            fire, stakes, vertex, fire.old_time[vertex], is_wall ^ fire.is_flipped[vertex], -sign
        )


@inlined
def _count(fire: Fire, stakes: Stakes, vertex: int, time: int, is_wall: bool, sign: int) -> None:
    if time == fire.never:
        return
    stakes.open_in[time] += sign * fire.defendable[vertex]
    stakes.open_in[fire.never] += sign * fire.defendable[vertex]  # their total
    if not is_wall:
        stakes.sums[LOST] += sign * stakes.worth[vertex]
        if stakes.is_protected[vertex]:
            stakes.owed_in[time] += sign * fire.defendable[vertex]
            stakes.sums[DOOMED] += sign * (not fire.defendable[vertex])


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
    fire.counts[WORK] += 2 * time
    saved = spared + (walls if stakes.timed else defended)
    burning = round(stakes.sums[DOOMED]) + owed * stakes.timed
    short = max(0, stakes.save - saved)
    worth = stakes.filler_worth * (defended - walls - owed) - stakes.sums[LOST]
    gain = worth - stakes.dread * burning - 2 * short - late
    merit = -min(time, stakes.last_round) if stakes.timed else worth
    rank = int(_GRAIN * merit) - _UNMET * min(burning + short + late, 2**22)
    return Score(saved, excess, overshoot, walls, crux), gain, rank
