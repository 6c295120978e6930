"""From an experiment to its runs, all checked before any of them starts."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ffp.methods.registry import load_method
from ffp.planning.experiment import Experiment, Origin
from ffp.planning.instances import Loaded, load_instances
from ffp.planning.run import Run, Variant
from ffp.planning.values import TimeLimit
from ffp.planning.variants import plan_variants


@dataclass(frozen=True)
class Plan:
    name: str
    folder: Path
    experiment: Experiment
    instances: list[Loaded]
    variants: list[Variant]
    runs: list[Run]  # longest first, so that no long run is left to the end

    @property
    def solver(self) -> str | None:
        return next((variant.solver for variant in self.variants if variant.solver), None)

    def resolved(self) -> dict[str, Any]:
        """For the manifest: the experiment with its globs, grids and defaults spelled out."""
        return self.experiment.model_dump(mode="json", exclude={"params"}) | {
            "name": self.name,
            "solver": self.solver,
            "methods": [
                {
                    "name": v.name,
                    "method": v.method.name,
                    "params": v.params,
                    "source": v.method.source,
                }
                for v in self.variants
            ],
            "instances": [
                {
                    "set": loaded.instance.set_name,
                    "instance": loaded.instance.name,
                    "fingerprint": loaded.instance.fingerprint,
                    "path": loaded.path and str(loaded.path.resolve()),
                }
                for loaded in self.instances
            ],
        }


def make_plan(experiment: Experiment, origin: Origin) -> Plan:
    variants = plan_variants(experiment, origin)
    runs_each = len(experiment.firefighters) * len(variants) * len(experiment.seeds)
    instances = list(load_instances(experiment, origin, runs_each))
    limit = TimeLimit.parse(experiment.time_limit)
    runs: dict[str, Run] = {}
    for loaded in instances:
        for firefighters in experiment.firefighters:
            instance = loaded.instance.with_firefighters(firefighters)
            seconds = limit.seconds(instance.n)
            for variant in variants:
                for seed in experiment.seeds:
                    run = Run(
                        instance, variant, seed, seconds, experiment.cores_per_run, loaded.edges
                    )
                    runs.setdefault(run.run_id, run)
                run.check(load_method(variant.method))
    name = experiment.name or (origin.file.path.stem if origin.file else _name_from(instances))
    folder = Path("outputs", name)
    if experiment.out is not None:
        folder = origin.folder_for("out") / experiment.out.expanduser()
    ordered = sorted(runs.values(), key=lambda run: (-run.time_limit, -run.instance.m))
    return Plan(name, folder, experiment, instances, variants, ordered)


def _name_from(instances: list[Loaded]) -> str:
    first = instances[0].instance
    return (Path(first.name).stem if len(instances) == 1 else first.set_name) or "experiment"
