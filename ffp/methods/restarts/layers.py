"""Starting sets that are read off the distances from the fire."""

from dataclasses import replace

import numpy as np

from ffp.methods.restarts.styles import log_uniform
from ffp.problem.instance import Instance
from ffp.support.compiled import Array


def ring_around(distances: Array, most_burned: int, random: np.random.Generator) -> Array:
    """A whole layer of the graph that encloses no more than `most_burned`, usually a near one."""
    enclosed = np.cumsum(np.bincount(distances[distances < len(distances)]))[:-1]
    layers = max(1, int(np.searchsorted(enclosed, most_burned, side="right")))
    return np.flatnonzero(distances == int(log_uniform(1, layers + 1, random))).astype(np.uint32)


def cut_across(instance: Instance, random: np.random.Generator) -> Array:
    """The vertices that are nearer to a random landmark than to the fire by a random margin.

    The margin changes by two at most along an edge, so two values of it part the graph.
    """
    distances = instance.distances
    farthest = int(distances[distances < instance.n].max())
    away = min(farthest, int(log_uniform(max(1, farthest / 8), farthest + 1, random)))
    landmark = random.choice(np.flatnonzero(distances == away))
    margin = replace(instance, fires=(landmark,)).distances - distances
    level = random.integers(-away, max(1, away))
    across = (margin >= level) & (margin <= level + 1)
    return np.flatnonzero(across & (distances > 0) & (distances < instance.n)).astype(np.uint32)
