"""M-FFM for a game with time. Its size does not depend on how large the times are.

b[v] says that v burns before the horizon, and d[k, v] that it is defended by the k-th shift. The
whole number a[v] is no later than the fire's arrival. docs/proofs.md has the argument.
"""

from dataclasses import dataclass

import numpy as np

from ffp.mip.goals import add_goals, add_limits
from ffp.mip.model import FALSE, TRUE, Flags, Model, Sum, truth
from ffp.problem.budget import CrewSchedule
from ffp.problem.graph import Ints
from ffp.problem.instance import Instance, with_firefighters_given
from ffp.problem.referee import Verdict
from ffp.problem.scenario import scenario_of
from ffp.problem.strategy import Strategy, deal

_MOST_IN_ALL = 2**61  # a solver adds up the ranges of all variables, in 64 bits


@dataclass(frozen=True)
class TimedFormulation:
    horizon: int  # in ticks. With less than the instance's, the optimum is only a bound
    most_cost: int | None = None  # of the objective
    start: Verdict | None = None

    def estimated_rows(self, instance: Instance) -> int:
        """A close upper bound on the number of constraints, without building them."""
        burns = instance.unchecked < self.horizon
        crews = int(np.searchsorted(CrewSchedule.of(instance).ready, self.horizon))
        return 2 * int(instance.graph.degrees[burns].sum()) + (crews + 3) * int(burns.sum())

    def fits_in_64_bits(self, instance: Instance) -> bool:
        return 4 * self.horizon * int((instance.unchecked < self.horizon).sum()) < _MOST_IN_ALL

    def build(self, instance: Instance) -> "TimedBuilt":
        return _build(instance, self)


@dataclass(frozen=True)
class TimedBuilt:
    """Column i of `a`, `b` and `d` is about `vertices[i]`."""

    model: Model
    vertices: Ints
    a: Ints
    b: Ints
    d: Ints
    instance: Instance

    def strategy(self, values: Flags) -> Strategy:
        """A defence that is late is left out: by a solver's tolerance, or past a short horizon."""
        instance, defended = self.instance, truth(self.d, values)
        if instance.objective.finds_firefighters:
            instance = with_firefighters_given(instance, self.model.objective.value(values))
        chosen = np.flatnonzero(defended[-1])
        order = self.vertices[chosen[np.argsort(defended[:, chosen].argmax(axis=0), kind="stable")]]
        crews = CrewSchedule.of(instance)
        ready = crews.ready[np.searchsorted(crews.available, np.arange(len(order)), "right")]
        holds, _ = scenario_of(instance).in_time(order, ready)
        return deal(order[holds], instance)


def _build(instance: Instance, formulation: TimedFormulation) -> TimedBuilt:
    horizon, crews, model = formulation.horizon, CrewSchedule.of(instance), Model()
    vertices = np.flatnonzero(instance.unchecked < horizon)
    earliest, ready = instance.unchecked[vertices], crews.ready[crews.ready < horizon]
    is_fire = earliest == 0
    may_defend = instance.defendable[vertices] & (earliest >= crews.first_ready(horizon))
    b = model.add_variables(~is_fire)
    b[is_fire] = TRUE
    d = model.add_variables((np.arange(len(ready) + 1) > 0)[:, None] & may_defend)
    model.add_clauses(d[1:], -d[:-1])
    add_limits(model, instance, d, np.append(0, crews.available[: len(ready)]), modified=True)
    add_goals(model, instance, vertices, b)
    if not instance.objective.is_minimised:
        model.objective = Sum.weighted(b, instance.weights[vertices])
    if formulation.most_cost is not None:
        model.at_most.append((model.objective, formulation.most_cost))
    a = model.add_whole_numbers(np.where(is_fire, 0, horizon - earliest))
    built = TimedBuilt(model, vertices, a, b, d, instance)
    _add_arrivals(built, earliest, ready, horizon)
    if formulation.start is not None and not instance.objective.is_minimised:
        _hint(built, formulation.start, crews.rounds[: len(ready)])
    return built


def _add_arrivals(built: TimedBuilt, earliest: Ints, ready: Ints, horizon: int) -> None:
    """The variable a[v] counts from the earliest that the fire can be at v."""
    instance, model, a, b, d = built.instance, built.model, built.a, built.b, built.d
    graph, clock, defended = instance.graph, instance.clock, built.d[-1]
    column = np.full(instance.n, -1)
    column[built.vertices] = np.arange(len(built.vertices))
    tails, heads = column[np.repeat(np.arange(instance.n), graph.degrees)], column[graph.indices]
    inside = (tails >= 0) & (heads >= 0)
    tails, heads, ticks = tails[inside], heads[inside], clock.ticks[inside]
    # a[head] is at most a[tail], the arc's time, and the delay if the tail is defended.
    slack = earliest[tails] + ticks - earliest[heads]
    room = horizon - earliest[heads] - slack
    rows = np.column_stack([a[heads], a[tails], defended[tails]])
    weights = np.column_stack([np.ones_like(room), -np.ones_like(room), -room.clip(0, clock.delay)])
    model.add_rows(rows[room > 0], weights[room > 0], slack[room > 0])
    # A vertex burns unless the fire is late, or it is defended and a defence saves.
    saving = np.full(len(b), FALSE) if instance.rules.delay else defended
    left, later = horizon - earliest, earliest > 0
    weights = np.column_stack([-np.ones_like(left), -left, -left])
    model.add_rows(np.column_stack([a, b, saving])[later], weights[later], -left[later])
    # It is defended by the first shift that has it, which must be in time.
    lateness = np.append(np.maximum(0, ready - earliest[:, None]), np.zeros((len(a), 1), int), 1)
    weights = np.column_stack([-np.ones_like(left), lateness[:, :-1] - lateness[:, 1:]])
    model.add_rows(np.column_stack([a, d[1:].T]), weights, np.zeros_like(left))
    if not instance.rules.until and horizon == clock.horizon:  # implied, but it helps a solver
        model.add_clauses(b[heads], defended[heads], -b[tails], defended[tails])


def _hint(built: TimedBuilt, start: Verdict, rounds: Ints) -> None:
    model, n = built.model, built.instance.n
    since = np.full(n, np.iinfo(np.int64).max)
    for round_, defended in enumerate(start.strategy, 1):
        since[list(defended)] = round_
    burned = built.instance.flags(vertex for group in start.burned_in for vertex in group)
    model.hint = np.zeros(model.binaries + 1, np.bool_)
    model.hint[TRUE] = True
    model.hint[built.b[burned[built.vertices]]] = True
    crews = built.d[1:]
    model.hint[crews[(rounds[:, None] >= since[built.vertices]) & (crews > TRUE)]] = True


def whole_in_time(instance: Instance, rounds: int | None) -> TimedFormulation:
    """Up to the end of so many rounds, or else of the game."""
    clock = instance.clock
    if rounds is None or rounds > (len(instance.rules.releases or ()) or rounds):
        return TimedFormulation(clock.horizon)
    return TimedFormulation(min(clock.horizon, clock.time_of(rounds) // clock.unit + 1))
