"""Games with time. Needs `ffp fetch wildfire` and `ffp fetch networks`. They resume in outputs/."""

from pathlib import Path
from tempfile import TemporaryDirectory

import networkx as nx
import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter

import ffp
from benchmarks.measuring import ROOT, tally
from benchmarks.networks import path_of
from benchmarks.speed import peak_of_family
from ffp.published.wildfire import published_values

_SPEEDS = ROOT / "benchmarks/speeds.csv"
_CERTAIN = {"spread": "edges", "wind_error": 0, "speed_error": 0}


def _rows(out: str, instances: list, **keys: object) -> pd.DataFrame:
    keys = {"methods": ["auto"], "solver": "cpsat"} | keys
    batch = ffp.run_experiment(instances=instances, out=ROOT / "outputs" / out, **keys)
    rows = ffp.load_results(batch)
    return rows[rows["run_id"].isin({run.run_id for run in batch.runs})]


def _against_published(folder: str, **keys: object) -> pd.DataFrame:
    rows = _rows("wildfire", [ROOT / "instances/wildfire" / folder], **keys)
    published = rows["fingerprint"].map(lambda key: published_values()[key].burned)
    return rows.assign(more=100 * (rows["burned"] / published - 1))


def wildfire_literature() -> None:
    """auto at 5 s with five seeds on the 16 wildfire instances from the literature"""
    rows = _against_published("literature", time_limit=5, seeds="0-4")
    print(f"  {tally(-rows['more'])}; the slowest took {rows['seconds_to_best'].max():.1f} s")


def wildfire() -> None:
    """auto at 10 s on the 39 larger ones. It was tuned on those with an even fingerprint"""
    rows = _against_published("thesis", time_limit=10)
    simple = _against_published("thesis", time_limit=10, methods=["greedy"])
    is_tuning = rows["fingerprint"].map(lambda key: int(key, 16) % 2 == 0)
    parts = {"tuning": rows[is_tuning], "others": rows[~is_tuning], "all": rows, "greedy": simple}
    for name, part in parts.items():
        more = part["more"]
        print(f"  {name}: {tally(-more)}; {more.mean():+.1f}%, and {more.max():+.1f}% at worst")


def wildfire_bounds() -> None:
    """the bounds of auto at 60 s on all 55. They were tuned on those with an even fingerprint"""
    rows = _against_published("", time_limit=60)
    known = rows["fingerprint"].map(published_values())
    best = pd.read_csv(ROOT / "experiments/wildfire-best.csv", index_col="fingerprint")["burned"]
    least = (rows["n"] - rows["bound"]).astype(float)
    rows = rows.assign(
        part=rows["set"] + rows["fingerprint"].map(lambda key: (", tuning", "")[int(key, 16) % 2]),
        reaches=least >= [each.bound for each in known],
        of_published=100 * least / [each.bound for each in known],
        of_best=100 * least / rows["fingerprint"].map(best),
        proved=rows["status"] == "optimal",
    )
    columns = {"reaches": ["size", "sum"], "of_published": ["mean", "min"], "of_best": "mean"}
    for key in ("part", "set"):
        print(rows.groupby(key).agg(columns | {"proved": "sum"}).round(1).to_string())


def _beside_long_runs(out: str, instances: list, seconds: float, longer: float) -> pd.DataFrame:
    """The saved: by the simple rules, by five seeds, and by the best of all runs."""
    short = _rows(out, instances, time_limit=seconds, seeds="0-4")
    long = _rows(out, instances, time_limit=longer, seeds=5)
    simple = _rows(out, instances, time_limit=seconds, methods=["greedy"])
    table = short.groupby("instance")["saved"].agg(worst="min", median="median")
    table["greedy"] = simple.set_index("instance")["saved"]
    table["best"] = pd.concat([short, long]).groupby("instance")["saved"].max()
    table["worst, %"] = (100 * table["worst"] / table["best"]).round(1)
    return table.assign(n=short.groupby("instance")["n"].first())


def landscapes() -> None:
    """auto at 10 s with five seeds on real forests with fuel and wind, and once at 120 s"""
    cases, entries = pd.read_csv(ROOT / "benchmarks/landscapes.csv"), []
    names = cases["raster"] + ", fire " + cases["fire"].astype(str)
    for name, case in zip(names, cases.itertuples(), strict=True):
        rules = {key: getattr(case, key) for key in ("wind", "ellipse", "round_length")}
        path, fire = path_of(case.raster), str(case.fire)
        instance = ffp.read_instance(
            path, fires=fire, edge="closed", speed=_SPEEDS, **rules | _CERTAIN
        )
        # D is the batch's, so it goes in as a constant budget.
        entries.append({"graph": instance, "name": name, "budget": case.firefighters})
    print(_beside_long_runs("landscapes", entries, 10, 120).to_string())


