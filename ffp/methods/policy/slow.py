"""Choosing defences that are decided on old news, work late, or may fail.

Futures begin where the seen position does. The first rounds of each are the *wait*, in which no
new defence works.
"""

import numpy as np

from ffp.methods.policy.dominators import Sums, add_up
from ffp.methods.policy.futures import DEEPEST, sample
from ffp.methods.policy.sampling import Sampler
from ffp.problem.clock import weighted_matrix
from ffp.problem.graph import Ints
from ffp.problem.instance import Instance
from ffp.problem.outbreak import Position
from ffp.support.compiled import Array

_EFFORT = 0.4  # of that for a prompt response. There are more rounds, and more does not pay
_HALVED_AFTER = 10  # rounds, by which the work has halved
_DISCOUNT = 0.7  # for each round that a defence could be left to later firefighters
_AHEAD = 4  # rounds after the wait, for which chances are passed on
_PRIOR_FUTURES = 20  # that those chances count for,
_PRIOR_LOSS = 3  # and a guess from a vertex's own edges
_MOST_BATCHES = 6


class SlowSampler(Sampler):
    def __init__(self, instance: Instance, effort: float) -> None:
        rules = instance.rules
        self._lag, self._margin = rules.seen_after or 0, int(rules.margin or 0)
        self._wait = self._lag + self._margin
        super().__init__(instance, _EFFORT * effort, self._wait + DEEPEST)
        self._chances = weighted_matrix(instance.graph, self._futures.chance).T.tocsr()
        self._passing = weighted_matrix(instance.graph, self._futures.passing)

    def choose(self, position: Position, seed: int) -> list[int]:
        futures, shown = self._futures, position.round - 1 - self._lag
        ill = np.flatnonzero(position.since >= max(0, shown + 1 - futures.lasting))
        left = futures.lasting - np.maximum(0, shown - position.since[ill])
        futures.is_open[:] = position.untouched
        working_from = np.where(position.defended_in > 0, position.defended_in + self._margin, 0)
        futures.closed_from[:] = np.maximum(1, working_from - shown) * position.defended
        self._seed(position, seed)
        work = int(self._work / (1 + max(0, shown) / _HALVED_AFTER))
        depth = self._wait + self._depth(ill, left, work, self._wait)
        sample(futures, ill, left, depth, self._most, work)
        discount = np.append(np.zeros(self._wait + 1), _DISCOUNT ** np.arange(DEEPEST))
        sums = Sums(discount, *np.zeros((3, self._instance.n)))
        add_up(futures, sums, True)
        return self._best_after_the_wait(position, sums, *self._passed_on(ill, left, discount))

    def _passed_on(self, ill: Ints, left: Ints, discount: Array) -> tuple[Array, Array]:
        """Each vertex's discounted chance to burn after the wait, and to be unburned till then.

        Neighbours are taken to burn independently, which has no noise but overrates the fire.
        """
        futures, n = self._futures, self._instance.n
        unburned = (futures.is_open | (futures.closed_from > 0)).astype(float)
        caught, later, after_wait = list[Array](), np.zeros(n), unburned
        for time in range(1, self._wait + _AHEAD + 1):
            infectious = sum(caught[-futures.lasting :], np.zeros(n))
            infectious[ill[left >= time]] = 1
            unburned = unburned * np.where(futures.closed_from == time, 1 - futures.efficacy, 1)
            caught.append(unburned * -np.expm1(-(self._chances @ infectious)))
            unburned = unburned - caught[-1]
            later += discount[time] * caught[-1]
            after_wait = unburned if time == self._wait + 1 else after_wait
        return later, after_wait

    def _best_after_the_wait(
        self, position: Position, sums: Sums, later: Array, unburned: Array
    ) -> list[int]:
        """By the chance to burn, times what is then lost."""
        futures, count, chosen = self._futures, position.firefighters, list[int]()
        left = np.flatnonzero(futures.is_open & self._instance.defendable)
        onward = self._passing @ (futures.worth * unburned)
        kept = np.ones(self._instance.n)  # of the first chance, as far as the futures tell
        first = sums.reached.copy()
        while len(chosen) < count and len(left):
            if chosen:
                add_up(futures, sums, False)
                kept = (sums.reached.clip(0) + 1) / (first + 1)
            reached, cut_off, own = sums.reached[left], sums.cut_off[left], futures.worth[left]
            growth = (cut_off - reached * own).sum() / ((reached * onward[left]).sum() + 1e-9)
            guess = own + max(growth, 0.1) * onward[left]
            chance = reached + _PRIOR_FUTURES * (later * kept)[left] + 1e-9
            merit = chance * (cut_off + _PRIOR_LOSS * guess) / (reached + _PRIOR_LOSS)
            size = min(-(-count // _MOST_BATCHES), count - len(chosen))
            batch = left[np.argsort(-merit, kind="stable")[:size]]
            futures.is_open[batch], futures.closed_from[batch] = False, self._wait + 1
            chosen += batch.tolist()
            left = left[futures.is_open[left]]
        return chosen
