"""`greedy`: each round, defend the D threatened vertices that a fixed rule ranks highest."""

from typing import Literal

import numpy as np
from pydantic import Field

from ffp.framework.context import Context
from ffp.framework.method import Method
from ffp.framework.parameters import Parameters
from ffp.methods.components.fewest_firefighters import with_fewest_firefighters
from ffp.problem.bounds import shield
from ffp.problem.budget import available
from ffp.problem.instance import Instance
from ffp.problem.strategy import Strategy, deal
from ffp.problem.tiny import tiny_instance
from ffp.search.descendants import descendants
from ffp.search.walls.strategies import is_playable, strategy_of
from ffp.support.compiled import Adjacency, Array, arcs, kernel

_HONOURS = ("directed", "budget", "values", "undefendable", "protect", "save", "rounds")


class GreedyParameters(Parameters):
    rule: Literal["degree", "descendants", "both"] = Field(
        default="both", description="highest degree, most descendants, or the better of the two"
    )


def greedy(instance: Instance, parameters: GreedyParameters, context: Context) -> None:
    context.phase("greedy")
    for rule in ("degree", "descendants"):
        if parameters.rule in (rule, "both"):
            context.offer(play_greedily(instance, rule, context.seed))
    if instance.rules.protect and is_playable(instance, walls := np.array(shield(instance))):
        context.offer(strategy_of(instance, walls))
    if instance.rules.objective == "rounds":
        context.offer([])


def play_greedily(instance: Instance, rule: str, seed: int) -> Strategy:
    """Ties are broken at random, so that labels do not matter."""
    graph = Adjacency.of(instance.graph)
    merit = instance.graph.degrees if rule == "degree" else descendants(instance)
    keys = [np.random.default_rng(seed).random(instance.n), -merit]
    if instance.in_force:
        keys += [~instance.flags(instance.rules.protect), ~instance.defendable]
    touched = np.zeros(instance.n, np.bool_)
    burning = np.array(instance.fires, dtype=np.int64)
    touched[burning] = True
    found = np.zeros(instance.n, np.int64)
    order: list[int] = []
    by_round = iter(available(instance, instance.n)[1:])
    while count := _threaten(graph, burning, touched, found):
        threatened = found[:count].copy()
        walls = min(next(by_round) - len(order), instance.defendable[threatened].sum())
        chosen = _first(threatened, keys, walls)
        order += threatened[chosen].tolist()
        burning = np.delete(threatened, chosen)
    return deal(order, instance)


def _first(vertices: Array, keys: list[Array], count: int) -> Array:
    """The places of those that sort first, without sorting them all. The last key counts most."""
    leading = keys[-1][vertices]
    places = np.flatnonzero(leading <= np.partition(leading, count - 1)[count - 1])
    return places[np.lexsort([key[vertices[places]] for key in keys])[:count]]


@kernel
def _threaten(graph: Adjacency, burning: Array, touched: Array, found: Array) -> int:
    count = 0
    for vertex in burning:
        for arc in arcs(graph, vertex):
            if not touched[graph.heads[arc]]:
                touched[graph.heads[arc]] = True
                found[count] = graph.heads[arc]
                count += 1
    return count


def exercise_greedy() -> None:
    play_greedily(tiny_instance(), "descendants", 0)
    is_playable(tiny_instance(), np.zeros(0))
    strategy_of(tiny_instance(), np.zeros(0))


GREEDY = with_fewest_firefighters(
    Method(greedy, GreedyParameters, kernels=lambda *_: [exercise_greedy], honours=_HONOURS)
)
