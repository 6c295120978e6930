"""The kernels of `Evaluator`.

A *play* is the game of one order. In the plain game, orders go in *groups* of 64, so that a set of
plays is one word, with a bit for each.
"""

from typing import NamedTuple

import numpy as np

from ffp.problem.budget import available
from ffp.problem.instance import Instance
from ffp.problem.spread import Spread, advance, begin, defend
from ffp.support.compiled import Adjacency, Array, arcs, inlined, kernel
from ffp.support.structs import struct

# The columns of a play's outcome. SPARED counts the protected vertices that do not burn.
SAVED, MERIT, SPARED, ROUNDS_PLAYED, WALLS = range(5)

_GROUP = 64
_NONE = np.uint64(0)  # the empty set of plays


@struct
class OrderPlay(NamedTuple):
    """An instance, and room for one group."""

    graph: Adjacency
    fires: Array
    defendable: Array
    weights: Array
    is_protected: Array
    available: Array  # firefighters by each round from 0
    reached: Array  # for each vertex, the plays in which the fire has come to it
    defended: Array  # likewise
    exposed: Array  # likewise, in which a neighbour on the front burns. Empty between rounds
    front: Array  # the vertices that have just burned in some play
    beside: Array  # their neighbours
    places: Array  # how far each play has got in its order
    walls: Array

    @classmethod
    def of(cls, instance: Instance) -> "OrderPlay":
        n = instance.n
        return cls(
            graph=Adjacency.of(instance.graph),
            fires=np.array(instance.fires, np.uint32),
            defendable=instance.defendable & ~instance.flags(instance.rules.immune),
            weights=np.array(instance.weights, np.int64),
            is_protected=instance.flags(instance.rules.protect),
            available=np.array(available(instance, n), np.int64),
            reached=np.zeros(n, np.uint64),
            defended=np.zeros(n, np.uint64),
            exposed=np.zeros(n, np.uint64),
            front=np.zeros(n, np.uint32),
            beside=np.zeros(n + 1, np.uint32),
            places=np.zeros(_GROUP, np.int64),
            walls=np.zeros(n, np.uint32),
        )


@kernel
def play_orders(game: OrderPlay, orders: Array, played: Array) -> None:
    """Fill a row of `played` for each order. Of a single order, `game.walls` has the defences."""
    for first in range(0, len(orders), _GROUP):
        rows = range(first, min(first + _GROUP, len(orders)))
        game.reached[:] = _NONE
        game.defended[:] = _NONE
        game.places[:] = 0
        _play_in_rounds(game, orders, rows, played)
        for row in rows:
            _count(game, row, played)


@inlined
def _bit(row: int) -> np.uint64:
    return np.uint64(1) << np.uint64(row % _GROUP)


@inlined
def _play_in_rounds(game: OrderPlay, orders: Array, rows: range, played: Array) -> None:
    """Play a group at once. A vertex spreads once for all plays in which it has just burned."""
    size, round_ = len(game.fires), 0
    for position in range(size):
        game.front[position] = game.fires[position]
        game.reached[game.fires[position]] = ~_NONE >> np.uint64(_GROUP - len(rows))
    while size:
        round_ += 1
        count = _threaten(game, size)
        going_on = _NONE
        for position in range(count):
            going_on |= _at_risk(game, game.beside[position])
        for row in rows:
            if going_on & _bit(row):
                played[row, ROUNDS_PLAYED] = round_
                _defend(game, orders, row, game.available[round_], played)
        size = _burn(game, count)


@inlined
def _threaten(game: OrderPlay, size: int) -> np.uint64:
    """List the front's neighbours, each once, and count them. It has no branch, for speed."""
    count = np.uint64(0)
    for position in range(size):
        vertex = game.front[position]
        plays = game.reached[vertex]
        for arc in arcs(game.graph, vertex):
            other = game.graph.heads[arc]
            game.beside[count] = other
            count += np.uint64(game.exposed[other] == _NONE)
            game.exposed[other] |= plays
    return count


@inlined
def _at_risk(game: OrderPlay, vertex: int) -> np.uint64:
    """The plays in which the vertex is threatened."""
    return np.uint64(game.exposed[vertex] & ~(game.reached[vertex] | game.defended[vertex]))


@inlined
def _burn(game: OrderPlay, count: np.uint64) -> int:
    """Make the next front of those that are still threatened in some play. Returns its size."""
    size = 0
    for position in range(count):
        vertex = game.beside[position]
        plays = _at_risk(game, vertex)
        game.reached[vertex] |= plays
        game.exposed[vertex] = _NONE
        game.front[size] = vertex
        size += int(plays != _NONE)
    return size


@inlined
def _defend(game: OrderPlay, orders: Array, row: int, most: int, played: Array) -> None:
    """Go on along a row's order, until it has `most` walls."""
    play, place, walls = _bit(row), game.places[row % _GROUP], played[row, WALLS]
    while walls < most and place < orders.shape[1]:
        vertex = np.uint64(orders[row, place])
        place += 1
        is_touched = (game.reached[vertex] | game.defended[vertex]) & play
        if not is_touched and game.defendable[vertex]:
            game.defended[vertex] |= play
            game.walls[walls] = vertex
            walls += 1
    game.places[row % _GROUP] = place
    played[row, WALLS] = walls


@inlined
def _count(game: OrderPlay, row: int, played: Array) -> None:
    play = _bit(row)
    saved, merit, spared = 0, 0, 0
    for vertex in range(len(game.reached)):
        is_saved = (game.reached[vertex] & play) == _NONE
        saved += is_saved
        merit += is_saved * game.weights[vertex]
        spared += is_saved & game.is_protected[vertex]
    played[row, SAVED] = saved
    played[row, MERIT] = merit
    played[row, SPARED] = spared


@kernel
def play_orders_in_time(
    game: OrderPlay, spread: Spread, ready: Array, available: Array, orders: Array, played: Array
) -> None:
    """Like `play_orders`, one after another."""
    for row in range(len(orders)):
        begin(spread, game.fires, np.uint64(0))
        place = 0
        for crew in range(len(ready)):
            advance(spread, ready[crew])
            most = available[crew] * (spread.heap.size[0] > 0)
            while spread.counts.walls < most and place < orders.shape[1]:
                if game.defendable[orders[row, place]]:
                    defend(spread, orders[row, place], ready[crew])
                place += 1
        advance(spread, spread.horizon)
        game.reached[:] = _NONE
        for vertex in spread.burned[: spread.counts.burned]:
            game.reached[vertex] = _bit(row)
        _count(game, row, played)
        played[row, WALLS] = spread.counts.walls
