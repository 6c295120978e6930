"""A flag is heeded or refused, and what a solution says holds."""

import json
from pathlib import Path

import networkx as nx
import pytest

import ffp
from tests.support import SAMPLES

GRID = SAMPLES / "grid_15.in"


def mean_burned(printed):
    (row,) = (each for each in json.loads(printed) if each["method"] != "nothing")
    return row["burned"]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("solve flat.asc --fire 5 --speed 10 --wind 240 --wind 270", "--wind is given 2 times"),
        ("solve loop.csv --fire f --seed 1 --seed=2", "--seed is given 2 times"),
        ("solve loop.csv --fire f --method grasp --set k=1 --set k=2", "k"),
        ("solve loop.csv --fire f --trial-seed 3", "--trial-seed"),
        ("solve loop.csv --fire f --fire-seed 3", "--fire-seed"),
        ("solve loop.csv --fire f --unburnable 98", "--unburnable"),
        ("solve loop.csv --fire f --edge open", "--edge"),
        ("solve loop.csv --fire f --unlisted-value 0", "--unlisted-value"),
        ("run loop.csv --fire f --trial-seed 3 --dry-run", "--trial-seed"),
        ("simulate loop.csv --fire f --chance 1e-9", "--infectious"),
    ],
)
def test_a_flag_that_would_not_be_heeded_is_refused(stops, command, cause):
    assert cause in stops(command)


def test_a_method_plays_its_best_where_the_goals_cannot_be_met(works):
    simulate = f"simulate {GRID} -D 2 --method auto --json"
    assert mean_burned(works(f"{simulate} --save 224")) == mean_burned(works(simulate)) == 18


def test_a_solution_is_simulated_with_its_own_firefighters(works):
    works(f"solve {GRID} -D 4 --out s.json")
    simulate = f"simulate {GRID} --method s.json --json"
    assert mean_burned(works(simulate)) == 1 < mean_burned(works(f"{simulate} -D 1"))


def test_chance_on_a_solution_with_a_speed_names_the_speed(works, stops):
    works("solve flat.asc --edge closed --fire 5 --speed 10 --round-length 1 --out s.json")
    assert "--speed" in stops("simulate flat.asc s.json --chance 0.5")


def test_a_huge_sweep_of_rules_is_refused_before_any_is_made(stops):
    nx.write_edgelist(nx.path_graph(3), "g.edges", data=False)
    sweeps = "".join(f"{key} = {list(range(1, 101))}\n" for key in ("margin", "until", "delay"))
    sweeps += f"round_length = {list(range(1, 101))}\n"
    Path("e.toml").write_text(f'instances = ["g.edges"]\nfires = "0"\n{sweeps}')
    assert "100,000,000" in stops("run e.toml --dry-run")


def test_a_point_off_the_map_lights_no_cell():
    with pytest.raises(ffp.InputError, match="off the map"):
        ffp.read_instance("flat.asc", fire_at=(0, 0))


def test_a_ray_that_is_too_slow_to_start_is_tried_again_and_then_named(cli, monkeypatch):
    starts = []

    def time_out(*arguments):
        starts.append(arguments)
        raise Exception("The current node timed out during startup.")

    monkeypatch.setattr("ffp.cluster.session._start", time_out)
    ran = cli("run", "loop.csv", "--fire", "f")
    assert (ran.status > 0, len(starts), "Ray did not start" in ran.err) == (True, 3, True)
