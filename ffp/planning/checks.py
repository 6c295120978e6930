"""Refusing a run before it starts."""

from dataclasses import replace

from ffp.certificates.writing import check_certifiable
from ffp.errors import InputError
from ffp.framework.method import Method
from ffp.framework.registry import BUILT_IN, CERTIFYING
from ffp.framework.user_code.helpers import importable
from ffp.planning.run import Run
from ffp.problem.playable import check_playable
from ffp.problem.rules import flags_of
from ffp.problem.summary import firefighters_in_words


def check_run(run: Run, method: Method) -> None:
    """Raise InputError if the run is known to be impossible."""
    if run.certifying:
        check_certifiable(run.instance)
    name = run.variant.method.name
    check_playable(run.instance, has_firefighters=name != "nothing")
    if run.certificate is not None and name in BUILT_IN and name not in CERTIFYING:
        raise InputError(f"{name} gives no certificates. Use --method auto or --method branch.")
    played = run.instance_for(method)
    if unheeded := played.to_honour.difference(method.honours):
        hint = "Use --method auto, which takes every rule."
        if name not in BUILT_IN:
            hint = f"Once it does, name an ffp.Method(function, honours={sorted(unheeded)})."
        raise InputError(f"{run.variant.name} does not honour {flags_of(unheeded)}. {hint}")
    if method.check is not None:
        parameters = method.parameters.model_validate_json(run.variant.params)
        instance = replace(played)  # what the check caches must not spare the run
        try:
            with importable(run.variant.method.helpers):
                method.check(instance, parameters, run.variant.solver or "cpsat")
        except InputError as error:
            where = f"{run.instance.name}, {firefighters_in_words(run.instance)}"
            raise InputError(f"{run.variant.name} cannot run on {where}: {error}") from None
