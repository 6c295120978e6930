"""A strategy as a picture, an animation, a page with a slider, or a file for Ramos's visualiser."""

import io
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

from ffp.errors import InputError, unknown
from ffp.problem.instance import Instance
from ffp.problem.referee import Verdict, verify
from ffp.problem.strategy import LabelledStrategy
from ffp.report.formats import printable
from ffp.report.pages import render_page
from ffp.report.scene import COLOURS, LEGEND, RINGS, Scene, make_scene
from ffp.report.style import rendered, short, styled
from ffp.support.files import replacing

FORMATS = ("png", "svg", "pdf", "gif", "html", "vis")
_MARKERS = {"fire": "*", "burned": "o", "defended": "s", "saved": "^", "untouched": "o"}
_MOST_FRAMES, _MOST_NAMED = 40, 64


def draw(instance: Instance, strategy: LabelledStrategy, out: str | PathLike[str]) -> None:
    """The extension of `out` picks the format."""
    path = Path(out)
    format = path.suffix.lower().lstrip(".")
    if format not in FORMATS:
        raise InputError.at(path, None, unknown("kind of picture", format, FORMATS))
    verdict = verify(instance, strategy)
    if format == "vis":
        data = _vis(instance, verdict).encode()
    else:
        scene = make_scene(instance, verdict)
        with styled():
            if format == "html":
                data = _page(scene).encode()
            elif format == "gif":
                data = _animation(scene)
            else:
                data = rendered(_picture(scene, scene.rounds), format)
    with replacing(path) as draft:
        draft.write_bytes(data)


def _picture(scene: Scene, round_: int, animated: bool = False) -> Figure:
    reach = max(0.12, float(np.abs(scene.places[:, 1] - 0.5).max()) + 0.04)
    figure = Figure((6.4, 1 + 12 * reach))
    ax = figure.add_subplot(xlim=(0, 1), ylim=(0.5 - reach, 0.5 + reach), aspect=1)
    ax.set_axis_off()
    faint = min(0.9, max(0.25, 500 / (len(scene.edges) + 1)))
    lines = scene.places[scene.edges].tolist()
    ax.add_collection(LineCollection(lines, colors="#9a9a9a", linewidths=0.5, alpha=faint))
    ax.add_collection(PolyCollection(scene.arrowheads.tolist(), color="#777777", lw=0, alpha=faint))
    size, states = min(150, 9000 / len(scene.names) + 6), scene.states(round_)
    for state in ("untouched", "saved", "burned", "defended", "fire"):
        x, y = scene.places[states == state].T
        ax.scatter(
            x,
            y,
            size * (3.2 if state == "fire" else scene.areas[states == state]),
            COLOURS[state],
            marker=_MARKERS[state],
            edgecolors="#333333",
            linewidths=0.4,
            zorder=3,
            clip_on=False,
        )
    rings = []
    for name, ringed in scene.rings.items():
        colour, dashed = RINGS[name]
        x, y = scene.places[ringed].T
        look: dict[str, Any] = {"fc": "none", "ec": colour, "ls": ":" if dashed else "-", "lw": 1.2}
        areas = size * scene.areas[ringed] * (2.6 if dashed else 3.6)
        ax.scatter(x, y, areas, zorder=3, clip_on=False, **look)
        rings.append(ax.scatter([], [], 70, **look))
    if len(scene.names) <= _MOST_NAMED:
        for name, (x, y) in zip(scene.names, scene.places, strict=True):
            ax.text(x, y - 0.02, short(name, 18), ha="center", va="top", fontsize=6.5, zorder=4)
    figure.suptitle(short(scene.title, 80), fontsize=10.5)
    ax.set_title("\n".join(filter(None, [scene.counts[round_], scene.remark])), fontsize=8.5)
    keys = [state for state in LEGEND if animated or state != "untouched"]
    handles = [
        Line2D([], [], ls="", marker=_MARKERS[key], ms=8, mfc=COLOURS[key], mec="#333333", mew=0.4)
        for key in keys
    ]
    labels = [LEGEND[key] for key in keys]
    figure.legend(
        [*handles, *rings],
        [*labels, *scene.rings],
        loc="outside lower center",
        ncols=4 if rings else 5,
        handletextpad=0,
        columnspacing=0.8,
    )
    return figure


def _animation(scene: Scene) -> bytes:
    rounds = np.unique(np.linspace(0, scene.rounds, _MOST_FRAMES).round().astype(int))
    first, *rest = (
        Image.open(io.BytesIO(rendered(_picture(scene, int(t), True), "png", 100))).convert("RGB")
        for t in rounds
    )
    buffer = io.BytesIO()
    durations = [700] * len(rest) + [2500]
    first.save(buffer, "gif", save_all=True, append_images=rest, duration=durations, loop=0)
    return buffer.getvalue()


def _page(scene: Scene) -> str:
    points = (scene.places * [1000, -1000] + [0, 1000]).round(1).tolist()
    heads = (scene.arrowheads * [1000, -1000] + [0, 1000]).round(1)
    names = map(printable, scene.names)
    return render_page(
        "strategy.html",
        scene=scene,
        title=printable(scene.title),
        vertices=zip(
            names,
            points,
            scene.fates.tolist(),
            scene.since.tolist(),
            (scene.areas**0.5).round(2).tolist(),
            strict=True,
        ),
        edges="".join("M{} {}L{} {}".format(*points[u], *points[v]) for u, v in scene.edges),
        arrows="".join("M{} {}L{} {}L{} {}Z".format(*corners) for corners in heads.reshape(-1, 6)),
        rings=RINGS,
        size=round(min(1.7, 12 / len(points) ** 0.5 + 0.2), 2),
        named=len(points) <= _MOST_NAMED,
        colours=COLOURS,
        legend=LEGEND,
    )


def _vis(instance: Instance, verdict: Verdict) -> str:
    """Vertices are numbered from 0 in the order of their labels."""
    defended = [f"{v} {t}" for t, group in enumerate(verdict.strategy, 1) for v in group]
    burned = [f"{v} {t}" for t, group in enumerate(verdict.burned_in) for v in group]
    lines = [
        *(instance.n, instance.m, len(instance.fires), " ".join(map(str, instance.fires))),
        *(f"{u} {v}" for u, v in instance.graph.edges().tolist()),
        *(len(defended), *defended, len(burned), *burned),
    ]
    return "".join(f"{line}\n" for line in lines)
