"""A strategy as a picture, an animation, a page with a slider, or a file for Ramos's visualiser."""

from os import PathLike
from pathlib import Path

from ffp.errors import InputError, unknown
from ffp.problem.instance import Instance
from ffp.problem.referee import Verdict, verify
from ffp.problem.strategy import LabelledStrategy
from ffp.report.drawing.page import page
from ffp.report.drawing.picture import animation, still
from ffp.report.drawing.scene import Scene, make_scene
from ffp.report.drawing.wording import wording_for
from ffp.report.style import styled
from ffp.support.files import write_bytes, write_text
from ffp.support.overwriting import check_writable

FORMATS = ("png", "svg", "pdf", "gif", "html", "vis")


def draw(
    instance: Instance,
    strategy: LabelledStrategy,
    out: str | PathLike[str],
    trial: int | None = None,
    trial_seed: int = 0,
    wording: str | None = None,
) -> None:
    """Draw a strategy. A graph with coordinates is drawn as a map.

    Args:
        instance: What it is a strategy for.
        strategy: For each round, the labels of the vertices to defend.
        out: A picture (`.png`, `.svg`, `.pdf`), an animation (`.gif`), a page with a slider
            (`.html`), or a file for Ramos's visualiser (`.vis`).
        trial: With `chance`, the number of the outbreak in which it was played.
        trial_seed: And the seed of that.
        wording: With `"outbreak"`, it says infected and vaccinated. That is the default for a
            network with `chance` or `immune`.

    Raises:
        InputError: If the extension is none of those.
        IllegalStrategy: If the strategy breaks the rules.

    Examples:
        >>> ffp.draw(ffp.generate("grid", side=2, fires=[0]), [[1], [3]], "strategy.svg")
    """
    path = Path(out)
    format = path.suffix.lower().lstrip(".")
    if format not in FORMATS:
        raise InputError.at(path, None, unknown("kind of picture", format, FORMATS))
    if format == "vis" and instance.is_timed:
        raise InputError.at(path, None, "Ramos's visualiser knows only rounds. Draw a .html page.")
    check_writable(path, instance.provenance.files)
    verdict = verify(instance, strategy, trial, trial_seed)
    if format == "vis":
        write_text(path, _vis(instance, verdict))
    else:
        write_scene(make_scene(instance, verdict, wording_for(instance, wording)), path)


def write_scene(scene: Scene, path: Path) -> None:
    format = path.suffix.lower().lstrip(".")
    with styled():
        if format == "html":
            data = page(scene).encode()
        elif format == "gif":
            data = animation(scene)
        else:
            data = still(scene, format)
    write_bytes(path, data)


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
