"""`ffm` and `mffm`: hand the whole problem to a solver."""

from dataclasses import replace
from functools import partial

from pydantic import Field

from ffp.framework.context import Context
from ffp.framework.method import Method
from ffp.framework.parameters import Parameters
from ffp.methods.components.solver_calls import merit_allowed_by, run_model, solver_warm_up
from ffp.mip.formulation import MODELLED
from ffp.mip.model import SolverAnswer
from ffp.mip.solvers import check_size, whole_model
from ffp.problem.instance import Instance
from ffp.problem.merit import score_of
from ffp.problem.rules import TIMED


class ExactParameters(Parameters):
    horizon: int | None = Field(
        default=None, ge=1, description="rounds in the model; ⌈n/D⌉ if not set"
    )


def exact(
    instance: Instance, parameters: ExactParameters, context: Context, *, modified: bool
) -> None:
    context.phase("model")
    formulation = replace(whole_model(instance, parameters.horizon, modified), start=context.best)
    outcome = run_model(formulation, context, context.offer, optional=False)
    root = outcome.root_bound
    context.record(
        "whole model",
        variables=outcome.variables,
        rows=outcome.rows,
        root_bound=None if root is None else _as_score(root, instance),
        nodes=outcome.nodes,
        status="optimal" if outcome.solved else "time_limit",
        duration=round(context.elapsed(), 6),
    )
    # What has burned by any horizon stays burned, so the bound holds for the whole problem.
    if outcome.solved or outcome.bound > 0:
        context.prove_merit(merit_allowed_by(outcome, instance))


def _as_score(bound: int, instance: Instance) -> float:
    return score_of(instance, merit_allowed_by(SolverAnswer(bound=bound), instance))


def _method(modified: bool) -> Method:
    return Method(
        partial(exact, modified=modified),
        ExactParameters,
        uses_solver=True,
        honours=MODELLED | TIMED if modified else MODELLED,
        kernels=lambda _, context: [solver_warm_up(context.solver)],
        check=lambda instance, parameters, solver: check_size(
            instance, whole_model(instance, parameters.horizon, modified), solver
        ),
    )


FFM, MFFM = _method(modified=False), _method(modified=True)
