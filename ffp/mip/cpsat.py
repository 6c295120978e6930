"""CP-SAT, the solver that needs no licence."""

import math
import threading
import time
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from ffp.mip.model import Flags, Model, OnSolution, Outcome, Settings
from ffp.problem.graph import Ints

_ROWS_AT_ONCE = 50_000


def solve(model: Model, settings: Settings, found: OnSolution, stop: threading.Event) -> Outcome:
    deadline = time.monotonic() + settings.seconds
    translated = _translate(model)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(0.0, deadline - time.monotonic())
    solver.parameters.num_workers = settings.cores
    solver.parameters.random_seed = settings.seed % 2**31
    solver.parameters.catch_sigint_signal = False
    # Puts the clauses into the linear relaxation, which makes proofs many times faster.
    solver.parameters.linearization_level = 2
    # A full presolve takes longer than the search that it saves, and delays the first solution.
    solver.parameters.cp_model_probing_level = 0
    solver.parameters.max_presolve_iterations = 1
    solver.parameters.symmetry_level = 0
    if settings.cores > 1:
        solver.parameters.extra_subsolvers.append("max_lp")

    done = threading.Event()

    def watch() -> None:
        # `stop_search` does nothing until the search has begun, so keep asking.
        while not done.wait(0.05):
            if stop.is_set():
                solver.stop_search()

    threading.Thread(target=watch, daemon=True).start()
    try:
        status = solver.solve(translated, _Relay(found))
    finally:
        done.set()
    if status == cp_model.INFEASIBLE:
        return Outcome(solved=True, bound=math.inf)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {solver.solution_info()}")
    if status != cp_model.UNKNOWN:
        found(_values(solver.response_proto))
    return Outcome(status == cp_model.OPTIMAL, max(0.0, solver.best_objective_bound))


class _Relay(cp_model.CpSolverSolutionCallback):
    def __init__(self, found: OnSolution) -> None:
        super().__init__()
        self._found = found

    def on_solution_callback(self) -> None:
        self._found(_values(self.response_proto))


def _values(response: Any) -> Flags:
    return np.array([0, *response.solution], dtype=bool)


def _translate(model: Model) -> cp_model.CpModel:
    """Goes through the text form of CP-SAT's model, the only one that Python can fill in bulk."""
    translated = cp_model.CpModel()
    merge = translated.proto.merge_text_format
    merge("variables{domain:[0,1]}" * model.variables)
    for block in model.clauses:
        row = "constraints{bool_or{literals:[" + ",".join(["%d"] * block.shape[1]) + "]}}"
        for first in range(0, len(block), _ROWS_AT_ONCE):
            rows = block[first : first + _ROWS_AT_ONCE]
            # CP-SAT numbers variables from 0, and writes the negation of i as -i - 1.
            merge(row * len(rows) % tuple((rows - (rows > 0)).ravel().tolist()))
    for total, limit in model.at_most:
        terms = _terms(total.variables, total.weights)
        lowest = min(-len(total.variables), limit - total.constant)
        merge(f"constraints{{linear{{{terms} domain:[{lowest},{limit - total.constant}]}}}}")
    objective = model.objective
    terms = _terms(objective.variables, objective.weights)
    merge(f"objective{{{terms} offset:{objective.constant}}}")
    if model.hint is not None:
        values = model.hint[1:].astype(int).tolist()
        merge(f"solution_hint{{vars:{list(range(len(values)))} values:{values}}}")
    return translated


def _terms(variables: Ints, weights: Ints) -> str:
    return f"vars:{(variables - 1).tolist()} coeffs:{weights.tolist()}"
