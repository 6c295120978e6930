"""A run that belongs to no batch."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ffp.errors import InputError
from ffp.framework.registry import load_method
from ffp.mip.solvers import checked_solver, choose_solver
from ffp.planning.checks import check_run
from ffp.planning.quantities import TimeLimit, whole_number
from ffp.planning.run import Run
from ffp.planning.stored_plan import reference_to
from ffp.planning.trials import check_start
from ffp.planning.variant import Variant, parameters_json
from ffp.problem.instance import Instance, bare
from ffp.problem.referee import verify
from ffp.problem.rule_options import TrialOptions
from ffp.problem.strategy import LabelledStrategy
from ffp.support.overwriting import check_writable


def plan_run(
    instance: Instance,
    method: Any,
    time_limit: float | str,
    seed: int,
    cores: int,
    solver: str,
    params: Mapping[str, Any] | None,
    start: LabelledStrategy | None,
    certificate: Path | None = None,
    certify: bool = False,
    trials: TrialOptions | None = None,
) -> Run:
    if start is not None:
        check_start(instance)
    if trials is not None and trials.flag and not instance.draws_scenarios:
        raise InputError(
            f"{trials.flag} needs --chance here. For random fires, use `ffp simulate`."
        )
    is_unknown = instance.rules.chance and instance.drawn and not instance.rules.in_advance
    if trials is not None and is_unknown:
        raise InputError(
            "with --fire random, whom to defend now would be advice for one drawn start. For whom "
            "to defend before it is known, pass --in-advance N. For how a method fares over all "
            "starts, use `ffp simulate`."
        )
    reference = reference_to(method)
    loaded = load_method(reference)
    checked_solver(solver)
    variant = Variant(
        reference.name,
        reference,
        parameters_json(loaded, reference, reference.name, params or {}),
        choose_solver(solver) if loaded.uses_solver else None,
    )
    run = Run(
        bare(instance),
        variant,
        whole_number(seed, 0, "the seed"),
        TimeLimit.parse(time_limit).seconds(instance.n),
        whole_number(cores, 1, "the number of cores"),
        start=None if start is None else verify(instance, start).strategy,
        certify=certify,
        certificate=certificate and certificate.absolute(),
        trials=trials or TrialOptions(),
    )
    check_run(run, loaded)
    if certificate is not None:
        check_writable(certificate, instance.provenance.files)
    return run
