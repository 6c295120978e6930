"""A scene as a still picture or an animation. Lengths are in inches."""

import io
import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray
from PIL import Image

from ffp.problem.fates import BURNED, DEFENDED, FIRE, SAVED
from ffp.report.drawing.panel import MARKERS, Panel, ring_look
from ffp.report.drawing.scale_bar import add_scale_bar
from ffp.report.drawing.scene import (
    BARREN,
    COLOURS,
    RAMPS,
    UNTOUCHED,
    Scene,
)
from ffp.report.style import rendered, short

_MOST_FRAMES, _ANIMATION_DPI = 40, 100
_CLOSE_UP_BELOW = 0.4  # of the map's longer side
_FOOT = 1.3


def still(scene: Scene, format: str) -> bytes:
    sheet = _Sheet(scene, animated=False)
    sheet.draw(scene.rounds)
    return rendered(sheet.figure, format)


def animation(scene: Scene) -> bytes:
    sheet = _Sheet(scene, animated=True)
    sheet.figure.set_dpi(_ANIMATION_DPI)
    canvas = FigureCanvasAgg(sheet.figure)
    canvas.draw()
    background, frames = canvas.copy_from_bbox(sheet.figure.bbox), []
    for round_ in np.unique(np.linspace(0, scene.rounds, _MOST_FRAMES).round().astype(int)):
        canvas.restore_region(background)
        for artist in sheet.draw(int(round_)):
            sheet.figure.draw_artist(artist)
            artist.remove()
        frames.append(Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB"))
    # The last frame has nearly all colours, and the first adds that of the unreached vertices.
    both = Image.fromarray(np.vstack([np.asarray(frames[0]), np.asarray(frames[-1])]))
    palette = both.quantize(255, Image.Quantize.MAXCOVERAGE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    buffer = io.BytesIO()
    durations = [700 if len(frames) < 15 else 250] * len(rest) + [2500]
    first.save(buffer, "gif", save_all=True, append_images=rest, duration=durations, loop=0)
    return buffer.getvalue()


class _Sheet:
    """The title, one or two panels, and the keys below them."""

    def __init__(self, scene: Scene, animated: bool) -> None:
        self._scene, self._animated = scene, animated
        windows = _windows(scene)
        shapes = [(high - low) * [scene.squeeze, 1] for low, high in windows]
        sizes = [shape * (6.2 if len(windows) == 1 else 4.8) / shape.max() for shape in shapes]
        left, below = (0.95, 0.5) if scene.axes else (0.1, 0.0)  # room for ticks
        used = sum(size[0] + left for size in sizes) + (0.3 if scene.axes else 0.1)
        width, tallest = max(6.4, used), max(size[1] for size in sizes)
        title = textwrap.wrap(short(scene.title, 240), int(11.5 * width))
        remark = textwrap.wrap(scene.remark, int(14 * width))
        head = 0.15 + 0.2 * len(title)
        height = head + 0.4 + 0.16 * len(remark) + tallest + below + _FOOT
        self.figure = Figure((width, height))
        self.figure.set_layout_engine("none")
        self._counts_at = height - head
        self._heading(height - 0.1, title, 10.5)
        self._heading(self._counts_at - 0.17, remark, 8.5)
        x, self._panels = (width - used) / 2, []
        for window, size in zip(windows, sizes, strict=True):
            ax = self._axes(x + left, _FOOT + below + (tallest - size[1]) / 2, *size)
            self._panels.append(Panel(scene, ax, window, size * 72))
            _frame(ax, scene)
            add_scale_bar(ax, scene, float(window[1, 0] - window[0, 0]))
            x += left + size[0]
        self._inset = windows[1] if len(windows) > 1 else None
        self._keys(width)

    def draw(self, round_: int) -> list[Any]:
        artists = self._panels[0].draw(round_, self._inset)
        artists += [artist for panel in self._panels[1:] for artist in panel.draw(round_)]
        return [*artists, self._heading(self._counts_at, [self._scene.counts[round_]], 8.5)]

    def _heading(self, top: float, lines: list[str], font: float) -> Any:
        y = top / self.figure.get_figheight()
        return self.figure.text(0.5, y, "\n".join(lines), ha="center", va="top", fontsize=font)

    def _axes(self, *box: float) -> Axes:
        shares = np.array(box) / np.tile(self.figure.get_size_inches(), 2)
        return self.figure.add_axes(tuple(shares))

    def _keys(self, width: float) -> None:
        scene = self._scene
        scale, last = scene.scale, scene.rounds
        words = scale.wording
        bars = [(BURNED, -2.8, words.burns), (DEFENDED, 0.3, words.defended)]
        for fate, x, verb in [(BURNED, -1.25, words.burns)] if scale.is_chance else bars:
            ramp = ScalarMappable(Normalize(1, max(2, last)), RAMPS[fate])
            ax = self._axes(width / 2 + x, _FOOT - 0.4, 2.5, 0.1)
            locator = MaxNLocator(6 if len(scale.moments[-1]) < 5 else 3, integer=True)
            later = (int(t) for t in locator.tick_values(1, max(2, last)) if t > 0.08 * last + 1)
            ticks = [
                t for t in ([1, 4, 7, 10, 13] if scale.is_chance else [1, *later]) if t <= last
            ]
            self.figure.colorbar(ramp, ax, orientation="horizontal")
            ax.set_xticks(ticks, [scale.moments[tick] for tick in ticks])
            ax.set_title(f"{verb} {scale.when}", fontsize=8.5, pad=3)
        look: dict[str, Any] = {"ls": "", "ms": 8, "mec": "#333333", "mew": 0.4}
        is_filled = scene.grid is not None or scene.shapes is not None
        keys: dict[str, Any] = {
            scale.legend[state]: Line2D(
                [], [], marker="s" if is_filled and state != FIRE else MARKERS[state],
                mfc=COLOURS[state], **look,
            )
            for state in (FIRE, BURNED, DEFENDED, SAVED, *[UNTOUCHED] * self._animated)
        }  # fmt: skip
        if scene.has_barren:
            keys["cannot burn"] = Line2D([], [], marker="s", mfc=BARREN, **look)
        if scene.grid is not None and not scene.grid.has_data.all():
            keys["no data"] = Line2D([], [], marker="s", mfc="white", **look)
        for name in scene.rings:
            if scene.grid is not None and name == "undefendable":
                keys["undefendable (darker)"] = Patch(fc="#899e84")
            else:
                keys[name] = self.figure.axes[0].scatter([], [], 70, **ring_look(name))
        self.figure.legend(
            keys.values(),
            keys,
            loc="lower center",
            ncols=4 if len(keys) > 5 else 5,
            handlelength=1.2,
            handletextpad=0.3,
            columnspacing=1,
        )


def _windows(scene: Scene) -> list[NDArray[np.float64]]:
    """The whole, and on a large map a close-up too if the fire and the defences take little."""
    whole, active = scene.window(), scene.fates != SAVED
    if scene.axes is None or len(scene.vertices) < 300 or not active.any():
        return [whole]
    near = scene.window(active)
    is_small = np.ptp(near, axis=0).max() < _CLOSE_UP_BELOW * np.ptp(whole, axis=0).max()
    return [whole, near] if is_small else [whole]


def _frame(ax: Axes, scene: Scene) -> None:
    if scene.axes is None:
        ax.set_axis_off()
        return
    ax.spines[:].set(visible=True, color="#999999")
    ax.ticklabel_format(useOffset=False, scilimits=(-5, 9))
    ax.locator_params(nbins=4)
    ax.tick_params(labelsize=7.5, color="#999999")
    ax.set_xlabel(scene.axes[0], labelpad=2)
    ax.set_ylabel(scene.axes[1], labelpad=4)
