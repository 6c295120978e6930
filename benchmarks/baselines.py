"""The paper's methods, against their published values and against each other. All resume."""

import pandas as pd

import ffp
from benchmarks.measuring import CASE, ROOT, lead_over_published, tally
from benchmarks.paper_runs import PAPER, RUNS
from ffp.report.tables import overview


def matheuristic() -> None:
    """the runs of grasp in paper-runs.csv, against the paper's values"""
    _against_the_paper(pd.read_csv(RUNS).query("variant == 'grasp'"))


def assisted() -> None:
    """grasp with assisted=true on the paper's 88 runs at its limit of n/2; an hour of runs"""
    out = ROOT / "outputs/paper-assisted"
    batch = ffp.run_experiment(PAPER, methods="grasp", params={"assisted": True}, out=out)
    _against_the_paper(ffp.load_results(batch))


def _against_the_paper(ours: pd.DataFrame) -> None:
    published = ffp.load_published(ROOT / "instances").query("variant == 'matheuristic'")
    rows = ours.merge(
        published[[*CASE, "fingerprint", "burned"]].rename(columns={"burned": "published_burned"})
    )
    lead = lead_over_published(rows)
    print(
        f"  saves {rows['saved'].sum():,.0f} against the paper's {published['saved'].sum():,}: "
        f"{tally(lead)}, in {rows['seconds'].sum() / 3600:.2f} hours of runs"
    )
    print(rows.loc[lead != 0, [*CASE, "burned", "published_burned"]].to_string(index=False))


def side_by_side() -> None:
    """ffm, mffm, grasp and auto on the paper's 88 runs at n/100, with a report; ten minutes"""
    methods = ["ffm", "mffm", "grasp", "auto"]
    out = ROOT / "outputs/paper-short"
    batch = ffp.run_experiment(PAPER, methods=methods, time_limit="n/100", out=out)
    rows = ffp.load_results(batch)
    is_best = (rows["saved"] == rows.groupby(CASE)["saved"].transform("max")).fillna(False)
    table = overview(rows).set_index("method")
    table["best or tied"] = is_best.groupby(rows["variant"]).sum()
    table["most GB"] = (rows.groupby("variant")["peak_memory"].max() / 1e9).round(1)
    print(table.to_string())
    print(f"  no run passed its limit by over {(rows['seconds'] - rows['time_limit']).max():.2f} s")
    print(f"  the profiles are in {ffp.write_report(batch).page}")


def multi_fire() -> None:
    """whether grasp gains on the better of ffm and mffm as fires multiply"""
    experiment = ROOT / "experiments/multi-fire.toml"
    rows = ffp.load_results(ffp.run_experiment(experiment, out=ROOT / "outputs/multi-fire"))
    for name, own in rows.groupby("set"):
        saved = own.pivot(index=CASE, columns="variant", values="saved").fillna(0)
        means = ", ".join(f"{method} {mean:.1f}" for method, mean in saved.mean().items())
        print(f"  {name}: mean saved by {means}")
        for form in ("grasp", "grasp(assisted=True)"):
            lead = saved[form] - saved[["ffm", "mffm"]].max(axis=1)
            print(f"    {form} leads by {lead.mean():.1f}: {tally(lead)}")
