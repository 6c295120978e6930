"""What certificates cost. Needs `ffp fetch`."""

import json
import tempfile
import time
from pathlib import Path

import pandas as pd

import ffp
from benchmarks.measuring import ROOT

# Proofs of a second or more, of each set and family.
PROOFS = (
    ("BBGRL/1000_ep0.0075_0_gilbert_3.in", 2),
    ("BBGRL/500_ep0.015_0_gilbert_4.in", 3),
    ("GEN/150_ep0.075_degree_erdos_6.in", 7),
    ("GEN/125_ep0.2_degree_erdos_8.in", 8),
)


def _timed(function, *arguments, **keywords):
    began = time.monotonic()
    function(*arguments, **keywords)
    return time.monotonic() - began


def certificates() -> None:
    """long proofs by branch from the optimum: solving, solving with a certificate, and checking"""
    table = pd.read_csv(ROOT / "experiments/best-known.csv")
    strategies = table.set_index([table["set"] + "/" + table["instance"], "firefighters"])[
        "strategy"
    ]
    ffp.solve(ffp.generate("grid", 2, side=5), method="branch", certify=True)  # compiles
    rows = {}
    for name, firefighters in PROOFS:
        instance = ffp.read_instance(ROOT / "instances" / name, firefighters, edges="declared")
        start = json.loads(strategies[name, firefighters])
        keys = {"method": "branch", "start": start, "time_limit": 600}
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "proof")
            rows[name, firefighters] = {
                "solving": _timed(ffp.solve, instance, **keys),
                "writing": _timed(ffp.solve, instance, **keys, certificate=path),
                "checking": _timed(ffp.verify_certificate, instance, path),
                "MB": path.stat().st_size / 1e6,
            }
    seconds = pd.DataFrame(rows).T
    print(seconds.round(1).to_string())
    for step in ("writing", "checking"):
        total, each = (
            seconds[step].sum() / seconds["solving"].sum(),
            seconds[step] / seconds["solving"],
        )
        print(f"  {step}: {total:.2f} times as long as solving, and {each.max():.2f} at most")
