"""The rules of the game, in code that no method shares."""

from dataclasses import dataclass, replace
from itertools import pairwise
from numbers import Integral

import numpy as np
from numpy.typing import NDArray

from ffp.errors import IllegalStrategy, quoted
from ffp.problem.durations import in_words
from ffp.problem.graph import Ints
from ffp.problem.instance import Instance
from ffp.problem.luck import Trial
from ffp.problem.merit import score_of
from ffp.problem.scenario import Scenario, scenario_of
from ffp.problem.strategy import LabelledStrategy, Strategy, defended_in, from_labels, rounds_of

Flags = NDArray[np.bool_]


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
        late: In a trial, the defences that were late, or did not work. `strategy` lacks them.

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
    late: tuple[int, ...] = ()

    @property
    def rounds(self) -> int:
        """How many rounds are played."""
        return len(self.strategy)


def referee(instance: Instance, strategy: Strategy, trial: Trial | None = None) -> Verdict:
    """Play a strategy of vertex numbers, or raise IllegalStrategy.

    The fire runs against all the defences, and each must then have been in time. That is enough,
    since a defence changes only what happens after the fire has reached it. A late one is illegal
    where the fire is certain, and lost where it is drawn.
    """
    plan, scenario = as_rounds(instance, strategy), scenario_of(instance, trial)
    clock, first = scenario.clock, instance.rules.first_round
    touched = instance.flags(instance.fires if first else ())
    for number, defended in enumerate(plan, first):
        check_defences(instance, defended, number, touched)
    walls = np.array(defended_in(plan), np.int64)
    rounds = np.array(rounds_of(plan, first), np.int64)
    ready, lost = np.where(rounds > 0, clock.ready(rounds), 0), set[int]()
    ready[(rounds > 0) & (rounds <= (instance.rules.seen_after or 0))] = clock.horizon + 1
    if scenario.is_drawn:
        holds, arrival = scenario.in_time(walls, ready)
        lost = set(walls[~holds].tolist())
        plan = [[vertex for vertex in each if vertex not in lost] for each in plan]
        walls, rounds, ready = walls[holds], rounds[holds], ready[holds]
    else:
        arrival = scenario.arrivals(walls)
        if (is_late := arrival[walls] < ready).any():
            late = is_late.argmax()
            raise _too_late(scenario, walls[late], int(rounds[late]), int(arrival[walls[late]]))
    burned, last_threat = arrival < clock.horizon, scenario.last_threat(arrival, walls, ready)
    last_defence = int(rounds[burned[walls] | (ready <= last_threat)].max(initial=0))
    if not instance.rules.delay:
        burned[walls] = False
    vertices = np.flatnonzero(burned & (arrival > 0))
    last_tick = int(arrival[vertices].max(initial=max(0, last_threat)))
    most = len(instance.rules.releases or ()) or instance.n  # however short a round is
    count = max(last_defence, min(clock.rounds_at([last_tick])[0], most) if last_tick else 0)
    if instance.rules.draw is not None and trial is None:  # a trial may need the later rounds
        count = max(count, int(rounds.max(initial=0)))
    length = count + 1 - first
    played = plan[:length] + [[] for _ in range(length - len(plan))]
    burns_in = clock.ends(count)[:-1].searchsorted(arrival[vertices])
    started = [fire for fire in instance.fires if burned[fire]]
    verdict = _judged(instance, played, [started, *_grouped(vertices, burns_in, length)], burned)
    return replace(verdict, late=tuple(sorted(lost))) if lost else verdict


def _grouped(vertices: Ints, burns_in: Ints, rounds: int) -> Strategy:
    """`burns_in` counts the rounds from 0."""
    small = burns_in.astype(np.min_scalar_type(rounds))  # which numpy sorts by radix
    ordered = vertices[small.argsort(kind="stable")].tolist()
    ends = np.bincount(burns_in, minlength=rounds).cumsum().tolist()
    return [ordered[first:end] for first, end in pairwise([0, *ends])]


def _too_late(scenario: Scenario, vertex: int, number: int, arrival: int) -> IllegalStrategy:
    clock, name = scenario.clock, quoted(scenario.graph.name(vertex))
    if clock.is_plain:
        return IllegalStrategy(f"round {number} defends {name}, already burning or defended")
    done, reached = in_words(float(clock.time_of(number))), in_words(float(arrival * clock.unit))
    margin = f", and the margin is {in_words(clock.rules.margin)}" if clock.rules.margin else ""
    return IllegalStrategy(
        f"round {number} defends {name} at time {done}, but the fire is there at {reached}{margin}"
    )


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
        trial: The number of the outbreak, or of the weather, against which it is played.
        trial_seed: And the seed of that.

    Returns:
        What burns when, and the score.

    Raises:
        IllegalStrategy: If it defends too many in a round, or a vertex that cannot be defended
            then. In a trial, a defence that comes after the fire is merely lost.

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
    n = instance.n
    for number, defended in enumerate(plan, 1):
        for vertex in defended:
            if not isinstance(vertex, (int, Integral)) or not 0 <= int(vertex) < n:
                raise IllegalStrategy(
                    f"round {number} defends {vertex!r}, not a vertex number 0..{n - 1}"
                )
    return [[int(vertex) for vertex in defended] for defended in plan]
