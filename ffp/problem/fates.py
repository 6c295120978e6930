"""What becomes of each vertex under a strategy, and in which round."""

import numpy as np

from ffp.problem.graph import Ints
from ffp.problem.instance import Instance
from ffp.problem.referee import Verdict

FIRE, BURNED, DEFENDED, SAVED = range(4)
FATES = ("fire", "burned", "defended", "saved")


def fates_of(instance: Instance, verdict: Verdict) -> tuple[Ints, Ints]:
    """Each vertex's fate, and the round that settles it: the last, if it is saved indirectly."""
    fates, rounds = np.full(instance.n, SAVED, np.int8), np.full(instance.n, verdict.rounds)
    for fate, groups in ((BURNED, verdict.burned_in), (DEFENDED, [[], *verdict.strategy])):
        for round_, group in enumerate(groups):
            fates[group], rounds[group] = fate, round_
    fates[list(instance.fires)] = FIRE
    return fates, rounds
