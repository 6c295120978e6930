"""Every way to play a small instance, and positions on the way to them."""

import random
from bisect import bisect_right
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations

import networkx as nx
import numpy as np

from ffp.methods.branch.steps import CONCEDE, KEEP, NEXT_ROUND, Tree, take_step
from tests.support import instance_of

UNREACHED = 99


@dataclass(frozen=True)
class Play:
    """Threatened vertices are defended, with this round's firefighters or those left idle."""

    walls: frozenset
    time: tuple
    saved: int

    @cached_property
    def _in_order(self):
        return sorted(self.time)

    def unreached(self, round_):
        return len(self.time) - bisect_right(self._in_order, int(round_))


def plays(instance):
    n, d = instance.n, instance.firefighters
    near = [set(instance.graph.neighbours(v)) for v in range(n)]

    def onward(time, walls, burning, round_, saved):
        threatened = set().union(*(near[v] for v in burning)) - time.keys()
        time = time | dict.fromkeys(threatened, round_)
        saved = min(saved, n - len(time) + (round_ if threatened else round_ - 1) * d)
        if not threatened:
            yield Play(walls, tuple(time.get(v, UNREACHED) for v in range(n)), saved)
            return
        for count in range(min(len(threatened), round_ * d - len(walls)) + 1):
            for chosen in map(set, combinations(threatened, count)):
                yield from onward(time, walls | chosen, threatened - chosen, round_ + 1, saved)

    fires = instance.fires
    return list(onward(dict.fromkeys(fires, 0), frozenset(), fires, 1, n - len(fires)))


@cache
def cases(count=2500):
    """(instance, its plays): sparse and dense, with up to three fires and D up to beyond n."""
    rng, made = random.Random(0), []
    for _ in range(count):
        d = rng.choice([1, 1, 1, 1, 1, 2, 2, 2, 3, 4, 30])
        n = rng.randint(3, 17 if d == 1 else 13 if d == 2 else 10)
        seed, degree = rng.randrange(10**6), rng.choice([2, 3, 3, 4, 5])
        graph = nx.gnp_random_graph(n, degree / n, seed)
        if rng.random() < 0.3:
            graph = nx.random_geometric_graph(n, 0.42, seed=seed)
        instance = instance_of(graph, rng.sample(range(n), rng.choice([1, 1, 1, 2, 3])), d)
        made.append((instance, plays(instance)))
    return made


def positions():
    """For each case, a tree after a few random steps, and the plays that agree with them."""
    rng = random.Random(1)
    for instance, agreeing in cases():
        tree, guide = Tree.of(instance), rng.choice(agreeing)
        position = tree.position
        for _ in range(rng.choice([0, 0, 1, 2, 4])):
            now = int(position.counts.now)
            exposed = position.exposed[: position.counts.exposed].tolist()
            if not (exposed := [v for v in exposed if position.need[v]]):
                break
            vertex = rng.choice(exposed)
            if rng.random() < 0.4 and _may_end_round(position, guide, exposed, now):
                take_step(tree, NEXT_ROUND, 0)
                built = set(position.walls[: position.counts.walls].tolist())
                agreeing = [
                    p for p in agreeing if {w for w in p.walls if p.time[w] <= now} == built
                ]
            else:
                kept = guide.time[vertex] > now + 1
                take_step(tree, KEEP if kept else CONCEDE, vertex)
                agreeing = [p for p in agreeing if (p.time[vertex] > now + 1) == kept]
        yield tree, agreeing


def barred_positions():
    """The same, where the paths are told of undefendable vertices and no play has a wall on one."""
    rng = random.Random(2)
    for tree, agreeing in positions():
        guide = rng.choice(agreeing)
        barred = [v not in guide.walls and rng.random() < 0.4 for v in range(len(guide.time))]
        routes = tree.ahead.routes._replace(undefendable=np.array(barred))
        allowed = [play for play in agreeing if not any(barred[wall] for wall in play.walls)]
        yield tree._replace(ahead=tree.ahead._replace(routes=routes)), allowed


def _may_end_round(position, guide, exposed, now):
    return all(position.is_wall[wall] for wall in guide.walls if guide.time[wall] == now)
