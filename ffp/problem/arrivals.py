"""When the fire reaches each vertex, in a game with time. The referee's part of it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ffp.problem.instance import Instance
from ffp.problem.times import Ticks


def arrivals(instance: Instance, defended: Sequence[int] = ()) -> Ticks:
    """In ticks, if all these defences are in time. The horizon where the fire does not come."""
    return instance.clock.arrivals(instance.graph, instance.fires, instance.flags(defended))


def spared_if_idle(instance: Instance) -> NDArray[np.bool_]:
    """Which vertices do not burn if nobody is defended, in any game."""
    if instance.is_timed:
        return instance.unchecked == instance.clock.horizon
    return instance.distances == instance.n


def in_time(instance: Instance, defended: Sequence[int], ready: Ticks) -> tuple[list[bool], Ticks]:
    """Which defences hold if each that comes too late is lost, and the arrivals then.

    The loss of one only lets the fire come sooner, so one that is late stays late.
    """
    vertices, holds = np.array(defended, np.int64), np.ones(len(defended), np.bool_)
    while True:
        arrival = arrivals(instance, vertices[holds].tolist())
        late = holds & (arrival[vertices] < ready)
        if not late.any():
            return holds.tolist(), arrival
        holds &= ~late
