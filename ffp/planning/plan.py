"""From an experiment to its runs, all checked before any of them starts."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import compress, product
from pathlib import Path
from typing import Any

from ffp.certificates.writing import check_certifiable
from ffp.compatibility import was_halved_as_read
from ffp.errors import BadOption, InputError
from ffp.framework.registry import files_of_methods, load_method
from ffp.mip.solvers import NoLicence, choose_solver, load_solver
from ffp.planning.checks import check_run
from ffp.planning.experiment import Experiment
from ffp.planning.experiment_file import Origin
from ffp.planning.instances import Loaded, load_instances
from ffp.planning.quantities import TimeLimit
from ffp.planning.resuming import last_setting, remaining, solver_of
from ffp.planning.run import Run
from ffp.planning.sharding import Shard
from ffp.planning.starts import with_starts, without_settled
from ffp.planning.stored_plan import crews_of_plans
from ffp.planning.trials import check_start, count_of_trials, trials_of
from ffp.planning.variant import Variant
from ffp.planning.variants import folder_of, plan_variants
from ffp.problem.instance import Instance
from ffp.problem.rule_options import DECLARATIONS, TrialOptions
from ffp.results.manifest import portable, read_manifest
from ffp.support.declarations import options_in


@dataclass(frozen=True)
class Plan:
    name: str
    folder: Path
    experiment: Experiment
    instances: list[Loaded]
    variants: list[Variant]
    runs: list[Run]  # longest first, so that no long run is left to the end
    starts: list[Path]
    digest: str  # of the runs of all its shards
    inputs: tuple[Path, ...] = ()  # its own file, and those of its methods
    tuning: dict[str, Any] | None = None  # for the manifest

    @property
    def solver(self) -> str | None:
        return next((variant.solver for variant in self.variants if variant.solver), None)

    def resolved(self) -> dict[str, Any]:
        """For the manifest: the experiment with its globs, grids and defaults spelled out."""
        # Data from Python need not fit in JSON. `graphs.parquet` has what became of it.
        data = {name for name, each in DECLARATIONS.items() if each.kind in ("source", "several")}
        data |= {"nodes", "unlisted_value"}
        left_out = {"params", "methods", "instances", "out", "start", "base", *data}
        read = dict.fromkeys(
            [*self.inputs, *(file for each in self.instances for file in each.files)]
        )
        graphs = {each.path.absolute() for each in self.instances if each.path}
        return self.experiment.model_dump(mode="json", exclude=left_out) | {
            "name": self.name,
            "start": [portable(path, self.folder) for path in self.starts],
            "inputs": [portable(path, self.folder) for path in read if path not in graphs],
            "digest": self.digest,
            "tuning": self.tuning,
            "solver": self.solver,
            "methods": [
                {
                    "name": v.name,
                    "method": v.method.name,
                    "params": v.params,
                    "source": v.method.source,
                    "helpers": {helper.name: helper.source for helper in v.method.helpers},
                    "code": v.method.code,
                    **({"command": v.method.program.command} if v.method.program else {}),
                }
                for v in self.variants
            ],
            "instances": [
                {
                    "set": loaded.instance.set_name,
                    "instance": loaded.instance.name,
                    "fingerprint": loaded.instance.fingerprint,
                    "firefighters": loaded.firefighters,
                    "path": loaded.path and portable(loaded.path, self.folder),
                    "reading": self._reading(loaded),
                    "grid": loaded.grid,
                    "has_trials": bool(self.experiment.trials and loaded.instance.has_luck),
                }
                for loaded in self.instances
            ],
        }

    def _reading(self, loaded: Loaded) -> dict[str, Any]:
        given = {name: each for name, each in vars(loaded.options).items() if each is not None}
        if isinstance(nodes := given.pop("nodes", None), str):
            given["nodes"] = portable(Path(nodes), self.folder)
        return given


def make_plan(experiment: Experiment, origin: Origin) -> Plan:
    experiment = _with_crews_of_plans(experiment, origin)
    variants = plan_variants(experiment, origin)
    runs_each = len(variants) * len(experiment.seeds) * (experiment.trials or 1)
    instances = list(load_instances(experiment, origin, runs_each))
    try:
        for loaded in instances if experiment.start else ():
            check_start(loaded.instance)
        options = options_in(vars(experiment), TrialOptions)
        trials = count_of_trials(options, [each.instance for each in instances])
    except BadOption as error:
        raise origin.error(error.key, error) from None
    if trials != experiment.trials:
        return make_plan(experiment.model_copy(update={"trials": trials}), origin)
    name = experiment.name or (origin.file.path.stem if origin.file else _name_from(instances))
    folder = folder_for(experiment, origin, name)
    if experiment.half is not None:
        if was_halved_as_read(read_manifest(folder)):
            instances = [replace(each, with_all_edges=None) for each in instances]
        instances = [each for each in instances if each.half == experiment.half]
        if not instances:
            raise origin.error("half", f"no instance falls in the half {experiment.half}")
    experiment = _with_certificates_settled(experiment, folder, instances)
    solver, lacking = _solver(experiment, origin, folder, variants)
    variants = [replace(each, solver=each.solver and solver) for each in variants]
    runs = list(_runs(experiment, instances, variants, check=lacking is None))
    starts = [origin.folder_for("start") / path.expanduser() for path in experiment.start or []]
    if "twins" in experiment.skip:
        runs = list(
            {
                (run.instance.problem, run.variant.name, run.seed, run.trial): run for run in runs
            }.values()
        )
    if starts:
        runs = with_starts(runs, starts, folder, experiment.skip)
    elif set(experiment.skip) - {"twins"}:
        runs = without_settled(runs, experiment.skip)
    runs = list({run.run_id: run for run in reversed(runs)}.values())[::-1]
    instances, digest = _with_own_runs(instances, runs), digest_of(runs)
    runs = in_running_order(runs, experiment.shard)
    if lacking and any(
        run.variant.solver for run in remaining(runs, folder, experiment.rerun).runs
    ):
        raise lacking
    inputs = [] if origin.file is None else [origin.file.path]
    for entry in experiment.methods:
        inputs += filter(Path.is_file, files_of_methods([entry.method], folder_of(entry, origin)))
        inputs += (folder_of(entry, origin) / path.expanduser() for path in entry.files)
    return Plan(name, folder, experiment, instances, variants, runs, starts, digest, tuple(inputs))


def digest_of(runs: list[Run]) -> str:
    named = sorted(f"{run.run_id} {run.variant.method.code}" for run in runs)
    return hashlib.sha256("\n".join(named).encode()).hexdigest()[:16]


def _with_crews_of_plans(experiment: Experiment, origin: Origin) -> Experiment:
    names = (
        files_of_methods([each.method], folder_of(each, origin)) for each in experiment.methods
    )
    given = {name: getattr(experiment, name) for name in experiment.model_fields_set}
    crews = crews_of_plans([str(path) for paths in names for path in paths], given)
    several = {name: each if name == "cycle" else (each,) for name, each in crews.items() if each}
    return experiment.model_copy(update=several)


def _with_own_runs(instances: list[Loaded], runs: list[Run]) -> list[Loaded]:
    """Each with only those values of D that `skip` has left it."""

    def key(instance: Instance) -> tuple[str, str, str | None]:
        return instance.set_name, instance.name, None if instance.drawn else instance.fingerprint

    left = {(key(run.instance), run.instance.firefighters) for run in runs}
    return [
        replace(
            each,
            firefighters=tuple(d for d in each.firefighters if (key(each.instance), d) in left),
        )
        for each in instances
    ]


def folder_for(experiment: Experiment, origin: Origin, name: str) -> Path:
    """Each shard needs a folder of its own, unless --out gives it one."""
    folder = Path("outputs", name)
    if experiment.out is not None:
        folder = origin.folder_for("out") / experiment.out.expanduser()
    if experiment.shard is None or "out" in origin.overridden:
        return folder
    shard = Shard.parse(experiment.shard)
    return Path(f"{folder}-shard-{shard.number}-of-{shard.count}")


def in_running_order(runs: list[Run], shard: str | None) -> list[Run]:
    """Those of the shard. Runs of one limit, method and D are dealt in turn, as they cost alike."""

    def place(run: Run) -> tuple[Any, ...]:
        instance = run.instance
        kind = (-run.time_limit, run.variant.name, instance.firefighters, -instance.m)
        return *kind, instance.fingerprint, instance.set_name, instance.name, run.seed

    if shard is not None:
        runs = sorted(runs, key=place)
        runs = list(compress(runs, Shard.parse(shard).takes([run.time_limit for run in runs])))
    return sorted(runs, key=lambda run: (-run.time_limit, -run.instance.m))


def _with_certificates_settled(
    experiment: Experiment, folder: Path, instances: list[Loaded]
) -> Experiment:
    keep, certify = experiment.keep_certificates, experiment.certify
    if keep is None:
        keep = certify is not False and last_setting(folder, "keep_certificates")
    if certify is None:
        certify = last_setting(folder, "certify")
    if (certify or keep) and not (experiment.certify or experiment.keep_certificates):
        try:
            for loaded in instances:
                check_certifiable(loaded.instance)
        except InputError as error:
            cause = "its last batch had --certify, which a folder remembers until --no-certify"
            advice = f"Pass that, or choose another --out, since {error}"
            raise InputError.at(folder, None, f"{cause}. {advice}") from None
    settled = {"certify": bool(certify or keep), "keep_certificates": bool(keep)}
    return experiment.model_copy(update=settled)


def _solver(
    experiment: Experiment, origin: Origin, folder: Path, variants: list[Variant]
) -> tuple[str | None, InputError | None]:
    """The solver, and why it cannot be used now. It is part of a run's id, so a folder keeps it."""
    if not any(variant.solver for variant in variants):
        return None, None
    earlier = solver_of(folder) if experiment.solver == "auto" else None
    try:
        if earlier == "gurobi" and not load_solver(earlier).has_full_licence():
            raise NoLicence("only the size-limited licence is here")
        return earlier or choose_solver(experiment.solver), None
    except NoLicence as error:
        if earlier is None:
            raise origin.error("solver", error) from None
        cause = (
            f"its runs use Gurobi, which cannot be had now ({error.cause}). Mend "
            "the licence, or pass --solver cpsat to repeat them all with CP-SAT."
        )
        return earlier, InputError.at(folder, None, cause)


def _runs(
    experiment: Experiment, instances: list[Loaded], variants: list[Variant], check: bool
) -> Iterator[Run]:
    limit, cores = TimeLimit.parse(experiment.time_limit), experiment.cores_per_run
    methods = [load_method(variant.method) for variant in variants]
    for loaded, firefighters in ((each, d) for each in instances for d in each.firefighters):
        instance = loaded.instance.with_firefighters(firefighters)
        trials = trials_of(instance, options_in(vars(experiment), TrialOptions))
        for variant, method in zip(variants, methods, strict=True):
            for seed, (trial, played) in product(experiment.seeds, trials):
                run = Run(
                    instance=played,
                    variant=variant,
                    seed=seed,
                    time_limit=limit.seconds(instance.n),
                    cores=cores,
                    edges=loaded.options.edges or "all",
                    certify=bool(experiment.certify),
                    keep_certificate=bool(experiment.keep_certificates),
                    trial=trial,
                    half=loaded.half,
                )
                yield run
            if check:
                check_run(run, method)


def _name_from(instances: list[Loaded]) -> str:
    first = instances[0].instance
    return (
        Path(first.name).stem
        if all(each.instance.name == first.name for each in instances)
        else first.set_name
    ) or "experiment"
