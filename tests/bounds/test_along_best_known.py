"""No bound refutes a best known strategy at any position on its way.

Tiny graphs seldom make the look-ahead work hard. These positions are of the real benchmark.
"""

import json

import numpy as np
import pandas as pd
import pytest

import ffp
from ffp.bounds.paths.sharing import most_unreached
from ffp.bounds.paths.sheltering import refute
from ffp.bounds.paths_in_rounds import PathsInRounds
from ffp.bounds.position import AHEAD, take_back
from ffp.bounds.relaxation import Relaxation
from ffp.methods.branch.steps import BUILD, NEXT_ROUND, Tree, take_step
from tests.bounds.test_bounds import forgets_a_firefighter, most_kept, sound
from tests.support import ROOT, arrival_times

pytestmark = pytest.mark.filterwarnings("ignore::ffp.InputWarning")


def check_position(tree, time):
    position, ahead, now = tree.position, tree.ahead, int(tree.position.counts.now)
    assert most_kept(position, tree.wall_weights) >= (time[position.need > 0] > now + 1).sum()
    for width in range(1, AHEAD + 1):
        before, unreached = (
            (position.counts.walls, position.counts.trail),
            (time > now + width).sum(),
        )
        assert most_unreached(position, ahead.routes, ahead.loads, width, unreached, 3) >= unreached
        assert not refute(position, ahead, unreached, tree.work + 50_000)
        assert (time <= position.reached_by).all()
        take_back(position, *before)


def walk(fetched, fault):
    table = pd.read_csv(ROOT / "experiments/best-known.csv").query("burned > 1")
    for row in table.query("saved + burned <= 500").sample(60, random_state=0).itertuples():
        instance = ffp.read_instance(
            fetched / row.set / row.instance, row.firefighters, edges=row.edges
        )
        walls = {
            instance.graph.vertex(label) for each in json.loads(row.strategy) for label in each
        }
        times, tree = arrival_times(instance, walls), Tree.of(instance)
        time = np.array([times.get(vertex, 2**31) for vertex in range(instance.n)])
        for now in range(1, max(times.values()) + 1):
            for wall in sorted(wall for wall in walls if time[wall] == now):
                fault(tree)
                check_position(tree, time)
                take_step(tree, BUILD, wall)
            check_position(tree, time)
            assert Relaxation(PathsInRounds(tree.position, 6)).improve(5) >= row.saved
            assert take_step(tree, NEXT_ROUND, 0)


def test_no_bound_refutes_a_best_known_strategy(fetched):
    walk(fetched, sound)


def test_an_unsound_bound_does(fetched):
    with pytest.raises(AssertionError):
        walk(fetched, forgets_a_firefighter)
