"""Three ways to tell a sweep what to save. Each gives every vertex of a window a priority."""

import numpy as np

from ffp.problem.distances import distances_from
from ffp.search.cuts.flow import OPEN, TARGET, UNDEFENDABLE, Flow
from ffp.search.cuts.sweep import Guide, Sweep
from ffp.search.descendants import descendants
from ffp.search.tuning import DANGER, SHIFT, SWEEP, Range
from ffp.search.walls.renumbering import NearestFirst
from ffp.support.compiled import Adjacency, Array

_SAMPLE = 1000  # heights from which a quantile is estimated


def window_of(near: NearestFirst, size: float) -> int:
    """The smallest with so many vertices, and two rounds at least."""
    rounds = max(2, int(np.searchsorted(near.windows, size)))
    return int(near.windows[min(rounds, len(near.windows) - 1)])


def by_landmarks(near: NearestFirst, size: int, random: np.random.Generator) -> Array:
    """Save what is near one random vertex, or far from another, or both."""
    priority = _noise(size, random)
    for sign in ((-1,), (-1,), (1,), (-1, 1))[random.integers(4)]:
        landmark = min(random.integers(size, size=2), key=lambda each: sign * near.worth[each])
        priority += sign * _distances(near, [landmark], size)
    return priority


def by_danger(near: NearestFirst, size: int, random: np.random.Generator) -> Array:
    """Save the vertices through which the fire would spread most: for graphs with hubs."""
    spread = np.log(descendants(near.instance, size) + 0.01)
    degree, mix = np.log1p(near.instance.graph.degrees[:size]), random.random() ** 2
    priority = (1 - mix) * spread / (spread.std() or 1) + mix * degree / (degree.std() or 1)
    priority += DANGER.noise.draw(random) * random.standard_normal(size)
    return (DANGER.weight.draw(random) * priority).astype(np.float32)


def highest(heights: Array, share: float) -> Array:
    """Whether each vertex is in about this share of the window."""
    sample = np.sort(heights[:: 1 + len(heights) // _SAMPLE])
    return heights >= sample[int((1 - share) * (len(sample) - 1))]


def guide_to(is_target: Array, priority: Array, most_worth: float, with_trials: bool) -> Guide:
    """With trials the target gives way wherever that is cheap. Without, it does so last."""
    nothing = np.zeros(0, np.int64)
    if with_trials:
        return Guide(priority, is_target, nothing, most_worth, len(priority), trials=SWEEP.trials)
    priority = priority + np.float32(SWEEP.target_priority) * is_target
    return Guide(priority, is_target, nothing, most_worth, SWEEP.most_targets)


def shifted(
    near: NearestFirst, burned: Array, walls: Array, most_worth: float, random: np.random.Generator
) -> Guide:
    """Move a known cut towards the fire around a random place, and let it give way elsewhere."""
    reach = int(near.instance.distances[max(burned[-1], walls.max(initial=0))])
    advance = _rounds(SHIFT.advance, reach, random)
    retreat = advance * SHIFT.retreat.draw(random)
    size = int(near.windows[min(int(reach + retreat) + SHIFT.margin, len(near.windows) - 1)])
    outside = distances_from(near.instance.graph, burned, size)
    priority = outside.astype(np.float32) - _distances(near, np.flatnonzero(outside), size)
    if len(walls) and random.random() < SHIFT.at_a_wall:
        radius = Range(max(2, advance), SHIFT.widest_advance * reach).draw(random)
        closeness = 1 - _distances(near, [random.choice(walls)], size) / radius
        priority += (advance + retreat) * np.maximum(0, closeness) - retreat
    else:
        radius = _rounds(SHIFT.island, reach, random)
        centre = burned[random.integers(len(burned), size=2).max()]
        island = radius - _distances(near, [centre], size)
        priority = np.maximum(priority - SHIFT.island_retreat * retreat, island)
    priority += _noise(size, random)
    conceded = np.flatnonzero(
        priority < -retreat - Range(SHIFT.least_unconceded, reach).draw(random)
    )
    guide = guide_to(
        priority > 0, priority, most_worth, with_trials=random.random() < SHIFT.careful
    )
    return guide._replace(conceded=conceded)


def begin_sweep(near: NearestFirst, guide: Guide) -> Sweep:
    """Add what the rules demand. Protected vertices are kept, and so is the window's rim."""
    instance, size, fires = near.instance, len(guide.priority), len(near.instance.fires)
    rim = size if size == near.windows[-1] else near.windows[instance.distances[size - 1] - 1]
    priority = guide.priority.astype(np.float32)
    side = np.where(instance.defendable[:size], guide.is_target * TARGET, UNDEFENDABLE)
    for kept in (near.shield[near.shield < size], slice(rim, size)):
        side[kept], priority[kept] = TARGET, np.inf
    side[:fires] = OPEN
    conceded = guide.conceded[(side[guide.conceded] != TARGET) & (guide.conceded >= fires)]
    guide = guide._replace(priority=priority, conceded=np.r_[:fires, conceded])
    to_go = distances_from(instance.graph.inward, np.flatnonzero(side == TARGET), size)
    flow = Flow.of(*Adjacency.both_ways(instance.graph), side.astype(np.uint8), to_go.view("u4"))
    return Sweep.of(flow, guide, near)


def _distances(near: NearestFirst, ends: list[int] | Array, size: int) -> Array:
    """To the nearest of `ends`; where there is no path, as far as the farthest that has one."""
    distances = distances_from(near.instance.graph.inward, ends, size)
    return np.minimum(distances, distances[distances < size].max(initial=0), dtype=np.float32)


def _rounds(parts: Range, reach: int, random: np.random.Generator) -> float:
    """A random part of the reach, and one round at least."""
    return Range(max(1, parts.low * reach), parts.high * reach).draw(random)


def _noise(size: int, random: np.random.Generator) -> Array:
    return SWEEP.noise.draw(random) * random.random(size, np.float32)
