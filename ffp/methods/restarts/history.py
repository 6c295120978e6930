"""What a chain of restarts has found and spent so far."""

import zlib
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from ffp.methods.walls.walk import NO_RANK
from ffp.support.compiled import Array

_POOL, _ALIKE = 8, 0.6  # elite sets; the share of their walls that makes two of them one


@dataclass(frozen=True)
class Elite:
    merit: int
    walls: Array


@dataclass
class History:
    walls: Array
    saved: int
    merit: int = NO_RANK  # where the goals are not met, less than any solution's
    leader: str | None = None  # the kind of restart that last found a better set from nothing
    evaluations: int = 0
    work: Counter[str] = field(default_factory=Counter)  # by kind of restart
    due: dict[str, float] = field(default_factory=dict)  # the same, over its share at the time
    credit: dict[str, float] = field(default_factory=dict)  # for recent better sets
    begun: Counter[int] = field(default_factory=Counter)
    elites: list[Elite] = field(default_factory=list)  # good sets that differ, best first

    def admit(self, new: Elite) -> None:
        if len(self.elites) == _POOL and new.merit <= self.elites[-1].merit:
            return
        own = set(new.walls.tolist())
        alike = [
            2 * len(own.intersection(each.walls.tolist())) >= _ALIKE * (len(own) + len(each.walls))
            for each in self.elites
        ]
        if not any(
            like and e.merit > new.merit for like, e in zip(alike, self.elites, strict=True)
        ):
            others = (each for like, each in zip(alike, self.elites, strict=True) if not like)
            self.elites = sorted([new, *others], key=lambda each: -each.merit)[:_POOL]

    def is_stale(self, walls: Array) -> bool:
        """Whether walks have already begun from this set, which is counted."""
        key = zlib.crc32(walls.tobytes())
        self.begun[key] += 1
        return self.begun[key] > 2

    def reward(self, kind: str) -> None:
        self.credit = {other: 0.7 * credit for other, credit in self.credit.items()}
        self.credit[kind] = self.credit.get(kind, 0) + 1

    def an_elite(self, random: np.random.Generator) -> Array:
        """The best as often as all the others."""
        if not self.elites or random.random() < 0.5:
            return self.walls
        return self.elites[random.integers(len(self.elites))].walls
