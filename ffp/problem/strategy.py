"""A strategy lists, for each round, the vertices defended in it."""

from collections.abc import Hashable, Iterable, Sequence

from ffp.errors import IllegalStrategy, InputError
from ffp.problem.budget import CrewSchedule
from ffp.problem.instance import Instance

Strategy = Sequence[Sequence[int]]
"""What a method returns or offers: for each round, the numbers of the vertices to defend.

Examples:
    >>> strategy: ffp.Strategy = [[1], [3]]
    >>> ffp.Context(ffp.generate("grid", side=2, fires=[0]), 10).offer(strategy).saved
    2
"""
LabelledStrategy = Sequence[Sequence[Hashable]]


def deal(order: Iterable[int], instance: Instance) -> Strategy:
    """Defend the vertices in this order, each as early as the firefighters allow."""
    vertices = [int(vertex) for vertex in order]
    crews = CrewSchedule.of(instance)
    needed = slice(int(crews.available.searchsorted(len(vertices))) + 1)
    strategy: list[list[int]] = []
    first = 0
    for round_, end in zip(
        crews.rounds[needed].tolist(), crews.available[needed].tolist(), strict=True
    ):
        if first >= len(vertices):
            break
        strategy += [[] for _ in range(round_ - 1 - len(strategy))]
        strategy.append(vertices[first:end])
        first = end
    return strategy


def rounds_of(strategy: Strategy, first: int = 1) -> list[int]:
    """The round of each vertex of `defended_in`."""
    return [round_ for round_, defended in enumerate(strategy, first) for _ in defended]


def defended_in(strategy: Strategy) -> list[int]:
    return [vertex for defended in strategy for vertex in defended]


def to_labels(instance: Instance, strategy: Strategy) -> list[list[Hashable]]:
    return [[instance.graph.labels[vertex] for vertex in defended] for defended in strategy]


def from_labels(instance: Instance, strategy: LabelledStrategy) -> Strategy:
    try:
        return [[instance.graph.vertex(label) for label in defended] for defended in strategy]
    except InputError as error:
        raise IllegalStrategy(str(error)) from None
    except TypeError:
        raise IllegalStrategy("a strategy is a list of rounds, each a list of labels") from None
