"""The restarts that sweep a minimum cut: `landmark`, `danger`, `encircle` and `shift`."""

import numpy as np

from ffp.search.cuts import guides
from ffp.search.cuts.sweep import BUILT, RUNNING, Guide, sweep_on
from ffp.search.restarts.chain import Workspace, elite_solution_of
from ffp.search.restarts.elite import EliteSolution
from ffp.search.restarts.shares import Restart
from ffp.search.tuning import DANGER, ENCIRCLE, LANDMARK, SHIFT, SWEEP, WORK
from ffp.search.walls.fire import ignite


def landmark(space: Workspace, kind: Restart) -> None:
    """The target is far from the fire, and a little smaller than what the best set saves."""
    near, random, best, began = space.near, space.random, space.chain.best, space.work
    size, settings = _choose_window(space), near.settings.landmark
    priority, depth = guides.by_landmarks(near, size, random), near.depth[:size]
    heights = priority + settings.depth_weight.draw(random) * depth
    priority = heights if random.random() < settings.depth_in_priority else priority
    saved = max(1 - best.size / size, settings.least_saved.draw(random))
    is_target = guides.highest(heights, min(1, saved * settings.target_size.draw(random)))
    guide = guides.guide_to(is_target, priority, SWEEP.most_lost * best.lost, with_trials=False)
    kept_after = settings.least_age + int(
        near.instance.distances[size - 1] * settings.age.draw(random)
    )
    _sweep(space, kind, guide._replace(kept_after=int(near.pace * kept_after)), best)
    space.chain.window_turns.charge(size, space.work - began)


def _choose_window(space: Workspace) -> int:
    """Mostly the largest. A smaller one is cheap, and may show that the fire can be held early."""
    largest = guides.window_of(space.near, LANDMARK.largest_window * space.chain.best.size)
    smaller = {
        guides.window_of(space.near, SWEEP.smallest_window * LANDMARK.window_growth**step)
        for step in range(LANDMARK.smaller_windows)
    }
    shares = {size: LANDMARK.small_window_share for size in smaller if 2 * size < largest}
    shares[largest] = 1
    return space.chain.window_turns.choose(shares, lambda size: WORK.sweep_per_vertex * size)


def danger(space: Workspace, kind: Restart) -> None:
    """Looks for a way to contain the fire early, and so gives up soon."""
    near, random, best = space.near, space.random, space.chain.best
    affordable = DANGER.first_window + space.work / (DANGER.windows_per_run * WORK.sweep_per_vertex)
    size = guides.window_of(near, min(affordable, DANGER.largest_window * best.size))
    priority = guides.by_danger(near, size, random)
    is_target = guides.highest(priority, random.uniform(*DANGER.target_share))
    most_lost = min(SWEEP.most_lost * best.lost, DANGER.most_lost * size)
    _sweep(space, kind, guides.guide_to(is_target, priority, most_lost, with_trials=True), best)


def encircle(space: Workspace, kind: Restart) -> None:
    """With time: all is the target, so the walls stay right at the fire wherever they can."""
    near, random, chain = space.near, space.random, space.chain
    merit, guide = chain.best_encircling
    if guide is not None and random.random() < ENCIRCLE.refined:
        landmarks = guides.by_landmarks(near, len(guide.priority), random)
        tilt = landmarks / np.float32(ENCIRCLE.tilt.draw(random))
        guide = guide._replace(priority=guide.priority + tilt)
    else:
        size = guides.window_of(near, LANDMARK.largest_window * chain.best.size)
        priority = guides.by_landmarks(near, size, random) / np.float32(
            ENCIRCLE.growth.draw(random)
        )
        guide = guides.guide_to(np.ones(size, np.bool_), priority, np.inf, with_trials=True)
        age, trials = int(ENCIRCLE.age.draw(random)), int(ENCIRCLE.trials.draw(random))
        guide = _with_aging(space, guide)._replace(kept_after=age, trials=trials)
    found = _sweep_as_it_is(space, kind, guide, chain.best)
    if found is not None and found.merit >= merit:
        chain.best_encircling = found.merit, guide


def shift(space: Workspace, kind: Restart) -> None:
    """Moves the walls of a set of the elite."""
    parent = space.chain.elite.choose(kind.name)
    burned, most_lost = np.flatnonzero(np.unpackbits(parent.burned)), SHIFT.most_lost * parent.lost
    guide = guides.shifted(space.near, burned, parent.walls, most_lost, space.random)
    _sweep(space, kind, guide, parent)


def shift_hint(space: Workspace, kind: Restart) -> None:
    """Moves the walls of the hint."""
    ignite(fire := space.fire, space.chain.hint)
    burned = np.flatnonzero(fire.burns[: fire.counts.extent] < fire.never)
    most_lost = SWEEP.most_lost * float(space.near.worth[burned].sum())
    guide = guides.shifted(space.near, burned, space.chain.hint, most_lost, space.random)
    _sweep(space, kind, guide, space.chain.best)


def _with_aging(space: Workspace, guide: Guide) -> Guide:
    if not space.near.settings.follows_lines:
        return guide
    return guide._replace(per_round=SWEEP.per_edge.draw(space.random) / space.near.pace)


def _sweep(space: Workspace, kind: Restart, guide: Guide, to_beat: EliteSolution) -> None:
    _sweep_as_it_is(space, kind, _with_aging(space, guide), to_beat)


def _sweep_as_it_is(
    space: Workspace, kind: Restart, guide: Guide, to_beat: EliteSolution
) -> EliteSolution | None:
    if space.near.instance.rules.until:  # much of what is lost does not burn by then
        guide = guide._replace(most_worth=np.inf, most_targets=len(guide.priority))
    instance, sweep = space.near.instance, guides.begin_sweep(space.near, guide)
    counts, status, found = sweep.flow.counts, RUNNING, None
    items = len(guide.priority) + int(instance.graph.indptr[len(guide.priority)])
    most_work, at_latest = WORK.most_sweep_per_item * items + WORK.setup, space.time_slice.at_latest
    while status == RUNNING and counts.work < most_work and space.has_time(at_latest):
        status = sweep_on(sweep, min(most_work, counts.work + WORK.between_looks))
    space.spend(WORK.setup + WORK.sweep_setup_per_item * items + counts.work)
    space.chain.evaluations += 1 + int(sweep.state.concessions)
    if status == BUILT and instance.defendable[sweep.cut].all():  # a window's rim may not be
        found = elite_solution_of(space.near, space.fire, sweep.cut, is_cut=True)
    space.chain.record(kind, found, to_beat.merit)
    return found
