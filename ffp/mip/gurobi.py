"""Gurobi, the paper's solver, for those who hold a licence."""

import math
import re
import threading
import time
from functools import cache
from typing import Any

import gurobipy
import numpy as np
from gurobipy import GRB

from ffp.errors import InputError
from ffp.mip.model import Flags, Model, OnSolution, Outcome, Settings, whole_bound
from ffp.mip.solvers import SeatsTaken, TooLarge

LIMITED_SIZE = 2000  # variables or constraints, under the licence that comes with gurobipy
_TOO_LARGE = 10010
_PRECISION = 1e-6  # its tolerances for feasibility and optimality
_BUSY = re.compile(
    r"use limit|too many (sessions|users)|in use|single-use|no (free )?(tokens?|seats?)|"
    r"token.*(denied|available)|overage|another gurobi process",
    re.IGNORECASE,
)
_WAY_OUT = "Use --solver cpsat, which needs no licence, or install a full Gurobi licence."


def _environment() -> gurobipy.Env:
    """Holds a seat of the licence until it is disposed of."""
    try:
        return gurobipy.Env(params={"OutputFlag": 0})
    except gurobipy.GurobiError as error:
        if _BUSY.search(str(error)):
            raise SeatsTaken(f"every seat of the Gurobi licence is taken: {error}") from None
        raise InputError(f"Gurobi did not start: {error}. {_WAY_OUT}") from None


@cache
def has_full_licence() -> bool:
    """Raises InputError if there is no licence at all."""
    try:
        with _environment() as environment, gurobipy.Model(env=environment) as probe:
            probe.addVars(LIMITED_SIZE + 1)
            probe.optimize()
    except SeatsTaken:
        return True  # only full licences have seats
    except gurobipy.GurobiError as error:
        if error.errno != _TOO_LARGE:
            raise InputError(f"Gurobi did not start: {error}. {_WAY_OUT}") from None
        return False
    return True


def too_large() -> TooLarge:
    return TooLarge(
        f"the model is too large for this Gurobi licence, which stops at {LIMITED_SIZE:,} "
        f"variables or constraints. {_WAY_OUT}"
    )


def solve(model: Model, settings: Settings, found: OnSolution, stop: threading.Event) -> Outcome:
    deadline = time.monotonic() + settings.seconds
    with _environment() as environment, gurobipy.Model(env=environment) as translated:
        x = _translate(model, translated)
        translated.Params.TimeLimit = max(0.0, deadline - time.monotonic())
        translated.Params.Threads = settings.cores
        translated.Params.Seed = settings.seed % GRB.MAXINT
        translated.Params.MIPGap = 0

        def relay(running: gurobipy.Model, where: int) -> None:
            if where == GRB.Callback.MIPSOL:
                found(_values(running.cbGetSolution(x)))
            if stop.is_set():
                running.terminate()

        try:
            translated.optimize(relay)
        except gurobipy.GurobiError as error:
            if error.errno == _TOO_LARGE:
                raise too_large() from None
            raise
        if translated.Status in (GRB.INFEASIBLE, GRB.INF_OR_UNBD):
            return Outcome(solved=True, bound=math.inf)
        if translated.SolCount:
            found(_values(x.X))
        bound = getattr(translated, "ObjBound", 0.0)  # absent if it stopped before the root
        is_solved = translated.Status == GRB.OPTIMAL
        return Outcome(is_solved, whole_bound(bound, model.objective, _PRECISION))


def _values(solution: Any) -> Flags:
    return np.concatenate([[False], np.asarray(solution) > 0.5])


def _translate(model: Model, translated: gurobipy.Model) -> Any:
    x: Any = translated.addMVar(model.variables, vtype=GRB.BINARY)
    matrix, limits = model.matrix()
    # A row with large coefficients is loosened by their tolerance, lest it be found infeasible
    # through rounding. It is also scaled down, since Gurobi's tolerance is an absolute one.
    allowance = np.floor(_PRECISION * abs(matrix).sum(axis=1))
    scale = 2.0 ** -np.ceil(np.log2(1 + allowance))
    translated.addMConstr((matrix * scale[:, None]).tocsr(), x, "<", (limits + allowance) * scale)
    costs = np.zeros(model.variables)
    costs[model.objective.variables - 1] = model.objective.weights
    translated.setObjective(costs @ x + model.objective.constant, GRB.MINIMIZE)
    if model.hint is not None:
        x.Start = model.hint[1:].astype(float)
    return x
