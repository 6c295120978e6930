"""FFM (§1.1.2 of the paper) and M-FFM (§2.1), with the restrictions that the methods add.

b[t, v] says that v is burned at round t, and d[t, v] that it is defended. The numbers in the
comments are the paper's.
"""

from dataclasses import dataclass

import numpy as np

from ffp.mip.goals import add_budget, add_goals, add_rounds, hint_objective
from ffp.mip.model import TRUE, Flags, Model, Sum, truth
from ffp.problem.budget import available, rounds_to_defend
from ffp.problem.graph import Ints
from ffp.problem.instance import Instance, with_firefighters_given
from ffp.problem.objectives import ROUNDS
from ffp.problem.referee import Verdict
from ffp.problem.strategy import Strategy, deal

# The rules for which the models have constraints.
MODELLED = frozenset(
    {"directed", "budget", "values", "undefendable", "protect", "save", "rounds", "firefighters"}
)


@dataclass(frozen=True)
class Formulation:
    horizon: int
    modified: bool = True  # M-FFM rather than FFM
    defendable: Ints | None = None  # only these vertices may be defended
    contained: bool = False  # nothing new burns in the last round
    most_cost: int | None = None  # of the objective
    # Defend nothing before the fire can reach it. M-FFM loses no value by that, since unused
    # firefighters carry over, and the model no longer depends on the graph beyond the horizon.
    lean: bool = False
    start: Verdict | None = None
    closed: bool = False  # nothing is threatened after the last round

    @classmethod
    def whole(cls, instance: Instance, horizon: int | None, modified: bool) -> "Formulation":
        """Unless it is given, the horizon is long enough for every strategy."""
        n, rules = instance.n, instance.rules
        if horizon or not instance.to_honour:
            return cls(min(horizon or rounds_to_defend(instance, n), n), modified)
        # By then every vertex can be defended, but the fire may go on through the undefendable.
        enough = rounds_to_defend(instance, n) + len(rules.undefendable)
        longest = n - len(instance.fires) - (rules.save or 0) + 1
        if instance.objective is ROUNDS and not rules.has_goals:  # to do nothing takes this long
            longest = int(instance.distances[instance.distances < n].max())
        return cls(max(1, min(enough, longest)), modified, closed=True)

    def estimated_rows(self, instance: Instance) -> int:
        """A close upper bound on the number of constraints, without building them."""
        rounds = np.full(instance.n, self.horizon, dtype=np.int64)
        if self.modified:
            rounds = np.maximum(0, rounds - instance.distances)
        own = int(rounds.sum()) if self.lean else self.horizon * instance.n
        copies = 3 if instance.objective is ROUNDS else 1
        return copies * int(rounds @ instance.graph.degrees) + 3 * own + self.horizon

    def build(self, instance: Instance) -> "Built":
        return build(instance, self)


@dataclass(frozen=True)
class Built:
    """A model, and what its variables mean. Column i of `b` and `d` is about `vertices[i]`."""

    model: Model
    vertices: Ints
    b: Ints
    d: Ints
    instance: Instance

    def strategy(self, values: Flags) -> Strategy:
        """The repair of M-FFM: sort the defences by round and deal them out D a round.

        If the fire is still spreading at the horizon, the firefighters that the solution left
        idle defend vertices that are unburned there.
        """
        instance = self.instance
        if instance.objective.finds_firefighters:
            instance = with_firefighters_given(instance, self.model.objective.value(values))
        burned, defended = truth(self.b[-2:], values), truth(self.d, values)
        chosen = np.flatnonzero(defended[-1])
        order = chosen[np.argsort(defended[:, chosen].argmax(axis=0), kind="stable")]
        if (burned[0] != burned[1]).any():
            idle = available(instance, len(self.d) - 1)[-1] - len(order)
            untouched = ~burned[1] & ~defended[-1] & instance.defendable[self.vertices]
            order = np.concatenate([order, np.flatnonzero(untouched)[:idle]])
        return deal(self.vertices[order], instance)


