"""Between strategies and sets of walls."""

import numpy as np

from ffp.methods.walls.fire import WALLS, Fire, ignite
from ffp.problem.instance import Instance
from ffp.problem.strategy import Strategy, deal, defended_in
from ffp.support.compiled import Array


def walls_of(strategy: Strategy) -> Array:
    return np.array(defended_in(strategy), dtype=np.uint32)


def current_walls(fire: Fire) -> Array:
    return fire.walls[: fire.counts[WALLS]].copy()


def strategy_of(instance: Instance, walls: Array) -> Strategy:
    """Play a playable set by its deadlines, and give each spare firefighter a filler.

    A filler is a vertex that would have burned. Defending it can only delay the fire, so every
    deadline is still met. The latest are taken first, since any earlier round can serve them.
    """
    fire = Fire.of(instance)
    ignite(fire, walls.astype(np.uint32))
    time = fire.time.astype(np.int64)
    reached = np.flatnonzero((time > 0) & (time < fire.never))
    reached = reached[np.lexsort((~fire.is_wall[reached], time[reached]))]
    rounds = int(time[reached].max(initial=0))
    counts, due = fire.reached_in[: rounds + 1].tolist(), fire.due_in[: rounds + 1].tolist()
    slack = (np.arange(rounds + 1) * fire.firefighters - np.cumsum(due)).tolist()
    order, end, spare = [], len(reached), instance.n
    for number in range(rounds, 0, -1):
        spare = min(spare, slack[number])
        fillers = max(0, min(spare, counts[number] - due[number]))
        spare -= fillers
        end -= counts[number]
        order.append(reached[end : end + due[number] + fillers])
    return deal((vertex for layer in reversed(order) for vertex in layer), instance.firefighters)
