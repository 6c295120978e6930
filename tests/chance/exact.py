"""Small outbreaks, and their exact means by going through every way in which they can go."""

import random
from dataclasses import dataclass
from functools import cache
from itertools import combinations, product
from math import prod

import networkx as nx

import ffp


@dataclass(frozen=True, eq=False)
class Small:
    graph: nx.Graph  # with a chance `p` on each edge
    fires: tuple
    budget: tuple
    infectious: int
    undefendable: tuple = ()

    def instance(self):
        return ffp.Instance.from_networkx(
            self.graph,
            list(self.fires),
            directed=self.graph.is_directed(),
            chance="p",
            infectious=self.infectious,
            budget=self.budget,
            undefendable=list(self.undefendable),
        )

    def __repr__(self):
        return f"{self.graph.edges(data='p')} {self.fires} {self.budget} {self.infectious}"


def small_outbreak(seed, n=7):
    rng = random.Random(seed)
    graph = nx.gnp_random_graph(n, rng.uniform(0.45, 0.7), seed, directed=seed % 4 == 0)
    pool = rng.choice([[0.3], [0.6], [0, 0.2, 0.9, 1]])
    nx.set_edge_attributes(graph, {edge: rng.choice(pool) for edge in graph.edges}, "p")
    budget = rng.choice([(1,), (1,), (0, 2, 1)])
    return Small(
        graph, (0, 1)[: rng.choice([1, 1, 2])], budget, rng.randint(1, 2), (2,) * (seed % 2)
    )


def mean_burned(game, choices):
    """`choices(threatened, untouched, count)` gives the defences to try; the best is taken."""
    graph, inward = game.graph, getattr(game.graph, "pred", game.graph)

    @cache
    def onward(burned, ages, defended, played):
        left = set(graph) - burned - defended
        risks = {
            v: 1 - prod(1 - inward[v][u]["p"] for u, _ in ages if u in inward[v]) for v in left
        }
        risks = {v: risk for v, risk in risks.items() if risk > 0}
        if not risks:
            return len(burned)
        older = tuple((u, age + 1) for u, age in ages if age + 1 < game.infectious)
        later = min(played + 1, len(game.budget) - 1)

        def after(chosen):
            exposed = sorted(risks.keys() - set(chosen))
            total = 0
            for catches in product([False, True], repeat=len(exposed)):
                pairs = list(zip(exposed, catches, strict=True))
                if weight := prod(risks[v] if does else 1 - risks[v] for v, does in pairs):
                    new = [v for v, does in pairs if does]
                    ill = older + tuple((v, 0) for v in new)
                    total += weight * onward(burned.union(new), ill, defended.union(chosen), later)
            return total

        free = left.difference(game.undefendable)
        return min(
            map(after, choices(sorted(free & risks.keys()), sorted(free), game.budget[played]))
        )

    return onward(frozenset(game.fires), tuple((v, 0) for v in game.fires), frozenset(), 0)


def exact_means(game):
    def highest(vertices, count):
        return [sorted(vertices, key=lambda v: -len(game.graph[v]))[:count]]

    return {
        "nothing": mean_burned(game, lambda *_: [()]),
        "ring": mean_burned(game, lambda threatened, _, count: highest(threatened, count)),
        "best": mean_burned(game, lambda _, free, count: combinations(free, min(count, len(free)))),
    }
