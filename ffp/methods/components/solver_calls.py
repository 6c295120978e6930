"""Running an integer model on behalf of a method."""

import math
import random
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial

from ffp.errors import InputNote
from ffp.framework.context import Context
from ffp.mip.formulation import Formulation
from ffp.mip.model import SolverAnswer, SolverSettings
from ffp.mip.solve import solve_model
from ffp.mip.solvers import AnyFormulation, NoLicence, SeatsTaken, TooLarge, load_solver
from ffp.problem.instance import Instance
from ffp.problem.merit import least_merit
from ffp.problem.strategy import Strategy
from ffp.problem.tiny import tiny_instance
from ffp.support.warm_up import WarmUp

_LONGEST_WAIT = 3600  # seconds, for a seat of a shared licence
_LICENCE = "a Gurobi licence"


def run_model(
    formulation: AnyFormulation,
    context: Context,
    found: Callable[[Strategy], object],
    heuristics: bool = False,
    optional: bool = True,
) -> SolverAnswer:
    """Solve with the run's solver, cores and seed, until the context's deadline."""

    def solve(settings: SolverSettings) -> SolverAnswer:
        return solve_model(context.instance, formulation, settings, found, context.stop)

    return with_licence(context, solve, heuristics, optional)


def with_licence(
    context: Context,
    solve: Callable[[SolverSettings], SolverAnswer],
    heuristics: bool = False,
    optional: bool = True,
) -> SolverAnswer:
    """Waits for a seat off the clock. An `optional` model that the licence forbids is skipped."""

    def queued(seconds: float) -> None:
        context.wait(_LICENCE, 0, seconds)

    while True:
        began = context.elapsed()
        settings = SolverSettings(
            context.solver, context.remaining(), context.cores, context.seed, heuristics, queued
        )
        try:
            return solve(settings)
        except TooLarge as error:
            if not optional:
                raise
            warnings.warn(f"a model was skipped: {error}", InputNote, stacklevel=2)
            return SolverAnswer()
        except SeatsTaken:
            if context.waited > _LONGEST_WAIT and not context.stop.is_set():
                raise
            context.wait(_LICENCE, random.uniform(0.3, 1.5), context.elapsed() - began)
            if context.stop.is_set():
                return SolverAnswer()


def merit_allowed_by(outcome: SolverAnswer, instance: Instance) -> int:
    """A solver's bound on a model's cost, as a bound on merit."""
    if math.isinf(outcome.bound):
        return least_merit(instance) - 1
    burning = int(instance.weights[list(instance.fires)].sum())
    return int(instance.weights.sum()) - max(burning, int(outcome.bound))


@cache
def solver_warm_up(solver: str) -> WarmUp:
    return partial(_load, solver)


def _load(solver: str) -> None:
    module = load_solver(solver)
    if solver == "gurobi":
        with suppress(NoLicence):  # a method that needs one says so
            module.has_full_licence()  # it is remembered, and may have to wait for a server
    Formulation(1).estimated_rows(tiny_instance())
