"""Running an integer model on behalf of a method."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from ffp.methods.context import Context
from ffp.mip.formulation import Formulation
from ffp.mip.model import Outcome, Settings
from ffp.mip.solve import solve_model
from ffp.mip.solvers import load_solver
from ffp.problem.graph import Graph
from ffp.problem.instance import Instance
from ffp.problem.strategy import Strategy


def run_model(
    formulation: Formulation,
    context: Context,
    found: Callable[[Strategy], object],
    heuristics: bool = False,
) -> Outcome:
    """Solve with the run's solver, cores and seed, until the context's deadline."""
    settings = Settings(
        context.solver, context.remaining(), context.cores, context.seed, heuristics
    )
    return solve_model(context.instance, formulation, settings, found, context.stop)


def saved_at_most(instance: Instance, burned_at_least: float) -> int:
    """A solver's bound on burned, as a bound on saved."""
    return instance.n - max(len(instance.fires), whole_bound(burned_at_least))


def whole_bound(at_least: float) -> int:
    """Solvers are exact only to a tolerance, so a bound just above a whole number is not raised."""
    return math.ceil(at_least - 1e-4 - 1e-9 * abs(at_least))


@cache
def tiny_instance() -> Instance:
    """Something to warm up on."""
    return Instance(Graph.from_edges(range(5), np.array([[0, 1], [0, 2], [1, 3], [2, 4]])), (0,))


@cache
def warm_up_solver(solver: str) -> None:
    load_solver(solver)
    Formulation(1).estimated_rows(tiny_instance())
