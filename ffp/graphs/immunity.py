"""`--immune`: the vertices stay, and lose their edges. So every method heeds it unawares."""

from dataclasses import replace
from typing import Any

import numpy as np

from ffp.errors import InputError, quoted
from ffp.problem.applying_rules import vertices_from
from ffp.problem.graph import Graph


def with_immune(holder: Any, given: Any) -> Any:
    """For a GraphFile or an Instance."""
    graph, rules = holder.graph, holder.rules
    immune = vertices_from(graph, given, holder.attributes, "immune")
    if not set(rules.immune).issubset(immune):
        raise InputError("this Instance has lost the edges of its immune: make it anew")
    for fire in set(holder.fires).intersection(immune):
        raise InputError(f"{quoted(graph.name(fire))} is both a fire and immune")
    is_open = np.ones(graph.n, np.bool_)
    is_open[list(immune)] = False
    is_arc = np.repeat(is_open, graph.degrees) & is_open[graph.indices]
    starts = np.append(0, np.cumsum(is_arc))[graph.indptr].astype(np.int32)
    changes: dict[str, Any] = {"immune": immune}
    if rules.times is not None:
        forecast = rules.times.forecast and rules.times.forecast.on_arcs(is_arc)
        changes["times"] = replace(rules.times, ticks=rules.times.ticks[is_arc], forecast=forecast)
    if rules.chance is not None and not rules.chance.is_uniform:
        changes["chance"] = replace(rules.chance, numbers=rules.chance.numbers[is_arc])
    smaller = Graph(starts, graph.indices[is_arc], graph.labels, graph.directed)
    return replace(holder, graph=smaller, rules=replace(rules, **changes))