def weathers() -> None:
    """auto at 30 s for errors of 20° and 15%, at worst, and for the forecast with a margin"""
    errors, rows = {"wind_error": 20, "speed_error": 15}, []
    aims = {
        "forecast": {"wind_error": 0, "speed_error": 0, "margin": 15},
        "default": errors,
        "worst case": errors | {"worst_case": True},
    }
    cases = {}
    for case in pd.read_csv(ROOT / "benchmarks/weathers.csv").itertuples():
        rules = {key: getattr(case, key) for key in ("wind", "ellipse", "round_length")}
        cases[f"{case.raster}, {case.fire}"] = (
            ffp.read_instance(
                path_of(case.raster),
                fires=str(case.fire),
                edge="closed",
                speed=_SPEEDS,
                **rules | errors,
            ),
            case.firefighters,
        )
    for aim, rules in aims.items():
        entries = [
            {"graph": instance, "name": name, "budget": crews, **rules}
            for name, (instance, crews) in cases.items()
        ]
        limit = 10 if aim == "forecast" else 30
        for run in _rows("weathers", entries, time_limit=limit).itertuples():
            instance, crews = cases[run.instance]
            played = ffp.simulate(instance, run.strategy, crews, trials=100, trial_seed=1).iloc[0]
            rows.append({"case": run.instance, "aim": aim, **played[["burned", "held"]]})
    print(pd.DataFrame(rows).pivot(index="case", columns="aim").round(2).to_string())


def _made_up_grid(seed: int) -> dict:
    random = np.random.default_rng(seed)
    side, count = int(random.choice([25, 40, 60])), int(random.choice([3, 8, 25]))
    graph = nx.grid_2d_graph(side, side).to_directed()
    ground = np.exp(8 * gaussian_filter(random.normal(size=(side, side)), 4))
    for u, v in graph.edges:
        against_wind = 1.8 if v[0] < u[0] else 1
        graph.edges[u, v]["time"] = round(10 * ground[v] * against_wind * random.uniform(1, 2), 1)
    fire = (side // 3, side // 2)
    until = round(0.8 * max(nx.shortest_path_length(graph, fire, weight="time").values()))
    crews, share = int(side * random.choice([0.7, 1.2, 2.5])), random.choice([0.15, 0.3, 0.6, 1])
    times = np.sort(random.uniform(0.05, 0.6, count) * until).round()
    releases = [(time, -(-crews // count)) for time in times.tolist()]
    rules = {"times": "time", "until": until, "delay": round(share * until), "releases": releases}
    instance = ffp.Instance.from_networkx(graph, [fire], directed=True, **rules)
    return {"graph": instance, "name": f"{seed}: side {side}, {count} releases, delay {share}"}


def made_up_grids() -> None:
    """auto at 5 s with five seeds on 16 grids of other delays and releases, and once at 40 s"""
    print(_beside_long_runs("grids", list(map(_made_up_grid, range(16))), 5, 40).to_string())


def large_landscape() -> None:
    """the whole command on a raster of 1,000 by 1,000 with speeds and wind, at a limit of 30 s"""
    field = gaussian_filter(np.random.default_rng(0).normal(size=(1000, 1000)), 6)
    codes = np.array([101, 5, 1, 3, 2, 31])[
        np.digitize(field / field.std(), [-1.6, -1, 0, 0.5, 1.3])
    ]
    with TemporaryDirectory() as folder:
        raster, plan = Path(folder, "fuel.asc"), Path(folder, "plan.parquet")
        np.savetxt(raster, codes, "%d", header="ncols 1000\nnrows 1000\ncellsize 100", comments="")
        rules = ("--speed", _SPEEDS, "--wind", 250, "--ellipse", 2, "--round-length", 30, "-D", 3)
        for method in ("greedy", "auto"):
            row, seconds, peak = peak_of_family(
                *("solve", raster, "--fire-at", "30000,50000", *rules, "--method", method),
                *("--edge", "closed", "--time-limit", 30, "--out", plan, "--json"),
            )
            print(f"  {method} burns {row['burned']:,}, in {seconds:.0f} s and {peak:.2f} GB")
