"""A scene as a web page with a slider over the rounds."""

import base64
import json
import zlib
from typing import Any

import numpy as np
from matplotlib.colors import to_hex

from ffp.problem.fates import DEFENDED
from ffp.report.drawing.labels import placed_labels
from ffp.report.drawing.layout import MOST_SHOWN
from ffp.report.drawing.panel import MOST_NAMED
from ffp.report.drawing.scene import (
    BARREN,
    COLOURS,
    RAMPS,
    RINGS,
    SHADES,
    STATES,
    Scene,
    arrowheads,
)
from ffp.report.pages import render_page
from ffp.report.style import short

_SIDE, _FONT = 1000, 15


def page(scene: Scene) -> str:
    """Few vertices are shapes in an SVG drawing. A raster or a large map is painted on a canvas."""
    is_painted = scene.grid is not None or len(scene.vertices) > MOST_SHOWN
    ramps = {STATES[fate]: [to_hex(rgba / 255) for rgba in scene.ramp(fate)] for fate in RAMPS}
    if scene.scale.is_chance:
        del ramps[STATES[DEFENDED]]
    return render_page(
        "map.html" if is_painted else "diagram.html",
        scene=scene,
        states=STATES,
        colours=dict(zip(STATES, COLOURS, strict=True)),
        legend=dict(zip(STATES, scene.scale.legend, strict=True)),
        ramps=ramps,
        rings=RINGS,
        barren=BARREN,
        **(_for_canvas(scene) if is_painted else _for_svg(scene)),
    )


def _in_frame(scene: Scene) -> tuple[Any, Any]:
    """The places, with y downwards, in a frame whose longer side is `_SIDE`. And that frame."""
    low, high = scene.window()
    scale = np.array([scene.squeeze, 1]) * _SIDE / ((high - low) * [scene.squeeze, 1]).max()
    return (scene.places - [low[0], high[1]]) * scale * [1, -1], (high - low) * scale


def _for_svg(scene: Scene) -> dict[str, Any]:
    (points, frame), count = _in_frame(scene), len(scene.vertices)
    scales = min(1.7, 12 / count**0.5 + 0.2) * scene.areas**0.5
    order = np.argsort(scene.fates, kind="stable")[: count * (count <= MOST_NAMED)]
    wanted = [(int(index), short(scene.name(index), 24)) for index in order]
    names = placed_labels(wanted, points, 9 * scales, np.ones(count, np.bool_), frame, _FONT)
    arcs = scene.edges if scene.instance.graph.directed else scene.edges[:0]
    heads = arrowheads(points[arcs], min(22, 6 + 100 / count**0.5)).round(1)
    points = points.round(1)
    return {
        "frame": frame.round(1).tolist(),
        "vertices": zip(
            map(scene.name, range(count)),
            points.tolist(),
            [STATES[fate] for fate in scene.fates],
            scene.since.tolist(),
            scales.round(2).tolist(),
            strict=True,
        ),
        "names": [(text, middle.round(1).tolist()) for text, middle in names],
        "edges": "".join("M{} {}L{} {}".format(*ends.ravel()) for ends in points[scene.edges]),
        "arrows": "".join("M{} {}L{} {}L{} {}Z".format(*corners.ravel()) for corners in heads),
    }


def _for_canvas(scene: Scene) -> dict[str, Any]:
    """Arrays travel deflated. For a raster they have an entry for each cell.

    That is -1 for NODATA, and -2 for a cell that cannot burn.
    """
    marks = scene.since.astype("<i4") << 7 | scene.levels.astype("<i4") << 4 | scene.fates
    for bit, name in enumerate(("protected", "undefendable"), 2):
        marks |= scene.rings.get(name, np.zeros(1, np.bool_)).astype("<i4") << bit
    points, frame = _in_frame(scene)
    data: dict[str, Any] = {"frame": frame.tolist(), "shape": None}
    data["weakest"] = points[np.isin(scene.vertices, scene.weakest)].tolist()
    if scene.unit_of_x is not None:
        size, unit = scene.unit_of_x
        data["unit"] = [size * float(np.ptp(scene.window()[:, 0])) / frame[0], unit]
    data["shades"] = {STATES[state]: [to_hex(c / 255) for c in SHADES[state]] for state in SHADES}
    if scene.grid is None:
        names = [scene.name(index) for index in range(len(marks))]
        arrays = {"points": points.astype("<f4"), "edges": scene.edges.astype("<i4")}
        data |= {name: _packed(array.tobytes()) for name, array in arrays.items()}
        data["names"] = _packed(json.dumps(names).encode())
    else:
        cells = np.where(scene.grid.has_data.ravel(), -2, -1).astype("<i4")
        cells[scene.grid.cells] = marks
        marks, data["shape"] = cells, scene.grid.codes.shape[::-1]
    return {"data": data | {"marks": _packed(marks.astype("<i4").tobytes())}}


def _packed(data: bytes) -> str:
    return base64.b64encode(zlib.compress(data)).decode()
