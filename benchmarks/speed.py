"""Single runs: construction, start-up, reading and large graphs."""

import json
import sys
import time
import timeit
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

import numpy as np
import psutil

import ffp
from benchmarks.measuring import ROOT, command
from benchmarks.networks import path_of
from ffp.cluster.builders import builders_for
from ffp.framework.registry import refer_to
from ffp.methods.grasp.distinct import build_distinct
from ffp.methods.grasp.parameters import GraspParameters
from ffp.planning.run import Run
from ffp.planning.variant import Variant


def _construction_seconds(instance: ffp.Instance, eta: int, **cores: object) -> float:
    began = time.monotonic()
    build_distinct(instance, GraspParameters(eta=eta), ffp.Context(instance, 3600, **cores))
    return time.monotonic() - began


def construction() -> None:
    """grasp's constructions with their de-duplication, at n = 1000"""
    for model, setting in (("geometric", {"radius": 0.065}), ("erdos-renyi", {"p": 0.0125})):
        for firefighters in (2, 10):
            instance = ffp.generate(model, firefighters, n=1000, **setting)
            seconds = min(_construction_seconds(instance, 11_000) for _ in range(3))
            print(f"  {model}, D = {firefighters}: 11,000 in {seconds:.2f} s on one core")
    seconds = {}
    for cores in (1, 2):
        run = Run(instance, Variant("grasp", refer_to("grasp"), "{}", "cpsat"), 0, 3600, cores)
        with builders_for(run) as builders:
            builders.prepare(run)
            seconds[cores] = min(
                _construction_seconds(instance, 200_000, cores=cores, mapper=builders)
                for _ in range(2)
            )
    print(f"  200,000 in {seconds[1]:.2f} s on one builder actor and {seconds[2]:.2f} s on two:")
    print(f"  {seconds[1] / seconds[2]:.2f} times as fast")


