"""Generators, writers and the choice of fires."""

from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ffp
from ffp.graphs.write import WRITTEN_FORMATS
from tests.support import SAMPLES, instance_of, small_instances

pytestmark = pytest.mark.filterwarnings("ignore::ffp.InputWarning")

LABEL = st.text("ab01 ,;\"'#%<&é=|", min_size=1, max_size=5).filter(
    lambda text: text == text.strip()
)


@pytest.mark.parametrize("format", WRITTEN_FORMATS)
@settings(max_examples=60)
@given(small_instances(), st.sampled_from(["g", "g.gz"]))
def test_what_is_written_reads_back_the_same(format, instance, name):
    ffp.write_instance(instance, name, format)
    fires = None if format == "benchmark" else instance.fires
    assert ffp.read_instance(name, fires=fires).fingerprint == instance.fingerprint


@pytest.mark.parametrize("format", [name for name in WRITTEN_FORMATS if name != "benchmark"])
@settings(max_examples=60)
@given(st.lists(st.tuples(LABEL, LABEL), min_size=1, max_size=6))
def test_awkward_labels_read_back_the_same(format, edges):
    instance = instance_of(edges, edges[0][0])
    ffp.write_instance(instance, "g", format)
    assert (
        ffp.read_instance("g", fires=edges[0][0], labels="exact").fingerprint
        == instance.fingerprint
    )


@pytest.mark.parametrize("model", ["erdos-renyi", "barabasi-albert", "geometric"])
def test_a_family_is_seeded_and_near_its_mean_degree(model):
    first, again, other = (ffp.generate(model, n=2000, degree=10, seed=s) for s in (1, 1, 2))
    assert first.fingerprint == again.fingerprint != other.fingerprint
    assert 2 * first.m / first.n == pytest.approx(10, rel=0.08)
    assert first.graph.degrees[first.fires[0]] == first.graph.degrees.max()


def test_grids_and_trees_are_what_they_say():
    grid = ffp.generate("grid", side=5)
    assert nx.is_isomorphic(grid.to_networkx(), nx.grid_2d_graph(5, 5))
    assert grid.fires == (12,)
    assert nx.is_tree(ffp.generate("tree", n=50).to_networkx())


@pytest.mark.parametrize(
    ("model", "settings", "cause"),
    [
        ("grid", {"n": 9}, "grid takes side"),
        ("tree", {}, "needs its size"),
        ("geometric", {"n": 9, "radius": 0.1, "degree": 3}, "not both"),
        ("erdos-renyi", {"n": 10**6, "p": 0.5}, "more than the limit"),
        ("barabasi-albert", {"n": 3, "attach": 3}, "n must be larger"),
        ("ring", {"n": 9}, "erdos-renyi"),
    ],
)
def test_a_bad_recipe_is_refused(model, settings, cause):
    with pytest.raises(ffp.InputError, match=cause):
        ffp.generate(model, **settings)


def fires_of(*choices, seed=0):
    Path("g.csv").write_text("hub,a\nhub,b\nhub,random\na,b\nb,c\nhub,d\n")
    instance = ffp.read_instance("g.csv", fires=choices, fire_seed=seed)
    return {instance.graph.name(fire) for fire in instance.fires}


def test_fires_by_label_degree_or_chance():
    assert fires_of("c", "degree") == {"c", "hub"}
    assert fires_of("degree:2") == {"hub", "b"}
    assert fires_of("random") == {"random"}  # a label wins over the rule
    assert len(fires_of("random:3")) == 3
    assert fires_of("random:3") == fires_of("random:3") != fires_of("random:3", seed=1)


def test_given_fires_replace_those_of_the_file():
    assert ffp.read_instance(SAMPLES / "grid_15.in", fires=3).fires == (3,)


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ((), "marks no fire.*--fire 'hub'"),
        (["Hob"], "Did you mean 'hub'"),
        (["random:9"], "1 and 6"),
    ],
)
def test_a_missing_fire_is_explained(choices, cause):
    with pytest.raises(ffp.InputError, match=f"g.csv: .*{cause}"):
        fires_of(*choices)
