"""The restarts that sweep a minimum cut: `landmark`, `danger` and `shift`."""

import numpy as np

from ffp.framework.scheduler import SMALL_WINDOW_SHARE
from ffp.search.cuts import guides
from ffp.search.cuts.sweep import BUILT, RUNNING, Guide, sweep_on
from ffp.search.restarts.chain import SLICE_WORK, Workspace, member_of
from ffp.search.restarts.elite import EliteSolution
from ffp.search.restarts.schedules import log_uniform

_SMALLEST, _ROOM = 1000, 10  # vertices in a window; the largest window, in times the best fire
_WORK_PER_VERTEX = 100  # about what a sweep costs
_SETUP_WORK, _MOST_WORK = 100_000, 60  # of a sweep; for each vertex and arc of its window
_LENIENCE = 1.5  # a sweep goes on until it has lost so many times what the best set does


def landmark(space: Workspace) -> None:
    """The target is far from the fire, and a little smaller than what the best set saves."""
    near, chain, random, best = space.near, space.chain, space.random, space.chain.best
    largest, began = guides.window_of(near, _ROOM * best.size), space.work
    smaller = {guides.window_of(near, _SMALLEST * 3**step) for step in range(10)}
    shares = {size: SMALL_WINDOW_SHARE for size in smaller if 2 * size < largest} | {largest: 1}
    size = chain.windows.choose(shares, lambda size: _WORK_PER_VERTEX * size)
    priority, depth = guides.by_landmarks(near, size, random), near.instance.distances[:size]
    heights = priority + log_uniform(0.1, 7, random) * depth
    priority = heights if random.random() < 0.25 else priority
    saved = max(1 - best.size / size, log_uniform(0.03, 0.6, random))
    is_target = guides.highest(heights, saved * log_uniform(0.25, 1, random))
    guide = guides.guide_to(is_target, priority, _LENIENCE * best.lost, with_trials=False)
    kept_after = 8 + int(depth[-1] * log_uniform(0.1, 0.8, random))
    _sweep(space, "landmark", guide._replace(kept_after=kept_after), best)
    chain.windows.charge(size, space.work - began)


def danger(space: Workspace) -> None:
    """It is after a fire that is contained early, so it gives up soon."""
    near, random, best = space.near, space.random, space.chain.best
    affordable = 20 * _SMALLEST + space.work / (20 * _WORK_PER_VERTEX)
    size = guides.window_of(near, min(affordable, _ROOM**2 * best.size))
    priority, most = guides.by_danger(near, size, random), min(_LENIENCE * best.lost, size / 4)
    is_target = guides.highest(priority, random.uniform(0.1, 0.7))
    _sweep(space, "danger", guides.guide_to(is_target, priority, most, with_trials=True), best)


def shift(space: Workspace) -> None:
    parent = space.chain.elite.choose("shift")
    burned = np.flatnonzero(np.unpackbits(parent.burned))
    guide = guides.shifted(space.near, burned, parent.walls, 1.2 * parent.lost, space.random)
    _sweep(space, "shift", guide, parent)


CUTS = {each.__name__: each for each in (landmark, danger, shift)}


def _sweep(space: Workspace, kind: str, guide: Guide, to_beat: EliteSolution) -> None:
    instance, sweep = space.near.instance, guides.begin_sweep(space.near, guide)
    counts, status, found = sweep.flow.counts, RUNNING, None
    items = len(guide.priority) + int(instance.graph.indptr[len(guide.priority)])
    most_work = _MOST_WORK * items + _SETUP_WORK
    while (
        status == RUNNING and counts.work < most_work and space.has_time(space.time_slice.at_latest)
    ):
        status = sweep_on(sweep, min(most_work, counts.work + SLICE_WORK))
    space.spend(_SETUP_WORK + 3 * items + counts.work)
    space.chain.evaluations += 1 + int(sweep.state.concessions)
    if status == BUILT and instance.defendable[sweep.cut].all():  # a window's rim may not be
        found = member_of(space.near, space.fire, sweep.cut, is_cut=True)
    space.chain.record(kind, found, to_beat.merit)
