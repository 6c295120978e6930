"""Replaying stored strategies, to see that they do what is claimed."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ffp.errors import IllegalStrategy, InputError
from ffp.problem.instance import Instance
from ffp.problem.referee import verify
from ffp.results.graphs import GRAPHS_FILE, read_graphs
from ffp.results.parts import read_runs, result_folder
from ffp.results.solution import Claim


@dataclass(frozen=True)
class Checked:
    name: str
    replayed: bool  # False for a run without a strategy
    fault: str | None


def fault_in(claim: Claim, instance: Instance) -> str | None:
    """What is wrong with the claim, if anything. A bound can be refuted here, but not confirmed."""
    if claim.strategy is None:
        claims_value = claim.saved is not None or claim.status in ("optimal", "feasible")
        return "it claims a result, but has no strategy" if claims_value else None
    try:
        verdict = verify(instance, claim.strategy)
    except IllegalStrategy as error:
        return f"the strategy is illegal: {error}"
    for name in ("saved", "burned", "rounds"):
        claimed, found = getattr(claim, name), getattr(verdict, name)
        if claimed is not None and claimed != found:
            return f"it claims {name} = {claimed}, but the replay gives {found}"
    if claim.bound is not None and claim.bound < verdict.saved:
        return f"its bound of {claim.bound} is below the {verdict.saved} that it saves"
    if claim.status == "optimal" and claim.bound not in (None, verdict.saved):
        return f"it is marked optimal, but saves {verdict.saved} against a bound of {claim.bound}"
    if claim.fingerprint not in (None, instance.fingerprint):
        return "it was found for another graph, or for other fires (the fingerprints differ)"
    return None


def check_folder(path: Path) -> Iterator[Checked]:
    folder = result_folder(path)
    columns = ["run_id", "set", "instance", "variant", *Claim.model_fields]
    rows, graphs = read_runs(folder, columns), read_graphs(folder)
    best: dict[tuple[str, int], int] = {}
    for row in rows.select(["fingerprint", "firefighters", "saved"]).to_pylist():
        key = (row["fingerprint"], row["firefighters"])
        best[key] = max(best.get(key, 0), row["saved"] or 0)
    for row in (row for batch in rows.to_batches(1000) for row in batch.to_pylist()):
        name = f"{row['set']}/{row['instance']}, D = {row['firefighters']}, {row['variant']}"
        if row["fingerprint"] not in graphs:
            cause = f"the graph of {name} is missing. Run the batch again to restore it."
            raise InputError.at(folder / GRAPHS_FILE, None, cause)
        instance = graphs[row["fingerprint"]].with_firefighters(row["firefighters"])
        fault = fault_in(Claim.model_construct(**row), instance)
        most = best[row["fingerprint"], row["firefighters"]]
        if fault is None and row["bound"] is not None and row["bound"] < most:
            fault = f"its bound of {row['bound']} is below the {most} that another run claims"
        yield Checked(f"{name} (run {row['run_id']})", row["strategy"] is not None, fault)
