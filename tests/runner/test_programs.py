"""A program as a method."""

import sys
from contextlib import suppress
from pathlib import Path

import networkx as nx
import psutil
import pytest

import ffp
from ffp.support import cleanup
from tests.runner.processes import driver, is_running, wait_for

PATH = ffp.Instance.from_networkx(nx.path_graph(list("edcba")), "e")  # e is vertex 4
SCRIPTS = {
    "good": 'echo "[info] D=$2"; echo "[[2]]"; echo "[[3]]"; printf "[[1]]"',
    "endless": 'echo "[[3]]"; setsid sleep 600 & echo $! $$ > "$3"; printf "[[9"; exec sleep 600',
    "illegal": 'echo "[[2]]"; echo "[[3, 2]]"',
    "outside": 'echo "[[5]]"',
    "flat": 'echo "[3, 2]"',
    "broken": 'echo "[[3], [x]]"',
    "wordy": 'echo "best: 3"',
    "crashing": 'echo "[[3]]"; exit 7',
}


def entry(name):
    Path(name).write_text(f"#!/bin/sh\n{SCRIPTS[name]}\n")
    command = f"./{name} {{graph}} {{firefighters}} {{note}}"
    return {
        "name": name,
        "command": command,
        "files": [name],
        "params": {"note": str(Path("a b; c").resolve())},
    }


def run(*methods, **keys):
    batch = ffp.run_experiment(instances=PATH, methods=list(methods), out="out", **keys)
    return batch, ffp.load_results(batch).set_index("variant")


def test_its_lines_are_refereed_and_bad_output_is_an_error_that_quotes_it(one_core_of_ray):
    _, rows = run(*(entry(name) for name in SCRIPTS if name != "endless"), time_limit=60)
    assert rows.loc["good", ["status", "saved"]].tolist() == ["feasible", 4]
    assert [step["saved"] for step in rows["trace"]["good"]] == [3, 4]
    assert Path("out", rows["log"]["good"]).read_text() == "[info] D=1\n"
    quotes = {"illegal": "[[3, 2]]", "outside": "[[5]]", "flat": "[3, 2]", "broken": "[[3], [x]]"}
    for name, quote in (quotes | {"wordy": "best: 3", "crashing": "status 7"}).items():
        assert rows["status"][name] == "error" and quote in rows["error"][name]
    assert rows["saved"][["illegal", "crashing"]].tolist() == [3, 4]


def test_it_and_its_children_end_at_the_limit_and_its_files_are_its_code(ray_of_the_caller):
    Path("buffered.py").write_text("import time\nprint([[3]])\ntime.sleep(600)")
    command = f"env -u PYTHONUNBUFFERED {sys.executable} -S buffered.py {{graph}}"
    methods = entry("endless"), {"name": "python", "command": command, "files": "buffered.py"}
    _, rows = run(*methods, time_limit=1)
    assert rows[["status", "saved", "cut_off"]].to_numpy().tolist() == [["feasible", 4, False]] * 2
    for pid in map(int, Path("a b; c").read_text().split()):
        wait_for(lambda pid=pid: not psutil.pid_exists(pid) or not is_running(psutil.Process(pid)))
    assert run(*methods, time_limit=1)[0].todo == []
    Path("buffered.py").write_text("print([[2]])")
    assert [each.variant.name for each in run(*methods, time_limit=1, dry_run=True)[0].todo] == [
        "python"
    ]


def test_a_cancelled_job_leaves_no_program_and_no_temporary_folder():
    """SLURM sends SIGTERM to each process of the job."""
    entry("endless")
    Path("e.toml").write_text(
        'instances = [{ generate = "grid", side = 3, fires = 0 }]\ntime_limit = 600\n'
        f'methods = [{{ command = "./endless {{graph}} 1 {Path.cwd()}/pids", files = "endless" }}]'
    )
    with driver("run", "e.toml") as running:
        running.until(lambda: Path("pids").exists() and Path("pids").read_text())
        programs = [psutil.Process(int(pid)) for pid in Path("pids").read_text().split()]
        running.look()
        children = psutil.Process(running.process.pid).children()
        [cleaner] = [each for each in children if cleanup.__file__ in each.cmdline()]  # Ray's
        folders = [Path(programs[1].environ()["FFP_SCRATCH"]), Path(cleaner.cmdline()[-1])]
        assert all(folder.is_dir() for folder in folders)
        for process in [
            running.process,
            *(each for each in running.survivors() if each not in programs),
        ]:
            with suppress(psutil.NoSuchProcess):
                process.terminate()
        running.end()
        wait_for(
            lambda: not any(map(is_running, programs)) and not any(map(Path.exists, folders)), 30
        )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"command": "./rival {graph}"}, "neither installed nor among"),
        ({"command": "./rival {graph}", "files": ["absent"]}, "no such file"),
        ({"command": "sh rival {graph}"}, "Add it to the entry's files"),
        ({"command": "cat g.in"}, "needs {graph}"),
        ({"command": "cat {graph} | head"}, "without a shell"),
        ({"command": "cat '{graph}"}, "cannot be split"),
        ({"command": "cat {graph} {alpha}"}, "alpha"),
        ({"command": "cat {graph}", "params": {"alpha": 1}}, "alpha"),
        ({"command": "cat {graph}", "name": "auto"}, "one of ffp's methods"),
        ({"command": "cat {graph}", "method": "auto"}, "either method or command"),
    ],
)
def test_what_cannot_run_is_refused_beforehand(keys, message):
    Path("rival").touch()
    with pytest.raises(ffp.InputError, match=message):
        ffp.run_experiment(instances=PATH, methods=[keys], dry_run=True)


def test_a_method_in_a_file_finds_what_lies_beside_it():
    Path("own").mkdir()
    Path("own/plan.txt").write_text("3")
    Path("own/mine.py").write_text(
        "from pathlib import Path\n"
        "def mine(*_):\n    return [[int(Path(__file__).with_name('plan.txt').read_text())]]"
    )
    assert ffp.solve(PATH, method="own/mine.py:mine").saved == 4
