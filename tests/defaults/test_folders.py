"""A result folder holds what it seems to."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import ffp
from tests.defaults.maps import write_asc
from tests.support import path_result, stored

pytestmark = pytest.mark.usefixtures("one_core_of_ray")
DEFEND = 'def defend(instance, *_):\n    return [[instance.graph.vertex("{}")]]\n'


def rows_in(folder):
    return pd.read_parquet(f"{folder}/runs")


def test_shards_of_different_plans_stop_and_what_none_ran_is_left(works, stops):
    works("run queue/before.toml --shard 1/2 --out s1")
    works("run queue/after.toml --shard 2/2 --out s2")
    assert "different plans" in stops("combine s1 s2 --out all")
    assert not Path("all").exists()
    works("combine s1 s2 --out all --partial")
    status = json.loads(works("status all --json"))
    assert (status["done"], status["left"]) == (6, 2)


def test_a_missing_shard_stops_and_one_that_finished_empty_does_not(works, stops, cli):
    for shard in (1, 2, 3):
        works(f"run loop.csv --fire f -D 1-2 --method greedy --shard {shard}/3 --out s{shard}")
    assert "--partial" in stops("combine s1 s3 --out all")
    ran = cli("combine", "s1", "s2", "s3", "--out", "all")
    assert (ran.status, ran.err, len(rows_in("all"))) == (0, "", 2)
    assert json.loads(works("status all s1 --json"))["done"] == 2


@pytest.mark.parametrize("change", [{"strategy": [["2"]], "saved": 2}, {"score": 2.5}])
def test_rows_of_one_run_that_differ_stop_and_stay_in_their_sources(works, stops, change):
    stored("a", [path_result()])
    stored("b", [path_result(**change)])
    assert "--keep first" in stops("combine a b --out both")
    for keep, source in (("first", "a"), ("last", "b")):
        works(f"combine a b --out {keep} --keep {keep}")
        assert rows_in(keep)["score"].equals(rows_in(source)["score"])
    assert rows_in("a")["score"][0] != rows_in("b")["score"][0]


def test_edited_code_is_run_again_and_the_old_rows_stay(works):
    batch = "run loop.csv --fire f --method own.py:defend --out o"
    for vertex, runs in (("b", 1), ("a", 1), ("a", 0), ("b", 0)):
        Path("own.py").write_text(DEFEND.format(vertex))
        assert ("1 done before" in works(batch)) == (runs == 0)
    assert sorted(rows_in("o")["saved"]) == [1, 3]
    assert works("report o").count("defend [code=") >= 2


@pytest.mark.parametrize(
    "other", [{"rows": [[1] * 4] * 6}, {"rows": [[1] * 6] * 4, "corner": (0, 5000)}]
)
def test_a_plan_is_never_laid_on_another_raster(works, stops, other):
    write_asc("map.asc", [[1] * 6] * 4)
    works("run map.asc --edge closed --fire 9 --method greedy --out o")
    plan = f"plan o {rows_in('o')['run_id'][0]} --out p.asc"
    write_asc("map.asc", **other)
    assert "not the run's raster" in stops(plan)
    write_asc("map.asc", [[1] * 6] * 4)
    assert "p.asc" in works(plan)


def test_no_graph_of_a_folder_is_skipped(works):
    def names():
        batch = ffp.run_experiment(instances="mixed", fires="f", dry_run=True)
        return sorted(run.instance.name for run in batch.runs)

    assert names() == ["one.csv", "two.json"]
    pd.DataFrame({"source": ["f"], "target": ["g"]}).to_parquet("mixed/three.parquet")
    works("solve mixed/one.csv --fire f --out mixed/solution.json")
    assert names() == ["one.csv", "three.parquet", "two.json"]


def test_files_of_one_name_get_two():
    paths = [Path(side, "Fire1/Forest.asc") for side in ("north", "south")]
    for path, source in zip(paths, ("flat.asc", "utm.asc"), strict=True):
        path.parent.mkdir(parents=True)
        shutil.copy(source, path)
    batch = ffp.run_experiment(instances=paths, fires="5", edge="closed", dry_run=True)
    assert {run.instance.set_name for run in batch.runs} == {"north/Fire1", "south/Fire1"}
