"""Kernels are ready before a run's clock starts, and only those that the run needs."""

import json
import os
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path

import networkx as nx
import numba
import pytest
from numba.core.dispatcher import Dispatcher

import ffp
from ffp.framework.registry import BUILT_IN, load_method, refer_to
from ffp.problem.tiny import tiny_instance
from ffp.support import warm_up

GRAPH = ffp.generate("geometric", 1, n=400, degree=12)
TREE = ffp.Instance.from_networkx(nx.balanced_tree(3, 5), 0)
RULED = GRAPH.with_rules(undefendable=[1, 2], objective="rounds")


@pytest.fixture
def kernels_of(monkeypatch):
    """Runs a method. Gives the kernels of its warm-up, and those that only the run called."""
    for name in BUILT_IN:
        load_method(refer_to(name))
    import ffp.methods.grasp.assistance
    import ffp.problem.distances

    calls, is_on_clock = (set(), set()), []

    def watched(kernel):
        def call(*arguments):
            name = f"{kernel.py_func.__module__}.{kernel.__name__}"
            calls[bool(is_on_clock)].add((name, tuple(map(numba.typeof, arguments))))
            return kernel(*arguments)

        call._numba_type_ = numba.typeof(kernel)  # for a kernel that is compiled meanwhile
        return call

    for module in [module for name, module in sys.modules.items() if name.startswith("ffp.")]:
        for name, member in list(vars(module).items()):
            if isinstance(member, Dispatcher) and member.targetoptions.get("nogil"):
                monkeypatch.setattr(module, name, watched(member))

    def run(instance, method, time_limit=0.5, **keys):
        monkeypatch.setattr(warm_up, "_done", set())
        tiny_instance.cache_clear()
        keys |= {"solver": "cpsat", "time_limit": time_limit, "watch": is_on_clock.append}
        ffp.solve(instance.with_firefighters(instance.firefighters), method=method, **keys)
        assert calls[1] or method in ("ffm", "nothing")
        return {name for name, _ in calls[0]}, {name for name, _ in calls[1] - calls[0]}

    return run


@pytest.mark.parametrize(
    ("instance", "method", "keys"),
    [
        *((GRAPH, name, {}) for name in BUILT_IN if name != "tree"),
        (TREE, "tree", {}),
        (TREE, "auto", {}),
        (RULED, "auto", {}),
        (GRAPH.with_rules(until=9, delay=2, values={1: 5}), "auto", {}),
        (GRAPH.with_rules(margin=1), "tabu", {}),
        (GRAPH.with_rules(chance=0.4), "auto", {"params": {"effort": 0.02}}),
        (GRAPH.with_rules(save="90%", objective="firefighters"), "auto", {}),
        (GRAPH, "auto", {"certificate": "proof.txt"}),
        (GRAPH, "grasp", {"params": {"assisted": True, "relinking": True, "eta": 50}}),
        (GRAPH, lambda instance, *_: [[int(instance.distances.argmax())]], {}),
    ],
)
def test_no_kernel_is_first_called_on_the_clock(kernels_of, instance, method, keys):
    assert kernels_of(instance, method, **keys)[1] == set()


@pytest.mark.parametrize(
    ("method", "unneeded"),
    [("cut", "walk_on"), ("anneal", "branch"), ("auto", "search_under_rules"), ("auto", "relink")],
)
def test_a_run_prepares_no_kernel_that_it_cannot_use(kernels_of, method, unneeded):
    prepared, _ = kernels_of(GRAPH, method, 0.1)
    assert prepared and not [name for name in prepared if unneeded in name]


@pytest.mark.parametrize("solver", ["cpsat", "gurobi"])
@pytest.mark.parametrize("assisted", [False, True])
def test_only_the_assisted_grasp_reaches_our_own_searches(solver, assisted):
    instance, reached = ffp.generate("erdos-renyi", 2, n=30, degree=4), set()
    keys = {"method": "grasp", "solver": solver, "params": {"assisted": True} if assisted else {}}
    with pytest.warns() if solver == "gurobi" else nullcontext():
        watch = lambda _: sys.setprofile(lambda f, *_: reached.add(f.f_globals.get("__name__")))  # noqa: E731
        try:
            result = ffp.solve(instance, watch=watch, **keys)
        finally:
            sys.setprofile(None)
    ours = ("ffp.methods.branch", "ffp.search.restarts", "ffp.search.walls", "ffp.bounds")
    assert ("ffp.mip.solve" in reached) != assisted  # our own searches settle this small graph
    assert any(str(name).startswith(ours) for name in reached) == assisted
    assert json.loads(result.params)["assisted"] == assisted


def test_processes_that_share_a_cold_cache_compile_each_kernel_once(tmp_path):
    program = (
        "from ffp.problem import distances, tiny; tiny.warm_up_distances();"
        "print(sum(distances._search.stats.cache_misses.values()))"
    )
    keys = {"env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}, "stdout": subprocess.PIPE}
    processes = [subprocess.Popen([sys.executable, "-c", program], **keys) for _ in range(3)]
    assert sorted(int(each.communicate()[0]) for each in processes) == [0, 0, 1]
    assert len(list(Path(tmp_path).rglob("*.nbc"))) == 1


def test_loading_the_usual_kernels_does_not_import_linear_algebra(kernels_loaded):
    program = """import sys
from ffp.execution.early_worker import compile_usual
compile_usual()
assert "scipy.linalg" not in sys.modules"""
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
