"""When the fire reaches each vertex, in a game with time."""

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
