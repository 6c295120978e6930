"""Gurobi, the paper's solver, for those who hold a licence."""

import math
import re
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import cache
from typing import Any

import gurobipy
import numpy as np
from gurobipy import GRB

from ffp.mip.model import Flags, Model, OnSolution, SolverAnswer, SolverSettings, whole_bound
from ffp.mip.solvers import WAY_OUT, NoLicence, SeatsTaken, TooLarge
from ffp.support import clock

LIMITED_SIZE = 2000  # variables or constraints, under the licence that comes with gurobipy
_TOO_LARGE = 10010
_JOB_REJECTED = 10023  # by a Compute Server whose queue has timed out
_POLL, _LONGEST_PROBE = 0.2, 3.0  # seconds
_PRECISION = 1e-6  # its tolerances for feasibility and optimality
_BUSY = re.compile(
    r"use limit|too many (sessions|users)|in use|single-use|no (free )?(tokens?|seats?)|"
    r"token.*(denied|available)|overage|another gurobi process",
    re.IGNORECASE,
)


def _environment(keep_waiting: Callable[[float], bool], **settings: float) -> gurobipy.Env:
    """Holds a seat of the licence until it is disposed of. Raises SeatsTaken if it gives up.

    A Compute Server queues its clients inside `Env()`, so that is called in a thread.
    `keep_waiting` is told each stretch of seconds that the wait takes.
    """
    request: Future[gurobipy.Env] = Future()

    def start() -> None:
        try:
            request.set_result(gurobipy.Env(params={"OutputFlag": 0, **settings}))
        except Exception as error:
            request.set_exception(error)

    threading.Thread(target=start, daemon=True).start()
    since = clock.now()
    while not wait([request], _POLL).done:
        before, since = since, clock.now()
        if not keep_waiting(since - before):
            request.add_done_callback(_give_back)
            raise SeatsTaken("the Gurobi server has not answered")
    try:
        return request.result()
    except gurobipy.GurobiError as error:
        if error.errno == _JOB_REJECTED or _BUSY.search(str(error)):
            raise SeatsTaken(f"every seat of the Gurobi licence is taken: {error}") from None
        raise NoLicence(f"Gurobi did not start: {error}") from None


def _give_back(request: Future[gurobipy.Env]) -> None:
    if request.exception() is None:
        with request.result():
            pass


@cache
def has_full_licence() -> bool:
    """Raises NoLicence if there is none at all."""
    deadline = clock.now() + _LONGEST_PROBE
    try:
        with (
            _environment(lambda _: clock.now() < deadline, CSQueueTimeout=0) as environment,
            gurobipy.Model(env=environment) as probe,
        ):
            probe.addVars(LIMITED_SIZE + 1)
            probe.optimize()
    except SeatsTaken:
        return True  # only full licences have seats and servers
    except gurobipy.GurobiError as error:
        if error.errno != _TOO_LARGE:
            raise NoLicence(f"Gurobi did not start: {error}") from None
        return False
    return True


def too_large() -> TooLarge:
    return TooLarge(
        f"the model is too large for this Gurobi licence, which stops at {LIMITED_SIZE:,} "
        f"variables or constraints. {WAY_OUT}"
    )


def solve(
    model: Model, settings: SolverSettings, found: OnSolution, stop: threading.Event
) -> SolverAnswer:
    deadline, root = clock.now() + settings.seconds, None

    def keep_waiting(seconds: float) -> bool:
        nonlocal deadline
        deadline += seconds
        if settings.queued is not None:
            settings.queued(seconds)
        return not stop.is_set()

    with _environment(keep_waiting) as environment, gurobipy.Model(env=environment) as translated:
        x = _translate(model, translated)
        translated.Params.Threads = settings.cores
        translated.Params.Seed = settings.seed % GRB.MAXINT
        translated.Params.MIPGap = 0

        def relay(running: gurobipy.Model, where: int) -> None:
            nonlocal root
            if where == GRB.Callback.MIP and not running.cbGet(GRB.Callback.MIP_NODCNT):
                at_root = running.cbGet(GRB.Callback.MIP_OBJBND)
                root = whole_bound(at_root, model.objective, _PRECISION)
            if where == GRB.Callback.MIPSOL:
                found(_values(running.cbGetSolution(x)))
            if stop.is_set() or clock.now() >= deadline:  # its own limit goes by the wall clock
                running.terminate()

        try:
            translated.optimize(relay)
        except gurobipy.GurobiError as error:
            if error.errno == _TOO_LARGE:
                raise too_large() from None
            raise
        if translated.Status in (GRB.INFEASIBLE, GRB.INF_OR_UNBD):
            return SolverAnswer(solved=True, bound=math.inf)
        if translated.SolCount:
            found(_values(x.X))
        bound = getattr(translated, "ObjBound", 0.0)  # absent if it stopped before the root
        is_solved, nodes = translated.Status == GRB.OPTIMAL, int(translated.NodeCount)
        bound = whole_bound(bound, model.objective, _PRECISION)
        return SolverAnswer(is_solved, bound, root if nodes > 1 else bound, nodes)


def _values(solution: Any) -> Flags:
    return np.concatenate([[False], np.asarray(solution) > 0.5])


def _translate(model: Model, translated: gurobipy.Model) -> Any:
    highest: Any = np.concatenate([np.ones(model.binaries), model.highest])
    kinds: Any = [GRB.BINARY] * model.binaries + [GRB.CONTINUOUS] * len(model.highest)
    x: Any = translated.addMVar(model.variables, ub=highest, vtype=kinds)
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
        x[: model.binaries].Start = model.hint[1:].astype(float)
    return x
