"""The typical schedules of a walk, each tuned for one way of winning."""

import math

import numpy as np

from ffp.search.walls.walk import Schedule


def _moves(*weights: int) -> np.ndarray:
    """In the order of `walls/moves.py`."""
    return np.repeat(np.arange(len(weights), dtype=np.uint8), weights)


# A wall saves little but itself: keep the fire going for another round, and shelter what is cheap.
DELAY = Schedule(0.27, 0.125, 7.5, 0.17, 0.28, 190, 0.045, _moves(5, 24, 18, 2, 4, 2, 20, 85, 1))
# The same where firefighters are many for the graph's size.
SHELTER = Schedule(0.56, 0.145, 26, 0.39, 0.3, 30, 0.055, _moves(7, 14, 19, 7, 3, 8, 23, 26, 4))
# Walls save whole pockets of the graph. These two are for a wall that saves 1, and are scaled.
POCKETS = Schedule(0.55, 0.025, 2.6, 0.13, 0.08, 300, 0.12, _moves(18, 3, 6, 2, 18, 3, 2, 5, 5, 40))
POLISH = Schedule(0.5, 0.08, 8, 0.4, 0.2, 80, 0.4, _moves(21, 28, 13, 9, 10, 2, 15, 3, 14, 5))


def drawn(style: Schedule, scale: float, steps: int, random: np.random.Generator) -> Schedule:
    """With its temperatures and weights scaled, and varied at random."""
    varied = scale * np.array(style[:5]) * np.exp(random.normal(0, (0.3, 0.15, 0.4, 0.4, 0.3)))
    return Schedule._make([*varied.tolist(), *style[5:-1], steps])


def log_uniform(low: float, high: float, random: np.random.Generator) -> float:
    return math.exp(random.uniform(math.log(low), math.log(max(low, high))))
