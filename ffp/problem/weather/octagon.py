"""Times for a cell's eight steps, with which the fire is never slower than its ellipse.

Between two steps the fire's front is straight. So it is laid along a line that touches the ellipse
from outside. docs/proofs.md has the argument. Angles are in radians from downwind.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.float64]
STEPS = ((0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0), (1, 1))  # down, and right
_HEAD = 1.12  # the most by which the head may be too quick


def step_lengths(steps: Any, eccentricity: Numbers, error: float) -> Numbers:
    """For each step, how far the head runs while the fire takes it.

    `steps` has a row for each of STEPS, of complex numbers whose real axis points downwind. The
    fire encloses the ellipses of all winds within the `error`.
    """
    start, gap = np.angle(steps), np.angle(np.roll(steps, -1, axis=0) / steps)
    normal = _normal(start, gap, eccentricity, error)
    off = np.maximum(np.abs(normal) - error, 0)
    sideways = eccentricity * np.sin(off)
    reach = (eccentricity * np.cos(off) + np.sqrt(1 - sideways**2)) / (1 + eccentricity)
    at_start, at_end = np.cos(normal - start) / reach, np.cos(normal - start - gap) / reach
    # Rounded, since the last bits of sines differ between machines.
    return np.abs(steps) * np.minimum(at_start, np.roll(at_end, 1, axis=0)).round(11)


def _normal(start: Numbers, gap: Numbers, eccentricity: Numbers, error: float) -> Numbers:
    """Of the line between each step and the next.

    It touches the ellipse halfway between them. Near the head it does so closer to the step that is
    nearer the wind, which would otherwise be far too quick.
    """
    middle, half = (start + gap / 2 + np.pi) % (2 * np.pi) - np.pi, np.abs(gap) / 2
    wind = middle.clip(-error, error)
    nearest = np.cos(np.abs(middle - wind) - half) * (eccentricity + (1 - eccentricity) / _HEAD)
    touch = middle - np.sign(middle) * np.maximum(0, half - np.arccos(nearest))
    return np.angle(np.exp(1j * touch) - eccentricity * np.exp(1j * wind))
