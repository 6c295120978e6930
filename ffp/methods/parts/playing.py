"""The kernels of `Evaluator`."""

from typing import NamedTuple

import numpy as np

from ffp.problem.budget import Shifts, available
from ffp.problem.instance import Instance
from ffp.search.heap import Heap, pop, push
from ffp.support.compiled import Adjacency, Array, arcs, inlined, kernel
from ffp.support.structs import struct

# The columns of a play's outcome. SPARED counts the protected vertices that do not burn.
SAVED, MERIT, SPARED, ROUNDS_PLAYED, WALLS = range(5)


@struct
class Game(NamedTuple):
    """An instance, and room for one play. Without time, a tick is a round."""

    graph: Adjacency
    fires: Array
    defendable: Array
    weights: Array
    is_protected: Array
    is_timed: bool
    walls_are_saved: bool
    available: Array  # firefighters by each round from 0, or with time by each shift
    ready: Array  # with time, the earliest arrival that each shift is in time for
    ticks: Array
    horizon: int
    delay: int
    arrival: Array
    is_wall: Array
    walls: Array
    queue: Array
    heap: Heap

    @classmethod
    def of(cls, instance: Instance) -> "Game":
        n, nothing = instance.n, np.zeros(0, np.int64)
        plain = cls(
            graph=Adjacency.of(instance.graph),
            fires=np.array(instance.fires, np.uint32),
            defendable=instance.defendable & ~instance.flags(instance.rules.immune),
            weights=np.array(instance.weights, np.int64),
            is_protected=instance.flags(instance.rules.protect),
            is_timed=False,
            walls_are_saved=not instance.rules.delay,
            available=np.array(available(instance, n), np.int64),
            ready=nothing,
            ticks=nothing,
            horizon=n + 1,
            delay=n + 1,
            arrival=np.zeros(n, np.int64),
            is_wall=np.zeros(n, np.bool_),
            walls=np.zeros(n, np.uint32),
            queue=np.zeros(n + 1, np.uint32),
            heap=Heap.of(n),
        )
        if not instance.is_timed:
            return plain
        shifts, clock = Shifts.of(instance), instance.clock
        return plain._replace(
            is_timed=True,
            available=np.array(shifts.available, np.int64),
            ready=np.array(shifts.ready, np.int64),
            ticks=np.array(clock.ticks, np.int64),
            horizon=clock.horizon,
            delay=clock.delay,
        )


@kernel
def play_orders(game: Game, orders: Array, played: Array) -> None:
    """Fill a row of `played` for each order. `game.walls` is left with the defences of the last."""
    for row in range(len(orders)):
        game.arrival[:] = game.horizon
        game.is_wall[:] = False
        if game.is_timed:
            _play_in_time(game, orders[row], played[row])
        else:
            _play_in_rounds(game, orders[row], played[row])
        _count(game, played[row])


@inlined
def _play_in_rounds(game: Game, order: Array, played: Array) -> None:
    first, end, place, round_ = np.uint64(0), np.uint64(0), 0, 0
    for fire in game.fires:
        game.arrival[fire] = 0
        game.queue[end] = fire
        end += np.uint64(1)
    while first < end:
        front, first = range(first, end), end
        for position in front:
            if not game.is_wall[game.queue[position]]:
                end = _threaten(game, game.queue[position], round_ + 1, end)
        if first < end:
            round_ += 1
            place = _defend(game, order, place, round_, game.available[round_], played)
    played[ROUNDS_PLAYED] = round_


@inlined
def _threaten(game: Game, vertex: int, round_: int, end: np.uint64) -> np.uint64:
    """Queue the neighbours that are neither reached nor defended. It has no branch, for speed."""
    for arc in arcs(game.graph, vertex):
        other = game.graph.heads[arc]
        arrival = game.arrival[other]
        game.queue[end] = other
        end += np.uint64(arrival == game.horizon)
        game.arrival[other] = min(arrival, round_)
    return end


@inlined
def _play_in_time(game: Game, order: Array, played: Array) -> None:
    for fire in game.fires:
        game.arrival[fire] = 0
        push(game.heap, fire, 0)
    place = 0
    for shift in range(len(game.ready)):
        _spread(game, game.ready[shift])
        if game.heap.size[0]:
            place = _defend(game, order, place, game.ready[shift], game.available[shift], played)
    _spread(game, game.horizon)


@inlined
def _spread(game: Game, until: int) -> None:
    while game.heap.size[0] and game.heap.keys[1] < until:
        vertex = pop(game.heap)
        leaves = game.arrival[vertex] + game.delay * game.is_wall[vertex]
        for arc in arcs(game.graph, vertex):
            other, tick = game.graph.heads[arc], leaves + game.ticks[arc]
            if tick < game.arrival[other]:
                game.arrival[other] = tick
                push(game.heap, other, tick)


@inlined
def _defend(game: Game, order: Array, place: int, ready: int, most: int, played: Array) -> int:
    """Go on along the order from `place`, until there are `most` walls. Returns the next place."""
    while played[WALLS] < most and place < len(order):
        vertex = np.uint64(order[place])
        place += 1
        if game.defendable[vertex] and not game.is_wall[vertex] and game.arrival[vertex] >= ready:
            game.is_wall[vertex] = True
            game.walls[played[WALLS]] = vertex
            played[WALLS] += 1
            if not game.is_timed:
                game.arrival[vertex] = 0  # so that it is never threatened
    return place


@inlined
def _count(game: Game, played: Array) -> None:
    saved, merit, spared = 0, 0, 0
    for vertex in range(len(game.arrival)):
        is_unreached = game.arrival[vertex] == game.horizon
        is_saved = is_unreached | (game.is_wall[vertex] & game.walls_are_saved)
        saved += is_saved
        merit += is_saved * game.weights[vertex]
        spared += is_saved & game.is_protected[vertex]
    played[SAVED] = saved
    played[MERIT] = merit
    played[SPARED] = spared
