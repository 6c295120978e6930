"""The pictures of the game in docs/tutorial.md, and of a sweep in docs/search.md."""

import networkx as nx
import numpy as np

import ffp
from benchmarks.measuring import ROOT
from ffp.problem.distances import distances_from
from ffp.report.drawing import scene
from ffp.search.cuts.flow import LOST
from ffp.search.cuts.guides import begin_sweep, guide_to, highest
from ffp.search.cuts.sweep import BUILT, RUNNING, sweep_on
from ffp.search.walls.renumbering import nearest_first

_N, _SEED = 4000, 1
_COLOURS = {
    "undecided": "#d0d0d0",
    "target": "#7fbf7b",
    "lost to the fire": "#f4a582",
    "wall": "#2166ac",
    "wall due by the late round": "#b2182b",
}


def _stages(near, places: np.ndarray) -> list[tuple[str, np.ndarray]]:
    """A title, and each vertex's place in `_COLOURS`, before each concession and at the end."""
    size = int(near.windows[-1])
    landmark = np.hypot(*(places - (0.5, 1)).T).argmin()
    priority = -distances_from(near.instance.graph, [landmark], size).astype(np.float32)
    is_target = highest(priority + 3 * near.instance.distances[:size], 0.2)
    sweep = begin_sweep(near, guide_to(is_target, priority, np.inf, with_trials=False))
    state, counts, stages, status = sweep.state, sweep.flow.counts, [], RUNNING
    while status == RUNNING:
        conceded, lost = state.concessions, sweep.flow.side == LOST
        status = sweep_on(sweep, counts.work + 1)
        if state.concessions > conceded or status == BUILT:
            now, beside = state.now, np.zeros(size, bool)
            beside[near.instance.graph.arcs_from(np.flatnonzero(lost))[1]] = True
            late = (sweep.time <= now) & (status != BUILT)
            due = (
                f"by round {now}, {sweep.due_by[now]} walls are due and {near.available[now]} built"
            )
            title = f"After {conceded} concessions:\n{due if status != BUILT else 'all in time'}"
            stages.append((title, np.select([lost, beside & late, beside], [2, 4, 3], is_target)))
    assert status == BUILT
    return stages


def picture() -> None:
    """three stages of one sweep, as outputs/sweep.png"""
    import matplotlib.pyplot as plt

    places = np.random.default_rng(_SEED).random((_N, 2))
    fire = int(np.hypot(*(places - (0.5, 0.5)).T).argmin())
    near = nearest_first(ffp.generate("geometric", 4, n=_N, degree=12, seed=_SEED, fires=[fire]))
    places = places[near.original[: near.windows[-1]]]
    stages = _stages(near, places)
    figure, panels = plt.subplots(1, 3, figsize=(10, 4.1), layout="constrained")
    for panel, place in zip(panels, (len(stages) // 8, len(stages) // 2, -1), strict=True):
        title, kinds = stages[place]
        for kind, (name, colour) in enumerate(_COLOURS.items()):
            panel.scatter(*places[kinds == kind].T, s=5 + 12 * (kind > 2), c=colour, label=name)
        panel.scatter(*places[0], s=90, c="black", marker="*", label="first fire")
        panel.set_title(title, fontsize=10)
        panel.set_axis_off()
    figure.legend(*panel.get_legend_handles_labels(), loc="outside lower center", ncols=6)
    figure.savefig(ROOT / "outputs/sweep.png", dpi=100)


def game_picture() -> None:
    """the tutorial's game round by round, as outputs/game.png"""
    import matplotlib.pyplot as plt

    graph = nx.Graph(["ab", "ac", "ae", "bd", "cd", "di", "ef", "eg", "fg", "gh"])
    xs, ys = (3, 2, 2, 1, 4, 5, 5, 6, 0), (0, 0.7, -0.7, 0, 0, 0.7, -0.7, -0.7, 0)
    places = dict(zip("abcdefghi", zip(xs, ys, strict=True), strict=True))
    instance = ffp.Instance.from_networkx(graph, "a")
    played = scene.make_scene(instance, ffp.verify(instance, [["e"], ["d"]]))
    titles = (
        "At the start: a burns",
        "Round 1: defend e; b and c burn",
        "Round 2: defend d; 6 are saved",
    )
    figure, panels = plt.subplots(1, 3, figsize=(10, 2), layout="constrained")
    for round_, (panel, title) in enumerate(zip(panels, titles, strict=True)):
        colours = [scene.COLOURS[max(state, scene.BURNED)] for state in played.states(round_)]
        nodes = {"nodelist": instance.graph.labels, "node_color": colours, "node_size": 420}
        nx.draw(graph, places, panel, with_labels=True, edge_color="#888888", **nodes)
        panel.set(title=title, xlim=(-0.6, 6.6), ylim=(-1.1, 1.1))
    figure.savefig(ROOT / "outputs/game.png", dpi=130)
