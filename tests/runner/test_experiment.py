"""Planning, which starts no Ray."""

import hashlib
import json
import shutil
import struct
from pathlib import Path

import pytest

import ffp
from ffp.planning.quantities import TimeLimit, memory_bytes, whole_numbers
from tests.support import ROOT, SAMPLES

GRID = 'instances = [{ generate = "grid", side = 3 }]\n'


def planned(text, saved_as="utf-8", **flags):
    Path("lab").mkdir(exist_ok=True)
    Path("lab/e.toml").write_bytes(text.encode(saved_as))
    return ffp.run_experiment("lab/e.toml", dry_run=True, **flags)


def test_grids_variants_and_seeds_multiply():
    methods = """methods = ["greedy", { method = "grasp", params = { alpha = [0.1, 0.2], k = 1 } },
        { method = "grasp", name = "small", params = { eta = 10 } }]"""
    runs = planned(f'{GRID}firefighters = "1-3"\nseeds = [0, "5-6"]\n{methods}').runs
    variants = {run.variant.name: json.loads(run.variant.params) for run in runs}
    assert list(variants) == ["greedy", "grasp(alpha=0.1, k=1)", "grasp(alpha=0.2, k=1)", "small"]
    assert (variants["small"]["eta"], variants["small"]["alpha"]) == (10, 0.3)
    assert len({run.run_id for run in runs}) == 4 * 3 * 3


def test_paths_are_relative_to_the_file_and_long_runs_come_first():
    shutil.copytree(SAMPLES, "lab/graphs [é]")
    Path("lab/graphs [é]/README.md").write_text("Not a graph.")
    batch = planned('instances = "graphs [é]"\ntime_limit = "n/10"\nout = "here"')
    assert [run.time_limit for run in batch.runs] == [22.5, 15, 8, 6]
    assert (batch.folder, batch.runs[0].instance.set_name) == (Path("lab/here"), "graphs [é]")
    assert len(planned('instances = "*/g*.in"').runs) == 2


def test_flags_override_the_file_and_pick_its_variants():
    text = f"{GRID}time_limit = 5\n"
    text += 'methods = ["ffm", { method = "grasp", name = "k1", params.k = 1 }]'
    (run,) = planned(text, methods=["k1"], time_limit="n/3", params={"rho": 2}, fires=["0"]).runs
    assert (run.time_limit, run.instance.fires) == (3, (0,))
    assert json.loads(run.variant.params).items() >= {"k": 1, "rho": 2}.items()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_windows_saves_it_plans_the_same_runs(encoding):
    text = f'# Expérience\n{GRID}Time-Limit = "n/2"\nD = [2, 4]\n'
    clean = planned(text)
    flags = {"encoding": encoding} if encoding == "cp1252" else {}
    saved = planned(text.replace("\n", "\r\n"), encoding, **flags)
    assert [run.run_id for run in saved.runs] == [run.run_id for run in clean.runs]


def test_run_ids_and_fingerprints_never_change():
    """Stored folders resume by these. The values are the SHA-256 of the documented definitions."""
    (run,) = planned('instances = [{ generate = "grid", side = 2 }]\nmethods = "greedy"').runs
    arrays = struct.pack("<13i", 0, 2, 4, 6, 8, 1, 2, 0, 3, 0, 3, 1, 2)
    graph = hashlib.sha256(b'["0", "1", "2", "3"]' + arrays).digest()
    fingerprint = hashlib.sha256(graph + struct.pack("<i", 3)).hexdigest()[:16]
    definition = [
        "grid",
        "grid_side2_seed0",
        fingerprint,
        1,
        "greedy",
        '{"rule": "both"}',
        None,
        0,
        10.0,
        1,
    ]
    assert run.run_id == hashlib.sha256(json.dumps(definition).encode()).hexdigest()[:20]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{GRID}time_limt = 3", "line 2: unknown key 'time_limt'. Did you mean 'time_limit'"),
        (f"{GRID}firefighters = 0", "line 2: .*D must be at least 1"),
        (f'{GRID}\nmethods = [\n"greedy",\n"grsp"]', "line 5: unknown method 'grsp'"),
        (
            f'{GRID}methods = [{{ method = "grasp", params.alfa = 1 }}]',
            "line 2: .*parameter 'alfa'",
        ),
        (f'{GRID}methods = [{{ method = "grasp", params.alpha = 2 }}]', "line 2: .*alpha = '2'"),
        (f'{GRID}methods = [{{ method = "grasp", alpha = 2 }}]', "line 2: unknown key 'alpha'"),
        (
            f'{GRID}methods = [{{method="ffm", name="x"}}, {{method="mffm", name="x"}}]',
            "called 'x'",
        ),
        (f"{GRID}time_limit = n/2", "line 2: not valid TOML.*needs quotes"),
        (f"{GRID}solver = “cpsat”", "line 2: not valid TOML.*straight quotes"),
        (f'{GRID}solver = "cplex"', "line 2: .*unknown solver"),
        (f"{GRID}memory_limit = 8", "line 2: .*needs a unit"),
        (f'{GRID}seeds = "0-99999999999"', "line 2: .*limit of 2,000,000 runs"),
        (f'{GRID}seeds = "1-9999"\nD = "1-9999"', "limit of 2,000,000"),
        (f"{GRID}version = 2", "line 2: .*Upgrade ffp"),
        (f'{GRID}fires = ["99"]', "vertex '99' is not in the graph"),
        ('instances = ["nowhere"]', "line 1: no graph file is at lab/nowhere"),
        ('instances = ["../instances/GEN"]', "line 1: .*Run `ffp fetch`"),
        ("firefighters = 2", "'instances' is missing"),
    ],
)
def test_a_bad_experiment_is_refused_before_anything_is_written(text, cause):
    with pytest.raises(ffp.InputError, match=f"^lab/e.toml.*{cause}"):
        planned(text)
    assert not Path("outputs").exists()


@pytest.mark.parametrize(
    ("name", "runs"), [("quick", 100), ("multi-fire", 240), ("paper", 264), ("benchmark", 6600)]
)
@pytest.mark.filterwarnings("ignore::ffp.InputWarning")
def test_the_shipped_experiments_plan_their_runs(request, name, runs):
    shutil.copytree(ROOT / "experiments", "experiments")
    published = name in ("paper", "benchmark")
    Path("instances").symlink_to(
        request.getfixturevalue("fetched") if published else SAMPLES.parent
    )
    assert len(ffp.run_experiment(f"experiments/{name}.toml", dry_run=True).runs) == runs


def test_the_little_languages():
    assert whole_numbers(["1-3", 2, "7, 9"], 1, "D") == (1, 2, 3, 7, 9)
    assert [TimeLimit.parse(text).seconds(100) for text in ("n/200", 2, "1.5s")] == [0.5, 2, 1.5]
    assert [memory_bytes(text) for text in ("8GB", "1.5 KiB")] == [8 * 10**9, 1536]


@pytest.mark.parametrize("text", ["0", "-1", "nan", "inf", "n/0", "2n", "", True])
def test_a_bad_time_limit_is_refused(text):
    with pytest.raises(ffp.InputError, match="a time limit is"):
        TimeLimit.parse(text)
