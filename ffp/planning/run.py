"""One planned run: all that defines it."""

import hashlib
import json
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from ffp.framework.method import Method
from ffp.framework.registry import BUILT_IN
from ffp.planning.variant import Variant
from ffp.problem.idle_rules import idle_rules, without_rules
from ffp.problem.instance import Instance
from ffp.problem.luck import Trial
from ffp.problem.rule_options import TrialOptions
from ffp.problem.strategy import Strategy


@dataclass(frozen=True)
class Run:
    instance: Instance
    variant: Variant
    seed: int
    time_limit: float
    cores: int = 1
    edges: str = "all"
    start: Strategy | None = field(default=None, compare=False)
    certify: bool = False  # check the certificate,
    keep_certificate: bool = False  # send it back with the row,
    certificate: Path | None = None  # or write it here
    trial: Trial | None = None
    trials: TrialOptions = field(default_factory=TrialOptions)  # for an estimate, without a trial
    half: str | None = None  # in a batch
    is_revision: bool = False  # the folder has this run already, by other code

    @property
    def certifying(self) -> bool:
        return self.certify or self.certificate is not None

    def rules_hidden_from(self, method: Method) -> frozenset[str]:
        """Those that change nothing. A user's method is still shown any that it honours."""
        idle = frozenset() if self.certifying else idle_rules(self.instance)
        return idle if self.variant.method.name in BUILT_IN else idle.difference(method.honours)

    def instance_for(self, method: Method) -> Instance:
        hidden = self.rules_hidden_from(method)
        return without_rules(self.instance, hidden) if hidden else self.instance

    @property
    def start_id(self) -> str | None:
        if self.start is None:
            return None
        rounds = [sorted(defended) for defended in self.start]
        return hashlib.sha256(json.dumps(rounds).encode()).hexdigest()[:16]

    @cached_property
    def run_id(self) -> str:
        instance, variant = self.instance, self.variant
        definition = [
            *(instance.set_name, instance.name, instance.fingerprint, instance.firefighters),
            *(variant.method.name, variant.params, variant.solver),
            *(self.seed, float(self.time_limit), self.cores),
            *filter(None, [self.start_id, self.trial and [self.trial.number, self.trial.seed]]),
            *[variant.method.code] * self.is_revision,
        ]
        return hashlib.sha256(json.dumps(definition).encode()).hexdigest()[:20]

    def definition(self) -> dict[str, Any]:
        """The columns of its row that are known beforehand, but for those that describe it."""
        instance, variant = self.instance, self.variant
        return {
            "run_id": self.run_id,
            "set": storable(instance.set_name),
            "instance": storable(instance.name),
            "fingerprint": instance.fingerprint,
            "edges": self.edges,
            "firefighters": instance.firefighters,
            "method": variant.method.name,
            "variant": variant.name,
            "params": variant.params,
            "code": variant.method.code,
            "solver": variant.solver,
            "seed": self.seed,
            "time_limit": self.time_limit,
            "cores": self.cores,
            "start": self.start_id,
            "trial": None if self.trial is None else self.trial.number,
            "trial_seed": None if self.trial is None else self.trial.seed,
            "half": self.half,
        }


def storable(text: str) -> str:
    """A file's name need not be valid UTF-8, but a Parquet string must be."""
    return text.encode(errors="backslashreplace").decode()
