"""Choosing a round's defences by what they cut off in sampled futures."""

import numpy as np

from ffp.methods.policy.dominators import Sums, add_up
from ffp.methods.policy.futures import (
    DEEPEST,
    LINK_WORK,
    Futures,
    direct_risks,
    onward_worth,
    sample,
)
from ffp.methods.policy.rollouts import ROUNDS, Rollouts, best_move, is_nearly_held
from ffp.methods.simple_policies import ring_in
from ffp.problem.graph import Ints
from ffp.problem.instance import Instance
from ffp.problem.luck import lasting, rates_of
from ffp.problem.outbreak import Position
from ffp.support.compiled import Array

# The first rounds decide whether an outbreak is held, so they get most of the work.
_FIRST_WORK, _HALVED_AFTER = 5_000_000, 3  # arcs looked at; rounds
_MOST_FUTURES = 1000
# Each depth, with the futures that must be affordable for it. Few deep ones are mostly noise.
_DEPTHS = ((2, 0), (3, 15), (5, 20), (7, 30), (DEEPEST, 200))
_PILOTS = 3
_DISCOUNT = 0.7  # for each round that a defence could be left to later firefighters
_ONWARD = 0.8  # and for a vertex that is not threatened yet
_PRIOR = 3  # the futures that a guess from a vertex's own edges counts for
_MOST_BATCHES = 6  # after each of which the futures are played again


def can_be_ended(instance: Instance, position: Position) -> bool:
    """Whether this round's firefighters can take all the threatened."""
    threatened = position.threatened
    return len(threatened) <= position.firefighters and bool(instance.defendable[threatened].all())


class Sampler:
    """`effort` scales the work. It keeps nothing from round to round but its arrays."""

    def __init__(self, instance: Instance, effort: float, deepest: int = DEEPEST) -> None:
        self._instance, self._work = instance, effort * _FIRST_WORK
        self._most = max(10, int(effort * _MOST_FUTURES))
        self._rollouts, weights = Rollouts.of(instance.defendable), instance.weights
        self._futures = Futures.of(
            instance.graph,
            chance=-np.expm1(-rates_of(instance)),
            lasting=lasting(instance),
            worth=weights / (weights.mean() or 1),
            room=int(1.2 * self._work / LINK_WORK) + 1000,
            most=self._most,
            deepest=deepest,
            efficacy=instance.rules.efficacy or 1.0,
        )

    def choose(self, position: Position, seed: int) -> list[int]:
        instance, futures, threatened = self._instance, self._futures, position.threatened
        if not position.firefighters:
            return []
        if can_be_ended(instance, position):
            return threatened.tolist()
        ill = np.flatnonzero(position.since >= max(0, position.round - futures.lasting))
        left = futures.lasting - (position.round - 1 - position.since[ill])
        futures.is_open[:] = position.untouched
        self._seed(position, seed)
        work = int(self._work / (1 + (position.round - 1) / _HALVED_AFTER))
        sample(futures, ill, left, self._depth(ill, left, work), self._most, work)
        sums = self._afresh(position)
        risks = self._risks(threatened, ill, left, sums.discount)
        count, ring = position.firefighters, list(ring_in(instance, position)[0])
        later = (instance.firefighters_in(position.round + t) for t in range(ROUNDS))
        self._rollouts.begin(ill, left, [min(each, instance.n) for each in later])
        is_rollout = is_nearly_held(futures, self._rollouts, ring)
        moves = [self._best(count, sums, risks, np.flatnonzero((risks > 0) | (sums.reached > 0)))]
        if not is_rollout:
            return moves[0]
        if not np.isin(moves[0], threatened).all():
            sums = self._afresh(position)
            moves.append(self._best(count, sums, risks, threatened))
        if set(ring) not in map(set, moves):
            moves.append(ring)
        futures.is_open[:] = position.untouched
        return best_move(futures, self._rollouts, moves, work // 2) if len(moves) > 1 else moves[0]

    def _seed(self, position: Position, seed: int) -> None:
        state = np.random.SeedSequence([seed, position.round]).generate_state(1, np.uint64)
        self._futures.random[:] = state

    def _afresh(self, position: Position) -> Sums:
        sums = Sums(self._discounts(position), *np.zeros((3, self._instance.n)))
        self._futures.is_open[:] = position.untouched
        add_up(self._futures, sums, True)
        return sums

    def _depth(self, ill: Ints, left: Ints, work: int, wait: int = 0) -> int:
        """Counted from the end of the `wait`."""
        futures, chosen = self._futures, _DEPTHS[0][0]
        for depth, needed in _DEPTHS[1:]:
            allowed = _PILOTS * work // needed
            sample(futures, ill, left, wait + depth, _PILOTS, allowed)
            if futures.counts.futures < _PILOTS or futures.counts.work > allowed:
                break
            chosen = depth
        return chosen

    def _discounts(self, position: Position) -> Array:
        """By round. The fewer firefighters follow, the less can be left to them."""
        later = np.mean([self._instance.firefighters_in(position.round + t) for t in (1, 2, 3)])
        discount = 1 - (1 - _DISCOUNT) * min(1, later / position.firefighters)
        return discount ** (np.arange(DEEPEST + 1) - 1.0)

    def _risks(self, threatened: Ints, ill: Ints, left: Ints, discount: Array) -> Array:
        """The discounted chance to catch the fire from those who are ill now. It is exact."""
        n, escapes = self._instance.n, np.ones((len(threatened), DEEPEST))
        slots, risks = np.full(n, -1), np.zeros(n)
        slots[threatened] = np.arange(len(threatened))
        direct_risks(self._futures, ill, left, slots, escapes)
        risks[threatened] = (-np.diff(escapes.cumprod(axis=1), prepend=1) * discount[1:]).sum(
            axis=1
        )
        return risks

    def _best(self, count: int, sums: Sums, risks: Array, among: Ints) -> list[int]:
        """By the chance to burn, times what is then lost."""
        futures, chosen = self._futures, list[int]()
        left = among[self._instance.defendable[among]]
        while len(chosen) < count and len(left):
            if chosen:
                add_up(futures, sums, False)
            onward, own = np.zeros(len(left)), futures.worth[left]
            onward_worth(futures, left, onward)
            reached, cut_off = sums.reached[left], sums.cut_off[left]
            growth = (cut_off - reached * own).sum() / ((reached * onward).sum() + 1e-9)
            guess = own + max(growth, 0.1) * onward
            chance = risks[left] + _ONWARD * sums.reached_onward[left] / max(
                1, futures.counts.futures
            )
            merit = chance * (cut_off + _PRIOR * guess) / (reached + _PRIOR)
            size = min(-(-count // _MOST_BATCHES), count - len(chosen))
            batch = left[np.argsort(-merit.round(9), kind="stable")[:size]]
            futures.is_open[batch] = False
            chosen += batch.tolist()
            left = left[futures.is_open[left]]
        return chosen
