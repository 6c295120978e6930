"""A map of each vertex's chance to burn. Its steps run from certain to least likely."""

import numpy as np

from ffp.problem.fates import BURNED, DEFENDED, FIRE, SAVED
from ffp.problem.strategy import defended_in
from ffp.report.drawing.scene import Scale, Scene, placed_scene
from ffp.report.drawing.wording import wording_for
from ffp.runner.simulation import Simulated

_LEAST = (100, 90, 80, 70, 60, 50, 40, 30, 20, 10, 5, 2, 1)  # per cent, for each step from 1


def scene_of_chances(done: Simulated) -> Scene:
    instance, row = done.instance, done.row()
    words = wording_for(instance, None)
    percent = 100 * done.tally.burned / row["trials"]
    since = 1 + (percent[:, None] < np.array(_LEAST[:-1])).sum(axis=1)
    fates = np.where(percent >= _LEAST[-1], BURNED, SAVED).astype(np.int8)
    walls = [v for v in defended_in(done.planned) if 2 * done.tally.defended[v] >= row["trials"]]
    fires = list(set(instance.fires).difference(instance.drawn))
    fates[walls], since[walls] = DEFENDED, 0
    fates[fires], since[fires] = FIRE, 0
    trials = f"{row['trials']:,} trial{'s' * (row['trials'] > 1)}"
    counts = [
        f"{(percent >= each).sum():,} {words.burn} in at least {each}% of {trials}"
        for each in _LEAST
    ]
    interval = f" on average ({row['burned_low']:,.1f} to {row['burned_high']:,.1f})"
    outcome = f"with {done.name}, {row['burned']:,.1f} {words.burn}{interval}"
    if done.is_exact:
        outcome = f"with {done.name}, {row['burned']:,.0f} {words.burn}"
    moments = [f"{each}%" for each in (100, *_LEAST)]
    scale = Scale("in at least", moments, is_chance=True, wording=words)
    return placed_scene(instance, done.planned, fates, since, scale, outcome, [counts[0], *counts])
