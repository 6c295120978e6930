"""Playing a trial round by round. A method sees only the `Position`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ffp.problem.graph import Ints
from ffp.problem.instance import Instance
from ffp.problem.luck import Trial, keys_of, lasting, rates_of
from ffp.problem.referee import as_rounds, check_defences
from ffp.problem.strategy import Strategy
from ffp.problem.tiny import tiny_instance
from ffp.support.compiled import Adjacency, Array, arcs, inlined, kernel, record, scramble
from ffp.support.structs import struct

UNBURNED = -1
_NEVER = 2**62
_WORK_AT_ONCE = 3_000_000  # arcs, between which Ctrl-C is heard


@dataclass(frozen=True, eq=False)
class Position:
    """Where an outbreak stands at the start of a round, as `context.position` shows it.

    Attributes:
        round: The one that is to be played, from 1.
        firefighters: How many vertices may be defended in it.
        since: For each vertex, the round in which it caught fire: 0 for a first fire, and -1 if it
            has not.
        defended: For each vertex, whether it is.
        threatened: The untouched vertices that may catch fire in this round.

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

    @property
    def untouched(self) -> NDArray[np.bool_]:
        """For each vertex, whether it neither has burned nor is defended."""
        return (self.since == UNBURNED) & ~self.defended


@struct
class _State(NamedTuple):
    graph: Adjacency
    keys: Array
    rates: Array
    escapes: Array  # for each arc, a little less than the chance that the fire never passes
    lasting: int
    since: Array
    is_touched: Array
    due: Array  # the round in which it will burn, unless it is defended
    threatened_until: Array  # 0 for a vertex that is not listed
    threatened: Array
    burned: Array
    counts: Any


class Outbreak:
    """The arrays are used again for each trial."""

    def __init__(self, instance: Instance) -> None:
        n, rates = instance.n, rates_of(instance)
        self._state = _State(
            graph=Adjacency.of(instance.graph),
            keys=keys_of(instance.graph),
            rates=rates,
            escapes=np.exp(-lasting(instance) * rates) * (1 - 1e-9),
            lasting=lasting(instance),
            since=np.full(n, UNBURNED, np.int64),
            is_touched=np.zeros(n, np.bool_),
            due=np.full(n, _NEVER, np.int64),
            threatened_until=np.zeros(n, np.int64),
            threatened=np.zeros(n, np.int64),
            burned=np.zeros(n, np.int64),
            counts=record(key=np.uint64(0), now=0, threatened=0, burned=0, work=0),
        )

    @property
    def burned(self) -> Ints:
        return self._state.burned[: self._state.counts.burned]

    def play(
        self, instance: Instance, trial: Trial, ask: Callable[[Position], Strategy | None]
    ) -> Strategy:
        """The first round of each answer is played. After an answer of None, nobody is defended."""
        state, played = self._state, list[list[int]]()
        _begin(state, np.array(instance.fires), trial.key)
        while state.counts.threatened:
            answer = ask(position := self._position(instance))
            if answer is None:
                break
            defended = next(iter(as_rounds(instance, answer)), [])
            check_defences(instance, defended, position.round, state.is_touched)
            played.append(defended)
            _play_round(state)
        _burn_out(state)
        state.is_touched[[vertex for defended in played for vertex in defended]] = False
        return played

    def first_position(self, instance: Instance) -> Position:
        _begin(self._state, np.array(instance.fires), Trial(0).key)
        return self._position(instance)

    def _position(self, instance: Instance) -> Position:
        state, number = self._state, int(self._state.counts.now) + 1
        return Position(
            round=number,
            firefighters=instance.firefighters_in(number),
            since=state.since.copy(),
            defended=state.is_touched & (state.since == UNBURNED),
            threatened=np.sort(state.threatened[: state.counts.threatened]),
        )

    def against(
        self, plan: Sequence[tuple[int, int]], fires: Ints, trials: Sequence[Trial], tally: "Tally"
    ) -> None:
        """Play trials against fixed pairs of a round and a vertex. One that is too late is lost."""
        keys, done = np.array([trial.key for trial in trials], np.uint64), 0
        rounds, vertices = np.array(plan, np.int64).reshape(-1, 2).T.copy()
        while done < len(keys):
            done += _play_all(self._state, rounds, vertices, fires, keys[done:], tally)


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
    state: _State, rounds: Array, vertices: Array, fires: Array, keys: Array, tally: Tally
) -> int:
    """Returns how many it has played."""
    state.counts.work = 0
    for done in range(len(keys)):
        if state.counts.work > _WORK_AT_ONCE:
            return done
        _begin(state, fires, keys[done])
        for place in range(len(rounds)):
            while state.counts.threatened and state.counts.now + 1 < rounds[place]:
                _play_round(state)
            tally.defended[vertices[place]] += not state.is_touched[vertices[place]]
            state.is_touched[vertices[place]] = True
        _burn_out(state)
        for vertex in vertices:
            state.is_touched[vertex] = False
        for vertex in state.burned[: state.counts.burned]:
            tally.burned[vertex] += 1
            tally.lost[tally.counts.trials] += tally.weights[vertex]
        tally.sizes[tally.counts.trials] = state.counts.burned
        tally.counts.trials += 1
    return len(keys)