def build(instance: Instance, formulation: Formulation) -> Built:
    horizon, objective = formulation.horizon, instance.objective
    distance = instance.distances
    vertices = np.flatnonzero(distance <= horizon) if formulation.lean else np.arange(instance.n)
    distance = distance[vertices]
    rounds = np.arange(horizon + 1)[:, None]
    undecided = (rounds > 0) & (distance > 0)  # (1.8) and (1.9); B burns throughout
    in_reach = rounds >= distance  # the paper misprints this as t > d(v, B)
    may_burn = undecided & in_reach if formulation.modified else undecided.copy()
    may_defend = undecided & instance.defendable[vertices]
    if formulation.lean:  # a wall that stands a round early may spare that round
        may_defend &= rounds >= distance - (objective is ROUNDS)
    doomed = np.broadcast_to(distance == 0, undecided.shape)  # (1.7)
    if formulation.defendable is not None:
        may_defend &= np.isin(vertices, formulation.defendable)
        doomed = rounds >= _latest_arrival(instance, formulation.defendable, horizon)[vertices]
    may_burn &= ~doomed
    if formulation.contained:
        may_burn[-1] = False

    model = Model()
    b, d = model.add_variables(may_burn), model.add_variables(may_defend)
    b[doomed] = TRUE
    spreading = horizon - 1 if formulation.contained else horizon
    b[-1] = b[spreading]

    tails, heads = _arcs_within(instance, vertices)
    model.add_clauses(b[1:, heads], d[1:, heads], -b[:-1, tails])  # (1.2)
    model.add_clauses(-b[1:], -d[1:])  # (1.3)
    model.add_clauses(b[1 : spreading + 1], -b[:spreading])  # (1.4)
    model.add_clauses(d[1:], -d[:-1])  # (1.5)
    add_budget(model, instance, d, formulation.modified)
    add_goals(model, instance, vertices, b[-1])
    if formulation.closed:
        model.add_clauses(b[-1, heads], d[-1, heads], -b[-1, tails])
    if objective is ROUNDS:
        add_rounds(model, b, d, tails, heads)
    elif not objective.is_minimised:
        model.objective = Sum.weighted(b[-1], instance.weights[vertices])  # (1.1), as what burns
    if formulation.most_cost is not None:
        model.at_most.append((model.objective, formulation.most_cost))

    if formulation.start is not None:
        model.hint = np.zeros(model.variables + 1, dtype=bool)
        model.hint[TRUE] = True
        for literals, events, first in (
            (b, formulation.start.burned_in, 0),
            (d, formulation.start.strategy, 1),
        ):
            since = np.full(instance.n, horizon + 1)
            for t, group in enumerate(events, first):
                since[list(group)] = t
            model.hint[literals[(rounds >= since[vertices]) & (literals > TRUE)]] = True
        if objective.is_minimised:
            hint_objective(model, instance, -formulation.start.merit)
    return Built(model, vertices, b, d, instance)


def _latest_arrival(instance: Instance, defendable: Ints, horizon: int) -> Ints:
    """The round by which each vertex burns whatever is defended, or one past the horizon."""
    latest = np.full(instance.n, horizon + 1)
    exposed = np.ones(instance.n, dtype=bool)
    exposed[defendable] = False
    front = np.array(instance.fires)
    for t in range(horizon + 1):
        latest[front], exposed[front] = t, False
        _, heads = instance.graph.arcs_from(front)
        front = np.unique(heads[exposed[heads]])
    return latest


def _arcs_within(instance: Instance, vertices: Ints) -> tuple[Ints, Ints]:
    """The arcs between these vertices, as positions among them."""
    column = np.full(instance.n, -1)
    column[vertices] = np.arange(len(vertices))
    tails, heads = instance.graph.arcs_from(vertices)
    inside = column[heads] >= 0
    return column[tails[inside]], column[heads[inside]]
