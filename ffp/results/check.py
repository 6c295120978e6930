"""Replaying stored strategies, to see that they do what is claimed."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ffp.certificates.checking import verify_certificate
from ffp.errors import BadCertificate, IllegalStrategy, InputError
from ffp.problem.instance import Instance
from ffp.problem.merit import merit_at_most
from ffp.problem.objectives import SAVED, finds_firefighters, objective_named
from ffp.problem.referee import Verdict, check_defences, verify
from ffp.problem.strategy import from_labels
from ffp.results.certificates import certificate_path
from ffp.results.graphs import GRAPHS_FILE, read_graphs
from ffp.results.parts import read_runs, result_folder
from ffp.results.solution import StoredResult


@dataclass(frozen=True)
class Verification:
    name: str
    replayed: bool  # False for a run without a strategy
    fault: str | None


def has_certain_verdict(trial: int | None, instance: Instance) -> bool:
    return not instance.is_uncertain if trial is None else not instance.draws_scenarios


def replayed(claim: StoredResult, instance: Instance) -> Verdict | None:
    """None for the first round of a policy, which is only checked. Raises IllegalStrategy."""
    if not instance.is_uncertain or claim.trial is not None:
        return verify(instance, claim.strategy or [], claim.trial, claim.trial_seed or 0)
    first = instance.rules.first_round
    touched = instance.flags(instance.fires if first else ())
    for number, defended in enumerate(from_labels(instance, claim.strategy or []), first):
        check_defences(instance, list(defended), number, touched)
    return None


def fault_in(claim: StoredResult, instance: Instance) -> str | None:
    """What is wrong with the claim, if anything. A bound can be refuted here, but not confirmed."""
    if claim.strategy is None:
        if claim.status == "infeasible" and not instance.rules.has_goals:
            return "it is marked infeasible, but has no goal to miss"
        claims_value = claim.saved is not None or claim.status in ("optimal", "feasible")
        return "it claims a result, but has no strategy" if claims_value else None
    is_certain = has_certain_verdict(claim.trial, instance)
    if not is_certain and (fault := _fault_with_luck(claim, instance)):
        return fault
    try:
        if (verdict := replayed(claim, instance)) is None:
            return _fault_in_fingerprint(claim, instance)
    except IllegalStrategy as error:
        return f"the strategy is illegal: {error}"
    for name in ("saved", "burned", "rounds"):
        claimed, found = getattr(claim, name), getattr(verdict, name)
        if claimed is not None and claimed != found:
            return f"it claims {name} = {claimed}, but the replay gives {found}"
    if claim.bound is not None and claim.bound < verdict.saved:
        return f"its bound of {claim.bound} is below the {verdict.saved} that it saves"
    if verdict.shortfall and is_certain:
        return f"it misses its goals by {verdict.shortfall} vertices"
    if fault := _fault_in_score(claim, instance, verdict):
        return fault
    return _fault_in_fingerprint(claim, instance)


def _fault_with_luck(claim: StoredResult, instance: Instance) -> str | None:
    if claim.status == "optimal" or claim.bound is not None or claim.score_bound is not None:
        return "it claims a proof, which no trial can give"
    counts = claim.saved is not None or claim.burned is not None
    rounds = 1 + (instance.rules.seen_after or 0)
    if claim.trial is None and (counts or len(claim.strategy or ()) > rounds):
        return "it claims more than a first round, but names no trial"
    return None


def _fault_in_fingerprint(claim: StoredResult, instance: Instance) -> str | None:
    if claim.fingerprint not in (None, instance.fingerprint):
        return "it was found for another graph, or for other fires (the fingerprints differ)"
    return None


def _fault_in_score(claim: StoredResult, instance: Instance, verdict: Verdict) -> str | None:
    score, bound = verdict.score, _score_bound(claim, instance)
    if claim.status == "infeasible":
        return "it is marked infeasible, but its strategy meets the goals"
    found_d = claim.firefighters if instance.objective.finds_firefighters else None
    for claimed in (claim.score, found_d):
        if claimed not in (None, score):
            return f"it claims a score of {claimed:.15g}, but the replay gives {score}"
    if bound is not None and merit_at_most(instance, bound) < verdict.merit:
        return f"its bound of {bound:.15g} rules out the {score} that it scores"
    if claim.status == "optimal" and bound not in (None, score):
        return f"it is marked optimal, but scores {score} against a bound of {bound:.15g}"
    return None


def _score_bound(claim: StoredResult, instance: Instance) -> float | None:
    by_count = instance.objective is SAVED and claim.bound is not None
    return claim.bound if by_count else claim.score_bound


def fault_in_certificate(claim: StoredResult, instance: Instance, path: Path) -> str | None:
    if claim.bound is None:
        return "it states no bound for a certificate to prove"
    try:
        bound = verify_certificate(instance, path)
    except BadCertificate as error:
        return f"its certificate is refused: {error}"
    if bound > claim.bound:
        return f"{path} proves a bound of {bound}, and not its bound of {claim.bound}"
    return None


def check_folder(path: Path) -> Iterator[Verification]:
    folder = result_folder(path)
    columns = ["run_id", "set", "instance", "variant", "objective", *StoredResult.model_fields]
    rows, graphs = read_runs(folder, columns), read_graphs(folder)
    # For each problem, the most saved and the best score that are claimed.
    keys = ["fingerprint", "firefighters", "objective", "saved", "score", "trial"]
    claimed: dict[object, list[float]] = {}
    for row in rows.select(keys).to_pylist():
        graph = graphs.get(row["fingerprint"])
        if row["saved"] is not None and graph and has_certain_verdict(row["trial"], graph):
            merit = _signed(row, row["score"] or 0)
            best = claimed.setdefault(_problem(row), [row["saved"], merit])
            best[:] = max(best[0], row["saved"]), max(best[1], merit)
    for row in (row for batch in rows.to_batches(1000) for row in batch.to_pylist()):
        name = f"{row['set']}/{row['instance']}, D = {row['firefighters']}, {row['variant']}"
        name += "" if row["trial"] is None else f", trial {row['trial']}"
        if row["fingerprint"] not in graphs:
            cause = f"the graph of {name} is missing. Run the batch again to restore it."
            raise InputError.at(folder / GRAPHS_FILE, None, cause)
        instance = graphs[row["fingerprint"]].with_firefighters(row["firefighters"] or 1)
        fault = fault_in(StoredResult.model_construct(**row), instance)
        if fault is None and _problem(row) in claimed:
            fault = _refuted(row, *claimed[_problem(row)])
        if fault is None and (kept := certificate_path(folder, row["run_id"])).exists():
            fault = fault_in_certificate(StoredResult.model_construct(**row), instance, kept)
        yield Verification(f"{name} (run {row['run_id']})", row["strategy"] is not None, fault)


def _problem(row: dict[str, Any]) -> object:
    return row["fingerprint"], finds_firefighters(row["objective"]) or row["firefighters"]


def _signed(row: dict[str, Any], score: float) -> float:
    return objective_named(row["objective"]).sense * score


def _refuted(row: dict[str, Any], saved: float, merit: float) -> str | None:
    """By the best that any run of the same problem claims."""
    if row["status"] == "infeasible":
        return "it is marked infeasible, but another run claims a solution"
    if row["bound"] is not None and row["bound"] < saved:
        return f"its bound of {row['bound']} is below the {saved} that another run claims"
    if row["score_bound"] is not None and _signed(row, row["score_bound"]) < merit:
        bound, other = row["score_bound"], abs(merit)
        return f"its bound of {bound:.15g} rules out the {other:.15g} that another run claims"
    return None