def evaluator() -> None:
    """Evaluator beside context.offer on 2,000 strategies at n = 1,000; the least of three passes"""
    for model, setting in (("erdos-renyi", {"p": 0.0075}), ("geometric", {"radius": 0.058})):
        instance = ffp.generate(model, 4, n=1000, **setting)
        orders = np.argsort(instance.distances + np.random.default_rng(0).random((2000, 1000)))
        scorer, context = ffp.Evaluator(instance), ffp.Context(instance, 600)
        strategies = list(map(scorer.strategy, orders))
        print(f"  {model}, context.offer: {_microseconds(context.offer, strategies):.0f} µs each")
        for size in (2000, 1):
            each = _microseconds(scorer.scores, np.split(orders, 2000 // size)) / size
            print(f"  {model}, {size} in a call: {each:.1f} µs each")


def _microseconds(function: Callable, arguments: list) -> float:
    passes = timeit.repeat(lambda: list(map(function, arguments)), number=1, repeat=3)
    return 1e6 * min(passes) / len(arguments)


def startup() -> None:
    """whole commands with the kernels cached: the least of seven passes, in turns"""
    samples = ROOT / "instances/samples"
    commands = {
        "--help": ["--help"],
        "solve, trivial": ["solve", samples / "grid_15.in", "-D", 4],
        "the README's solve": ["solve", samples / "geom_150.in", "-D", 2],
    }
    passes = [[command(*each).seconds for each in commands.values()] for _ in range(7)]
    for name, seconds in zip(commands, np.min(passes, axis=0), strict=True):
        print(f"  {name}: {seconds:.2f} s")


def reading() -> None:
    """`ffp info` on lists of random edges, with ten edges for each vertex"""
    seconds = []
    with TemporaryDirectory() as folder:
        for edges in (500_000, 5_000_000):
            path = Path(folder, "edges.txt")
            ends = np.random.default_rng(0).integers(edges // 10, size=2 * edges)
            with path.open("w") as file:
                for part in np.split(ends, 100):
                    file.write("%d\t%d\n" * (len(part) // 2) % tuple(part.tolist()))
            measured = command("info", path)
            seconds.append(measured.seconds)
            print(f"  {edges:,} edges: {measured.seconds:.2f} s, {measured.megabytes:.0f} MB")
    print(f"  ten times the edges take {seconds[1] / seconds[0]:.1f} times as long")


def maps() -> None:
    """reading a raster of 2,000 by 2,000, and the maps of a real landscape and of roads"""
    with TemporaryDirectory() as folder:
        raster, solution = Path(folder, "r.asc"), Path(folder, "s.json")
        codes = np.random.default_rng(0).choice([1, 2, 31, 101], (2000, 2000))
        np.savetxt(raster, codes, "%d", header="ncols 2000\nnrows 2000\ncellsize 30", comments="")
        print(f"  ffp info on the raster: {command('info', raster).seconds:.1f} s")
        for name, flags in (
            (
                "dogrib.asc",
                ("--unburnable", "100-105", "--edge", "closed", "--fire", 39806, "-D", 2),
            ),
            ("ChicagoRegional_net.tntp", ("--no-directed", "--fire", 10340)),
        ):
            graph, plan = path_of(name), Path(folder, "plan.csv")
            command("solve", graph, *flags, "--time-limit", 2, "--out", plan, "--out", solution)
            for kind in ("png", "html", "gif"):
                drawn = command("draw", graph, solution, "--out", Path(folder, f"map.{kind}"))
                print(f"  {name} as {kind}: {drawn.seconds:.1f} s")


def large() -> None:
    """auto against greedy on large graphs of mean degree 10, with D = 2 and a limit of 60 s"""
    with TemporaryDirectory() as folder:
        for model in ("geometric", "barabasi-albert"):
            for n in (10_000, 100_000):
                path = Path(folder, "graph.in")
                command("generate", model, "-n", n, "--degree", 10, "--out", path)
                solve = ("solve", path, "-D", 2, "--time-limit", 60, "--json")
                greedy = json.loads(command(*solve, "--method", "greedy").output)
                measured = command(*solve)
                auto = json.loads(measured.output)
                print(
                    f"  {model}, n = {n:,}, m = {auto['m']:,}: greedy saves {greedy['saved']:,}, "
                    f"auto {auto['saved']:,} (bound {auto['bound']:,}) in {auto['seconds']:.1f} s; "
                    f"the command took {measured.seconds:.1f} s "
                    f"and {auto['peak_memory'] / 1e6:.0f} MB",
                    flush=True,
                )


def peak_of_family(*arguments: object) -> tuple[dict, float, float]:
    """A command's row, its seconds, and the most that all its processes held at once, in GB."""
    began, peak = time.monotonic(), 0
    with TemporaryFile() as output:
        process = psutil.Popen([sys.executable, "-m", "ffp", *map(str, arguments)], stdout=output)
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
            time.sleep(0.05)
        output.seek(0)
        return json.load(output), time.monotonic() - began, peak / 1e9


def huge() -> None:
    """auto on up to 5 million vertices of mean degree 10, with D = 2"""
    for model, n, limit, seeds in (
        ("geometric", 500_000, 20, 5),
        ("geometric", 5 * 10**6, 60, 2),
        ("barabasi-albert", 10**6, 60, 1),
    ):
        with TemporaryDirectory() as folder:
            path = Path(folder, "graph.in")
            command("generate", model, "-n", n, "--degree", 10, "--seed", 1, "--out", path)
            for seed in range(seeds):
                row, seconds, peak = peak_of_family(
                    "solve", path, "-D", 2, "--time-limit", limit, "--seed", seed, "--json"
                )
                print(
                    f"  {model}, n = {n:,}: saves {row['saved']:,} of at most {row['bound']:,} in "
                    f"{row['seconds']:.1f} s; the command took {seconds:.0f} s and {peak:.1f} GB",
                    flush=True,
                )
