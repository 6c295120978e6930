"""A strategy lists, for each round, the vertices defended in it."""

from collections.abc import Hashable, Iterable, Sequence

from ffp.errors import IllegalStrategy, InputError
from ffp.problem.instance import Instance

Strategy = Sequence[Sequence[int]]
LabelledStrategy = Sequence[Sequence[Hashable]]


def deal(order: Iterable[int], firefighters: int) -> Strategy:
    """Defend the vertices in this order, D a round."""
    vertices = [int(vertex) for vertex in order]
    return [vertices[i : i + firefighters] for i in range(0, len(vertices), firefighters)]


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
