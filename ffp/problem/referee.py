"""The rules of the game, in code that no method shares."""

from dataclasses import dataclass
from itertools import pairwise
from numbers import Integral

import numpy as np
from numpy.typing import NDArray

from ffp.errors import IllegalStrategy, quoted
from ffp.problem.arrivals import arrivals
from ffp.problem.durations import in_words
from ffp.problem.instance import Instance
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


def referee(instance: Instance, strategy: Strategy) -> Verdict:
    """Play a strategy of vertex numbers, or raise IllegalStrategy."""
    plan = _as_rounds(instance, strategy)
    if instance.is_timed:
        return _timed(instance, plan)
    touched, front = instance.flags(instance.fires), list(instance.fires)
    burned_in = [front]
    played: list[list[int]] = []
    while threatened := _threatened(instance, front, touched):
        defended = plan[len(played)] if len(played) < len(plan) else []
        played.append(defended)
        if defended:
            _defend(instance, defended, len(played), touched)
        front = _ignite(threatened, touched)
        burned_in.append(front)
    for late in range(len(played), len(plan)):
        _defend(instance, plan[late], late + 1, touched)
    touched[[vertex for defended in plan for vertex in defended]] = False
    return _judged(instance, played, burned_in, touched)


def _timed(instance: Instance, plan: list[list[int]]) -> Verdict:
    """Let the fire run against all the defences, and see that each was in time.

    That is enough, since a defence changes only what happens after the fire has reached it.
    """
    clock, touched = instance.clock, instance.flags(instance.fires)
    for number, defended in enumerate(plan, 1):
        _defend(instance, defended, number, touched)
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
    ordered = vertices[np.argsort(burns_in, kind="stable")].tolist()
    ends = np.cumsum(np.bincount(burns_in, minlength=count)).tolist()
    burned_in = [ordered[first:end] for first, end in pairwise([0, *ends])]
    return _judged(instance, played, [list(instance.fires), *burned_in], burned)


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
    saved, cost = instance.n - count, instance.objective.cost
    merit = int(instance.weights[~burned].sum()) if cost is None else -cost(played)
    shortfall = int(burned[list(rules.protect)].sum()) + max(0, (rules.save or 0) - saved)
    return Verdict(saved, count, played, burned_in, score_of(instance, merit), merit, shortfall)


def verify(instance: Instance, strategy: LabelledStrategy) -> Verdict:
    """Play a strategy under the rules, with code that no method shares.

    Args:
        instance: What it is a strategy for.
        strategy: For each round, the labels of the vertices to defend.

    Returns:
        What burns when, and the score.

    Raises:
        IllegalStrategy: If it defends too many in a round, or a vertex that cannot be defended
            then.

    Examples:
        >>> ffp.verify(ffp.generate("grid", side=2, fires=[0]), [[1], [3]]).saved
        2
    """
    return referee(instance, from_labels(instance, strategy))


def _defend(instance: Instance, defended: list[int], number: int, touched: Flags) -> None:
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


def _as_rounds(instance: Instance, strategy: Strategy) -> list[list[int]]:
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
