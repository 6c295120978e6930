"""The rules of the game, in code that no method shares."""

from dataclasses import dataclass
from numbers import Integral

import numpy as np
from numpy.typing import NDArray

from ffp.errors import IllegalStrategy, quoted
from ffp.problem.graph import Ints
from ffp.problem.instance import Instance
from ffp.problem.merit import score_of
from ffp.problem.strategy import LabelledStrategy, Strategy, from_labels

Flags = NDArray[np.bool_]
_PART = 2**17


@dataclass(frozen=True)
class Verdict:
    """How a strategy plays out, by vertex number.

    A round is played if some vertex is threatened at its start. `strategy` has one list for each
    round played, and `burned_in[t]` the vertices that caught fire in round t, with B at t = 0.
    `shortfall` counts the protected vertices that burn, and those by which `save` is missed.
    """

    saved: int
    burned: int
    strategy: Strategy
    burned_in: Strategy
    score: float = 0
    merit: int = 0  # the score on the scale of `ffp.problem.merit`
    shortfall: int = 0

    @property
    def rounds(self) -> int:
        return len(self.strategy)


def referee(instance: Instance, strategy: Strategy) -> Verdict:
    """Play a strategy of vertex numbers, or raise IllegalStrategy."""
    plan = _as_rounds(instance, strategy)
    touched, front = instance.flags(instance.fires), np.array(instance.fires)
    burned_in = [list(instance.fires)]
    played: list[list[int]] = []
    while len(threatened := _threatened(instance, front, touched)):
        defended = plan[len(played)] if len(played) < len(plan) else []
        played.append(defended)
        _defend(instance, defended, len(played), touched)
        front = threatened[~touched[threatened]]
        touched[front] = True
        burned_in.append(front.tolist())
    for late in range(len(played), len(plan)):
        _defend(instance, plan[late], late + 1, touched)
    touched[[vertex for defended in plan for vertex in defended]] = False
    return _judged(instance, played, burned_in, touched)


def _threatened(instance: Instance, front: Ints, touched: Flags) -> Ints:
    """In order. A large front is taken in parts, to bound the memory."""
    near = [front[:0]]
    for first in range(0, len(front), _PART):
        heads = instance.graph.arcs_from(front[first : first + _PART])[1]
        near.append(heads[~touched[heads]])
    ordered = np.sort(np.concatenate(near))
    return ordered[np.diff(ordered, prepend=-1) > 0]


def _judged(instance: Instance, played: Strategy, burned_in: Strategy, burned: Flags) -> Verdict:
    rules, count = instance.rules, sum(map(len, burned_in))
    merit = saved = instance.n - count
    if rules.objective == "value":
        merit = int(instance.weights[~burned].sum())
    elif rules.objective == "rounds":
        merit = -len(played)
    elif rules.objective == "firefighters":
        merit = -max([1, *map(len, played)])
    shortfall = int(burned[list(rules.protect)].sum()) + max(0, (rules.save or 0) - saved)
    return Verdict(saved, count, played, burned_in, score_of(instance, merit), merit, shortfall)


def verify(instance: Instance, strategy: LabelledStrategy) -> Verdict:
    """Play a strategy written in the user's labels, or raise IllegalStrategy."""
    return referee(instance, from_labels(instance, strategy))


def _defend(instance: Instance, defended: list[int], number: int, touched: Flags) -> None:
    if len(defended) > (most := instance.firefighters_in(number)):
        limit = "its budget" if instance.rules.budget else "D"
        raise IllegalStrategy(
            f"round {number} defends {len(defended)} vertices, but {limit} is {most}"
        )
    for vertex in defended:
        if touched[vertex] or not instance.defendable[vertex]:
            why = "already burning or defended" if touched[vertex] else "which is undefendable"
            name = quoted(instance.graph.name(vertex))
            raise IllegalStrategy(f"round {number} defends {name}, {why}")
        touched[vertex] = True


def _as_rounds(instance: Instance, strategy: Strategy) -> list[list[int]]:
    try:
        plan = [list(defended) for defended in strategy]
    except TypeError:
        raise IllegalStrategy("a strategy is a list of rounds, each a list of vertices") from None
    for number, defended in enumerate(plan, 1):
        for vertex in defended:
            if not isinstance(vertex, Integral) or not 0 <= int(vertex) < instance.n:
                raise IllegalStrategy(
                    f"round {number} defends {vertex!r}, not a vertex number 0..{instance.n - 1}"
                )
    return [[int(vertex) for vertex in defended] for defended in plan]
