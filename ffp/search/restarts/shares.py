"""What a kind of restart is, and how the kinds share a chain's work. See docs/search.md."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, NamedTuple

from ffp.problem.instance import Instance
from ffp.search.tuning import SHARING
from ffp.search.walls.renumbering import NearestFirst


class Aim(Enum):
    """What a kind's share depends on."""

    LUCK = auto()  # nothing, since one success in a thousand may decide the run
    GAIN = auto()  # how near it has come to the best that any kind gains from no walls
    IMPROVEMENT = auto()  # how long ago it last improved on a set of the elite


def is_long_fire(instance: Instance) -> bool:
    reached = instance.distances[instance.distances < instance.n]
    return bool((reached >= SHARING.long_fire).mean() > 0.1)


class Shares(NamedTuple):
    """A kind's usual share of the search, by the sort of fire."""

    short: float
    long: float
    timed: float  # long, and with time
    until: float  # long, and it only counts until some time
    small: float | None = None  # short, in a small graph and without time, if that differs

    def of(self, near: NearestFirst, is_long: bool) -> float:
        if not is_long:
            is_small = near.instance.n <= near.settings.small_graph
            return self.small if is_small and self.small is not None else self.short
        return self.until if near.instance.rules.until else getattr(self, near.settings.long_shares)


@dataclass(frozen=True)
class Restart:
    name: str
    take_turn: Callable[[Any, "Restart"], None]  # given the `Workspace`
    aim: Aim
    shares: Shares


@dataclass
class RestartStatistics:
    """How the kinds have done. A gain is the merit beyond that of no walls."""

    usual: dict[Restart, float]
    gains: dict[Restart, int] = field(default_factory=dict)  # the best of each
    idle: Counter[Restart] = field(default_factory=Counter)  # work since it last improved on a set

    @classmethod
    def of(cls, near: NearestFirst, kinds: Iterable[Restart]) -> "RestartStatistics":
        is_long = is_long_fire(near.instance)
        shares = {kind: kind.shares.of(near, is_long) for kind in kinds}
        return cls({kind: share for kind, share in shares.items() if share})

    def shares(self, work: int) -> dict[Restart, float]:
        return {
            kind: share * max(SHARING.least_kept, self._kept(kind, work))
            for kind, share in self.usual.items()
        }

    def _kept(self, kind: Restart, work: int) -> float:
        if kind.aim is Aim.LUCK:
            return 1.0
        if kind.aim is Aim.IMPROVEMENT:
            return 1 / (1 + SHARING.impatience * self.idle[kind] / (1 + work))
        gains = (gain for each, gain in self.gains.items() if each.aim is not Aim.IMPROVEMENT)
        best = max(gains, default=0)
        return (self.gains.get(kind, best) / best) ** SHARING.sharpness if best else 1.0
