"""The rules of the game, in code that no method shares."""

from dataclasses import dataclass
from itertools import pairwise
from numbers import Integral

import numpy as np
from numpy.typing import NDArray

from ffp.errors import IllegalStrategy, InputError, quoted
from ffp.problem.arrivals import arrivals
from ffp.problem.clock import quickest_arrivals
from ffp.problem.durations import in_words
from ffp.problem.graph import Ints
from ffp.problem.instance import Instance
from ffp.problem.luck import Trial, lasting, rates_of, waits_in
from ffp.problem.merit import score_of
from ffp.problem.strategy import LabelledStrategy, Strategy, defended_in, from_labels, rounds_of

Flags = NDArray[np.bool_]
_PART = 2**17
_FEW = 16  # vertices, for which numpy's calls cost more than they spare


@dataclass(frozen=True)
class Verdict:
    """How a strategy plays out, as `verify` and `Context.offer` report it. Vertices are numbers.

    Attributes:
        saved: How many vertices do not burn.
        burned: How many do, with the first fires.
        strategy: The vertices defended in each round that is played. A round is played if some
            vertex is threatened at its start.
        burned_in: The vertices that catch fire in each round, with the first fires as round 0.
            With times, the last round also has all that burns after it.
        score: The value of the instance's objective.
        merit: The score as a whole number of which more is always better.
        shortfall: The protected vertices that burn, plus those by which `save` is missed.

    Examples:
        >>> verdict = ffp.verify(ffp.generate("grid", side=2, fires=[0]), [[1]])
        >>> verdict.burned_in, verdict.rounds
        ([[0], [2], [3]], 2)
    """

    saved: int
    burned: int
    strategy: Strategy
    burned_in: Strategy
    score: float = 0
    merit: int = 0
    shortfall: int = 0

    @property
    def rounds(self) -> int:
        """How many rounds are played."""
        return len(self.strategy)


def referee(instance: Instance, strategy: Strategy, trial: Trial | None = None) -> Verdict:
    """Play a strategy of vertex numbers, or raise IllegalStrategy."""
    plan = as_rounds(instance, strategy)
    if instance.is_uncertain:
        return _in_trial(instance, plan, trial)
    if instance.is_timed:
        return _timed(instance, plan)
    touched, front = instance.flags(instance.fires), list(instance.fires)
    burned_in = [front]
    played: list[list[int]] = []
    while threatened := _threatened(instance, front, touched):
        defended = plan[len(played)] if len(played) < len(plan) else []
        played.append(defended)
        if defended:
            check_defences(instance, defended, len(played), touched)
        front = _ignite(threatened, touched)
        burned_in.append(front)
    for late in range(len(played), len(plan)):
        check_defences(instance, plan[late], late + 1, touched)
    touched[[vertex for defended in plan for vertex in defended]] = False
    return _judged(instance, played, burned_in, touched)


def _timed(instance: Instance, plan: list[list[int]]) -> Verdict:
    """Let the fire run against all the defences, and see that each was in time.

    That is enough, since a defence changes only what happens after the fire has reached it.
    """
    clock, touched = instance.clock, instance.flags(instance.fires)
    for number, defended in enumerate(plan, 1):
        check_defences(instance, defended, number, touched)
    walls, rounds = np.array(defended_in(plan), np.int64), np.array(rounds_of(plan), np.int64)
    arrival = arrivals(instance, walls.tolist())
    if len(late := np.flatnonzero(arrival[walls] < clock.ready(rounds.tolist()))):
        wall, number = int(walls[late[0]]), int(rounds[late[0]])
        raise _too_late(instance, wall, number, int(arrival[wall]))
    burned = arrival < clock.horizon
    last_defence = int(rounds[burned[walls]].max(initial=0))
    if not instance.rules.delay:
        burned[walls] = False
    vertices = np.flatnonzero(burned & (arrival > 0))
    last_fire = clock.rounds_at([int(arrival[vertices].max())])[0] if len(vertices) else 0
    most = len(instance.rules.releases or ()) or instance.n  # however short a round is
    count = max(last_defence, min(last_fire, most))
    played = plan[:count] + [[] for _ in range(count - len(plan))]
    burns_in = np.searchsorted(clock.ends(count)[:-1], arrival[vertices])
    return _judged(instance, played, _grouped(instance, vertices, burns_in, count), burned)


def _grouped(instance: Instance, vertices: Ints, burns_in: Ints, rounds: int) -> Strategy:
    """`burns_in` counts the rounds from 0."""
    ordered = vertices[np.argsort(burns_in, kind="stable")].tolist()
    ends = np.cumsum(np.bincount(burns_in, minlength=rounds)).tolist()
    return [list(instance.fires), *(ordered[first:end] for first, end in pairwise([0, *ends]))]


