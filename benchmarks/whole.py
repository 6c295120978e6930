"""The whole published benchmark. It resumes."""

from itertools import product
from pathlib import Path

import ffp
from benchmarks.measuring import CASE, ROOT, lead_over_published, tally
from benchmarks.release import both_versions, python_in
from ffp.published.catalogue import RAMOS
from ffp.published.values import GRAPH_AND_D, best_published


def whole() -> None:
    """auto on all 6,600 runs at n/200, with twins solved once; a quarter of an hour"""
    ours = ffp.load_results(ffp.run_experiment(ROOT / "experiments/best-known-1.toml"))
    print(
        f"  {(ours['status'] == 'optimal').sum():,} of {len(ours):,} distinct runs proved, in "
        f"{ours['seconds'].sum() / 3600:.2f} hours of runs"
    )
    published = ffp.load_published(ROOT / "instances")
    ramos = published[published["authors"] == RAMOS]
    names = ramos[[*CASE, "fingerprint"]].drop_duplicates()
    for name, values in (("the best published", published), (RAMOS, ramos)):
        rows = names.merge(ours[[*GRAPH_AND_D, "n", "burned"]]).merge(best_published(values))
        lead = lead_over_published(rows)
        print(f"  against {name}: {tally(lead)}")
    print(rows.loc[lead < 0, [*CASE, "burned", "published_burned"]].to_string(index=False))


def beside_0_3_0() -> None:
    """`whole` in turns with release 0.3.0, and then its small graphs with two more seeds"""
    _in_turns(
        ROOT / "experiments/best-known-1.toml",
        [("-D", firefighters) for firefighters in range(1, 11)],
    )
    _in_turns(ROOT / "benchmarks/small-graphs.toml", [("--seeds", seed) for seed in (1, 2)])


def _in_turns(experiment: Path, passes: list[tuple[str, int]]) -> None:
    """Each pass is a flag of `ffp run`, which this checkout and then the release are given."""
    published = ffp.load_published(ROOT / "instances")
    ramos = published[published["authors"] == RAMOS]
    cases = ramos[[*CASE, "fingerprint"]].drop_duplicates().merge(best_published(ramos))
    outs = {"this": experiment.stem, "released": f"{experiment.stem}-0.3.0"}
    with both_versions("8c54670") as folders:
        for flag, name in product(passes, outs):
            command = ("run", experiment, *flag)
            python_in(folders[name], "-m", "ffp", *command, "--out", ROOT / "outputs" / outs[name])
    for out in outs.values():
        for seed, ours in ffp.load_results(ROOT / "outputs" / out).groupby("seed"):
            lead = lead_over_published(cases.merge(ours[[*GRAPH_AND_D, "n", "burned"]]))
            proved = (ours["status"] == "optimal").sum()
            print(f"  {out}, seed {seed}: {tally(lead)}; {proved:,} proved", flush=True)
