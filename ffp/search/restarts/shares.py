"""What a kind of restart is, and how the kinds share a chain's work. See docs/search.md."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from ffp.problem.instance import Instance
from ffp.search.tuning import SHARING


class Aim(Enum):
    """What a kind's share depends on."""

    LUCK = auto()  # nothing, since one success in a thousand may decide the run
    GAIN = auto()  # how near it has come to the best that any kind gains from no walls
    IMPROVEMENT = auto()  # how long ago it last improved on a set of the elite


@dataclass(frozen=True)
class Restart:
    name: str
    take_turn: Callable[[Any, "Restart"], None]  # given the `Workspace`
    aim: Aim
    short_share: float  # of the search, where the fire is short,
    long_share: float  # where it is long,
    timed_share: float  # and where it is long and takes time


@dataclass
class RestartStatistics:
    """How the kinds have done. A gain is the merit beyond that of no walls."""

    usual: dict[Restart, float]
    gains: dict[Restart, int] = field(default_factory=dict)  # the best of each
    idle: Counter[Restart] = field(default_factory=Counter)  # work since it last improved on a set

    @classmethod
    def of(cls, instance: Instance, kinds: Iterable[Restart]) -> "RestartStatistics":
        reached = instance.distances[instance.distances < instance.n]
        is_long = (reached >= SHARING.long_fire).mean() > 0.1
        shares = {kind: kind.long_share if is_long else kind.short_share for kind in kinds}
        if instance.is_timed and is_long:
            shares = {kind: kind.timed_share for kind in shares}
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
