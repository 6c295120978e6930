"""Small instances, and answers that owe nothing to the code under test."""

from dataclasses import replace
from functools import cache, reduce
from itertools import combinations
from operator import or_
from pathlib import Path

import networkx as nx
from hypothesis import strategies as st

import ffp
from ffp.results.graphs import add_graphs
from ffp.results.manifest import describe_invocation
from ffp.results.store import open_store

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
SAMPLES = ROOT / "instances" / "samples"


def instance_of(graph, fires=0, firefighters=1):
    return ffp.Instance.from_networkx(nx.Graph(graph), fires, firefighters)


@st.composite
def small_instances(draw, most=9, densities=(0.15, 0.3, 0.5, 0.7)):
    """With one or several fires, often disconnected, and sometimes with D ≥ n."""
    n = draw(st.integers(1, most) | st.integers(most - 2, most))
    graph = nx.gnp_random_graph(n, draw(st.sampled_from(densities)), draw(st.integers(0, 10**6)))
    fires = draw(st.lists(st.integers(0, n - 1), min_size=1, max_size=3))
    return instance_of(graph, fires, draw(st.sampled_from([1, 1, 1, 1, 2, 2, 2, 3, n + 1])))


def optimum(instance):
    """The most that can be saved, by trying every choice of defences in every round."""
    bits = [1 << v for v in range(instance.n)]  # a set of vertices is the sum of theirs
    near = [sum(bits[u] for u in instance.graph.neighbours(v)) for v in range(instance.n)]

    @cache
    def around(burned):
        return reduce(or_, (near[v] for v, bit in enumerate(bits) if burned & bit))

    @cache
    def fewest_burned(burned, defended):
        threatened = around(burned) & ~burned & ~defended
        if not threatened:
            return burned.bit_count()
        untouched = [bit for bit in bits if not bit & (burned | defended)]
        choices = map(sum, combinations(untouched, min(instance.firefighters, len(untouched))))
        return min(fewest_burned(burned | threatened & ~each, defended | each) for each in choices)

    return instance.n - fewest_burned(sum(bits[fire] for fire in instance.fires), 0)


def arrival_times(instance, walls):
    """The round in which the fire reaches each vertex that it does reach, if walls never burn."""
    times, layer = dict.fromkeys(instance.fires, 0), list(instance.fires)
    for vertex in layer:
        if vertex not in walls:
            for other in instance.graph.neighbours(vertex):
                if other not in times:
                    times[other] = times[vertex] + 1
                    layer.append(other)
    return times


def path_result(run_id="a", **changes):
    """A true row: the path 0-1-2-3 burns from 0, and defending 1 saves three."""
    result = ffp.solve(nx.path_graph(4), 1, fires=0, method=lambda *_: [[1]])
    scores = {"score": changes.get("saved", 3), "score_bound": changes.get("bound")}
    return replace(result, run_id=run_id, **scores | changes)


def stored(folder, results, instances=()):
    plan = {"instances": [], "methods": [], "firefighters": [], "seeds": []}
    with open_store(Path(folder), describe_invocation(plan)) as store:
        add_graphs(Path(folder), [instance_of(nx.path_graph(4)), *instances])
        store.add(list(results))
    return Path(folder)
