"""What becomes of each vertex under a strategy, and in which round."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ffp.problem.graph import Ints
from ffp.problem.instance import Instance
from ffp.problem.referee import Verdict
from ffp.problem.scenario import scenario_of
from ffp.problem.strategy import defended_in, rounds_of
from ffp.problem.times import in_units

FIRE, BURNED, DEFENDED, SAVED = range(4)
FATES = ("fire", "burned", "defended", "saved")


def fates_of(instance: Instance, verdict: Verdict) -> tuple[Ints, Ints]:
    """Each vertex's fate, and the round that settles it: the last, if it is saved indirectly."""
    fates, rounds = np.full(instance.n, SAVED, np.int8), np.full(instance.n, verdict.rounds)
    before: list[list[int]] = [[]] * instance.rules.first_round
    for fate, groups in ((BURNED, verdict.burned_in), (DEFENDED, [*before, *verdict.strategy])):
        for round_, group in enumerate(groups):
            fates[group], rounds[group] = fate, round_
    fates[list(verdict.burned_in[0])] = FIRE
    return fates, rounds


class Timeline(NamedTuple):
    """For each vertex, in the user's time. NaN where there is nothing to say."""

    time: NDArray[np.float64]  # when the fire comes, or the defence
    slack: NDArray[np.float64]  # of a defence: how much later the fire comes
    round: NDArray[np.float64]  # in which that time falls; none does after the last release

    @classmethod
    def of(cls, instance: Instance, verdict: Verdict) -> "Timeline":
        clock, walls = instance.clock, defended_in(verdict.strategy)
        ticks = scenario_of(instance).arrivals(walls)
        time = np.where(ticks < clock.horizon, in_units(ticks, clock.unit), np.nan)
        distinct, which = np.unique(ticks, return_inverse=True)
        rounds = np.array(clock.rounds_at(distinct.tolist()), np.float64)[which]
        rounds[np.isnan(time) | (rounds > (len(instance.rules.releases or ()) or np.inf))] = np.nan
        rounds[list(instance.fires)] = 0
        slack = np.full(instance.n, np.nan)
        for wall, round_ in zip(walls, rounds_of(verdict.strategy), strict=True):
            if ticks[wall] < clock.horizon:
                slack[wall] = int(ticks[wall]) * clock.unit - clock.time_of(round_)
            time[wall], rounds[wall] = clock.time_of(round_), round_
        return cls(time, slack, rounds)
