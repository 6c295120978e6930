"""From an experiment's methods, with their grids of parameters, to named variants."""

import math
import warnings
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

from ffp.compatibility import current_settings
from ffp.errors import InputError, InputNote, quoted, unknown
from ffp.framework.method import Method
from ffp.framework.parameters import AnyParameters
from ffp.framework.registry import BUILT_IN, MethodRef, load_method, refer_to
from ffp.framework.user_code.program import program_of
from ffp.planning.experiment import Experiment, MethodEntry, as_list
from ffp.planning.experiment_file import Origin
from ffp.planning.stored_plan import reference_to
from ffp.planning.variant import Variant, parameters_json

MAX_VARIANTS = 10_000


def plan_variants(experiment: Experiment, origin: Origin) -> list[Variant]:
    """Those that use a solver have it as the experiment names it, which may be `auto`."""
    by_run: dict[tuple[str, str], Variant] = {}
    by_name: dict[str, Variant] = {}
    methods = []
    for entry in experiment.methods:
        try:
            reference = reference_of(entry, origin)
            methods.append(method := load_method(reference))
            shared = {key: value for key, value in experiment.params.items() if _has(method, key)}
            flagged = "params" in origin.overridden
            settings = entry.params | shared if flagged else shared | entry.params
            for name, params in _sweep(entry, reference, method, settings):
                solver = experiment.solver if method.uses_solver else None
                variant = Variant(name, reference, params, solver)
                first = by_run.setdefault((reference.name, params), variant)
                if first.method.code != reference.code:
                    cause = "Rename one, or give each function a name"
                    raise InputError(f"two methods are called {quoted(reference.name)}. {cause}.")
                if first.name != name:
                    message = f"{name} is the same as {first.name}, and runs once, under that name"
                    warnings.warn(message, InputNote, stacklevel=2)
                elif by_name.setdefault(name, first) is not first:
                    raise InputError(f"two methods are called {quoted(name)}. Give each a name.")
        except InputError as error:
            written = entry.method if isinstance(entry.method, str) else entry.command
            raise origin.error("methods", error, entry.name or written) from None
    shared = experiment.params
    for variant in by_name.values():
        shared = current_settings(variant.method.name, shared)
    for key in shared:
        if not any(_has(method, key) for method in methods):
            known = {name: None for method in methods for name in method.parameters.model_fields}
            raise origin.error("params", unknown("parameter", key, known))
    return list(by_name.values())


def folder_of(entry: MethodEntry, origin: Origin) -> Path:
    """A file that the experiment names is beside it, even when a flag picks that method."""
    is_named = origin.file is not None and str(entry.method) in origin.file.text
    return origin.base if is_named or entry.command is not None else Path()


def reference_of(entry: MethodEntry, origin: Origin) -> MethodRef:
    if isinstance(entry.method, str):
        return reference_to(entry.method, folder_of(entry, origin))
    if entry.command is None:
        reference = refer_to(entry.method, name=entry.name)
    else:
        program = program_of(entry.command, entry.files, folder_of(entry, origin))
        name = entry.name or Path(program.words[0]).name
        reference = MethodRef(name, "", name, program=program, code=program.code)
    if reference.name in BUILT_IN:
        raise InputError(f"{quoted(reference.name)} is one of ffp's methods. Rename yours.")
    return reference


def is_range(value: object) -> bool:
    return isinstance(value, dict) and not {"low", "high"}.isdisjoint(value)


def _has(method: Method, parameter: str) -> bool:
    return parameter in method.parameters.model_fields or method.parameters is AnyParameters


def name_with(base: str, settings: dict[str, Any]) -> str:
    detail = ", ".join(f"{key}={value}" for key, value in settings.items())
    return f"{base}({detail})" if detail else base


def _sweep(
    entry: MethodEntry, reference: MethodRef, method: Method, settings: dict[str, Any]
) -> Iterator[tuple[str, str]]:
    """(name, parameters as JSON) for each point of the grid."""
    for key in (key for key, value in settings.items() if is_range(value)):
        raise InputError(f"{key} is a range, which only `ffp tune` takes. Give a value or a list.")
    grid = {key: as_list(value) for key, value in settings.items()}
    if not 0 < math.prod(map(len, grid.values())) <= MAX_VARIANTS:
        raise InputError(f"a grid of parameters must have between 1 and {MAX_VARIANTS:,} points")
    base = entry.name or reference.name.rpartition(":")[2]
    shown = [key for key in grid if len(grid[key]) > 1 or entry.name is None]
    for values in product(*grid.values()):
        point = dict(zip(grid, values, strict=True))
        name = name_with(base, {key: point[key] for key in shown})
        settled = current_settings(reference.name, point)
        yield name, parameters_json(method, reference, base, settled)
