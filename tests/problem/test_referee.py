import networkx as nx
import pytest

import ffp
from tests.support import instance_of

# 0 burns first. 1 guards the chain 1-3-4, and 2 leads to 5.
FORK = instance_of([(0, 1), (0, 2), (1, 3), (3, 4), (2, 5)])


def test_counts_direct_and_indirect_saves():
    verdict = ffp.verify(FORK, [[1], [5]])
    assert (verdict.saved, verdict.burned, verdict.rounds) == (4, 2, 2)
    assert verdict.burned_in == [[0], [2], []]


def test_the_fire_goes_on_after_the_strategy_ends():
    verdict = ffp.verify(FORK, [[2]])
    assert (verdict.saved, verdict.strategy) == (2, [[2], [], []])


def test_rounds_after_the_fire_has_stopped_are_not_played():
    assert ffp.verify(FORK, [[1], [5], [4]]).strategy == [[1], [5]]


def test_an_isolated_fire_plays_no_round():
    verdict = ffp.verify(instance_of(nx.empty_graph(3)), [])
    assert (verdict.saved, verdict.rounds) == (2, 0)


@pytest.mark.parametrize(
    ("strategy", "cause"),
    [
        ([[1, 2]], "round 1 defends 2 vertices, but D is 1"),
        ([[0]], "round 1 defends '0', already burning"),
        ([[1], [2]], "round 2 defends '2', already burning"),
        ([[1], [1]], "round 2 defends '1', already"),
        ([[1], [5], [2]], "round 3 defends '2', already"),
        ([[9]], "'9' is not in the graph"),
        ([1], "a list of rounds"),
    ],
)
def test_an_illegal_strategy_is_refused_with_its_cause(strategy, cause):
    with pytest.raises(ffp.IllegalStrategy, match=cause):
        ffp.verify(FORK, strategy)
