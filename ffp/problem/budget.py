"""How many firefighters there have been by each round. Nothing else multiplies t by D."""

import numpy as np
from numpy.typing import NDArray

from ffp.problem.instance import Instance


def arriving(instance: Instance, rounds: int) -> NDArray[np.int64]:
    """For t = 0..rounds, the firefighters of round t; never more than n."""
    budget = np.minimum(instance.rules.budget or [instance.firefighters], instance.n)
    place = np.arange(-1, rounds)
    place = place % len(budget) if instance.rules.cycle else place.clip(0, len(budget) - 1)
    return budget[place] * (np.arange(rounds + 1) > 0)


def available(instance: Instance, rounds: int) -> NDArray[np.int64]:
    """For t = 0..rounds, the firefighters of rounds 1 to t together; never more than n."""
    return np.minimum(np.cumsum(arriving(instance, rounds)), instance.n)


def rounds_to_defend(instance: Instance, vertices: int) -> int:
    """The first round by which there have been so many firefighters. Past n it may fall short."""
    if instance.rules.budget is None:
        return -(-vertices // instance.firefighters)
    return int(np.searchsorted(available(instance, instance.n), vertices))
