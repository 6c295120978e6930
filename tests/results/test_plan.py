"""The plan says what the referee does, in the user's own labels and coordinates."""

import json
from dataclasses import replace
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import ffp
from tests.rules.games import random_game


def test_a_plan_replays_under_all_rules():
    planned = 0
    for game in map(random_game, range(300)):
        result = ffp.solve(game.instance(), method="greedy")
        if result.strategy is None:
            continue
        plan, planned = result.plan(), planned + 1
        defended = plan[plan["state"] == "defended"]
        rounds = [
            list(defended["vertex"][defended["round"] == t + 1]) for t in range(result.rounds)
        ]
        verdict = ffp.verify(game.instance(), rounds)
        assert (verdict.score, verdict.shortfall) == (result.score, 0)
        burning = nx.multi_source_dijkstra_path_length(
            nx.restricted_view(game.graph, set(defended["vertex"]), []), set(game.fires)
        )
        lost = plan[plan["state"].isin(["fire", "burned"])]
        assert dict(zip(lost["vertex"], lost["round"], strict=True)) == burning
        assert set(plan["vertex"][plan["state"] == "fire"]) == set(game.fires)
        assert plan["round"].isna().tolist() == (plan["state"] == "saved").tolist()
        assert sorted(plan["vertex"]) == sorted(game.graph)
    assert planned > 150


@pytest.fixture
def people():
    Path("g.csv").write_text("source,target\n007,=A1\n007,Bo\n=A1,Cy\n")
    rows = ["id;state;zip;lon;lat;risk", "007;NY;01234;-7,5;40;1", "=A1;NY;10001;-7;41;5"]
    Path("n.csv").write_text("\n".join([*rows, "Bo;;;;;2", "Cy;VT;05001;-6;42;3", "Di;;;0;0;4"]))
    return ("g.csv", "--nodes", "n.csv", "--fire", "007", "--values", "risk", "--method", "greedy")


def test_each_extension_gives_its_form_of_the_same_plan(cli, people):
    outs = [f"--out={name}" for name in ("p.csv", "p.parquet", "p.geojson", "s.json")]
    ran = cli("solve", *people, *outs)
    assert "doing nothing would save 4 of the total value of 15, and 1 of the 5" in ran.out
    assert Path("p.csv").read_text().splitlines() == [
        "vertex,state,round,value,lon,lat,state_attribute,zip,risk",
        "007,fire,0,1.0,-7.5,40,NY,01234,1",
        "'=A1,defended,1,5.0,-7.0,41,NY,10001,5",
        "Bo,burned,1,2.0,,,,,2",
        "Cy,saved,,3.0,-6.0,42,VT,05001,3",
        "Di,saved,,4.0,0.0,0,,,4",
    ]
    assert pd.read_parquet("p.parquet")["vertex"].tolist() == ["007", "=A1", "Bo", "Cy", "Di"]
    first, _, unplaced, *_ = json.loads(Path("p.geojson").read_text())["features"]
    assert (first["geometry"]["coordinates"], unplaced["geometry"]) == ([-7.5, 40], None)
    assert cli("plan", "g.csv", "s.json", "--out", "again.csv").status == 0
    assert Path("again.csv").read_text() == Path("p.csv").read_text()


def test_a_plan_never_overwrites_an_input_nor_goes_on_a_map_without_coordinates(cli, people):
    assert "would be lost" in cli("solve", *people, "--out", "n.csv").err
    assert "needs coordinates" in cli("solve", "g.csv", "--fire", "Bo", "--out", "p.geojson").err


def test_a_raster_s_plan_has_its_cells_middles():
    Path("r.asc").write_text("ncols 3\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 2\n7 8 9\n")
    result = ffp.solve(ffp.read_instance("r.asc", fires=3, unburnable="none", edge="closed"))
    assert result.plan().to_csv(index=False).split() == [
        *("vertex,state,round,x,y,code", "3,fire,0,5,1,9", "2,defended,1,3,1,8", "1,saved,,1,1,7")
    ]
    with pytest.raises(ffp.InputError, match="needs the instance"):
        replace(result).plan()
