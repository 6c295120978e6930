"""How a run's time is divided between search and proof.

All the constants that decide it are here. docs/search.md explains them.
"""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from ffp.framework.context import Context
from ffp.support import clock

Part = TypeVar("Part", bound=Hashable)

# The search's share of `auto`: while no proof is in sight, and otherwise while it gains or not.
SEARCH_SHARE, GAINING_SHARE, STALLED_SHARE = 0.9, 0.5, 0.15
RELAXATION_SHARE = 0.04  # until it stops gaining
# With time, beside 1 for the search: the least, the usual most, and the most once that has stalled.
TIMED_RELAXATION_SHARES, TIMED_STALL = (0.04, 0.12, 2.0), 10  # and seconds that make a stall
TREE_SHARE = 0.7  # of the limit, for the exact method on a forest
MODEL_SHARES = (0.6, 0.35)  # of what is left, for M-FFM: without the exact search, and with it
TIMED_MODEL_SHARES = (0.04, 1.0)  # beside 1 for the search: without a proof in sight, and with
OPENING = 0.04  # of the limit, in which the exact search has half at least
EASY = 0.1  # seconds, in which most small instances are proved
HEAD_START_SHARE = 0.78  # from then until n·D times HEAD_START, within the two limits beside it
HEAD_START, LEAST_HEAD_START, MOST_HEAD_START = 4e-4, 0.7, 2.5  # seconds

_SHORTEST_TURN, _SECONDS_PER_ITEM = 0.005, 1e-7  # a turn begins with passes over the graph


@dataclass
class TimeSharing(Generic[Part]):
    """Picks the part that is furthest behind its share. Shares may change at any time."""

    _spent: dict[Part, float] = field(default_factory=dict)  # each cost over its share at the time
    _shares: Mapping[Part, float] = field(default_factory=dict)

    def choose(self, shares: Mapping[Part, float], cost: Callable[[Part], float]) -> Part:
        """`cost` is the least that a turn takes. A part that was not offered has saved up none."""
        least = min((self._spent[part] for part in shares if part in self._spent), default=0.0)
        self._spent, self._shares = {part: self._spent.get(part, least) for part in shares}, shares
        return min(shares, key=lambda part: self._spent[part] + cost(part) / shares[part])

    def charge(self, part: Part, cost: float) -> None:
        self._spent[part] += cost / self._shares[part]


def seconds_before_models(context: Context) -> float:
    return min(0.2 * context.remaining(), 2 + context.instance.n / 100)


def timed_relaxation_share(context: Context, gain: float) -> float:
    """`gain` is the share of the gap that the last doubling of its work has closed."""
    least, usual, most = TIMED_RELAXATION_SHARES
    improved = context.trace[-1].seconds if context.trace else context.elapsed()
    if context.elapsed() > max(TIMED_STALL + improved, 2 * improved):
        return min(max(usual, 30 * gain), most)
    return min(max(least, 2 * gain), usual)


def search_share(context: Context, proof_in_sight: bool, search_leads: bool) -> float:
    """The search leads if the best strategy is one that it found."""
    choices = context.instance.n * context.instance.firefighters
    head_start = min(max(LEAST_HEAD_START, HEAD_START * choices), MOST_HEAD_START)
    if not context.trace:
        return GAINING_SHARE
    if context.elapsed() < head_start and (context.elapsed() > EASY or not proof_in_sight):
        return HEAD_START_SHARE
    if not proof_in_sight:
        return SEARCH_SHARE
    gaining = search_leads and context.trace[-1].seconds > context.elapsed() / 2
    return GAINING_SHARE if gaining else STALLED_SHARE


@dataclass(eq=False)
class Activity:
    """Something that a run spends turns on, such as the search or the proof."""

    run: Callable[[], None]  # until the context's deadline, or sooner
    share: Callable[[], float]  # of the time, as things stand; 0 if it has nothing to do
    needs: Callable[[], float] = lambda: 0.0  # the fewest seconds in which a turn is of any use
    seconds: float = 0.0


def take_turns(
    context: Context, activities: list[Activity], scheduler: TimeSharing[Activity]
) -> None:
    """Until the deadline or a proof. Turns grow with the run, so an easy case is settled early."""
    shortest = _SHORTEST_TURN + _SECONDS_PER_ITEM * (context.instance.n + context.instance.m)

    def least(activity: Activity) -> float:
        return max(shortest, activity.needs())

    while not context.finished():
        shares = {activity: share for activity in activities if (share := activity.share())}
        if not shares:
            return
        activity, began = scheduler.choose(shares, least), clock.now()
        with context.limited_to(max(least(activity), shares[activity] * context.elapsed() / 6)):
            activity.run()
        seconds = clock.now() - began
        activity.seconds += seconds
        scheduler.charge(activity, seconds)
