"""Racing settings on the same cases, in steps after each of which most drop out.

Results are taken in the order in which their runs were handed in, whenever they end. So the same
rows always lead to the same next runs, and a tuning resumes by going through its folder again.
"""

import random
import warnings
from collections import Counter, deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from statistics import fmean
from typing import Any

import optuna
from optuna.trial import TrialState

from ffp.errors import InputError
from ffp.planning.run import Run
from ffp.planning.variant import Variant
from ffp.problem.objectives import objective_named
from ffp.results.in_time import best_in_time
from ffp.tuning.space import Point, Space

_WHOLE_RACES = 12  # settings that the runs would suffice for, if none dropped out
_FEWEST_CASES, _MOST_STEPS = 2, 5
_ONE_IN = 3  # settings goes on from each step
_LOT = 1e-12
_MOST_MISSES = 100  # draws in a row that give nothing new, after which the space is exhausted


def merit_of_row(row: Mapping[str, Any]) -> float:
    """As a share of the vertices, and more is better. A failure counts as no solution."""
    sense, score = objective_named(row["objective"]).sense, best_in_time(row)["score"]
    return min(sense, 0) if score is None or row["status"] == "error" else sense * score / row["n"]


def quiet_study(**settings: Any) -> optuna.Study:
    usual = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    try:
        return optuna.create_study(**settings)
    finally:
        optuna.logging.set_verbosity(usual)


def cases_to_race(runs: list[Run], budget: int, seed: int) -> list[Run]:
    """In random order, but every graph comes once before any comes again."""
    seen = Counter[tuple[str, str]]()

    def turn(run: Run) -> int:
        seen[graph := (run.instance.set_name, run.instance.name)] += 1
        return seen[graph]

    shuffled = random.Random(seed).sample(runs, len(runs))
    return sorted(shuffled, key=turn)[: max(_FEWEST_CASES, budget // _WHOLE_RACES)]


@dataclass
class Setting:
    point: Point
    variant: Variant
    trial: optuna.Trial
    merits: list[float] = field(default_factory=list)
    awaited: list[str] = field(default_factory=list)  # the ids of the runs of its present step


class Race:
    """`submit` hands runs in, and returns them with the ids that their rows have."""

    def __init__(
        self,
        space: Space,
        variant_at: Callable[[Point], Variant],
        cases: list[Run],
        submit: Callable[[list[Run]], list[Run]],
        budget: int,
        at_once: int,
        seed: int,
    ) -> None:
        self.settings: dict[str, Setting] = {}
        self.runs_left = budget
        self._space, self._variant_at, self._cases, self._submit = space, variant_at, cases, submit
        self._at_once, self._random = at_once, random.Random(seed)
        self._first_step = max(_FEWEST_CASES, len(cases) // 2 ** (_MOST_STEPS - 1))
        self._running, self._misses = deque[Setting](), 0
        with warnings.catch_warnings(action="ignore"):  # it calls these options experimental
            sampler = optuna.samplers.TPESampler(seed=seed, multivariate=True, constant_liar=True)
        pruner = optuna.pruners.SuccessiveHalvingPruner(1, reduction_factor=_ONE_IN)
        self.study = quiet_study(direction="maximize", sampler=sampler, pruner=pruner)

    @property
    def winner(self) -> Setting:
        """Of those that came furthest. A tie goes to the first, which the defaults are."""
        return max(self.settings.values(), key=lambda each: (len(each.merits), sum(each.merits)))

    @property
    def is_over(self) -> bool:
        return not self._running

    def advance(self, merits: Mapping[str, float]) -> None:
        """As far as the results allow. They are by the runs' ids."""
        while True:
            while len(self._running) < self._at_once and self._may_enter():
                self._enter()
            if self.is_over or not all(each in merits for each in self._running[0].awaited):
                return
            setting = self._running.popleft()
            setting.merits += map(merits.__getitem__, setting.awaited)
            self._judge(setting)

    def _may_enter(self) -> bool:
        return self.runs_left >= len(self._cases) and self._misses < _MOST_MISSES

    def _enter(self) -> None:
        if self._misses:
            self.study.enqueue_trial(self._space.drawn(self._random))
        trial = self.study.ask(self._space.distributions)
        point = self._space.rounded(trial.params)
        try:
            variant = self._variant_at(point)
        except InputError:  # the method refuses these values together
            variant = None
        if variant is None or variant.params in self.settings:
            self._misses += 1
            self.study.tell(trial, state=TrialState.FAIL)
            return
        self._misses = 0
        self.settings[variant.params] = Setting(point, variant, trial)
        self._take_step(self.settings[variant.params])

    def _judge(self, setting: Setting) -> None:
        # All that tie would stay in, and use up the runs. Lots decide, but the first always wins.
        mean = fmean(setting.merits) - _LOT * self._random.random() * bool(setting.trial.number)
        steps = (len(setting.merits) - 1) // self._first_step
        setting.trial.report(mean, _ONE_IN ** steps.bit_length())  # each is a rung of the pruner
        if len(setting.merits) == len(self._cases):
            self.study.tell(setting.trial, mean)
        elif setting.trial.should_prune() or not self._take_step(setting):
            self.study.tell(setting.trial, state=TrialState.PRUNED)

    def _take_step(self, setting: Setting) -> bool:
        """It doubles the setting's cases. False if too few runs are left for that."""
        done = len(setting.merits)
        cases = self._cases[done : 2 * done or self._first_step]
        if len(cases) > self.runs_left:
            return False
        self.runs_left -= len(cases)
        runs = self._submit([replace(run, variant=setting.variant) for run in cases])
        setting.awaited = [run.run_id for run in runs]
        self._running.append(setting)
        return True
