"""Which of two solutions of one instance is the better to have."""

import math
from pathlib import Path
from typing import NamedTuple

from ffp.errors import InputError
from ffp.problem.instance import Instance
from ffp.problem.merit import merit_at_most
from ffp.problem.referee import verify
from ffp.results.check import fault_in, has_certain_verdict
from ffp.results.result import Result
from ffp.results.solution import read_solution


class Standing(NamedTuple):
    """More is better: first the strategy, then the bound, then the proof of that."""

    merit: float = -math.inf
    tightness: float = -math.inf  # minus the bound on merit
    has_certificate: bool = False


def standing_of(result: Result, instance: Instance, has_certificate: bool) -> Standing:
    if result.score is None:
        return Standing()
    merit = merit_at_most(instance, result.score)
    return Standing(merit, _tightness(result.score_bound, instance), has_certificate)


def standing_in(path: Path, instance: Instance) -> Standing:
    """The least of all, unless the file holds a true solution of this very instance."""
    try:
        stored = read_solution(path)
    except InputError:
        return Standing()
    claim = stored.claim
    finds_d = instance.objective.finds_firefighters
    has_same_d = finds_d or claim.firefighters in (None, instance.firefighters)
    if not has_certain_verdict(claim.trial, instance):  # luck gives no standing
        return Standing()
    if claim.strategy is None or not has_same_d or fault_in(claim, instance) is not None:
        return Standing()
    bound = claim.bound if claim.score_bound is None and instance.is_counting else claim.score_bound
    has_certificate = stored.certificate is not None and stored.certificate.is_file()
    merit = verify(instance, claim.strategy).merit
    return Standing(merit, _tightness(bound, instance), has_certificate)


def _tightness(score_bound: float | None, instance: Instance) -> float:
    return -math.inf if score_bound is None else -merit_at_most(instance, score_bound)
