"""The most that walls can collect, against an assignment of vertices to firefighters."""

import networkx as nx
import numpy as np
from scipy.optimize import linear_sum_assignment

from ffp.bounds.paths.routes import Routes
from ffp.bounds.paths.sharing import Loads, collectable
from ffp.bounds.position import AHEAD
from tests.support import instance_of


def best_assignment(load, latest, slack):
    comes_at = np.repeat(np.arange(len(slack)), np.diff(slack, prepend=0))
    gain = load[:, None] * (comes_at[None, :] <= latest[:, None])
    return gain[linear_sum_assignment(gain, maximize=True)].sum()


def test_walls_collect_what_the_best_assignment_does_even_if_one_step_has_most_vertices():
    rng, n, crowded = np.random.default_rng(0), 20, 0
    routes = Routes.of(instance_of(nx.path_graph(n), [0], 1))
    loads = Loads.of(routes)
    for _ in range(3000):
        width, size = rng.integers(1, AHEAD + 1), rng.integers(0, n + 1)
        loaded, load = rng.permutation(n)[:size], rng.integers(1, 1000, size)
        latest = rng.choice(width, size, p=rng.dirichlet(np.full(width, 0.3)))
        slack = rng.integers(0, 8, width).cumsum()
        routes.counts.width, routes.latest[loaded] = width, latest
        loads.counts.loaded, loads.loaded[:size], loads.load[loaded] = size, loaded, load
        assert collectable(routes, loads, slack) == best_assignment(load, latest, slack)
        crowded += (np.bincount(latest, minlength=width)[1:] + slack[:-1] > n + 1).any()
    assert crowded > 100
