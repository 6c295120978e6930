"""Small games with time under random rules, and their answers by trying every strategy."""

import math
import random
from fractions import Fraction
from functools import cache
from itertools import combinations

import networkx as nx

from tests.rules.games import Game, random_game

TIMES = ([1], [1, 2, 3], [0.1, 0.2, 0.3, 0.7], [1, 1.5, 40], [10**9, 10**9 + 1, 2 * 10**9 - 1])


class TimedGame(Game):
    """Its graph has a `time` on each edge."""

    def exact(self, rule, otherwise=None):
        return Fraction(str(self.rules[rule])) if rule in self.rules else otherwise

    def __repr__(self):
        edges = list(self.graph.edges(data="time"))
        return f"{self.graph} {edges} {self.fires} {self.firefighters} {self.rules}"


def timed_game(seed, most=8):
    plain, rng = random_game(seed, most), random.Random(-seed)
    graph, rules, firefighters = plain.graph.copy(), dict(plain.rules), plain.firefighters
    if rules["objective"] == "rounds":
        rules["objective"] = "saved"
    pool = rng.choice(TIMES)
    nx.set_edge_attributes(graph, {edge: rng.choice(pool) for edge in graph.edges}, "time")

    def time(*factors):
        return round(pool[0] * rng.choice(factors), 9)

    if pool != [1] or rng.random() < 0.3:
        rules["times"] = "time"
    if rules["objective"] != "firefighters" and rng.random() < 0.35:
        moments = sorted(time(0, 1, 1.5, 2, 3, 5) for _ in range(rng.randint(1, 3)))
        rules = {name: rule for name, rule in rules.items() if name not in ("budget", "cycle")}
        rules["releases"], firefighters = [(each, rng.randint(0, 2)) for each in moments], None
    elif pool[0] != 1 or rng.random() < 0.6:
        rules["round_length"] = time(0.75, 1, 1.5, 2, 2, 3)
    if rng.random() < 0.5:
        rules["until"] = time(2, 3, 4.5, 6, 9, 100)
        if rng.random() < 0.6:
            rules["delay"] = time(0.5, 1, 2, 3.3, 200)
    if rng.random() < 0.3 or not rules.keys() & {"times", "releases", "until"}:
        rules["margin"] = time(0.5, 1, 1)
    return TimedGame(graph, plain.fires, firefighters, rules)


def arrivals(game, defended):
    """By Bellman and Ford, in fractions."""
    arrival, delay = dict.fromkeys(game.fires, Fraction(0)), game.exact("delay", math.inf)
    waiting = list(arrival)
    for u in waiting:
        for v, data in game.graph[u].items():
            time = arrival[u] + Fraction(str(data["time"])) + (delay if u in defended else 0)
            if time < min(arrival.get(v, math.inf), game.exact("until", math.inf)):
                arrival[v] = time
                waiting.append(v)
    return arrival


def burned_under(game, defended):
    return set(arrivals(game, defended)) - (set() if "delay" in game.rules else set(defended))


def finishing_times(game, firefighters):
    """Of the first n firefighters."""
    rules, n = game.rules, len(game.graph)
    if "releases" in rules:
        return [Fraction(str(time)) for time, count in rules["releases"] for _ in range(count)]
    budget, times = rules.get("budget", [firefighters]), []
    for played in range(5 * n):
        count = budget[played % len(budget) if rules.get("cycle") else min(played, len(budget) - 1)]
        times += [(played + 1) * game.exact("round_length", 1)] * count
    return times[:n]


def best_score(game):
    """None if the goals cannot be met."""
    if game.rules["objective"] != "firefighters":
        return _best(game, game.firefighters)
    counts = range(1, len(game.graph) + 1)
    return next((count for count in counts if _best(game, count) is not None), None)


def _best(game, firefighters):
    """Each set of defences, given to the firefighters in the order in which the fire comes."""
    graph, rules, scores = game.graph, game.rules, []
    free = set(graph).difference(game.fires, rules.get("undefendable", ()))
    times, margin = finishing_times(game, firefighters), game.exact("margin", 0)
    values = rules.get("values", dict.fromkeys(graph, 1))
    for size in range(min(len(free), len(times)) + 1):
        for defended in combinations(free, size):
            arrival = arrivals(game, defended)
            deadlines = sorted(arrival.get(v, math.inf) for v in defended)
            if any(time + margin > due for time, due in zip(times, deadlines, strict=False)):
                continue
            saved = set(graph) - burned_under(game, defended)
            if saved.issuperset(rules.get("protect", ())) and len(saved) >= rules.get("save", 0):
                scores.append(sum(Fraction(str(values[v])) for v in saved))
    return float(max(scores)) if scores else None


@cache
def timed_games(count, most=8):
    return [(game, best_score(game)) for game in (timed_game(seed, most) for seed in range(count))]
