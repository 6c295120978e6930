"""Choosing where the fire starts: by label, by highest degree or at random."""

import re
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ffp.errors import InputError
from ffp.problem.graph import Graph

_RULE = re.compile(r"(degree|random)(?::([0-9]{1,9}))?")


class Fires(NamedTuple):
    vertices: tuple[int, ...]
    drawn: tuple[int, ...] = ()  # those of them that are random


def choose_fires(
    graph: Graph, choices: Iterable[Hashable], seed: int = 0, barred: Sequence[int] = ()
) -> Fires:
    """Each choice is a label, `degree[:K]` or `random[:K]`. A label wins over a rule's name."""
    drawn: list[int] = []
    fires: list[int] = []
    rules = []
    for choice in choices:
        rule = _RULE.fullmatch(str(choice))
        if rule and graph.find(choice) is None:
            rules.append((rule[1], int(rule[2] or 1)))
        elif is_each(graph, [choice]):
            raise InputError("--fire each makes a run for each vertex. Use it alone, in `ffp run`.")
        else:
            fires.append(graph.vertex(choice))
    for name, count in rules:
        if name == "degree":
            order = np.argsort(-graph.degrees, kind="stable")
        else:
            order = np.random.default_rng(seed).permutation(graph.n)
        order = order[~np.isin(order, [*fires, *barred])]
        if not 1 <= count <= len(order):
            raise InputError(f"{name}:{count} must ask for between 1 and {len(order)} fires")
        fires += order[:count].tolist()
        drawn += order[: count * (name == "random")].tolist()
    return Fires(tuple(fires), tuple(drawn))


def is_each(graph: Graph, choices: Sequence[Hashable]) -> bool:
    return list(choices) == ["each"] and graph.find("each") is None
