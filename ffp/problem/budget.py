"""How many firefighters there have been by each round. Nothing else multiplies t by D."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from ffp.problem.instance import Instance


def arriving(instance: Instance, rounds: int) -> NDArray[np.int64]:
    """For t = 0..rounds, the firefighters of round t; never more than n."""
    budget = np.minimum(instance.rules.by_round or [instance.firefighters], instance.n)
    place = np.arange(-1, rounds)
    place = place % len(budget) if instance.rules.cycle else place.clip(0, len(budget) - 1)
    return budget[place] * (np.arange(rounds + 1) > 0)


def available(instance: Instance, rounds: int) -> NDArray[np.int64]:
    """For t = 0..rounds, the firefighters of rounds 1 to t together; never more than n."""
    return np.minimum(np.cumsum(arriving(instance, rounds)), instance.n)


def rounds_to_defend(instance: Instance, vertices: int) -> int:
    """The first round by which there have been so many firefighters. Past n it may fall short."""
    if instance.rules.by_round is None:
        return -(-vertices // instance.firefighters)
    return int(np.searchsorted(available(instance, instance.n), vertices))


class CrewSchedule(NamedTuple):
    """The rounds that bring firefighters, until there have been n."""

    rounds: NDArray[np.int64]
    available: NDArray[np.int64]  # by each of them
    ready: NDArray[np.int64]  # the earliest arrival that they are in time for, before the horizon

    @classmethod
    def of(cls, instance: Instance) -> "CrewSchedule":
        if instance not in _schedules:
            _schedules[instance] = cls._worked_out(instance)
        return _schedules[instance]

    @classmethod
    def _worked_out(cls, instance: Instance) -> "CrewSchedule":
        n, clock = instance.n, instance.clock
        budget = np.minimum(instance.rules.by_round or [instance.firefighters], n)
        rounds = np.flatnonzero(budget) + 1
        counts = budget[rounds - 1]
        if instance.rules.cycle and len(rounds):
            cycles = np.arange(-(-n // counts.sum()))
            rounds = (rounds + len(budget) * cycles[:, None]).ravel()
            counts = np.tile(counts, len(cycles))
        elif budget[-1]:
            more = np.arange(1, -(-n // budget[-1]) + 1)
            rounds = np.concatenate([rounds, len(budget) + more])
            counts = np.concatenate([counts, np.full(len(more), budget[-1])])
        total = np.minimum(np.cumsum(counts), n)
        needed = int(np.searchsorted(total, n)) + 1
        useful = int(
            np.searchsorted(rounds, min(clock.rounds_at([clock.horizon])[0], 2**62), "right")
        )
        ready = clock.ready(rounds[: min(needed, useful)])
        kept = int(np.searchsorted(ready, clock.horizon))
        return cls(rounds[:kept], total[:kept], ready[:kept])

    def available_at(self, ticks: NDArray[np.int64]) -> NDArray[np.int64]:
        """How many firefighters are in time for each arrival."""
        return np.append(0, self.available)[np.searchsorted(self.ready, ticks, "right")]

    def first_ready(self, otherwise: int) -> int:
        return int(self.ready[0]) if len(self.ready) else otherwise


_schedules: WeakKeyDictionary[Instance, CrewSchedule] = WeakKeyDictionary()
