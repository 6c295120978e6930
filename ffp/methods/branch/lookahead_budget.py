"""How much work looking ahead may take at a node, learnt as the search goes.

Looking ahead (`lookahead.py`) can prune a node, but costs far more than branching on it. Nodes are
put in classes by their round, their spare firefighters and the branches that led to them. For each
class and each *width*, the number of rounds looked ahead, a budget is kept. An attempt uses it up.
One that prunes adds back the work that a subtree of its class usually takes.

Until a subtree of its class is done, an attempt rests on a guess, and a dive meets a new class at
each step. So all guesses that fail share one more budget, or the search might never finish a
subtree to learn from. Nothing here can make a proof wrong.
"""

from typing import NamedTuple

import numpy as np

from ffp.bounds.position import AHEAD
from ffp.support.compiled import Array, inlined
from ffp.support.structs import struct

_ROUNDS, _CREDITS, _CONCEDED = 12, 16, 24
_INCOME = 0.01  # of all the work in a class's subtrees goes to each of its budgets
_OVERDRAFT, _MOST_SAVINGS = 2, 10  # in subtrees
_FIRST_GUESS, _LEAST_ATTEMPT = 30, 20  # in fees
_LEAST_FEE, _MOST_WORK = 300, 200_000_000
_FREE_GUESSES, _GUESSED_SHARE = 50_000_000, 0.3  # work, and beyond that a share of all work


@struct
class LookaheadBudget(NamedTuple):
    subtree: Array  # for each class, the recent work of a subtree; 0 before the first is done
    income: Array  # what each of its budgets has been granted
    spent: Array  # for each class and width, less what it has earned
    fee: Array  # for each round and width, the recent work of finding and weighing paths
    guessed: Array  # one cell: the work of the guesses that failed

    @classmethod
    def of(cls) -> "LookaheadBudget":
        classes = _ROUNDS * _CREDITS * _CONCEDED
        spent, fee = np.zeros((classes, AHEAD + 1)), np.zeros((_ROUNDS, AHEAD + 1))
        return cls(np.zeros(classes), np.zeros(classes), spent, fee, np.zeros(1))


@inlined
def class_of(now: int, credit: int, conceded: int) -> int:
    row = min(now, _ROUNDS - 1) * _CREDITS + min(credit, _CREDITS - 1)
    return row * _CONCEDED + min(conceded, _CONCEDED - 1)


@inlined
def note_subtree(budget: LookaheadBudget, kind: int, work: int) -> None:
    budget.subtree[kind] = _recent(budget.subtree[kind], work)
    budget.income[kind] += _INCOME * work


@inlined
def allowance(budget: LookaheadBudget, kind: int, width: int, worked: int) -> int:
    """The work that an attempt may take, or 0 if none is to be made. `worked` is the search's."""
    fee = budget.fee[kind // (_CREDITS * _CONCEDED), width] + _LEAST_FEE
    for_guesses = _FREE_GUESSES + _GUESSED_SHARE * worked - budget.guessed[0]
    worth = budget.subtree[kind] or min(_FIRST_GUESS * fee, for_guesses)
    balance = budget.income[kind] - budget.spent[kind, width] + _OVERDRAFT * worth
    if min(worth, balance) <= fee:
        return 0
    return int(min(worth, max(balance, _LEAST_ATTEMPT * fee), fee + _MOST_WORK))


@inlined
def settle(
    budget: LookaheadBudget, kind: int, width: int, fee: int, work: int, pruned: bool
) -> None:
    round_, subtree = kind // (_CREDITS * _CONCEDED), budget.subtree[kind]
    budget.fee[round_, width] = _recent(budget.fee[round_, width], fee)
    if not (subtree or pruned):
        budget.guessed[0] += work
    spent = budget.spent[kind, width]
    earned = (subtree or 2.0 * work) if pruned else 0.0
    least = min(spent, budget.income[kind] - _MOST_SAVINGS * max(subtree, work))
    budget.spent[kind, width] = max(least, spent + work - earned)


@inlined
def _recent(mean: float, value: int) -> float:
    return mean + (value - mean) / 4 if mean else value
