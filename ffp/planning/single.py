"""A run that belongs to no batch."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ffp.framework.registry import in_place, load_method, refer_to
from ffp.mip.solvers import checked_solver, choose_solver
from ffp.planning.quantities import TimeLimit, whole_number
from ffp.planning.run import Run, Variant, parameters_json
from ffp.problem.instance import Instance, bare
from ffp.problem.referee import verify
from ffp.problem.strategy import LabelledStrategy
from ffp.support.files import check_writable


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
) -> Run:
    reference = refer_to(method) if isinstance(method, str) else in_place(method)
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
    )
    run.check(loaded)
    if certificate is not None:
        check_writable(certificate)
    return run
