"""Algorithm 4: a small pool of good solutions that differ from the best."""

from collections.abc import Callable

import numpy as np

from ffp.methods.grasp.distinct import Solutions
from ffp.support.compiled import Array

# Takes numbers of solutions, and gives each one's symmetric difference with the best solution.
Differences = Callable[[Array], dict[int, int]]


def select_pool(solutions: Solutions, rho: int, differences: Differences) -> list[int]:
    """The numbers of at most ρ solutions, the best one first.

    The pool fills from the best quartile down. The rest of the quartile in which it fills up is
    then read too: each may replace the member that is most like the best solution.
    """
    others: dict[int, int] = {}
    for quartile in quartiles(solutions):
        if len(others) == rho - 1:
            break
        for number, difference in differences(quartile).items():
            if len(others) == rho - 1:
                most_alike = min(others, key=others.__getitem__)
                if difference <= others[most_alike]:
                    continue
                del others[most_alike]
            others[number] = difference
    return [int(solutions.numbers[0]), *others]


def quartiles(solutions: Solutions) -> list[Array]:
    """All but the best solution, by quartile of value. Equal values stay together."""
    ascending = solutions.saved[::-1]
    limits = [ascending[max(0, len(ascending) * i // 4 - 1)] for i in (1, 2, 3)]
    level = np.searchsorted(limits, solutions.saved[1:], side="right")
    groups = [solutions.numbers[1:][level == i] for i in (3, 2, 1, 0)]
    return [group for group in groups if len(group)]
