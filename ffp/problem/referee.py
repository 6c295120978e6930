"""The rules of the game, in plain Python that shares no code with any method."""

from dataclasses import dataclass
from numbers import Integral

from ffp.errors import IllegalStrategy, quoted
from ffp.problem.instance import Instance
from ffp.problem.merit import score_of
from ffp.problem.strategy import LabelledStrategy, Strategy, from_labels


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
    touched = set(instance.fires)
    burned_in = [list(instance.fires)]
    played: list[list[int]] = []
    while True:
        threatened = set()
        for vertex in burned_in[-1]:
            threatened.update(instance.graph.neighbours(vertex))
        threatened -= touched
        if not threatened:
            break
        defended = plan[len(played)] if len(played) < len(plan) else []
        played.append(defended)
        _defend(instance, defended, len(played), touched)
        burned_in.append(sorted(threatened.difference(defended)))
        touched |= threatened
    for late in range(len(played), len(plan)):
        _defend(instance, plan[late], late + 1, touched)
    return _judged(instance, played, burned_in)


def _judged(instance: Instance, played: Strategy, burned_in: Strategy) -> Verdict:
    rules, burned = instance.rules, [vertex for layer in burned_in for vertex in layer]
    merit = saved = instance.n - len(burned)
    if rules.objective == "value":
        merit = int(instance.weights.sum() - instance.weights[burned].sum())
    elif rules.objective == "rounds":
        merit = -len(played)
    elif rules.objective == "firefighters":
        merit = -max([1, *map(len, played)])
    shortfall = len(set(rules.protect).intersection(burned)) + max(0, (rules.save or 0) - saved)
    score = score_of(instance, merit)
    return Verdict(saved, len(burned), played, burned_in, score, merit, shortfall)


def verify(instance: Instance, strategy: LabelledStrategy) -> Verdict:
    """Play a strategy written in the user's labels, or raise IllegalStrategy."""
    return referee(instance, from_labels(instance, strategy))


def _defend(instance: Instance, defended: list[int], number: int, touched: set[int]) -> None:
    if len(defended) > (most := instance.firefighters_in(number)):
        limit = "its budget" if instance.rules.budget else "D"
        raise IllegalStrategy(
            f"round {number} defends {len(defended)} vertices, but {limit} is {most}"
        )
    for vertex in defended:
        if vertex in touched or not instance.defendable[vertex]:
            why = "already burning or defended" if vertex in touched else "which is undefendable"
            name = quoted(instance.graph.name(vertex))
            raise IllegalStrategy(f"round {number} defends {name}, {why}")
        touched.add(vertex)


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
