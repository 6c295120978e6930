"""Our proofs against another solver's, on the exported model."""

import json
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

import ffp
from benchmarks.measuring import ROOT
from ffp.mip.export import write_model
from ffp.planning.quantities import available_cores
from ffp.problem.bounds import proof_horizon
from ffp.published.values import GRAPH_AND_D

SAMPLE, SECONDS = 200, 5


def _instance(row: dict) -> ffp.Instance:
    path = ROOT / "instances" / row["set"] / row["instance"]
    return ffp.read_instance(path, row["firefighters"], edges=row["edges"])


def _confirm(row: dict) -> str:
    """The model's optimum at any horizon bounds the number saved, and meets it at the lemma's."""
    from ortools.linear_solver.python import model_builder

    instance, deadline = _instance(row), time.monotonic() + SECONDS
    enough = proof_horizon(instance, row["saved"])
    with TemporaryDirectory() as folder:
        path = Path(folder, "model.mps")
        for horizon in range(min(enough, len(json.loads(row["strategy"]))), enough + 1):
            if (left := deadline - time.monotonic()) <= 0:
                break
            write_model(instance, path, "mffm", horizon)
            model, solver = model_builder.Model(), model_builder.Solver("scip")
            model.import_from_mps_file(str(path))
            solver.set_time_limit_in_seconds(left)
            status = solver.solve(model)
            if status not in (status.OPTIMAL, status.FEASIBLE):
                break
            bound = int(solver.best_objective_bound + 1e-4)
            if bound < row["saved"] or (
                horizon == enough and solver.objective_value > row["saved"] + 0.5
            ):
                return "contradicted"
            if bound == row["saved"]:
                return "confirmed"
    return "unfinished"


def confirm() -> None:
    """SCIP for 5 s on each of 200 non-trivial proofs that were not published"""
    table = pd.read_csv(ROOT / "experiments/best-known.csv", dtype={"fingerprint": str})
    old = ffp.load_published(ROOT / "instances").dropna(subset="bound")[GRAPH_AND_D]
    table = (
        table[table["proved"]]
        .drop_duplicates(GRAPH_AND_D)
        .merge(old.drop_duplicates(), how="left", indicator=True)
    )
    rows = table.query("_merge == 'left_only' and burned > 1").sample(SAMPLE, random_state=0)
    with ProcessPoolExecutor(available_cores()) as pool:
        rows["answer"] = list(pool.map(_confirm, rows.to_dict("records")))
    print(f"  {rows['answer'].value_counts().to_dict()}")
    print(
        rows.query("answer == 'contradicted'")[["instance", "firefighters"]].to_string(header=False)
    )
