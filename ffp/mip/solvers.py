"""Which solver to use, and whether it can take a model."""

import importlib
import os
import warnings
from pathlib import Path
from types import ModuleType

from ffp.errors import FFPError, InputError, InputNote, unknown
from ffp.mip.formulation import Formulation
from ffp.mip.timed import TimedFormulation, whole_in_time
from ffp.problem.instance import Instance

AnyFormulation = Formulation | TimedFormulation
SOLVERS = ("auto", "cpsat", "gurobi")
MAX_ROWS = 30_000_000  # twice the largest model of the published benchmark
# Gurobi takes a number for whole within 1e-5, and so could not tell more ticks apart.
MOST_GUROBI_TICKS = 50_000
WAY_OUT = "Use --solver cpsat, which needs no licence, or install a full Gurobi licence."


class NoLicence(InputError):
    """Gurobi cannot be used. `cause` says why, without the advice."""

    def __init__(self, cause: str) -> None:
        super().__init__(cause)
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.cause}. {WAY_OUT}"


class TooLarge(InputError):
    """The licence does not allow a model of this size."""


class SeatsTaken(FFPError):
    """A shared licence is in use by others."""


def whole_model(instance: Instance, horizon: int | None, modified: bool) -> AnyFormulation:
    if instance.is_timed:
        return whole_in_time(instance, horizon)
    return Formulation.whole(instance, horizon, modified)


def load_solver(name: str) -> ModuleType:
    return importlib.import_module(f"ffp.mip.{name}")


def checked_solver(name: str) -> str:
    if name not in SOLVERS:
        raise InputError(unknown("solver", name, SOLVERS))
    return name


def choose_solver(name: str) -> str:
    """Resolve `auto`, which takes Gurobi only with a full licence."""
    if checked_solver(name) == "cpsat":
        return name
    try:
        full = load_solver("gurobi").has_full_licence()
    except (NoLicence, ImportError) as error:
        if name == "gurobi":
            raise
        if _has_own_gurobi_licence():  # the one that comes with gurobipy just expires
            cause = error.cause if isinstance(error, NoLicence) else error
            warnings.warn(f"CP-SAT is used. {cause}.", InputNote, stacklevel=2)
        return "cpsat"
    if name == "gurobi" and not full:
        cause = "this Gurobi licence takes only small models: ffm and mffm refuse larger ones"
        warnings.warn(f"{cause}, and other methods skip them", InputNote, stacklevel=2)
    return "gurobi" if full or name == "gurobi" else "cpsat"


def _has_own_gurobi_licence() -> bool:
    folders = (Path("~").expanduser(), Path(), Path("/opt/gurobi"), Path("/Library/gurobi"))
    return "GRB_LICENSE_FILE" in os.environ or any((f / "gurobi.lic").is_file() for f in folders)


def check_size(instance: Instance, formulation: AnyFormulation, solver: str) -> None:
    """Raise InputError if the model is past our limit or the licence's."""
    rows = formulation.estimated_rows(instance)
    if rows > MAX_ROWS:
        raise InputError(
            f"the model would have about {rows:,} constraints, and the limit is {MAX_ROWS:,}. "
            "Use --method auto, which handles graphs of any size."
        )
    if isinstance(formulation, TimedFormulation):
        if not formulation.fits_in_64_bits(instance):
            raise InputError("the times have too many digits for a model. Round them.")
        if solver == "gurobi" and formulation.horizon > MOST_GUROBI_TICKS:
            raise InputError("the times have too many digits for Gurobi. Use --solver cpsat.")
    if solver == "gurobi" and not (gurobi := load_solver(solver)).has_full_licence():
        if rows > 100 * gurobi.LIMITED_SIZE:
            raise gurobi.too_large()
        model = formulation.build(instance).model
        if max(model.rows, model.variables) > gurobi.LIMITED_SIZE:
            raise gurobi.too_large()
