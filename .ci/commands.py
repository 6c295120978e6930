"""Runs every command of an installed ffp in a fresh process, with each library that it needs.

Unlike in the tests, the plain game's kernels are compiled as users get them: without checks of
their indices. For time and chance it shares the tests' kernels, which take long to compile.
The argument is the checkout, which has the sample files.
"""

import gzip
import json
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio
import rasterio
from PIL import Image

CHECKOUT = Path(sys.argv[1])
BENCHMARK = CHECKOUT.parent / "shared" / "benchmark"
used = set()


def ffp(line, status=0, shares_kernels=False):
    command = [str(Path(sys.executable).with_name("ffp")), *shlex.split(line)]
    settings = {name: value for name, value in os.environ.items() if name != "NUMBA_BOUNDSCHECK"}
    if shares_kernels:
        settings["NUMBA_BOUNDSCHECK"] = "1"
    ran = subprocess.run(command, capture_output=True, text=True, env=settings)
    assert ran.returncode == status and "Traceback" not in ran.stderr, (line, ran.stderr)
    used.add(command[1])
    return ran.stdout


def burned_in(path):
    """With the fires."""
    if path.endswith((".tif", ".asc")):
        with rasterio.open(path) as file:
            return np.isin(file.read(1), [1, 2]).sum()
    if path.endswith((".geojson", ".gpkg")):
        rows = pyogrio.read_arrow(path, read_geometry=False)[1].to_pandas()
    else:
        rows = (pd.read_csv if path.endswith(".csv") else pd.read_parquet)(path)
    cells = rows.reindex(columns=["cells"])["cells"].fillna(1)  # GeoJSON has one area
    return cells[rows["state"].isin(["fire", "burned"])].sum()


def one_graph():
    """Two firefighters hold the fire in a grid to 18 vertices, and no fewer."""
    ffp("generate grid --side 15 --out grid.in")
    assert json.loads(ffp("info grid.in --json"))["n"] == 225
    said = ffp("solve grid.in -D 2 --time-limit 60 --out grid.json --certificate grid.cert.gz")
    assert "burned 18 (optimal)" in said
    assert gzip.decompress(Path("grid.cert.gz").read_bytes()).startswith(b"firefighter-cert")
    assert "saves more than 207" in ffp("verify grid.in grid.json")
    for name in ("model.lp", "model.mps"):
        ffp(f"model grid.in -D 2 --horizon 2 --out {name}")
        assert "b_111_1" in Path(name).read_text()
    assert "kept the contract" in ffp("check greedy")


def plans_and_pictures():
    raster = shutil.copy(CHECKOUT / "examples/landscape/fuel.asc", ".")
    plans = [f"plan.{kind}" for kind in ("parquet", "csv", "geojson", "gpkg", "tif", "asc")]
    outs = " ".join(f"--out {name}" for name in [*plans, "best.json"])
    land = "--crs EPSG:32610 --unburnable none --edge closed --fire degree"
    best = json.loads(ffp(f"solve {raster} {land} -D 2 --time-limit 1 --json {outs}"))
    for path in plans:
        assert burned_in(path) == best["burned"], path
    for kind in ("gif", "html"):
        ffp(f"draw {raster} best.json --out map.{kind}")
    assert Image.open("map.gif").n_frames > 1
    assert 'type="range"' in Path("map.html").read_text()


def a_fire_that_takes_time():
    speeds = shutil.copy(CHECKOUT / "examples/landscape/speeds.csv", ".")
    rules = f"--edge closed --speed {speeds} --wind 270 --ellipse 2 --round-length 20 --margin 5"
    outs = "--out timed.json --out timed.csv"
    ffp(f"solve fuel.asc --fire degree {rules} --time-limit 1 {outs}", shares_kernels=True)
    assert pd.read_csv("timed.csv")["slack"].min() >= 5
    assert ffp("verify fuel.asc timed.json", shares_kernels=True).startswith("OK")


def a_spread_by_chance():
    rules = "grid.in -D 2 --chance 0.2 --infectious 2 --trials 20"
    assert "estimate: " in ffp(f"solve {rules} --out today.json", shares_kernels=True)
    outs = "--out chances.csv --out chances.png"
    rows = json.loads(ffp(f"simulate {rules} --method auto --json {outs}", shares_kernels=True))
    assert abs(pd.read_csv("chances.csv")["burn_chance"].sum() - rows[1]["burned"]) < 1e-6
    assert Image.open("chances.png").width > 400


def a_batch():
    Path("batch.toml").write_text(
        'instances = [{ generate = "geometric", n = 40, seeds = "0-1" }]\n'
        'methods = ["auto", "greedy", "mffm"]\ntime_limit = 1\n'
    )
    assert "6 left" in ffp("run batch.toml --dry-run")
    ffp("run batch.toml")
    assert " verified, 0 wrong" in ffp("verify outputs/batch")
    ffp("report outputs/batch")
    made = {path.suffix for path in Path("outputs/batch/report").rglob("*")}
    assert made >= {".html", ".csv", ".tex", ".pdf", ".png"}
    ffp("export outputs/batch --out tidy.csv")
    assert len(pd.read_csv("tidy.csv")) == 6
    run_id = pd.read_csv("tidy.csv", dtype=str).query("method == 'auto'")["run_id"].iloc[0]
    ffp("combine outputs/batch --method auto --out chosen")
    assert "2 done, 0 failed" in ffp("status chosen")
    ffp(f"plan chosen {run_id} --out row.csv")
    assert len(pd.read_csv("row.csv")) == 40
    assert "2 left" in ffp("run chosen/manifest.json --out again --dry-run")
    paper = ffp("export outputs/batch --layout paper --method auto")
    assert paper.startswith("set,n,result,instance,D,runtime")


def a_tuning_of_a_program():
    Path("tune.toml").write_text(
        'instances = [{ generate = "tree", n = 9, seeds = "0-3", fires = 0 }]\n'
        "methods = [{ command = \"sh -c 'echo [[{v}]]' {graph}\", params = { v = [1, 2] } }]\n"
    )
    assert "Of 2 settings" in ffp("tune tune.toml --runs 8")


def the_benchmark():
    if not BENCHMARK.is_dir():
        ffp("fetch --from absent", status=2)
        ffp("merge outputs/batch", status=2)
        return
    assert "660 graphs" in ffp(f"fetch --from {shlex.quote(str(BENCHMARK))}")
    assert "0 new rows" in ffp("merge outputs/batch --table table.csv")
    table = shlex.quote(str(CHECKOUT / "experiments/best-known.csv"))
    assert len(ffp(f"export {table} --layout records").splitlines()) > 600


for part in (
    one_graph,
    plans_and_pictures,
    a_fire_that_takes_time,
    a_spread_by_chance,
    a_batch,
    a_tuning_of_a_program,
    the_benchmark,
):
    part()
listed = ffp("--help").partition("Commands:\n")[2].splitlines()
assert (unused := {line.split()[0] for line in listed} - used) == set() and listed, unused
print(f"The wheel installs, and all its {len(listed)} commands work.")
