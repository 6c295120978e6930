"""What the goals and the objectives add to FFM and M-FFM. Each objective is a cost to minimise."""

import numpy as np

from ffp.mip.model import Model, Sum
from ffp.problem.budget import arriving, available
from ffp.problem.graph import Ints
from ffp.problem.instance import Instance
from ffp.problem.objectives import ROUNDS


def add_goals(model: Model, instance: Instance, vertices: Ints, burned: Ints) -> None:
    """`burned` is the last row of b. What has burned by any horizon stays burned."""
    if instance.rules.protect:
        model.add_clauses(-burned[np.isin(vertices, instance.rules.protect)])
    if instance.rules.save:
        model.at_most.append((Sum.of(burned), instance.n - instance.rules.save))


def add_budget(model: Model, instance: Instance, d: Ints, modified: bool) -> None:
    """(2.1) or (1.6)."""
    limits = (available if modified else arriving)(instance, len(d) - 1)
    add_limits(model, instance, d, limits, modified)


def add_limits(model: Model, instance: Instance, d: Ints, limits: Ints, modified: bool) -> None:
    """Where D is to be found, it is the objective: 1 and a binary number."""
    bits = instance.n.bit_length() if instance.objective.finds_firefighters else 0
    more, powers = model.add_variables(np.ones(bits, dtype=bool)), 1 << np.arange(bits)
    model.objective = Sum(more, powers, 1)
    for t in range(1, len(d)):
        total = Sum.of(d[t]) if modified else Sum.of(d[t], d[t - 1])
        weights = np.concatenate([total.weights, -powers * (t if modified else 1)])
        total = Sum(np.concatenate([total.variables, more]), weights, total.constant)
        model.at_most.append((total, int(limits[t])))


def add_rounds(model: Model, b: Ints, d: Ints, tails: Ints, heads: Ints) -> None:
    """The objective counts the rounds that begin with a vertex threatened.

    A fire that ran ahead would end sooner, so here no vertex may burn without a cause.
    """
    order = np.argsort(heads, kind="stable")
    degrees = np.bincount(heads, minlength=b.shape[1])
    first = np.cumsum(degrees) - degrees
    for degree in np.unique(degrees):
        alike = np.flatnonzero(degrees == degree)
        sources = tails[order][first[alike, None] + np.arange(degree)]
        parts = [-b[1:, alike, None], b[:-1, alike, None], b[:-1, sources]]
        model.add_wide_clauses(np.concatenate(parts, axis=2).reshape(-1, degree + 2))
    played = model.add_variables(np.ones(len(b) - 1, dtype=bool))
    each_arc = np.broadcast_to(played[:, None], (len(played), len(tails)))
    model.add_clauses(each_arc, b[:-1, heads], d[:-1, heads], -b[:-1, tails])
    model.add_clauses(played[:-1], -played[1:])
    model.objective = Sum.of(played)


def hint_objective(model: Model, instance: Instance, score: int) -> None:
    """Set the objective's own variables as a strategy of this score does."""
    if model.hint is not None:
        places = np.arange(len(model.objective.variables))
        by_rounds = instance.objective is ROUNDS
        model.hint[model.objective.variables] = (
            places < score if by_rounds else (score - 1) >> places & 1
        )
