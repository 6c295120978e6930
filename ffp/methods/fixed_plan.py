"""Doing what a solution does, by label and round, in whatever game. A late defence is lost."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from ffp.errors import InputError, InputNote, quoted
from ffp.framework.context import Context
from ffp.framework.method import Method
from ffp.problem.instance import Instance
from ffp.problem.rules import TIMED, UNCERTAIN
from ffp.problem.scenario import scenario_of
from ffp.problem.strategy import LabelledStrategy, Strategy, defended_in, rounds_of

_HONOURS = {
    "directed",
    "budget",
    "values",
    "undefendable",
    "protect",
    "save",
    "rounds",
    "firefighters",
}


@dataclass(frozen=True)
class FixedPlan:
    strategy: LabelledStrategy

    def as_method(self) -> Method:
        return Method(self, check=self.check, honours={*_HONOURS, *TIMED, *UNCERTAIN})

    def check(self, instance: Instance, *_: Any) -> None:
        labels = [label for defended in self.strategy for label in defended]
        if unknown := [label for label in labels if instance.graph.find(label) is None]:
            if len(unknown) == len(labels):
                raise InputError(
                    f"the plan defends {quoted(unknown[0])}, which is not in the graph"
                )
            cause = f"the plan's vertices that are not in the graph are left out: {len(unknown):,}"
            warnings.warn(f"{cause}, such as {quoted(unknown[0])}", InputNote, stacklevel=2)

    def possible(self, instance: Instance) -> Strategy:
        """Without what cannot be defended at all, or is beyond a round's firefighters."""
        seen, rounds = set[int | None]([None]), []
        for number, labels in enumerate(self.strategy, instance.rules.first_round):
            found = [v for v in dict.fromkeys(map(instance.graph.find, labels)) if v not in seen]
            vertices = [v for v in found if v is not None and v not in instance.rules.undefendable]
            rounds.append(vertices[: instance.firefighters_in(number)])
            seen.update(rounds[-1])
        return rounds

    def __call__(self, instance: Instance, parameters: Any, context: Context) -> Strategy:
        if (position := context.position) is None:
            return self.in_time(instance)
        if "plan" not in context.memory:
            context.memory["plan"] = self.possible(instance)
        planned = context.memory["plan"][position.round - instance.rules.first_round :][:1]
        return [[vertex for vertex in each if position.since[vertex] < 0] for each in planned]

    def allowed(self, instance: Instance) -> Strategy:
        """Without the first fires too."""
        return [[v for v in each if instance.defendable[v]] for each in self.possible(instance)]

    def in_time(self, instance: Instance) -> Strategy:
        """For a fire that is certain."""
        plan = self.allowed(instance)
        walls, scenario = np.array(defended_in(plan), np.int64), scenario_of(instance)
        holds, _ = scenario.in_time(walls, scenario.clock.ready(rounds_of(plan)))
        kept = set(walls[holds].tolist())
        return [[vertex for vertex in each if vertex in kept] for each in plan]
