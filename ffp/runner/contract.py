"""What every method must do, checked on small instances against brute force."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations
from typing import Any

import networkx as nx

from ffp.errors import FFPError, InputError
from ffp.execution.supervision import Supervision
from ffp.execution.worker import serve
from ffp.framework.method import Method, MethodFunction
from ffp.framework.registry import load_method, refer_to
from ffp.mip.solvers import choose_solver
from ffp.planning.checks import check_run
from ffp.planning.quantities import TimeLimit
from ffp.planning.run import Run
from ffp.planning.stored_plan import reference_to
from ffp.planning.variant import Variant, parameters_json
from ffp.problem.instance import Instance
from ffp.results.result import Result
from ffp.support.child import Child

_RANDOM_CASES = 24
_MOST_FAULTS = 5


class ContractBroken(FFPError):
    """A method does not do what every method must."""


@dataclass(frozen=True)
class MethodCheck:
    cases: int
    optimal: int  # those in which it found the optimum, which it need not
    refused: int

    def __str__(self) -> str:
        refused = f", and refused {self.refused} more" if self.refused else ""
        kept = f"it kept the contract in {self.cases} cases, {self.optimal} at the optimum"
        return f"OK: {kept}{refused}"


def check_method(
    method: str | MethodFunction | Method,
    params: Mapping[str, Any] | None = None,
    time_limit: float | str = 0.2,
) -> MethodCheck:
    """Test a method against brute force, on 30 small and awkward instances of the plain game.

    It runs as in a batch. It must end in time with a legal strategy, and claim no bound below the
    optimum. It need not find the optimum.

    Args:
        method: A name, `"FILE.py:FUNCTION"`, or a function or `Method`.
        params: Its parameters, by name.
        time_limit: Seconds for each instance.

    Returns:
        How many `cases` it ran, in how many it was `optimal`, and how many more it `refused`.

    Raises:
        FFPError: With the instances on which it fails, and how.

    Examples:
        >>> ffp.check_method(lambda instance, parameters, context: []).cases
        30
    """
    reference = reference_to(method) if isinstance(method, str) else refer_to(method)
    loaded, limit = load_method(reference), TimeLimit.parse(time_limit)
    settings = parameters_json(loaded, reference, reference.name, params or {})
    variant = Variant(reference.name, reference, settings, choose_solver("cpsat"))
    faults, cases, optimal, refused = list[str](), 0, 0, 0
    worker = Child(serve, capture=True)
    try:
        for seed, instance in enumerate(_instances()):
            run = Run(instance, variant, seed, limit.seconds(instance.n))
            try:
                check_run(run, loaded)
            except InputError:
                refused += 1
                continue
            supervision, best = Supervision(run, worker), _optimum(instance)
            result = supervision.carry_out().result
            cases, optimal = cases + 1, optimal + (result.saved == best)
            if fault := _fault(result, best):
                faults.append(f"{_described(instance)}: {fault}")
            if len(faults) == _MOST_FAULTS:
                break
            if not supervision.clean:
                worker.kill()
                worker = Child(serve, capture=True)
    finally:
        worker.kill()
    if not cases:
        faults.append("it refused every instance")
    if faults:
        raise ContractBroken("\n\n".join([f"{reference.name} breaks the contract.", *faults]))
    return MethodCheck(cases, optimal, refused)


def _fault(result: Result, best: int) -> str | None:
    if result.error is not None:
        return result.error.rstrip()
    if result.cut_off:
        return "it overstayed its time limit. Look at context.finished() more often."
    if result.saved is None:
        return "it gave no strategy. Where there is nothing to defend, return []."
    if result.bound is not None and result.bound < best:
        return f"it claims that at most {result.bound} can be saved, but {best} can."
    return None


def _instances() -> Iterator[Instance]:
    corners = {
        "a path": (nx.path_graph(6), [2], 1),
        "a lone vertex": (nx.empty_graph(1), [0], 1),
        "everything on fire": (nx.path_graph(2), [0, 1], 1),
        "a fire without neighbours": (nx.Graph({0: [], 1: [2]}), [0], 2),
        "more firefighters than vertices": (nx.star_graph(4), [0], 9),
        "labels that are not numbers": (nx.Graph([("007", (1, 2)), ((1, 2), "é e")]), ["007"], 1),
    }
    for name, (graph, fires, firefighters) in corners.items():
        yield Instance.from_networkx(graph, fires, firefighters, name=name)
    for seed in range(_RANDOM_CASES):
        graph = nx.gnp_random_graph(10, (0.2, 0.3, 0.5)[seed % 3], seed)
        if seed % 4 == 0:
            graph = nx.random_labeled_tree(11, seed=seed)
        instance = Instance.from_networkx(graph, range(1 + seed % 5 // 3), 1 + seed % 7 // 5)
        yield replace(instance, name="a random graph")


def _described(instance: Instance) -> str:
    edges, fires = instance.graph.edges().tolist(), list(instance.fires)
    facts = f"n = {instance.n}, edges {edges}, fires {fires}, D = {instance.firefighters}"
    return f"On {instance.name} ({facts})"


def _optimum(instance: Instance) -> int:
    near = [frozenset(instance.graph.neighbours(v)) for v in range(instance.n)]

    @cache
    def fewest_burned(burned: frozenset[int], defended: frozenset[int]) -> int:
        threatened = frozenset[int]().union(*(near[v] for v in burned)) - burned - defended
        if not threatened:
            return len(burned)
        untouched = set(range(instance.n)) - burned - defended
        return min(
            fewest_burned(burned | threatened.difference(chosen), defended.union(chosen))
            for chosen in combinations(untouched, min(instance.firefighters, len(untouched)))
        )

    return instance.n - fewest_burned(frozenset(instance.fires), frozenset())
