"""Rules that are in force, and yet change nothing in an instance."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ffp.problem.durations import exactly
from ffp.problem.instance import Instance
from ffp.problem.rules import TIMED, Rules
from ffp.problem.times import longest_way


def idle_rules(instance: Instance) -> frozenset[str]:
    """Without them the same strategies are legal, and each has the same verdict."""
    if not instance.to_honour or instance.draws_scenarios:
        return frozenset()
    return instance.in_force.intersection([*_of_time(instance), *_others(instance)])


def _of_time(instance: Instance) -> Iterator[str]:
    rules, clock = instance.rules, instance.clock
    if rules.until and not rules.delay and clock.horizon > longest_way(instance.graph, clock.ticks):
        yield "until"
    elif rules.until:
        return
    if instance.in_force & TIMED <= {"times", "round_length", "until"}:
        round_in_ticks = exactly(rules.round_length or 1.0) / clock.unit
        if round_in_ticks.denominator == 1 and (clock.ticks == int(round_in_ticks)).all():
            yield from ("times", "round_length")


def _others(instance: Instance) -> Iterator[str]:
    rules, graph = instance.rules, instance.graph
    if set(rules.undefendable) <= set(instance.fires):
        yield "undefendable"
    if not instance.objective.by_value:
        yield "values"
    if graph.directed and np.array_equal(graph.indptr, graph.inward.indptr):
        yield from ["directed"] if np.array_equal(graph.indices, graph.inward.indices) else ()
    if rules.has_goals and not instance.objective.finds_firefighters:
        if instance.out_of_reach[list(rules.protect)].all():
            yield "protect"
        if instance.out_of_reach.sum() >= (rules.save or 0):
            yield "save"


@lru_cache(maxsize=1)
def without_rules(instance: Instance, names: frozenset[str]) -> Instance:
    rules = replace(instance.rules, **{name: getattr(Rules, name) for name in names - {"directed"}})
    graph = replace(instance.graph, directed=False) if "directed" in names else instance.graph
    return replace(instance, graph=graph, rules=rules)
