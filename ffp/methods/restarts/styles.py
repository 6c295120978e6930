"""How a restart is scheduled.

No one schedule suits every graph, so there are a few styles, each tuned for one way of winning.
Their settings are jittered at every restart.
"""

import math
from dataclasses import astuple, dataclass

import numpy as np

from ffp.methods.walls.walk import Schedule


@dataclass(frozen=True)
class Style:
    """The typical values of a `Schedule`."""

    first_temperature: float
    last_temperature: float
    excess_weight: float
    overshoot_weight: float
    wall_weight: float
    most_changed: int
    second_move: float
    move_weights: tuple[int, ...]  # in the order of `walls/moves.py`

    def scaled(self, scale: float) -> "Style":
        """For a graph in which a wall saves so many times as much."""
        heat, cold, excess, overshoot, wall = (scale * each for each in astuple(self)[:5])
        return Style(heat, cold, excess, overshoot, wall, *astuple(self)[5:])

    def draw(self, steps: int, random: np.random.Generator) -> Schedule:
        heat, cold, excess, overshoot, wall = np.exp(random.normal(0, (0.3, 0.15, 0.4, 0.4, 0.3)))
        kinds = np.arange(len(self.move_weights), dtype=np.uint8)
        return Schedule(
            steps,
            float(self.first_temperature * heat),
            float(self.last_temperature * cold),
            float(self.excess_weight * excess),
            float(self.overshoot_weight * overshoot),
            float(self.wall_weight * wall),
            self.most_changed,
            self.second_move,
            np.repeat(kinds, self.move_weights),
        )


# A wall saves little but itself: keep the fire going for another round, and shelter what is cheap.
DELAY = Style(0.27, 0.125, 7.5, 0.17, 0.28, 190, 0.045, (5, 24, 18, 2, 4, 2, 20, 85, 1, 0))
# The same where firefighters are many for the graph's size.
SHELTER = Style(0.56, 0.145, 26.0, 0.39, 0.3, 30, 0.055, (7, 14, 19, 7, 3, 8, 23, 26, 4, 0))
# Walls save whole pockets of the graph. These two are for a wall that saves 1, and are scaled.
POCKETS = Style(0.55, 0.025, 2.6, 0.13, 0.08, 300, 0.12, (18, 3, 6, 2, 18, 3, 2, 5, 5, 40))
POLISH = Style(0.5, 0.08, 8.0, 0.4, 0.2, 80, 0.4, (21, 28, 13, 9, 10, 2, 15, 3, 14, 5))


def log_uniform(low: float, high: float, random: np.random.Generator) -> float:
    return math.exp(random.uniform(math.log(low), math.log(max(low, high))))
