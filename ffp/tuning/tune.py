"""A tuning from end to end: a race on one half, and the winner against defaults on the other."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import tomli_w

from ffp.cluster.state import Batch
from ffp.errors import InputError
from ffp.keywords import Location
from ffp.planning.experiment_file import keys_of
from ffp.planning.quantities import MAX_RUNS, available_cores
from ffp.planning.resuming import last_setting
from ffp.results.manifest import portable
from ffp.results.parts import read_runs
from ffp.runner.feeding import Runner, Watcher, open_runner
from ffp.support.overwriting import replace_own_files
from ffp.tuning.racing import Race, cases_to_race, merit_of_row
from ffp.tuning.subject import Subject, subject_of

TUNED, TUNED_FILE = "(tuned)", "tuned.toml"
_FEWEST_RUNS = 4


@dataclass(frozen=True)
class Tuning:
    """What `tune` has found. It serves as the path of its folder.

    Attributes:
        params: The winner's values of the parameters that were open.
        tried: How many settings were raced.
        keeps_defaults: Whether the winner is the defaults, so that only they ran on the test half.
        experiment: The file `tuned.toml`.
        batch: All its runs.

    Examples:
        >>> from pathlib import Path
        >>> _ = Path("tabu.toml").write_text('''
        ... instances = [{ generate = "tree", n = 20, seeds = "0-3" }]
        ... methods = [{ method = "tabu", params = { tenure = [0, 3], evaluations = 100 } }]
        ... ''')
        >>> ffp.tune("tabu.toml", runs=8, out="outputs/tabu").experiment.name
        'tuned.toml'
    """

    params: dict[str, Any]
    tried: int
    keeps_defaults: bool
    experiment: Path
    batch: Batch

    def __fspath__(self) -> str:
        return str(self.batch.folder)


def tune(
    experiment: Location,
    runs: int,
    out: Location | None = None,
    *,
    seed: int = 0,
    cores: int | None = None,
    address: str | None = None,
    watch: Watcher | None = None,
) -> Tuning:
    """Tune a method on the `tune` half. Then race the winner and the defaults on the `test` half.

    The same call again resumes, and repeats no finished run.

    Args:
        experiment: A TOML file with one method. Its `params` give ranges or lists to choose from.
        runs: The most that the tuning may make. Those on the test half come on top.
        out: The result folder; by default `outputs/NAME`.
        seed: For the choice of settings and the order of the cases.
        cores: How many to use in all; by default all that there are.
        address: `"HOST:PORT"` or `"auto"`, to join a Ray cluster.
        watch: As for `run_experiment`.

    Returns:
        The winner, which can be passed to `load_results` and `write_report`.

    Raises:
        InputError: Before any run starts, if the file cannot be tuned.
        KeyboardInterrupt: On Ctrl-C. Finished rows are kept.

    Examples:
        >>> from pathlib import Path
        >>> _ = Path("tabu.toml").write_text('''
        ... instances = [{ generate = "tree", n = 20, seeds = "0-3" }]
        ... methods = [{ method = "tabu", params = { tenure = [0, 3], evaluations = 100 } }]
        ... ''')
        >>> ffp.tune("tabu.toml", runs=8, out="outputs/tabu").tried
        2
    """
    return run_tuning(subject_of(Path(experiment), out, cores), runs, seed, address, watch)


def run_tuning(
    subject: Subject, budget: int, seed: int, address: str | None, watch: Watcher | None
) -> Tuning:
    if type(budget) is not int or not _FEWEST_RUNS <= budget <= MAX_RUNS:
        raise InputError(f"--runs takes a whole number from {_FEWEST_RUNS} to {MAX_RUNS:,}")
    if type(seed) is not int or not 0 <= seed < 2**32:
        raise InputError("--seed takes a whole number from 0 to 4,294,967,295")
    plan = subject.plan
    slots = (plan.experiment.cores or available_cores()) // plan.experiment.cores_per_run
    # It shapes the race, so a folder keeps its own on any number of cores.
    at_once = (last_setting(plan.folder, "tuning") or {}).get("at_once")
    at_once = at_once or max(3, min(slots + 1, budget // 20))
    record = {"space": subject.space.written, "runs": budget, "seed": seed, "at_once": at_once}
    tuning = None
    with open_runner(replace(plan, tuning=record), address, watch) as runner:
        cases = cases_to_race(subject.runs_in("tune"), budget, seed)
        race = Race(subject.space, subject.variant_at, cases, runner.submit, budget, at_once, seed)
        if (defaults := subject.space.point_in(json.loads(subject.defaults.params))) is not None:
            race.study.enqueue_trial(defaults)
        _run_race(race, runner, subject)
        if race.is_over:
            tuning = _tested(race, runner, subject)
    if tuning is None or runner.batch.interrupted:
        raise KeyboardInterrupt
    return tuning


def _run_race(race: Race, runner: Runner, subject: Subject) -> None:
    rows = read_runs(subject.plan.folder).to_pylist()
    merits = {row["run_id"]: merit_of_row(row) for row in rows if row["status"] != "error"}
    on_test = 2 * len(subject.runs_in("test"))
    race.advance(merits)
    runner.batch.ahead = race.runs_left + on_test
    for result in runner.results():
        merits[result.run_id] = merit_of_row(result.record())
        race.advance(merits)
        runner.batch.ahead = race.runs_left + on_test
    runner.batch.ahead = 0
    if not race.is_over and not runner.stop.is_set():
        cause = "an earlier ffp has made some of these runs. Choose another --out."
        raise InputError.at(subject.plan.folder, None, cause)


def _tested(race: Race, runner: Runner, subject: Subject) -> Tuning:
    winner, defaults = race.winner, subject.defaults
    tuned = replace(winner.variant, name=defaults.name + TUNED)
    keeps_defaults = tuned.params == defaults.params
    folder = subject.plan.folder
    text = _tuned_file(subject, winner.point, (defaults if keeps_defaults else tuned).name)
    replace_own_files(folder, {TUNED_FILE: text.encode()}, [], [], ".tuned.json")
    variants = [defaults] if keeps_defaults else [defaults, tuned]
    runs = [replace(run, variant=each) for run in subject.runs_in("test") for each in variants]
    runner.submit(runs, is_last=True)
    for _ in runner.results():
        pass
    return Tuning(
        winner.point, len(race.settings), keeps_defaults, folder / TUNED_FILE, runner.batch
    )


def _tuned_file(subject: Subject, point: dict[str, Any], name: str) -> str:
    """The experiment on its test half, since the other has flattered the winner."""
    origin, entry = subject.origin, subject.plan.experiment.methods[0]
    assert origin.file is not None
    keys = keys_of(origin.file)
    params = subject.fixed | point
    params |= {key: [each] for key, each in params.items() if isinstance(each, list)}  # no sweep
    method = entry.model_dump(mode="json", exclude_defaults=True) | {"name": name, "params": params}
    kept = {key: keys[key] for key in keys if key not in ("name", "out", "params")}
    base = portable(origin.base, subject.plan.folder)
    return tomli_w.dumps(kept | {"base": base, "half": "test", "methods": [method]})
