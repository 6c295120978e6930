"""A solver and experiment runner for the Firefighter Problem.

Names are loaded on first use, so that importing ffp costs next to nothing.
"""

import importlib
from typing import TYPE_CHECKING, Any

from ffp.errors import (
    BadCertificate,
    FFPError,
    IllegalStrategy,
    InputError,
    InputNote,
    InputWarning,
    MethodWarning,
)
from ffp.version import __version__

if TYPE_CHECKING:
    from ffp.certificates.checking import verify_certificate
    from ffp.cluster.state import Batch
    from ffp.execution.progress import Progress
    from ffp.framework.context import Context
    from ffp.framework.method import Method
    from ffp.framework.parameters import Parameters
    from ffp.graphs.generators import generate
    from ffp.graphs.read import read_instance
    from ffp.graphs.write import write_instance
    from ffp.methods.parts.evaluator import Evaluator
    from ffp.problem.graph import Graph
    from ffp.problem.instance import Instance
    from ffp.problem.outbreak import Position
    from ffp.problem.referee import Verdict, verify
    from ffp.problem.rules import RULES
    from ffp.problem.strategy import Strategy
    from ffp.published.best_known import load_best_known
    from ffp.published.fetch import fetch
    from ffp.published.values import load_published
    from ffp.report.draw import draw
    from ffp.report.simulate import simulate
    from ffp.report.write import write_report
    from ffp.results.features import features
    from ffp.results.load import load_results
    from ffp.results.result import Result
    from ffp.runner.batch import run_experiment
    from ffp.runner.combine import combine
    from ffp.runner.contract import check_method
    from ffp.runner.solve import solve
    from ffp.tuning.tune import Tuning, tune

_HOMES = {
    "Batch": "cluster.state",
    "Evaluator": "methods.parts.evaluator",
    "Graph": "problem.graph",
    "Position": "problem.outbreak",
    "Progress": "execution.progress",
    "Context": "framework.context",
    "Instance": "problem.instance",
    "Method": "framework.method",
    "Parameters": "framework.parameters",
    "RULES": "problem.rules",
    "Result": "results.result",
    "Strategy": "problem.strategy",
    "Tuning": "tuning.tune",
    "Verdict": "problem.referee",
    "check_method": "runner.contract",
    "combine": "runner.combine",
    "draw": "report.draw",
    "features": "results.features",
    "fetch": "published.fetch",
    "generate": "graphs.generators",
    "load_best_known": "published.best_known",
    "load_published": "published.values",
    "load_results": "results.load",
    "read_instance": "graphs.read",
    "run_experiment": "runner.batch",
    "simulate": "report.simulate",
    "solve": "runner.solve",
    "tune": "tuning.tune",
    "verify": "problem.referee",
    "verify_certificate": "certificates.checking",
    "write_instance": "graphs.write",
    "write_report": "report.write",
}

__all__ = [
    "RULES", "BadCertificate", "Batch", "Context", "Evaluator", "FFPError", "Graph",
    "IllegalStrategy", "InputError", "InputNote", "InputWarning", "Instance", "Method",
    "MethodWarning", "Parameters", "Position", "Progress", "Result", "Strategy", "Tuning",
    "Verdict", "__version__", "check_method", "combine", "draw", "features", "fetch", "generate",
    "load_best_known", "load_published", "load_results", "read_instance", "run_experiment",
    "simulate", "solve", "tune", "verify", "verify_certificate", "write_instance", "write_report",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'ffp' has no attribute {name!r}")
    return getattr(importlib.import_module(f"ffp.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
