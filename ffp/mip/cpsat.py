"""CP-SAT, the solver that needs no licence."""

import math
import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from ffp.errors import FFPError, quoted
from ffp.mip.model import Flags, Model, OnSolution, SolverAnswer, SolverSettings, Sum, whole_bound
from ffp.problem.graph import Ints
from ffp.support import clock

_ROWS_AT_ONCE = 50_000
_ROWS_LOADED_PER_SECOND = 30_000  # roughly, presolve included
_LOADING_SHARE = 0.1
_PRECISION = 1e-12  # it reasons in whole numbers, but reports its bound through a few doubles

# A full presolve takes longer than the search that it saves, and delays the first solution.
_LIGHT = "cp_model_probing_level:0 max_presolve_iterations:1 symmetry_level:0"
# Puts the clauses into the linear relaxation, which makes proofs many times faster.
_BRANCH_AND_CUT = "linearization_level:2"
_CORES = "linearization_level:0 optimize_with_core:true"
_RESTARTS = "linearization_level:0 search_branching:PORTFOLIO_WITH_QUICK_RESTART_SEARCH"
_NEIGHBOURHOODS = (
    "interleave_search:true interleave_batch_size:1 use_lns_only:true use_feasibility_jump:false "
    f'subsolver_params{{name:"lns_base" {_BRANCH_AND_CUT} {_LIGHT}}}'
)


class _Turn(NamedTuple):
    search: str
    hinted: bool  # a search without the relaxation stays close to its hint, however poor that is
    patience: float  # it ends after this share of the time limit without a better solution


# Given several threads, CP-SAT runs heuristics beside its branch and cut. Given one it runs none,
# and hardly improves the start of a large model. So there they take turns.
_HEURISTICS = (
    _Turn(_CORES, hinted=False, patience=0.05),
    _Turn(_RESTARTS, hinted=False, patience=0.05),
    _Turn(_NEIGHBOURHOODS, hinted=True, patience=0.15),
)
_PROOF = _Turn(_BRANCH_AND_CUT, hinted=True, patience=math.inf)


def solve(
    model: Model, settings: SolverSettings, found: OnSolution, stop: threading.Event
) -> SolverAnswer:
    deadline = clock.now() + settings.seconds
    translated = _translate(model)
    loading = model.rows / _ROWS_LOADED_PER_SECOND
    best, improved = model.hint, 0.0
    outcomes: list[SolverAnswer] = []

    def keep(values: Flags) -> None:
        nonlocal best, improved
        if best is None or model.objective.value(values) < model.objective.value(best):
            best, improved = values, clock.now()
        found(values)

    def seconds_left() -> float:
        patience = turn.patience * settings.seconds + loading
        return 0.0 if stop.is_set() else min(deadline, improved + patience) - clock.now()

    for turn in _turns(settings, loading):
        _hint(translated, best[: model.binaries + 1] if turn.hinted and best is not None else None)
        improved = clock.now()
        solver = _solver(turn.search, settings)
        outcomes.append(_search(translated, model.objective, solver, keep, seconds_left))
        if outcomes[-1].solved or stop.is_set() or clock.now() >= deadline:
            break
    return replace(outcomes[-1], bound=max(each.bound for each in outcomes))


def _turns(settings: SolverSettings, loading: float) -> list[_Turn]:
    """Each turn loads the model anew. Where that is slow, those that start from nothing sit out."""
    if not settings.heuristics or settings.cores > 1:
        return [_PROOF]
    affordable = loading <= _LOADING_SHARE * settings.seconds
    return [*(turn for turn in _HEURISTICS if turn.hinted or affordable), _PROOF]


def _solver(search: str, settings: SolverSettings) -> cp_model.CpSolver:
    """It has no limit of its own, which would go by the wall clock."""
    solver = cp_model.CpSolver()
    _merge(solver.parameters, f"{_LIGHT} {search}")
    solver.parameters.num_workers = settings.cores
    solver.parameters.random_seed = settings.seed % 2**31
    solver.parameters.absolute_gap_limit = 0  # it would be measured between doubles
    solver.parameters.catch_sigint_signal = False
    if settings.cores > 1:
        solver.parameters.extra_subsolvers.append("max_lp")
    return solver


def _search(
    translated: cp_model.CpModel,
    objective: Sum,
    solver: cp_model.CpSolver,
    found: OnSolution,
    seconds_left: Callable[[], float],
) -> SolverAnswer:
    done = threading.Event()

    def watch() -> None:
        # `stop_search` does nothing until the search has begun, so keep asking.
        while not done.wait(min(0.05, max(0.002, seconds_left()))):
            if seconds_left() <= 0:
                solver.stop_search()

    bounds: list[float] = []
    solver.best_bound_callback = bounds.append
    threading.Thread(target=watch, daemon=True).start()
    try:
        status = solver.solve(translated, _Relay(found))
    finally:
        done.set()
    # The first is from the domains alone. Nothing tells when the root is left.
    root = whole_bound(bounds[:2][-1], objective, _PRECISION) if bounds else None
    answer = partial(SolverAnswer, root_bound=root, nodes=solver.num_branches)
    if status == cp_model.INFEASIBLE:
        return answer(solved=True, bound=math.inf)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {solver.solution_info()}")
    if status != cp_model.UNKNOWN:
        found(_values(solver.response_proto))
    if status == cp_model.OPTIMAL:
        return answer(solved=True, bound=objective.value(_values(solver.response_proto)))
    return answer(bound=whole_bound(solver.best_objective_bound, objective, _PRECISION))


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
    merge = partial(_merge, translated.proto)
    merge("variables{domain:[0,1]}" * model.binaries)
    merge("variables{domain:[0,%d]}" * len(model.highest) % tuple(model.highest.tolist()))
    for linear in model.blocks:
        merge("".join(map(_linear, linear.variables, linear.weights, linear.limits)))
    for block in model.clauses:
        row = "constraints{bool_or{literals:[" + ",".join(["%d"] * block.shape[1]) + "]}}"
        for first in range(0, len(block), _ROWS_AT_ONCE):
            rows = block[first : first + _ROWS_AT_ONCE]
            # CP-SAT numbers variables from 0, and writes the negation of i as -i - 1.
            merge(row * len(rows) % tuple((rows - (rows > 0)).ravel().tolist()))
    for total, limit in model.at_most:
        terms = _terms(total.variables, total.weights)
        lowest = min(-int(np.abs(total.weights).sum()), limit - total.constant)
        merge(f"constraints{{linear{{{terms} domain:[{lowest},{limit - total.constant}]}}}}")
    objective = model.objective
    terms = _terms(objective.variables, objective.weights)
    merge(f"objective{{{terms} offset:{objective.constant}}}")
    return translated


def _linear(variables: Ints, weights: Ints, limit: int) -> str:
    terms = _terms(variables[weights != 0], weights[weights != 0])
    return f"constraints{{linear{{{terms} domain:[{cp_model.INT_MIN},{limit}]}}}}"


def _hint(translated: cp_model.CpModel, hint: Flags | None) -> None:
    translated.clear_hints()
    if hint is not None:
        values = hint[1:].astype(int).tolist()
        text = f"solution_hint{{vars:{list(range(len(values)))} values:{values}}}"
        _merge(translated.proto, text)


def _terms(variables: Ints, weights: Ints) -> str:
    return f"vars:{(variables - 1).tolist()} coeffs:{weights.tolist()}"


def _merge(message: Any, text: str) -> None:
    """A part that is not understood would otherwise be left out in silence."""
    if not message.merge_text_format(text):
        raise FFPError(f"this version of OR-Tools does not understand {quoted(text, 200)}")
