"""Small games under random rules, and their answers by trying every strategy."""

import random
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import combinations

import networkx as nx

import ffp
from ffp.problem.referee import referee


@dataclass(frozen=True)
class Game:
    graph: nx.Graph
    fires: list
    firefighters: int | None
    rules: dict

    def instance(self):
        directed = self.graph.is_directed()
        return ffp.Instance.from_networkx(
            self.graph, self.fires, self.firefighters, directed=directed, **self.rules
        )

    def __repr__(self):
        return f"{self.graph} {self.graph.edges} {self.fires} {self.firefighters} {self.rules}"


def random_game(seed, most=9):
    rng = random.Random(seed)
    n, directed = rng.randint(most - 4, most), rng.random() < 0.35
    graph = nx.gnp_random_graph(n, rng.uniform(1.8, 4.5) / n, seed, directed)
    if rng.random() < 0.2:
        graph = nx.random_labeled_tree(n, seed=seed)
    fires = sorted(graph, key=lambda v: -len(graph[v]) * rng.random())[: rng.choice([1, 1, 1, 2])]
    others = [v for v in graph if v not in fires or rng.random() < 0.03]
    objective = rng.choice(["saved", "value", "value", "rounds", "rounds", "firefighters"])
    rules, firefighters = {"objective": objective}, rng.choice([1, 1, 1, 2])
    if objective == "value":
        pool = rng.choice([[0, 1, 2, 9], [0.1, 0.2, 0.3, 2.5], [3], [1, 10**9], [0]])
        rules["values"] = {v: rng.choice(pool) for v in graph}
    for name, chance, size in (("undefendable", 0.4, 4), ("protect", 0.4, 3)):
        if rng.random() < chance:
            rules[name] = rng.sample(others, min(len(others), rng.randint(1, size)))
    if rng.random() < 0.35 or (objective == "firefighters" and not rules.get("protect")):
        rules["save"] = rng.randint(1, n - 1)
    if objective == "firefighters":
        firefighters = None
    elif rng.random() < 0.4:
        budget = [rng.choice([0, 0, 1, 1, 2, 3]) for _ in range(rng.randint(1, 4))]
        rules, firefighters = rules | {"budget": budget, "cycle": rng.random() < 0.4}, None
    return Game(graph, fires, firefighters, rules)


def verdict_or_refusal(instance, strategy):
    try:
        return referee(instance, strategy)
    except ffp.IllegalStrategy:
        return None


def best_score(game):
    """None if the goals cannot be met."""
    if game.rules["objective"] != "firefighters":
        return _best(game, game.rules.get("budget", [game.firefighters]))
    counts = range(1, len(game.graph) + 1)
    return next((count for count in counts if _best(game, [count]) is not None), None)


def _best(game, budget):
    graph, rules = game.graph, game.rules
    defendable = frozenset(graph).difference(rules.get("undefendable", ()))
    values = rules.get("values", dict.fromkeys(graph, 1))

    @cache
    def onward(burned, defended, played):
        if not burned.isdisjoint(rules.get("protect", ())):
            return None
        threatened = {other for v in burned for other in graph[v]} - burned - defended
        if not threatened:
            if len(graph) - len(burned) < rules.get("save", 0):
                return None
            worth = sum(Fraction(str(values[v])) for v in graph if v not in burned)
            return -played if rules["objective"] == "rounds" else worth
        most = budget[played % len(budget) if rules.get("cycle") else min(played, len(budget) - 1)]
        untouched = defendable - burned - defended
        scores = (
            onward(burned | threatened.difference(chosen), defended.union(chosen), played + 1)
            for count in range(most + 1)
            for chosen in combinations(untouched, count)
        )
        return max((score for score in scores if score is not None), default=None)

    best = onward(frozenset(game.fires), frozenset(), 0)
    return None if best is None else float(abs(best))


@cache
def games(count, most=9):
    return [(game, best_score(game)) for game in (random_game(seed, most) for seed in range(count))]
