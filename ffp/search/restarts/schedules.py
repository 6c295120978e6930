"""The typical schedules of a walk, each tuned for one way of winning."""

import numpy as np

from ffp.search.walls.moves import MOVES
from ffp.search.walls.walk import Schedule

# The weight of each move in SCATTER, SHELTER, POCKETS, POLISH, LINES, BALANCED and OPEN_LINES.
_WEIGHTS = {
    "push": (5, 7, 18, 21, 3, 7, 1),
    "hold": (24, 14, 3, 28, 20, 6, 14),
    "drop": (18, 19, 6, 13, 8, 5, 3),
    "pull": (2, 7, 2, 9, 2, 3, 1),
    "add": (4, 3, 18, 10, 2, 3, 2),
    "swap": (2, 8, 3, 2, 1, 4, 1),
    "shelter wall": (20, 23, 2, 15, 20, 23, 20),
    "shelter late": (85, 26, 5, 3, 1, 26, 1),
    "shelter near": (1, 4, 5, 14, 1, 12, 2),
    "trace": (0, 0, 40, 5, 1, 0, 1),
    "slide": (0, 0, 0, 0, 25, 0, 44),
    "roll": (0, 0, 0, 0, 10, 0, 70),
    "extend": (0, 0, 0, 0, 12, 0, 20),
}
# How far each walk varies these settings: the standard deviation of a factor's logarithm.
_SPREADS = {
    "first_temperature": 0.3,
    "last_temperature": 0.15,
    "excess_weight": 0.4,
    "overshoot_weight": 0.4,
    "wall_weight": 0.3,
}


def _moves(column: int) -> np.ndarray:
    weights = [_WEIGHTS[name][column] for name in MOVES]
    return np.repeat(np.arange(len(MOVES), dtype=np.uint8), weights)


# A wall saves little but itself: keep the fire going for another round, and shelter what is cheap.
SCATTER = Schedule(
    first_temperature=0.27,
    last_temperature=0.125,
    excess_weight=7.5,
    overshoot_weight=0.17,
    wall_weight=0.28,
    most_changed=190,
    second_move=0.045,
    moves=_moves(0),
)
# The same where firefighters are many for the graph's size.
SHELTER = Schedule(
    first_temperature=0.56,
    last_temperature=0.145,
    excess_weight=90,
    overshoot_weight=0.39,
    wall_weight=0.3,
    most_changed=30,
    second_move=0.055,
    moves=_moves(1),
)
# Its form where each vertex counts alike and there is no time. With values it gains nothing.
BALANCED = SHELTER._replace(wall_weight=0.2, most_changed=45, moves=_moves(5), balanced=True)
# Walls save whole pockets of the graph. These two are for a wall that saves 1, and are scaled.
POCKETS = Schedule(
    first_temperature=0.55,
    last_temperature=0.025,
    excess_weight=2.6,
    overshoot_weight=0.13,
    wall_weight=0.08,
    most_changed=300,
    second_move=0.12,
    moves=_moves(2),
)
POLISH = Schedule(
    first_temperature=0.5,
    last_temperature=0.08,
    excess_weight=8,
    overshoot_weight=0.4,
    wall_weight=0.2,
    most_changed=80,
    second_move=0.4,
    moves=_moves(3),
)
# With time, where walls form lines.
LINES = Schedule(
    first_temperature=0.5,
    last_temperature=0.06,
    excess_weight=5,
    overshoot_weight=1,
    wall_weight=0.02,
    most_changed=300,
    second_move=0.3,
    moves=_moves(4),
    flood=2,
)
# With `until`, a line may save much by only making the fire go round. Its ends matter most.
OPEN_LINES = LINES._replace(
    last_temperature=0.035,
    excess_weight=6,
    most_changed=1400,
    second_move=0.05,
    moves=_moves(6),
    flood=0.25,
)


def varied(typical: Schedule, scale: float, steps: int, random: np.random.Generator) -> Schedule:
    """With its temperatures and weights scaled, and varied at random."""
    factors = np.exp(random.normal(0, list(_SPREADS.values()))).tolist()
    settings = {
        name: float(scale * getattr(typical, name) * factor)
        for name, factor in zip(_SPREADS, factors, strict=True)
    }
    return typical._replace(**settings, steps=steps, flood=float(scale * typical.flood))  # type: ignore[arg-type]
