"""The whole published benchmark. It resumes."""

import ffp
from benchmarks.measuring import CASE, ROOT, lead_over_published, tally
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
