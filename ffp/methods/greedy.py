"""`greedy`: each round, defend the D threatened vertices that a fixed rule ranks highest."""

from typing import Literal

import numpy as np
from pydantic import Field

from ffp.framework.context import Context
from ffp.framework.method import Method
from ffp.framework.parameters import Parameters
from ffp.methods.components.fewest_firefighters import with_fewest_firefighters
from ffp.methods.components.simple_rules import defend_by_rank, first_contour
from ffp.problem.bounds import shield
from ffp.problem.instance import Instance
from ffp.problem.objectives import ROUNDS
from ffp.problem.rules import TIMED
from ffp.problem.strategy import Strategy
from ffp.problem.tiny import tiny_instance
from ffp.search.descendants import descendants
from ffp.search.walls.strategies import is_playable, strategy_of
from ffp.support.warm_up import WarmUp

_HONOURS = ("directed", "budget", "values", "undefendable", "protect", "save", "rounds", *TIMED)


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


def play_greedily(instance: Instance, rule: str, seed: int) -> Strategy:
    """The protected come first. Ties are broken at random, so that labels do not matter."""
    merit = instance.graph.degrees if rule == "degree" else descendants(instance)
    order = np.random.default_rng(seed).random(instance.n).argsort()
    keys = (-merit[order].astype(np.float64), ~instance.flags(instance.rules.protect)[order])
    return defend_by_rank(instance, order[np.lexsort(keys)])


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
