"""Playing a trial round by round. A method sees only the `Position`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ffp.problem.graph import Ints
from ffp.problem.instance import Instance
from ffp.problem.luck import Trial
from ffp.problem.referee import as_rounds, check_defences
from ffp.problem.rules import RESPONSE
from ffp.problem.spread import Spread, advance, begin, defend
from ffp.problem.strategy import Strategy
from ffp.problem.tiny import tiny_instance
from ffp.support.compiled import Array, arcs, inlined, kernel, record
from ffp.support.structs import struct

UNBURNED = -1
_WORK_AT_ONCE = 3_000_000  # arcs, between which Ctrl-C is heard


@dataclass(frozen=True, eq=False)
class Position:
    """Where an outbreak stands at the start of a round, as `context.position` shows it.

    Attributes:
        round: The one that is to be played, from 1. With `in_advance`, round 0 comes first.
        firefighters: How many vertices may be defended in it.
        since: For each vertex, the round in which it caught fire: 0 for a first fire, and -1 if it
            is not seen to have.
        defended: For each vertex, whether it is, though that may not work, or not yet.
        threatened: The untouched vertices that the fire, as it is seen, may reach next.
        defended_in: For each vertex, the round in which it was defended, or -1.

    Examples:
        >>> def first_threatened(instance, parameters, context):
        ...     position = context.position
        ...     return [position.threatened[: position.firefighters]]
        >>> policy = ffp.Method(first_threatened, honours={"chance"})
        >>> grid = ffp.generate("grid", 4, side=5)
        >>> ffp.simulate(grid, methods=policy, chance=0.5, trials=10)["burned"].iloc[-1].item()
        1.0
    """

    round: int
    firefighters: int
    since: NDArray[np.int64]
    defended: NDArray[np.bool_]
    threatened: Ints
    defended_in: NDArray[np.int64]

    @property
    def untouched(self) -> NDArray[np.bool_]:
        """For each vertex, whether it neither has burned nor is defended."""
        return (self.since == UNBURNED) & ~self.defended


@struct
class _Seen(NamedTuple):
    """What the next `Position` shows."""

    since: Array
    defended_in: Array
    touched: Array  # either of the two
    threatened_until: Array  # 0 for a vertex that is not listed
    threatened: Array
    counts: Any


class Outbreak:
    """The arrays are used again for each trial."""

    def __init__(self, instance: Instance) -> None:
        self._spread = Spread.of(instance)
        self._seen = _Seen(
            since=np.full(instance.n, UNBURNED, np.int64),
            defended_in=np.full(instance.n, -1, np.int64),
            touched=np.zeros(instance.n, np.bool_),
            threatened_until=np.zeros(instance.n, np.int64),
            threatened=np.zeros(instance.n, np.int64),
            counts=record(burned=0, threatened=0),
        )

    @property
    def burned(self) -> Ints:
        return self._spread.burned[: self._spread.counts.burned]

    def play(
        self, instance: Instance, trial: Trial, ask: Callable[[Position], Strategy | None]
    ) -> Strategy:
        """The first round of each answer is played. After an answer of None, nobody is defended."""
        spread, seen, rules = self._spread, self._seen, instance.rules
        lag, margin = rules.seen_after or 0, int(rules.margin or 0)
        played, working_from = list[list[int]](), dict[int, list[int]]()
        _start(spread, seen, np.array(instance.fires), trial.key)
        for number in count():
            defended: list[int] | None = []
            if number > lag or (number == 0 and rules.in_advance):
                if number and self._is_over(instance):
                    break
                defended = self._answer(instance, number, ask)
            if defended is None:
                break
            played.append(defended)
            for vertex in defended:
                seen.defended_in[vertex] = number
            working_from[number and number + margin] = defended
            due = np.array(working_from.pop(number, []), np.int64)
            _play_round(spread, seen, due, number, number - lag)
        for number, defended in working_from.items():
            advance(spread, number)
            _play_round(spread, seen, np.array(defended, np.int64), number, -1)
        advance(spread, spread.horizon)
        return played[rules.first_round :]

    def _is_over(self, instance: Instance) -> bool:
        """After a slow response, the fire may go on where nothing is seen to be threatened."""
        spread, seen = self._spread, self._seen
        if seen.counts.threatened or RESPONSE.isdisjoint(instance.rules.in_force):
            return not seen.counts.threatened
        return not spread.heap.size[0] and bool(seen.counts.burned == spread.counts.burned)

    def _answer(
        self, instance: Instance, number: int, ask: Callable[[Position], Strategy | None]
    ) -> list[int] | None:
        if (answer := ask(self._position(instance, number))) is None:
            return None
        defended = next(iter(as_rounds(instance, answer)), [])
        check_defences(instance, defended, number, self._seen.touched)
        return defended

    def first_position(self, instance: Instance) -> Position:
        """The first that a method is shown, which is the same in every trial."""
        _start(self._spread, self._seen, np.array(instance.fires), Trial(0).key)
        if instance.rules.in_advance:
            return self._position(instance, 0)
        _play_round(self._spread, self._seen, np.zeros(0, np.int64), 0, 0)
        return self._position(instance, 1 + (instance.rules.seen_after or 0))

    def _position(self, instance: Instance, number: int) -> Position:
        seen = self._seen
        return Position(
            round=number,
            firefighters=instance.firefighters_in(number),
            since=seen.since.copy(),
            defended=seen.touched & (seen.since == UNBURNED),
            threatened=np.sort(seen.threatened[: seen.counts.threatened]),
            defended_in=seen.defended_in.copy(),
        )

    def against(
        self, plan: Sequence[tuple[int, int]], fires: Ints, trials: Sequence[Trial], tally: "Tally"
    ) -> None:
        """Play trials against fixed pairs of a round and a vertex that works from then.

        One that is too late is lost.
        """
        keys, done = np.array([trial.key for trial in trials], np.uint64), 0
        rounds, vertices = np.array(plan, np.int64).reshape(-1, 2).T.copy()
        while done < len(keys):
            done += _play_all(self._spread, rounds, vertices, fires, keys[done:], tally)


@struct
class Tally(NamedTuple):
    """Of many trials."""

    weights: Array
    sizes: Array  # for each trial, how many burn,
    lost: Array  # and their weight
    burned: Array  # for each vertex, in how many trials it burns,
    defended: Array  # and in how many it is defended
    counts: Any  # of the `trials` so far

    @classmethod
    def of(cls, instance: Instance, trials: int) -> "Tally":
        sizes, lost = np.zeros((2, trials), np.int64)
        burned, defended = np.zeros((2, instance.n), np.int64)
        return cls(instance.weights.copy(), sizes, lost, burned, defended, record(trials=0))

    def add(self, burned: Any, defended: Any) -> None:
        self.sizes[self.counts.trials] = len(burned)
        self.lost[self.counts.trials] = self.weights[burned].sum()
        self.burned[burned] += 1
        self.defended[defended] += 1
        self.counts.trials += 1


@kernel
def _play_all(
    spread: Spread, rounds: Array, vertices: Array, fires: Array, keys: Array, tally: Tally
) -> int:
    """Returns how many it has played."""
    spread.counts.work = 0
    for done in range(len(keys)):
        if spread.counts.work > _WORK_AT_ONCE:
            return done
        begin(spread, fires, keys[done])
        for place in range(len(rounds)):
            if rounds[place]:
                advance(spread, rounds[place])
            tally.defended[vertices[place]] += defend(spread, vertices[place], rounds[place])
        advance(spread, spread.horizon)
        for vertex in spread.burned[: spread.counts.burned]:
            tally.burned[vertex] += 1
            tally.lost[tally.counts.trials] += tally.weights[vertex]
        tally.sizes[tally.counts.trials] = spread.counts.burned
        tally.counts.trials += 1
    return len(keys)


@kernel
def _start(spread: Spread, seen: _Seen, fires: Array, key: Any) -> None:
    seen.since[:], seen.defended_in[:], seen.threatened_until[:] = UNBURNED, -1, 0
    seen.touched[:] = False
    seen.counts.burned = seen.counts.threatened = 0
    begin(spread, fires, key)


@kernel
def _play_round(spread: Spread, seen: _Seen, defended: Array, round_: int, shown: int) -> None:
    """The `defended` begin to work in it. What has burned by the round `shown` is then seen."""
    counts, kept = seen.counts, 0
    for vertex in defended:
        defend(spread, vertex, round_)
    advance(spread, round_ + 1)
    for vertex in spread.burned[counts.burned : spread.counts.burned]:
        if spread.arrival[vertex] > shown:
            break
        seen.since[vertex], seen.touched[vertex] = spread.arrival[vertex], True
        counts.burned += 1
        _threaten_neighbours(spread, seen, vertex)
    for vertex in seen.threatened[: counts.threatened]:
        if seen.touched[vertex] or seen.threatened_until[vertex] <= shown:
            seen.threatened_until[vertex] = 0
        else:
            seen.threatened[kept] = vertex
            kept += 1
    counts.threatened = kept


@inlined
def _threaten_neighbours(spread: Spread, seen: _Seen, vertex: int) -> None:
    for arc in arcs(spread.graph, vertex):
        other = spread.graph.heads[arc]
        if seen.touched[other] or (len(spread.luck.rates) and not spread.luck.rates[arc]):
            continue
        if seen.threatened_until[other] == 0:
            seen.threatened[seen.counts.threatened] = other
            seen.counts.threatened += 1
        seen.threatened_until[other] = seen.since[vertex] + spread.luck.lasting


def warm_up_outbreaks() -> None:
    instance = tiny_instance()
    outbreak = Outbreak(instance)
    outbreak.play(instance, Trial(0), lambda _: [])
    outbreak.against([], np.array(instance.fires), [Trial(0)], Tally.of(instance, 1))
