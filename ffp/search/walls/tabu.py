"""Which moves a tabu search takes.

An iteration draws a list of moves, and takes the first that loses nothing or else the least bad.
The vertices that it flips may not be flipped back for a while, unless that gives a new best set.
"""

from typing import Any, NamedTuple

import numpy as np

from ffp.search.walls.fire import Fire
from ffp.search.walls.repair import flip
from ffp.support.compiled import Array, below, inlined, record
from ffp.support.structs import struct

_SCALE = 0.45  # a walk at a lower temperature has longer lists
_WORST = 8  # times the temperature; an iteration with no lesser loss moves nowhere


@struct
class Tabu(NamedTuple):
    candidates: int
    tenure: int
    barred_until: Array  # the iteration from which a vertex may be flipped again
    least_bad: Array  # the flips of the list's best move so far
    state: Any

    @classmethod
    def of(cls, n: int, candidates: int, tenure: int) -> "Tabu":
        state = record(iteration=0, drawn=0, flips=0, loss=np.inf)
        return cls(candidates, tenure, np.zeros(n, np.uint32), np.zeros(n, np.uint32), state)


@inlined
def flip_least_bad(tabu: Tabu, fire: Fire, progress: float, temperature: float) -> bool:
    """False if the list goes on. A longer one stays closer to a local optimum, as cooling does."""
    tabu.state.drawn += 1
    if tabu.state.drawn <= 1 + tabu.candidates * 6 ** (progress - 1) * max(1, _SCALE / temperature):
        return False
    for vertex in tabu.least_bad[: tabu.state.flips * (tabu.state.loss <= _WORST * temperature)]:
        flip(fire, vertex)
    return True


@inlined
def admits(tabu: Tabu, fire: Fire, loss: float, in_any_case: bool, random: Array) -> bool:
    state, flips = tabu.state, fire.flips[: fire.counts.flips]
    allowed = len(flips) > 0 and loss < state.loss
    for vertex in flips:
        allowed &= tabu.barred_until[vertex] <= state.iteration
    if in_any_case or (allowed and loss <= 0):
        state.iteration, state.drawn, state.loss = state.iteration + 1, 0, np.inf
        for vertex in flips:
            tabu.barred_until[vertex] = state.iteration + below(random, tabu.tenure + 1)
        return True
    if allowed:
        state.loss, state.flips = loss, len(flips)
        for position in range(len(flips)):
            tabu.least_bad[position] = flips[position]
    return False
