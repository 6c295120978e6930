"""One view of a scene, on matplotlib's axes."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.patches import Rectangle
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from numpy.typing import NDArray

from ffp.problem.fates import BURNED, DEFENDED, FIRE, SAVED
from ffp.problem.graph import Ints
from ffp.report.drawing.labels import placed_labels
from ffp.report.drawing.scene import (
    BARREN,
    RINGS,
    UNTOUCHED,
    Scene,
    arrowheads,
)
from ffp.report.style import short

MARKERS = ("*", "o", "s", "^", "o")  # each state has its own shape as well as its colour
MOST_NAMED = 64
_FONT = 6.5
_ROOM_FOR_A_NUMBER = 8.0  # points across a mark
_MOST_CALLOUTS, _MOST_AS_VECTORS, _MOST_PIXELS = 30, 3000, 1500


def ring_look(name: str) -> dict[str, Any]:
    colour, dashed = RINGS[name]
    return {"fc": "none", "ec": colour, "ls": ":" if dashed else "-", "lw": 1.2}


def _outline(shape: Any) -> Path:
    """Holes run the other way round, and so stay empty."""
    import shapely

    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
    return Path.make_compound_path(*(Path(ring.coords, closed=True) for ring in rings))


class Panel:
    """Shows `window` (its lowest and highest corner) on axes of `size` points."""

    def __init__(
        self, scene: Scene, ax: Axes, window: NDArray[np.float64], size: NDArray[np.float64]
    ) -> None:
        self._scene, self._ax, self._window, self._size = scene, ax, window, size
        self._scale = size / (window[1] - window[0])
        self._points = (scene.places - window[0]) * self._scale
        self._inside = ((self._points >= 0) & (self._points <= size)).all(axis=1)
        count = max(1, int(self._inside.sum()))
        self._is_crowded = count > _MOST_AS_VECTORS
        self._across = float(np.clip(0.33 * (size.prod() / count) ** 0.5, 1.6, 14))
        if scene.grid is not None:
            self._across = scene.grid.cell_width * self._scale[0]
        ax.set(xlim=window[:, 0], ylim=window[:, 1], autoscale_on=False)
        self._outlines = None if scene.shapes is None else list(map(_outline, scene.shapes))
        if self._outlines is None:
            self._draw_edges()

    def draw(self, round_: int, inset: NDArray[np.float64] | None = None) -> list[Artist]:
        """Add all that changes from round to round, and return it from the bottom up.

        `inset` is a window that another panel shows. It is outlined, and has the texts.
        """
        scene, ax = self._scene, self._ax
        before = set(ax.get_children())
        states, colours = scene.states(round_), scene.colours(round_)
        widths = self._across * scene.areas**0.5
        if scene.grid is not None:
            self._draw_cells(colours)
        elif self._outlines is not None:
            look: dict[str, Any] = {"ec": "white", "lw": min(0.6, self._across / 20), "zorder": 2}
            areas = PathCollection(self._outlines, fc=colours / 255, **look)
            areas.set(transform=ax.transData, rasterized=self._is_crowded)
            ax.add_collection(areas, autolim=False)
        else:
            for state in (UNTOUCHED, SAVED, BURNED):
                self._draw_marks(state, states, colours, widths)
        self._draw_rings(widths)
        is_tight = (scene.axes and scene.shapes is None) or (states == DEFENDED).sum() > 80
        least = 3.5 if is_tight else _ROOM_FOR_A_NUMBER + 1
        widths = np.where(states == DEFENDED, np.maximum(widths, least), widths)
        widths = np.where(states == FIRE, np.clip(1.6 * widths, 13, 26), widths)
        for state in (DEFENDED, FIRE):
            self._draw_marks(state, states, colours, widths)
        if inset is None:
            self._write(states, colours, widths)
        else:
            size = inset[1] - inset[0]
            ax.add_patch(Rectangle(tuple(inset[0]), *size, fc="none", ec="black", lw=0.8, zorder=6))
        added = [artist for artist in ax.get_children() if artist not in before]
        return sorted(added, key=lambda artist: artist.get_zorder())

    def _draw_edges(self) -> None:
        scene = self._scene
        edges = scene.edges[self._inside[scene.edges].any(axis=1)]
        faint = min(0.9, max(0.4, 500 / (len(edges) + 1)))
        # One line that NaN breaks up is drawn far faster than a line for each edge.
        line = np.pad(scene.places[edges], ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
        look: dict[str, Any] = {"alpha": faint, "zorder": 1, "rasterized": self._is_crowded}
        self._ax.plot(
            *line.reshape(-1, 2).T, c="#9a9a9a", lw=0.3 if self._is_crowded else 0.5, **look
        )
        if scene.instance.graph.directed and not self._is_crowded:
            heads = arrowheads(self._points[edges], 2 + 0.45 * self._across)
            corners = (heads / self._scale + self._window[0]).tolist()
            self._ax.add_collection(PolyCollection(corners, color="#777777", lw=0, **look))

    def _draw_cells(self, colours: NDArray[np.uint8]) -> None:
        grid = self._scene.grid
        assert grid is not None
        image = np.zeros((grid.codes.size, 4), np.uint8)
        image[grid.has_data.ravel()] = np.round(255 * to_rgba_array(BARREN))
        image[grid.cells] = colours
        if (barred := self._scene.rings.get("undefendable")) is not None:
            image[grid.cells[barred], :3] = colours[barred, :3] * 0.72
        step = 1 + int(self._size.max() / self._across) // _MOST_PIXELS
        (left, bottom), (right, top) = self._scene.window()
        self._ax.imshow(
            image.reshape(*grid.codes.shape, 4)[::step, ::step],
            extent=(left, right, bottom, top),
            interpolation="nearest",
            aspect="auto",
        )

    def _draw_marks(
        self, state: int, states: Ints, colours: NDArray[np.uint8], widths: NDArray[np.float64]
    ) -> None:
        chosen = self._inside & (states == state)
        is_outlined = state == FIRE or self._across > 5
        x, y = self._scene.places[chosen].T
        self._ax.scatter(
            x,
            y,
            s=widths[chosen] ** 2,
            facecolors=colours[chosen] / 255,
            marker=MARKERS[state],
            edgecolors="white" if state == FIRE else "#333333",
            linewidths=0.4 * is_outlined,
            zorder=3 + (state in (FIRE, DEFENDED)),
            rasterized=chosen.sum() > _MOST_AS_VECTORS,
        )

    def _draw_rings(self, widths: NDArray[np.float64]) -> None:
        """A raster shows its undefendable cells darker instead."""
        for name, ringed in self._scene.rings.items():
            if name == "weakest":
                x, y = self._scene.places[ringed & self._inside].T
                area = max(15, 2.5 * self._across) ** 2
                self._ax.scatter(x, y, area, zorder=5, **ring_look(name))
            elif self._scene.grid is None or name == "protected":
                chosen = ringed & self._inside
                factor = 0.7 if self._scene.grid else 1.6 if RINGS[name][1] else 1.9
                look: dict[str, Any] = ring_look(name) | {
                    "lw": min(1.2, 0.2 + self._across / 8),
                    "zorder": 3,
                }
                areas = np.maximum(factor * widths[chosen], 2) ** 2
                x, y = self._scene.places[chosen].T
                self._ax.scatter(x, y, areas, rasterized=self._is_crowded, **look)

    def _write(self, states: Ints, colours: NDArray[np.uint8], widths: NDArray[np.float64]) -> None:
        """The round is written in a mark that has room, and beside some defences that have not."""
        scene, inside = self._scene, self._inside
        has_room = widths >= _ROOM_FOR_A_NUMBER * max(1, 0.47 * max(map(len, scene.scale.moments)))
        timed = (states == DEFENDED) | ((states == BURNED) & (scene.grid is None))
        for index in np.flatnonzero(inside & timed & has_room & (not scene.scale.is_chance)):
            ink = "white" if colours[index, :3] @ [0.3, 0.6, 0.1] < 135 else "black"
            self._text(
                scene.scale.moments[scene.since[index]], self._points[index], color=ink, fontsize=6
            )
        defended = np.flatnonzero(inside & (states == DEFENDED))
        defended = defended[np.argsort(scene.since[defended], kind="stable")]
        step = next(s for s in _steps() if scene.rounds <= s * _MOST_CALLOUTS)
        small = defended[~has_room[defended] & (not scene.scale.is_chance)]
        if scene.scale.is_rounds:
            small = small[(scene.since[small] % step == 0) | (scene.since[small] == 1)]
        else:
            small = small[np.unique(scene.since[small] // step, return_index=True)[1]]
        if len(small) > _MOST_CALLOUTS:
            small = small[np.unique(scene.since[small], return_index=True)[1]]
        wanted = [(int(index), scene.scale.moments[scene.since[index]]) for index in small]
        if scene.grid is None:
            first = [*np.flatnonzero(inside & (states == FIRE)), *defended]
            rest = np.flatnonzero(inside & (states != FIRE) & (states != DEFENDED))
            listed = first + list(rest) if inside.sum() <= MOST_NAMED else first
            if len(listed) <= MOST_NAMED and (scene.axes is None or not wanted):
                wanted += [(int(index), short(scene.name(index), 24)) for index in listed]
        marked = inside & ((states == DEFENDED) | (states == FIRE) | (inside.sum() <= MOST_NAMED))
        halo = [withStroke(linewidth=1.8, foreground="white")]
        for text, middle in placed_labels(
            wanted, self._points, widths / 2, marked, self._size, _FONT
        ):
            # The halo would turn the text into outlines, which cannot be searched or edited.
            self._text(text, middle, fontsize=_FONT, color="white", path_effects=halo)
            self._text(text, middle, fontsize=_FONT)

    def _text(self, text: str, point: NDArray[np.float64], **look: Any) -> None:
        x, y = point / self._scale + self._window[0]
        self._ax.text(x, y, text, ha="center", va="center_baseline", zorder=5, **look)


def _steps() -> list[int]:
    return [first * 10**power for power in range(9) for first in (1, 2, 5)]