@kernel
def _begin(state: _State, fires: Array, key: Any) -> None:
    counts = state.counts
    for vertex in state.burned[: counts.burned]:
        state.since[vertex], state.is_touched[vertex] = UNBURNED, False
    for vertex in state.threatened[: counts.threatened]:
        state.due[vertex], state.threatened_until[vertex] = _NEVER, 0
    counts.key, counts.now, counts.burned, counts.threatened = key, 0, 0, 0
    for vertex in fires:
        _ignite(state, vertex)
    for vertex in fires:
        _expose_neighbours(state, vertex)


@kernel
def _play_round(state: _State) -> int:
    """Returns the first round in which any of those who stay threatened is due."""
    counts = state.counts
    counts.now += 1
    first_new, kept, soonest = counts.burned, 0, _NEVER
    for vertex in state.threatened[: counts.threatened]:
        if state.due[vertex] == counts.now and not state.is_touched[vertex]:
            _ignite(state, vertex)
        if state.is_touched[vertex] or state.threatened_until[vertex] <= counts.now:
            state.due[vertex], state.threatened_until[vertex] = _NEVER, 0
        else:
            state.threatened[kept] = vertex
            kept += 1
            soonest = min(soonest, state.due[vertex])
    counts.work += counts.threatened
    counts.threatened = kept
    for vertex in state.burned[first_new : counts.burned]:
        soonest = min(soonest, _expose_neighbours(state, vertex))
    return soonest


@kernel
def _burn_out(state: _State) -> None:
    """Rounds in which nothing catches fire are skipped."""
    while state.counts.threatened:
        state.counts.now = min(_play_round(state), _NEVER - 1) - 1


@inlined
def _ignite(state: _State, vertex: int) -> None:
    state.since[vertex], state.is_touched[vertex] = state.counts.now, True
    state.burned[state.counts.burned] = vertex
    state.counts.burned += 1


@inlined
def _expose_neighbours(state: _State, vertex: int) -> int:
    """By the luck of `luck.py`. Returns the first round in which it passes the fire on."""
    counts, soonest = state.counts, _NEVER
    own = scramble(state.keys[vertex] ^ counts.key)
    counts.work += len(arcs(state.graph, vertex))
    for arc in arcs(state.graph, vertex):
        other = state.graph.heads[arc]
        if state.is_touched[other] or state.rates[arc] == 0:
            continue
        if state.threatened_until[other] == 0:
            state.threatened[counts.threatened] = other
            counts.threatened += 1
        state.threatened_until[other] = counts.now + state.lasting
        uniform = (np.int64(scramble(own + state.keys[other]) >> np.uint64(12)) + 0.5) / 2.0**52
        if uniform > state.escapes[arc]:
            wait = max(1.0, np.ceil(-np.log(uniform) / state.rates[arc]))
            if wait <= state.lasting:
                state.due[other] = min(state.due[other], counts.now + int(wait))
                soonest = min(soonest, state.due[other])
    return soonest


def warm_up_outbreaks() -> None:
    instance = tiny_instance()
    outbreak = Outbreak(instance)
    outbreak.play(instance, Trial(0), lambda _: [])
    outbreak.against([], np.array(instance.fires), [Trial(0)], Tally.of(instance, 1))
