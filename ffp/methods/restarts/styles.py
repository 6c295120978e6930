"""How a restart is scheduled.

No one schedule suits every graph, so there are a few styles, each tuned for one way of winning.
Their settings are jittered at every restart.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ffp.methods.walls.walk import Schedule


@dataclass(frozen=True)
class Style:
    """The typical values of a `Schedule`."""

    first_temperature: float
    last_temperature: float
    excess_weight: float
    overshoot_weight: float
    held_weight: float
    wall_weight: float
    most_changed: int
    second_move: float
    # push, hold, drop, pull, add, swap, then shelter a wall, a late vertex, a wall's neighbour
    move_weights: tuple[int, ...]

    def draw(self, steps: int, most_burned: int, random: np.random.Generator) -> Schedule:
        heat, cold, excess, overshoot, wall = np.exp(random.normal(0, (0.3, 0.15, 0.4, 0.4, 0.3)))
        kinds = np.arange(len(self.move_weights), dtype=np.uint8)
        return Schedule(
            steps,
            float(self.first_temperature * heat),
            float(self.last_temperature * cold),
            float(self.excess_weight * excess),
            float(self.overshoot_weight * overshoot),
            float(self.held_weight * excess),
            float(self.wall_weight * wall),
            most_burned,
            self.most_changed,
            self.second_move,
            np.repeat(kinds, self.move_weights),
        )


# The fire cannot be stopped: keep it going for another round, and shelter what is cheap.
DELAY = Style(0.19, 0.125, 7.0, 0.2, 0, 0.28, 200, 0.12, (8, 15, 23, 8, 6, 2, 30, 66, 1))
# The same where firefighters are many for the graph's size, and whole pockets can be walled off.
SHELTER = Style(0.42, 0.12, 16.0, 0.4, 0, 0.19, 26, 0.12, (7, 15, 15, 7, 4, 8, 17, 17, 6))
# These two take most of the work where they apply: SHELTER for small and dense graphs, and DELAY
# for large ones in which a wall saves little but itself.
CROWD = Style(0.56, 0.145, 26.0, 0.39, 0, 0.3, 30, 0.055, (7, 14, 19, 7, 3, 8, 23, 26, 4))
STALL = Style(0.27, 0.125, 7.5, 0.17, 0, 0.28, 190, 0.045, (5, 24, 18, 2, 4, 2, 20, 85, 1))
# The graph has narrow places, and a wall across them saves all that is behind it.
WALL = Style(0.72, 0.18, 8.7, 0.48, 0, 0.48, 58, 0.42, (21, 28, 13, 9, 10, 2, 15, 3, 14))
# The fire is held inside a ring that is too long to build, which is reshaped until it is not.
RING = Style(2.7, 0.85, 7.0, 0.5, 0, 0.09, 30, 0.45, (90, 4, 3, 8, 3, 2, 4, 5, 3))
# The same, but the ring is rewarded for each round that it holds, so it gives way little by little.
RETREAT = Style(2.6, 1.5, 10.0, 0.6, 28, 0.33, 30, 0.45, (60, 10, 4, 10, 10, 14, 4, 3, 2))
# A wall is thrown across the graph in a random direction, and quickly settles where it can stand.
CUT = Style(1.3, 0.18, 14.0, 0.48, 0, 0.48, 58, 0.42, WALL.move_weights)
STYLES = {
    "ring": RING,
    "wall": WALL,
    "cut": CUT,
    "retreat": RETREAT,
    "shelter": SHELTER,
    "delay": DELAY,
    "crowd": CROWD,
    "stall": STALL,
}


def rough(random: np.random.Generator) -> Style:
    """Where one wall may save hundreds, the right scale is not known, so it is drawn."""
    heat = log_uniform(0.6, 6, random)
    return replace(
        WALL,
        first_temperature=heat,
        last_temperature=max(0.2, heat / 8),
        excess_weight=log_uniform(10, 100, random),
        overshoot_weight=log_uniform(0.3, 6, random),
        held_weight=5 * int(random.integers(2)),
        wall_weight=log_uniform(0.2, 2, random),
        most_changed=int(log_uniform(30, 200, random)),
    )


def log_uniform(low: float, high: float, random: np.random.Generator) -> float:
    return math.exp(random.uniform(math.log(low), math.log(max(low, high))))
