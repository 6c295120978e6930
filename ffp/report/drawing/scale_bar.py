"""A map's scale."""

import math
from typing import Any

from matplotlib.axes import Axes
from matplotlib.transforms import ScaledTranslation

from ffp.report.drawing.scene import Scene


def add_scale_bar(ax: Axes, scene: Scene, width: float) -> None:
    """Of a round length, below the right corner of a panel that is `width` across in x."""
    if scene.unit_of_x is None:
        return
    size, unit = scene.unit_of_x
    most = size * width / 5
    power = 10.0 ** math.floor(math.log10(most))
    length = power * max(first for first in (1, 2, 5) if first * power <= most * (1 + 1e-9))
    words = f"{length / 1000:,g} km" if unit == "m" and length >= 1000 else f"{length:,g} {unit}"
    share = length / size / width
    below = ax.transAxes + ScaledTranslation(0, -0.3, ax.figure.dpi_scale_trans)
    look: dict[str, Any] = {"transform": below, "clip_on": False, "color": "black"}
    ax.plot([1 - share, 1], [0, 0], lw=2, solid_capstyle="butt", **look)
    ax.text(1 - share / 2, -0.008, words, size=7.5, ha="center", va="top", **look)
