"""`ffp.Evaluator`: compiled play, for methods that search among orders of the vertices."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ffp.errors import InputError
from ffp.methods.parts.calling import check_rules
from ffp.methods.parts.playing import (
    MERIT,
    ROUNDS_PLAYED,
    SAVED,
    SPARED,
    WALLS,
    OrderPlay,
    play_orders,
    play_orders_in_time,
)
from ffp.problem.budget import CrewSchedule
from ffp.problem.instance import Instance
from ffp.problem.merit import score_of
from ffp.problem.referee import referee
from ffp.problem.rules import TIMED
from ffp.problem.spread import Spread
from ffp.problem.strategy import Strategy, deal
from ffp.problem.tiny import tiny_instance
from ffp.support.compiled import Array

_HONOURS = ("directed", "budget", "values", "undefendable", "protect", "save", "rounds", *TIMED)
_SLICE = 50_000_000  # vertices and arcs between two chances for Ctrl-C


class Evaluator:
    """Plays orders of the vertices, many times faster than the referee.

    An *order* lists vertex numbers by priority, and need not list them all. Each round's
    firefighters defend the first that can still be defended. One evaluator serves one thread.
    Give it many orders in one call: without travel times, it plays 64 at once.

    Args:
        instance: Under any rules but `chance` and the objective `firefighters`.

    Examples:
        >>> evaluator = ffp.Evaluator(ffp.generate("grid", side=2, fires=[0]))
        >>> evaluator.scores([[1, 2, 3], [3, 2, 1]]).tolist()
        [2, 1]
        >>> evaluator.strategy([1, 2, 3])
        [[1], [3]]
    """

    def __init__(self, instance: Instance) -> None:
        check_rules("Evaluator", instance, _HONOURS)
        self.instance = instance
        game = OrderPlay.of(instance)
        self._play, self._walls = partial(play_orders, game), game.walls
        if instance.is_timed:
            spread, crews = Spread.of(instance), CrewSchedule.of(instance)
            self._play = partial(play_orders_in_time, game, spread, crews.ready, crews.available)
            self._walls = spread.walls

    def scores(self, orders: ArrayLike) -> NDArray[Any]:
        """For each row, the value of the instance's objective: by default, the number saved."""
        played = self._played(orders)
        if self.instance.objective.is_minimised:
            return played[:, ROUNDS_PLAYED]
        if not self.instance.objective.by_value:
            return played[:, SAVED]
        merits, places = np.unique(played[:, MERIT], return_inverse=True)
        return np.array([score_of(self.instance, each) for each in merits.tolist()], float)[places]

    def shortfalls(self, orders: ArrayLike) -> NDArray[np.int64]:
        """For each row, the protected vertices that burn, plus those by which `save` is missed."""
        played, rules = self._played(orders), self.instance.rules
        missed = np.maximum(0, (rules.save or 0) - played[:, SAVED])
        return len(rules.protect) - played[:, SPARED] + missed

    def strategy(self, order: ArrayLike) -> Strategy:
        """What one order defends in each round, to offer or to improve."""
        if np.ndim(order) != 1:
            raise InputError("an order is one row of vertex numbers")
        count = self._played(np.asarray(order)[None])[0, WALLS]
        return referee(self.instance, deal(self._walls[:count], self.instance)).strategy

    def _played(self, orders: ArrayLike) -> Array:
        rows = self._checked(orders)
        played = np.zeros((len(rows), WALLS + 1), np.int64)
        step = 1 + _SLICE // (self.instance.n + self.instance.m)
        for first in range(0, len(rows), step):
            self._play(rows[first : first + step], played[first : first + step])
        return played

    def _checked(self, orders: ArrayLike) -> Array:
        try:
            rows = np.asarray(orders)
        except ValueError:
            raise InputError("the orders must all have the same length") from None
        if rows.ndim != 2:
            raise InputError("orders are the rows of a 2-D array. For one, pass [order].")
        n = self.instance.n
        if rows.size and (rows.dtype.kind not in "iu" or rows.min() < 0 or rows.max() >= n):
            raise InputError(f"an order lists vertex numbers from 0 to {n - 1}")
        return np.require(rows, np.int64, ("C", "W"))


def warm_up_evaluator() -> None:
    for timed in (False, True):
        Evaluator(tiny_instance(timed)).scores([[1]])
