"""What certificates cost, and whether they give faults away. Needs `ffp fetch`."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
import warnings
from collections import Counter
from pathlib import Path

import pandas as pd

import ffp
from benchmarks.measuring import ROOT
from ffp.certificates.checking import bound_proved_by
from ffp.methods.branch import BRANCH, prover_kernels
from ffp.support.warm_up import warm_up

# Proofs of a second or more, of each set and family.
PROOFS = (
    ("BBGRL/1000_ep0.0075_0_gilbert_3.in", 2),
    ("BBGRL/500_ep0.015_0_gilbert_4.in", 3),
    ("GBRL/500_r0.093_0_geom_8.gin", 4),
    ("GEN/150_ep0.075_degree_erdos_6.in", 7),
    ("GEN/125_ep0.15_degree_erdos_2.in", 6),
    ("GEN/200_ep5_degree_social_3.sin", 10),
)
# Each replaces one text in one file of a copy of ffp.
FAULTS = {
    "a heap that spills into the next row": (
        "bounds/paths/sharing.py",
        "(AHEAD, n + 1)",
        "(9 * AHEAD, n // 4)",
    ),
    "a lost subproblem": (
        "methods/branch/tasks.py",
        "(space.put_down())",
        "(_last(space.put_down()))",
    ),
    "an unsound dominance": (
        "methods/branch/search.py",
        "if keepable == 0:",
        "if keepable == 0 or least > 2:",
    ),
}
_LAST = "\n\ndef _last(whole):\n    return whole.halves()[1] if whole.divisible else whole\n"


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


def planted_faults() -> None:
    """branch with each of three faults planted in a copy of its source, on small published runs"""
    for name, (file, sound, faulty) in FAULTS.items():
        with tempfile.TemporaryDirectory() as folder:
            path = shutil.copytree(ROOT / "ffp", Path(folder, "ffp")) / file
            assert sound in path.read_text()
            path.write_text(path.read_text().replace(sound, faulty) + _LAST)
            program = "from benchmarks.certifying import tally_of_proofs; tally_of_proofs()"
            print(f"  {name}:", end=" ", flush=True)
            environment = os.environ | {"PYTHONPATH": f"{folder}:{ROOT}"}
            subprocess.run([sys.executable, "-c", program], cwd=folder, env=environment, check=True)


def tally_of_proofs() -> None:
    warnings.simplefilter("ignore")
    table = pd.read_csv(ROOT / "experiments/best-known.csv")
    table = table.drop_duplicates(["fingerprint", "firefighters"])
    rows, tally = table.query("proved and burned > 1 and saved + burned <= 100"), Counter()
    for row in rows.sample(600, random_state=0).itertuples():
        path = ROOT / "instances" / row.set / row.instance
        instance = ffp.read_instance(path, row.firefighters, edges=row.edges)
        warm_up(prover_kernels(None, ffp.Context(instance, 1, certifying=True)))
        context = ffp.Context(instance, 0.1, certifying=True)
        BRANCH.function(instance, ffp.Parameters(), context)
        try:
            bound_proved_by(instance, context.certificate)
            verdict = "accepted"
        except ffp.BadCertificate:
            verdict = "refused"
        tally[f"{'false' if context.bound < row.saved else 'true'} and {verdict}"] += 1
    print(", ".join(f"{count} bounds {kind}" for kind, count in sorted(tally.items())))
