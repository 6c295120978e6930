"""`greedy`: each round, defend the D threatened vertices that a fixed rule ranks highest."""

from typing import Literal, NamedTuple

import numpy as np
from pydantic import Field

from ffp.framework.context import Context
from ffp.framework.method import Method
from ffp.framework.parameters import Parameters
from ffp.methods.components.fewest_firefighters import with_fewest_firefighters
from ffp.methods.components.simple_rules_in_time import defend_by_rank, first_contour
from ffp.problem.bounds import shield
from ffp.problem.budget import available
from ffp.problem.instance import Instance
from ffp.problem.objectives import ROUNDS
from ffp.problem.rules import TIMED
from ffp.problem.strategy import Strategy, deal
from ffp.problem.tiny import tiny_instance
from ffp.search.descendants import descendants
from ffp.search.walls.strategies import is_playable, strategy_of
from ffp.support.compiled import Adjacency, Array, arcs, inlined, kernel
from ffp.support.structs import struct
from ffp.support.warm_up import WarmUp

_HONOURS = ("directed", "budget", "values", "undefendable", "protect", "save", "rounds", *TIMED)
_PROTECTED, _PLAIN, _UNDEFENDABLE = range(3)


class GreedyParameters(Parameters):
    rule: Literal["degree", "descendants", "contour", "both"] = Field(
        default="both",
        description="highest degree, most descendants, or the better of the two; with time also "
        "the first contour that can be finished",
    )


def greedy(instance: Instance, parameters: GreedyParameters, context: Context) -> None:
    context.phase("greedy")
    for rule in ("degree", "descendants"):
        if parameters.rule in (rule, "both"):
            context.offer(play_greedily(instance, rule, context.seed))
    if parameters.rule == "contour" or (parameters.rule == "both" and instance.is_timed):
        context.offer(first_contour(instance))
    walls = np.array(shield(instance), np.int64)
    if len(walls) and instance.defendable[walls].all() and is_playable(instance, walls):
        context.offer(strategy_of(instance, walls))
    if instance.objective is ROUNDS:
        context.offer([])


@struct
class Ranking(NamedTuple):
    """Of two vertices, the one to defend first has the lower number where they first differ."""

    tier: Array  # the protected, the others, and the undefendable
    demerit: Array
    luck: Array


def play_greedily(instance: Instance, rule: str, seed: int) -> Strategy:
    """Ties are broken at random, so that labels do not matter."""
    merit = instance.graph.degrees if rule == "degree" else descendants(instance)
    tier = np.where(instance.flags(instance.rules.protect), _PROTECTED, _PLAIN)
    ranking = Ranking(
        tier=np.where(instance.defendable, tier, _UNDEFENDABLE).astype(np.int8),
        demerit=-merit.astype(np.float64),
        luck=np.random.default_rng(seed).random(instance.n),
    )
    if instance.is_timed:
        return defend_by_rank(instance, np.lexsort(ranking[::-1]))
    reached, walls = np.zeros(instance.n, np.int64), np.zeros(instance.n, np.int64)
    fires = len(instance.fires)
    reached[:fires] = instance.fires
    graph, by_round = Adjacency.of(instance.graph), available(instance, instance.n)
    count = _play(graph, ranking, by_round, instance.flags(instance.fires), reached, fires, walls)
    return deal(walls[:count].tolist(), instance)


@kernel
def _play(
    graph: Adjacency,
    ranking: Ranking,
    by_round: Array,
    touched: Array,
    reached: Array,
    fires: int,
    walls: Array,
) -> int:
    """`reached` begins with the fires, and gets those of each round. Returns how many walls."""
    first, end, count, round_ = 0, fires, 0, 0
    while first < end:
        round_ += 1
        size = 0  # of the threatened, who follow the burning in `reached`
        for place in range(first, end):
            for arc in arcs(graph, reached[place]):
                if not touched[graph.heads[arc]]:
                    touched[graph.heads[arc]] = True
                    reached[end + size] = graph.heads[arc]
                    size += 1
        heap = reached[end:]
        for place in range(size // 2 - 1, -1, -1):
            _sink(ranking, heap, size, place)
        while size and count < by_round[round_] and ranking.tier[heap[0]] != _UNDEFENDABLE:
            walls[count] = heap[0]
            count += 1
            size -= 1
            heap[0] = heap[size]
            _sink(ranking, heap, size, 0)
        first, end = end, end + size
    return count


@inlined
def _sink(ranking: Ranking, heap: Array, size: int, place: int) -> None:
    """Move an entry of a binary heap down, until it comes before both its children."""
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and _comes_before(ranking, heap[child + 1], heap[child]):
            child += 1
        if not _comes_before(ranking, heap[child], heap[place]):
            return
        heap[place], heap[child] = heap[child], heap[place]
        place = child


@inlined
def _comes_before(ranking: Ranking, one: int, other: int) -> bool:
    if ranking.tier[one] != ranking.tier[other]:
        return ranking.tier[one] < ranking.tier[other]
    if ranking.demerit[one] != ranking.demerit[other]:
        return ranking.demerit[one] < ranking.demerit[other]
    return ranking.luck[one] < ranking.luck[other]


def warm_up_greedy(timed: bool = False) -> None:
    play_greedily(tiny_instance(timed), "descendants", 0)
    is_playable(tiny_instance(timed), np.zeros(0))
    strategy_of(tiny_instance(timed), np.zeros(0))


def warm_up_greedy_in_time() -> None:
    warm_up_greedy(timed=True)


def _kernels(parameters: GreedyParameters, context: Context) -> list[WarmUp]:
    return [warm_up_greedy_in_time if context.instance.is_timed else warm_up_greedy]


GREEDY = with_fewest_firefighters(
    Method(greedy, GreedyParameters, kernels=_kernels, honours=_HONOURS)
)
