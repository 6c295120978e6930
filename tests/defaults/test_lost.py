"""No file is lost, and none leaks."""

import shutil
from pathlib import Path

import pandas as pd
import pyogrio
import pytest

from tests.runner.test_study import contents

pytestmark = pytest.mark.usefixtures("one_core_of_ray")
IDLE = """
import pathlib
pathlib.Path({mark!r}).touch()

def idle(instance, parameters, context):
    return []
"""


def first_id(folder):
    return pd.read_parquet(f"{folder}/runs")["run_id"][0]


def test_a_geopackage_keeps_its_other_layers_and_has_one_plan(works):
    before = {name: pyogrio.raw.read("project.gpkg", name)[2] for name in ("roads", "houses")}
    for fire in (13, 12):
        works(f"solve utm.asc --crs EPSG:32610 --fire {fire} -D 8 --out project.gpkg")
    assert sorted(pyogrio.list_layers("project.gpkg")[:, 0]) == ["houses", "plan", "roads"]
    assert pyogrio.read_info("project.gpkg", "plan")["features"] == 25
    for name, shapes in before.items():
        assert pyogrio.raw.read("project.gpkg", name)[2].tolist() == shapes.tolist()


def test_a_layer_that_is_called_plan_but_is_none_stays(stops):
    meta, _, shapes, fields = pyogrio.raw.read("project.gpkg", "roads")
    keys = {"geometry_type": meta["geometry_type"], "crs": meta["crs"], "layer": "plan"}
    pyogrio.raw.write("town.gpkg", shapes, fields, meta["fields"], **keys)
    solve = "solve utm.asc --crs EPSG:32610 --fire 13 -D 8"
    assert "is none of ffp's" in stops(f"{solve} --out town.gpkg")


@pytest.mark.parametrize(
    ("batch", "files"),
    [
        ("plain9.asc --fire 41 -D 8", ["plain9.asc"]),
        ("link.csv --nodes node.csv --fire 1", ["link.csv", "node.csv"]),
        ("path.csv --fire f --values values_short.csv --unlisted-value 0", ["values_short.csv"]),
    ],
)
def test_nothing_that_a_batch_read_is_written_over_from_its_folder(works, stops, batch, files):
    works(f"run {batch} --method greedy --out o")
    for name in files:
        before = Path(name).read_bytes()
        assert "this is the input" in stops(f"plan o {first_id('o')} --out {name}")
        assert stops(f"export o --out {name}")
        assert Path(name).read_bytes() == before


def test_a_report_deletes_and_replaces_only_what_a_report_wrote(works, stops):
    works("run loop.csv --fire f --method greedy --method nothing --out o")
    Path("paper/figures").mkdir(parents=True)
    Path("paper/figures/sigma.pdf").write_text("mine")
    works("report o --out paper")
    works("report o --out paper --method greedy")
    assert Path("paper/figures/sigma.pdf").read_text() == "mine"
    Path("paper/tables/overview.tex").write_text("edited")
    before = contents("paper")
    assert "overview.tex: ffp did not write this file" in stops("report o --out paper")
    assert contents("paper") == before


def test_stored_code_runs_only_if_it_is_trusted(works, stops, tmp_path):
    mark = tmp_path / "was_imported"
    Path("mine.py").write_text(IDLE.format(mark=str(mark)))
    works("run mine.toml --out o")
    mark.unlink()
    works("run o/manifest.json --out same --dry-run")
    assert not mark.exists()
    assert "1 run in" in works("run o/manifest.json --out same")
    mark.unlink(missing_ok=True)
    shutil.move("mine.py", "o")  # whoever made the folder can put a file into it
    works("run o/manifest.json --out again --dry-run")
    assert "--trust-code" in stops("run o/manifest.json --out again")
    Path("mine.py").write_text("def idle(*_):\n    return []\n")
    assert "--trust-code" in stops("run o/manifest.json --out again")
    assert not mark.exists()
    assert "1 run in" in works("run o/manifest.json --out again --trust-code")
    assert mark.exists()


@pytest.mark.parametrize("linked", ["logs/{}.log", "logs", "certificates/{}.cert.gz"])
def test_no_link_is_followed_out_of_a_folder(works, cli, linked):
    works("run loop.csv --fire f --method greedy --out o")
    Path("private").mkdir()
    secret = Path("private", f"{first_id('o')}.log").absolute()
    secret.write_text("my secret")
    link = Path("o", linked.format(first_id("o")))
    shutil.rmtree(link, ignore_errors=True)
    link.parent.mkdir(exist_ok=True)
    link.unlink(missing_ok=True)
    link.symlink_to(secret if link.suffix else secret.parent)
    ran = cli("combine", "o", "--out", "new")
    assert "a link out of its folder" in ran.err
    assert not any(b"my secret" in data for data in contents("new").values())
