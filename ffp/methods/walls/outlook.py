"""How one restart sees values and goals. No one view suits every case, so each draws its own."""

from dataclasses import dataclass

import numpy as np

from ffp.methods.walls.stakes import Stakes
from ffp.problem.budget import available
from ffp.problem.instance import Instance

_LEAST_DREAD, _MOST_DREAD = 4, 200


@dataclass(frozen=True)
class Outlook:
    last_round: int
    filler: float = 1.0  # the weight that a spare firefighter is taken to save
    capped: bool = False  # vertices dearer than that are taken to be saved in any case
    scale: float = 1.0  # of weights, to the temperatures
    dread: float = 0.0

    @classmethod
    def draw(cls, instance: Instance, merit: int, random: np.random.Generator) -> "Outlook":
        """`merit` is that of the best strategy so far."""
        dread = float(np.geomspace(_LEAST_DREAD, _MOST_DREAD, 9)[random.integers(9)])
        if instance.rules.objective == "rounds":
            # Some restarts also save vertices, which leads them to a fire that is contained.
            last_round = min(-merit - 1, instance.n)
            return cls(last_round, scale=float(random.choice([0, 0.1, 1, 1])), dread=dread)
        weights, distances = instance.weights, instance.distances
        reachable = distances < instance.n
        dearest = np.sort(weights[reachable & instance.defendable])[::-1]
        fillers = available(instance, int(distances[reachable].max()))[-1] * 2 ** random.uniform(
            -2, 1
        )
        filler = float(dearest[min(int(fillers), len(dearest) - 1)]) if len(dearest) else 0.0
        mean, share = float(weights[reachable].mean()) or 1.0, random.random()
        unit = (filler or mean) ** share * mean ** (1 - share)
        return cls(instance.n, filler, bool(filler and random.random() < 0.5), 1 / unit, dread)

    def stakes(self, instance: Instance) -> Stakes:
        active, rules = not instance.is_counting, instance.rules
        timed, size = rules.objective == "rounds", instance.n * active
        worth = np.ones(size) if timed or not active else instance.weights.astype(float)
        if self.capped:
            worth[instance.defendable] = np.minimum(worth[instance.defendable], self.filler)
        worth[list(rules.protect)] = 0
        return Stakes(
            active,
            timed,
            self.last_round,
            rules.save or 0,
            worth * self.scale,
            self.filler * self.scale,
            self.dread,
            instance.flags(rules.protect) if active else np.zeros(0, np.bool_),
            open_in=np.zeros(size + 3, np.int64),
            owed_in=np.zeros(size + 3, np.int64),
            sums=np.zeros(2),
        )
