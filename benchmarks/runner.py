"""The runner and the report at full size."""

import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil
import pyarrow as pa

import ffp
from benchmarks.measuring import command
from ffp.results.schema import RUNS, write_table


def cores() -> None:
    """a fixed amount of annealing, on one core and on two in turns, start-up aside"""
    seconds = {1: 0.0, 2: 0.0}
    for count in (1, 2, 2, 1):
        with TemporaryDirectory() as folder:
            batch = ffp.run_experiment(
                instances=[{"generate": "erdos-renyi", "n": 300}],
                firefighters=3,
                methods=[{"method": "anneal", "params": {"evaluations": 2_000_000}}],
                seeds="0-15",
                cores=count,
                out=folder,
            )
            starts = ffp.load_results(batch)["started_at"].sort_values()
        seconds[count] += (starts.iloc[-1] - starts.iloc[3]).total_seconds()
    print(f"  24 runs in {seconds[1]:.1f} s on one core and {seconds[2]:.1f} s on two:")
    print(f"  {seconds[1] / seconds[2]:.2f} times as fast")


def overhead() -> None:
    """trivial runs on 660 graphs, which show what the runner itself costs"""
    for seeds in (1, 10):
        with TemporaryDirectory() as folder:
            experiment = Path(folder, "trivial.toml")
            experiment.write_text(
                'instances = [{ generate = "tree", n = 300, seeds = "1-660" }]\n'
                f'firefighters = "21-30"\nseeds = "1-{seeds}"\nout = "out"\n'
            )
            began, cpu, peak = time.monotonic(), time.process_time(), [0]

            def watch(batch, results, peak=peak, driver=psutil.Process()):  # noqa: B008
                if batch.finished % 100 == 0:
                    peak.append(driver.memory_info().rss)

            runs = ffp.run_experiment(experiment, watch=watch).finished
            seconds, cpu = time.monotonic() - began, time.process_time() - cpu
            resumed = command("run", experiment)
        print(
            f"  {runs:,} runs in {seconds:.1f} s, {1000 * seconds / runs:.2f} ms each; the driver "
            f"used {1000 * cpu / runs:.2f} ms of CPU for each and {max(peak) / 1e6:.0f} MB; "
            f"resuming took {resumed.seconds:.1f} s and {resumed.megabytes:.0f} MB",
            flush=True,
        )


def report() -> None:
    """`ffp report` on 66,000 made-up rows: 6,600 cases, five methods and two seeds"""
    model = ffp.solve(ffp.generate("geometric", 3, n=500), method="anneal", time_limit=1).record()
    random = np.random.default_rng(0)
    rows = [
        model
        | {"run_id": str(i), "variant": f"method {i % 5}", "seed": i // 5 % 2}
        | {"firefighters": 1 + i // 10 % 10, "instance": f"g{i // 100}", "set": f"S{i // 22_000}"}
        | {"fingerprint": str(i // 100), "saved": saved, "burned": 500 - saved, "seconds": seconds}
        for i, (saved, seconds) in enumerate(
            zip(random.integers(1, 499, 66_000), random.random(66_000), strict=True)
        )
    ]
    with TemporaryDirectory() as folder:
        write_table(pa.Table.from_pylist(rows, RUNS), Path(folder, "runs/part-1.parquet"))
        measured = command("report", folder)
        size = Path(folder, "report/report.html").stat().st_size
    print(f"  {measured.seconds:.1f} s, and a page of {size / 1e6:.1f} MB")
