"""One scale for every objective. A strategy's *merit* is a whole number, and more is better.

It is the number saved, the value saved in whole units, or minus the rounds or the firefighters.
"""

import math
from fractions import Fraction

import numpy as np

from ffp.problem.instance import Instance


def least_merit(instance: Instance) -> int:
    """No strategy that meets the goals has less. So a bound below it proves them infeasible."""
    if instance.objective.is_minimised:
        return -instance.n
    save = instance.rules.save or 0
    return int(np.sort(instance.weights)[:save].sum()) if save else 0


def merit_within(instance: Instance, saved: int) -> int:
    """The most merit that a strategy can have, if it meets the goals and saves at most so many."""
    if saved < (instance.rules.save or 0):
        return least_merit(instance) - 1
    if instance.merit_is_saved:
        return saved
    return int(np.sort(np.delete(instance.weights, instance.fires))[::-1][:saved].sum())


def score_of(instance: Instance, merit: int) -> float:
    """Whole where it can be."""
    score = merit * _unit(instance)
    return int(score) if score.denominator == 1 and abs(score) < 2**53 else float(score)


def merit_at_most(instance: Instance, score: float) -> int:
    """A bound on the score as one on merit, rounded so that it stays true."""
    merit = math.floor(Fraction(score) / _unit(instance))
    return merit + (score_of(instance, merit + 1) == score)


def _unit(instance: Instance) -> Fraction:
    if instance.objective.by_value and instance.rules.values is not None:
        return instance.rules.values.unit
    return Fraction(instance.objective.sense)