def _in_trial(instance: Instance, plan: list[list[int]], trial: Trial | None) -> Verdict:
    """A trial is a game with time, whose times are its luck."""
    if trial is None:
        raise InputError(
            "with --chance, what a strategy does depends on luck. Name a trial, or use `simulate`. "
            "A method returns its answer, and offers none."
        )
    graph, touched, waits = (
        instance.graph,
        instance.flags(instance.fires),
        waits_in(instance, trial),
    )
    defended_at = np.full(instance.n, np.inf)
    for number, defended in enumerate(plan, 1):
        check_defences(instance, defended, number, touched)
        defended_at[defended] = number
    is_wall = defended_at < np.inf
    waits[np.repeat(is_wall, graph.degrees)] = np.inf
    arrival = quickest_arrivals(graph, instance.fires, waits)
    if len(late := np.flatnonzero(is_wall & (arrival < defended_at))):
        number, name = int(defended_at[late[0]]), quoted(graph.name(late[0]))
        raise IllegalStrategy(f"round {number} defends {name}, already burning or defended")
    burned = ~is_wall & (arrival < np.inf)
    # An arc is a threat until its tail recovers, or its head burns or is defended.
    is_threat = np.repeat(burned, graph.degrees) & (rates_of(instance) > 0)
    recovers = np.repeat(arrival, graph.degrees)[is_threat] + lasting(instance)
    settled = np.minimum(arrival, defended_at)[graph.indices[is_threat]]
    last = int(np.minimum(recovers, settled).max(initial=0))
    last_defence = max(rounds_of(plan[:last]), default=0)
    count = max(last_defence, min(last, instance.n))
    played = plan[:count] + [[] for _ in range(count - len(plan))]
    vertices = np.flatnonzero(burned & (arrival > 0))
    burns_in = np.minimum(arrival[vertices], count).astype(np.int64) - 1
    return _judged(instance, played, _grouped(instance, vertices, burns_in, count), burned)


def _too_late(instance: Instance, vertex: int, number: int, arrival: int) -> IllegalStrategy:
    clock, name = instance.clock, quoted(instance.graph.name(vertex))
    done, reached = in_words(float(clock.time_of(number))), in_words(float(arrival * clock.unit))
    margin = f", and the margin is {in_words(clock.rules.margin)}" if clock.rules.margin else ""
    return IllegalStrategy(
        f"round {number} defends {name} at time {done}, but the fire is there at {reached}{margin}"
    )


def _threatened(instance: Instance, front: list[int], touched: Flags) -> list[int]:
    """In order. A large front is taken in parts, to bound the memory."""
    graph = instance.graph
    if len(front) <= _FEW and sum(graph.degrees[vertex] for vertex in front) <= 8 * _FEW:
        return sorted({v for vertex in front for v in graph.neighbours(vertex) if not touched[v]})
    near = []
    for first in range(0, len(front), _PART):
        heads = graph.arcs_from(np.array(front[first : first + _PART]))[1]
        near.append(heads[~touched[heads]])
    ordered = np.sort(np.concatenate(near))
    return ordered[np.diff(ordered, prepend=-1) > 0].tolist()


def _ignite(threatened: list[int], touched: Flags) -> list[int]:
    """Returns those that catch fire."""
    if len(threatened) <= 8 * _FEW:
        front = [vertex for vertex in threatened if not touched[vertex]]
        for vertex in front:
            touched[vertex] = True
        return front
    vertices = np.array(threatened)
    vertices = vertices[~touched[vertices]]
    touched[vertices] = True
    return vertices.tolist()


def _judged(instance: Instance, played: Strategy, burned_in: Strategy, burned: Flags) -> Verdict:
    rules, count = instance.rules, sum(map(len, burned_in))
    if immune := set(rules.immune):  # to defend one does nothing
        played = [[vertex for vertex in each if vertex not in immune] for each in played]
    saved, cost = instance.n - count, instance.objective.cost
    merit = int(instance.weights[~burned].sum()) if cost is None else -cost(played)
    shortfall = int(burned[list(rules.protect)].sum()) + max(0, (rules.save or 0) - saved)
    return Verdict(saved, count, played, burned_in, score_of(instance, merit), merit, shortfall)


def verify(
    instance: Instance, strategy: LabelledStrategy, trial: int | None = None, trial_seed: int = 0
) -> Verdict:
    """Play a strategy under the rules, with code that no method shares.

    Args:
        instance: What it is a strategy for.
        strategy: For each round, the labels of the vertices to defend.
        trial: With `chance`, the number of the outbreak against which it is played.
        trial_seed: And the seed of that.

    Returns:
        What burns when, and the score.

    Raises:
        IllegalStrategy: If it defends too many in a round, or a vertex that cannot be defended
            then.

    Examples:
        >>> ffp.verify(ffp.generate("grid", side=2, fires=[0]), [[1], [3]]).saved
        2
    """
    played = None if trial is None else Trial(int(trial), int(trial_seed))
    return referee(instance, from_labels(instance, strategy), played)


def check_defences(instance: Instance, defended: list[int], number: int, touched: Flags) -> None:
    """Of one round. They are then `touched`."""
    if len(defended) > (most := instance.firefighters_in(number)):
        limit = "its budget" if instance.rules.by_round else "D"
        raise IllegalStrategy(
            f"round {number} defends {len(defended)} vertices, but {limit} is {most}"
        )
    for vertex in defended:
        if touched[vertex] or not instance.defendable[vertex]:
            why = "already burning or defended" if touched[vertex] else "which is undefendable"
            name = quoted(instance.graph.name(vertex))
            raise IllegalStrategy(f"round {number} defends {name}, {why}")
        touched[vertex] = True


def as_rounds(instance: Instance, strategy: Strategy) -> list[list[int]]:
    try:
        plan = [list(defended) for defended in strategy]
    except TypeError:
        raise IllegalStrategy("a strategy is a list of rounds, each a list of vertices") from None
    for number, defended in enumerate(plan, 1):
        for vertex in defended:
            if not isinstance(vertex, Integral) or not 0 <= int(vertex) < instance.n:
                raise IllegalStrategy(
                    f"round {number} defends {vertex!r}, not a vertex number 0..{instance.n - 1}"
                )
    return [[int(vertex) for vertex in defended] for defended in plan]
