"""Long, thin and degenerate games, under random combinations of all rules, for every kernel."""

import random
import warnings

import networkx as nx
import numpy as np

import ffp
from ffp.framework.registry import BUILT_IN, CERTIFYING, load_method, refer_to
from tests.rules.games import Game


def _with_tails(graph, rng, length):
    graph = nx.convert_node_labels_to_integers(graph)
    for _ in range(rng.randint(1, 3)):
        tail = range(len(graph), len(graph) + rng.randint(1, length))
        nx.add_path(graph, [rng.randrange(len(graph)), *tail])
    return graph


SHAPES = (
    lambda n, rng: nx.path_graph(n),
    lambda n, rng: nx.cycle_graph(n),
    lambda n, rng: nx.ladder_graph(n),
    lambda n, rng: nx.grid_2d_graph(3, n),
    lambda n, rng: nx.barbell_graph(4, n),
    lambda n, rng: nx.star_graph(n),
    lambda n, rng: nx.empty_graph(n),
    lambda n, rng: nx.complete_graph(min(n, 20)),
    lambda n, rng: nx.complete_bipartite_graph(2, n),
    lambda n, rng: nx.full_rary_tree(2, n),
    lambda n, rng: nx.disjoint_union(nx.path_graph(n), nx.cycle_graph(3)),
    lambda n, rng: nx.Graph((v, rng.randint(max(0, v - 3), v - 1)) for v in range(1, n + 1)),
    lambda n, rng: _with_tails(nx.empty_graph(1), rng, n),
    lambda n, rng: _with_tails(nx.complete_graph(5), rng, n),
    lambda n, rng: _with_tails(nx.grid_2d_graph(5, 5), rng, n),
    lambda n, rng: _with_tails(nx.gnp_random_graph(12, 0.3, rng), rng, n),
)
_SIZES = (1, 2, 3, 5, 8, 13, 30, 30, 31, 63, 64, 65, 129, 257, 400)
_WORK = {"cut": 60, "anneal": 3000, "tabu": 3000}


def stretched_game(seed):
    rng = random.Random(seed)
    graph = nx.convert_node_labels_to_integers(rng.choice(SHAPES)(rng.choice(_SIZES), rng))
    if rng.random() < 0.25:
        graph, share = graph.to_directed(), rng.choice([0.1, 0.5, 1])
        graph.remove_edges_from([(u, v) for u, v in graph.edges if u > v and rng.random() < share])
    n = len(graph)
    fires = rng.choice([[0], [0], [n - 1], rng.sample(range(n), min(n, rng.choice([1, 2, 9])))])
    rules = _vertex_rules(rng, [v for v in graph if v not in fires])
    kind = rng.choice([_goals, _goals, _times, _times, _chance])
    rules |= kind(rng, graph)
    if rules.get("objective") == "firefighters" or "releases" in rules:
        return Game(graph, fires, None, rules)
    if rng.random() < 0.4:
        return Game(graph, fires, rng.choice([1, 1, 2, 3, n + 1, 10**9]), rules)
    waiting = [0] * rng.choice([0, 1, 2, 2, 5, n // 2, n - 1, n + 3])
    budget = waiting + [rng.choice([0, 1, 1, 2, n]) for _ in range(rng.randint(1, 3))]
    return Game(graph, fires, None, rules | {"budget": budget, "cycle": rng.random() < 0.3})


def _vertex_rules(rng, others):
    rules = {}
    for name in ("undefendable", "immune"):
        if others and rng.random() < 0.2:
            rules[name] = rng.sample(others, rng.choice([1, len(others) // 2 or 1, len(others)]))
    if rng.random() < 0.3:
        pool = rng.choice([[0], [0, 0, 0, 1], [0.1, 2.5], [1, 10**6]])
        rules |= {"values": {v: rng.choice(pool) for v in others}, "unlisted_value": 1}
    return rules


def _goals(rng, graph, objectives=("rounds", "firefighters")):
    rules = {"objective": rng.choice(objectives)} if rng.random() < 0.3 else {}
    if rng.random() < 0.25:
        rules["protect"] = rng.sample(list(graph), min(len(graph), rng.randint(1, 3)))
    if rng.random() < 0.2 or rules.get("objective") == "firefighters":
        rules["save"] = rng.randint(1, len(graph))
    return rules


def _times(rng, graph):
    pool = rng.choice([[1], [1, 2, 3], [0.1, 0.7], [1, 1, 1, 1000]])
    nx.set_edge_attributes(graph, {edge: rng.choice(pool) for edge in graph.edges}, "time")
    rules = _goals(rng, graph, ["firefighters"]) | {"times": "time"}
    spans = [0.05, 0.5, 1, 2, 7, len(graph), 10**5]
    if "objective" not in rules and rng.random() < 0.3:
        moments = sorted(rng.choice([0, *spans]) for _ in range(rng.randint(1, 4)))
        rules["releases"] = [(moment, rng.choice([0, 1, 2, 500])) for moment in moments]
    else:
        rules["round_length"] = rng.choice(spans)
    if rng.random() < 0.5:
        rules |= {"until": rng.choice(spans), "delay": rng.choice([None, *spans])}
    return rules | {"margin": rng.choice([0, 0, *spans])}


def _chance(rng, graph):
    nx.set_edge_attributes(graph, {edge: rng.choice([0, 0.3, 1, 1]) for edge in graph.edges}, "p")
    chance = rng.choice([0, 0.05, 0.5, 0.95, 1] + ["p"] * bool(graph.edges))
    return {"chance": chance, "infectious": rng.choice([None, 1, 2, 1000])}


def _with_parts(instance, parameters, context):
    evaluator, rng = ffp.Evaluator(instance), np.random.default_rng(context.seed)
    orders = rng.integers(instance.n, size=(rng.choice([1, 64, 65]), rng.integers(instance.n + 2)))
    strategy = evaluator.strategy(orders[0])
    assert evaluator.scores(orders)[0] == context.offer(strategy).score
    context.improve(strategy, evaluations=300)


_PARTS = ffp.Method(_with_parts, honours=ffp.RULES - {"chance", "infectious", "firefighters"})


def play_with_every_method(seed, seconds):
    """No method may raise, or state a bound that another passes. Returns how many played."""
    game, rng = stretched_game(seed), random.Random(seed)
    instance, results = game.instance(), []
    is_certifiable = instance.in_force <= {"directed", "budget"}
    for name in [*BUILT_IN, _PARTS]:
        method = load_method(refer_to(name)) if name in BUILT_IN else name
        if name in ("ffm", "mffm") or not instance.to_honour <= set(method.honours):
            continue
        params = {"evaluations": _WORK[name]} if name in _WORK else {}
        if name == "grasp":
            params = {"eta": 20, "relinking": True, "assisted": rng.random() < 0.5}
        keys = {"time_limit": seconds, "seed": seed, "solver": "cpsat", "params": params}
        with warnings.catch_warnings(action="error", category=ffp.MethodWarning):
            if instance.is_uncertain:
                ffp.simulate(instance, [[0], [], [instance.n - 1]], methods=name, trials=3, **keys)
            elif name != "tree" or nx.is_forest(nx.Graph(game.graph)):
                certify = is_certifiable and name in CERTIFYING and rng.random() < 0.3
                results.append(ffp.solve(instance, method=name, certify=certify, **keys))
    sense = instance.objective.sense
    scores = [sense * each.score for each in results if each.score is not None]
    for result in results if scores else ():
        assert result.status != "infeasible", (seed, result)
        assert result.score_bound is None or sense * result.score_bound >= max(scores), seed
    return len(results)
