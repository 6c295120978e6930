"""The best strategy on networks where the search does not converge."""

import statistics
from dataclasses import replace
from tempfile import TemporaryDirectory

import ffp
from benchmarks.measuring import ROOT
from ffp.planning.experiment import load_experiment
from ffp.planning.plan import make_plan
from ffp.report import figures
from ffp.report.cases import lined_up, methods_in
from ffp.report.style import rendered, styled
from ffp.runner.batch import run_plan

REAL, GEOMETRIC = ROOT.parent / "shared/graphs", ROOT / "instances/GBRL"
TUNED_ON = (
    (REAL / "PGPgiantcompo.graph", 20, 10),
    (REAL / "PGPgiantcompo.graph", 5, 10),
    (REAL / "power-US-Grid.mtx", 1, 10),
    (GEOMETRIC / "1000_r0.058_0_geom_6.gin", 1, 5),
    (GEOMETRIC / "1000_r0.065_0_geom_2.gin", 2, 5),
)
HELD_OUT = (
    (REAL / "wiki-Vote.txt", 20, 4),
    (REAL / "PGPgiantcompo.graph", 10, 4),
    (REAL / "USAir97.net", 5, 4),
    *((GEOMETRIC / f"1000_r0.065_0_geom_{number}.gin", 2, 4) for number in (7, 8, 9)),
    *((GEOMETRIC / f"1000_r0.058_0_geom_{number}.gin", 1, 4) for number in (7, 8)),
)


def _rows(cases: tuple, methods: list, seeds: str):
    with TemporaryDirectory() as folder:
        runs = []
        for path, firefighters, seconds in cases:
            keys = {"instances": str(path), "firefighters": firefighters, "time_limit": seconds}
            keys |= {"methods": methods, "seeds": seeds, "solver": "cpsat", "out": folder}
            plan = make_plan(
                *load_experiment(None, keys | {"fires": "degree" if path.parent == REAL else None})
            )
            runs += plan.runs
        return ffp.load_results(run_plan(replace(plan, runs=runs)))


def networks() -> None:
    """auto with five seeds on five cases with distant narrow places"""
    for (name, d), own in _rows(TUNED_ON, ["auto"], "0-4").groupby(["instance", "firefighters"]):
        saved = sorted(own["saved"].tolist())
        print(f"  {name}, D = {d}: median {statistics.median(saved):,}, of {saved}")


def searches() -> None:
    """the searches and their parts on eight other cases at 4 s, and a plot of value by time"""
    methods = [
        "anneal",
        {"method": "anneal", "name": "anneal, cuts", "params": {"cuts": True}},
        {
            "method": "anneal",
            "name": "anneal, cuts, relinking",
            "params": {"cuts": True, "relinking": True},
        },
        "tabu",
        "auto",
    ]
    rows = lined_up(_rows(HELD_OUT, methods, "0-1"))
    print(rows.pivot_table("saved", ["instance", "firefighters"], "variant").to_string())
    best = rows.groupby(["instance", "firefighters"])["saved"].transform("max")
    print((100 * rows["saved"] / best).groupby(rows["variant"]).mean().round(1).to_string())
    with styled():
        figure = figures.quality_against_time(rows, methods_in(rows))
        (ROOT / "outputs").mkdir(exist_ok=True)
        (ROOT / "outputs/value-time.png").write_bytes(rendered(figure, "png"))
