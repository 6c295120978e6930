"""A game with time, as the search sees it.

Time is cut into *periods*, which take the place of the plain game's rounds. A new one begins
whenever more firefighters are ready, so the period in which the fire reaches a wall says exactly
how many can build it. Long ones are cut further, so that a wall that is less late counts for less.
Period 0 has only the first fires.
"""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ffp.problem.budget import CrewSchedule
from ffp.problem.clock import weighted_matrix
from ffp.problem.instance import Instance
from ffp.search.tuning import PERIODS
from ffp.support.compiled import Array, inlined
from ffp.support.structs import struct


@struct
class Timetable(NamedTuple):
    """Times are in ticks."""

    ticks: Array  # of each arc,
    inward_ticks: Array  # and of each arc of the inward graph
    horizon: int
    delay: int
    starts: Array  # of the periods, and then the horizon
    available: Array  # firefighters, by period
    first_period: Array  # of each span of 2**shift ticks
    shift: int
    per_edge: float  # the ticks that the unchecked fire usually takes for an edge,
    pace: float  # and the periods

    @property
    def periods(self) -> int:
        return len(self.starts) - 1


_made: WeakKeyDictionary[Instance, Timetable] = WeakKeyDictionary()


def timetable_of(instance: Instance) -> Timetable | None:
    """None for a game in rounds. Each list of neighbours must be in order."""
    if not instance.is_timed:
        return None
    if instance not in _made:
        _made[instance] = _timetable(instance)
    return _made[instance]


def _timetable(instance: Instance) -> Timetable:
    clock, crews, arrival = instance.clock, CrewSchedule.of(instance), instance.unchecked
    burns = (arrival > 0) & (arrival < clock.horizon)
    per_edge = float(np.median(arrival[burns] / instance.distances[burns])) if burns.any() else 1.0
    end = min(clock.horizon, PERIODS.reach * int(arrival[burns].max(initial=1)))
    starts = _cut_further(np.union1d([0, 1], crews.ready), end, per_edge)
    starts = np.append(starts[starts < clock.horizon], clock.horizon)
    spans = max(PERIODS.least_spans, 2 * len(starts))
    shift = (int(starts[-2]) // spans).bit_length()
    return Timetable(
        ticks=_writable(clock.ticks),
        inward_ticks=weighted_matrix(instance.graph, clock.ticks).T.tocsr().data,
        horizon=clock.horizon,
        delay=clock.delay,
        starts=starts,
        available=crews.available_at(starts),
        first_period=np.searchsorted(starts[:-1], np.arange(spans + 1) << shift, "right") - 1,
        shift=shift,
        per_edge=per_edge,
        pace=per_edge * int(np.searchsorted(starts, end)) / end,
    )


def _cut_further(starts: Array, end: int, per_edge: float) -> Array:
    """Before `end`, into periods that the fire takes about an edge's time for."""
    length = max(1.0, per_edge, end / PERIODS.most_added)
    early = np.append(starts[starts < end], end)
    parts = np.diff(early) // length
    added = [
        np.linspace(early[gap], early[gap + 1], int(parts[gap]) + 1)[1:-1]
        for gap in np.flatnonzero(parts > 1)
    ]
    return np.unique(np.concatenate([starts, *added]).astype(np.int64))


def _writable(ticks: Array) -> Array:
    """Or kernels would compile again for an array that has come from another process."""
    return np.require(ticks, np.int64, ["C", "W", "A"])


@inlined
def period_at(timetable: Timetable, tick: int) -> int:
    """For a tick before the horizon."""
    span = min(tick >> timetable.shift, len(timetable.first_period) - 1)
    period = timetable.first_period[np.uint64(span)]
    while timetable.starts[np.uint64(period + 1)] <= tick:
        period += 1
    return period
