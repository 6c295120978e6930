"""How a plan or a policy holds up over many trials. It runs in this process, without Ray."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ffp.errors import InputError, unknown
from ffp.execution.execute import execute, prepare
from ffp.execution.trials import Player
from ffp.framework.context import Context
from ffp.framework.parameters import AnyParameters
from ffp.framework.registry import load_method
from ffp.framework.user_code.helpers import importable
from ffp.methods.fixed_plan import FixedPlan
from ffp.planning.quantities import MAX_RUNS
from ffp.planning.run import Run
from ffp.planning.single import plan_run
from ffp.planning.stored_plan import reference_to
from ffp.problem.durations import duration_from
from ffp.problem.instance import Instance
from ffp.problem.luck import Trial, extremes_of, in_trial
from ffp.problem.merit import score_of
from ffp.problem.objectives import SAVED
from ffp.problem.outbreak import Outbreak, Tally
from ffp.problem.playable import check_playable
from ffp.problem.referee import referee
from ffp.problem.rule_options import TrialOptions
from ffp.problem.strategy import LabelledStrategy, Strategy, defended_in, rounds_of
from ffp.results.estimates import Interval, mean_of, most_if_small, share_of

USUAL_TRIALS = 1000
PLAN, NOTHING = "plan", "nothing"
_ASSUMED = ("chance", "infectious", "margin", "seen_after", "efficacy")
_AT_ONCE = 200  # trials of a fixed plan, between two reports of progress
Watch = Callable[[str, int, int], None]  # is told a method's name, the trials done, and all


@dataclass(frozen=True)
class MethodSettings:
    """Of the methods."""

    time_limit: float | str = 10
    seed: int = 0
    solver: str = "auto"
    params: Mapping[str, Any] | None = None
    assume: Mapping[str, Any] | None = None  # rules that they are told in place of the real ones


@dataclass
class Simulated:
    name: str
    instance: Instance
    tally: Tally
    planned: Strategy  # the defences that are the same in every trial
    goals_met: int = 0
    held: int = 0
    cut_off: int = 0

    @property
    def is_exact(self) -> bool:
        return not self.instance.has_luck

    def row(self) -> dict[str, Any]:
        instance, sizes = self.instance, self.tally.sizes
        burned = self._mean(sizes, *extremes_of(instance))
        row = {"method": self.name, "trials": len(sizes), **_named("burned", burned)}
        if not self.is_exact:
            small = int((sizes <= most_if_small(instance.n, len(instance.fires))).sum())
            row |= {
                "median": float(np.median(sizes)),
                "worst_tenth": float(np.quantile(sizes, 0.9)),
            }
            row |= _named("small", share_of(small, len(sizes)))
        if instance.objective.by_value:
            unit, total = score_of(instance, 1), int(instance.weights.sum())
            row |= _named("value", self._mean((total - self.tally.lost) * unit, 0, total * unit))
        if instance.rules.has_goals:
            met = share_of(self.goals_met, len(sizes))
            row |= _named("goals_met", [met[0]] * 3 if self.is_exact else met)
        if instance.rules.draw is not None:
            row |= _named("held", share_of(self.held, len(sizes)))
        return row | {"cut_off": self.cut_off}

    def by_vertex(self) -> dict[str, Any]:
        trials = len(self.tally.sizes)
        burn = share_of(self.tally.burned, trials)
        columns = _named("burn_chance", [burn[0]] * 3 if self.is_exact else burn, lambda each: each)
        return columns | {"defence_chance": self.tally.defended / trials, "trials": trials}

    def _mean(self, sample: Any, least: float, most: float) -> Interval:
        return Interval(*[float(sample[0])] * 3) if self.is_exact else mean_of(sample, least, most)


def _named(name: str, interval: Iterable[Any], kind: Any = float) -> dict[str, Any]:
    return dict(zip((name, f"{name}_low", f"{name}_high"), map(kind, interval), strict=True))


def simulations(
    instance: Instance,
    strategy: LabelledStrategy | None,
    methods: list[Any],
    options: TrialOptions,
    late: Any,
    settings: MethodSettings,
    watch: Watch,
) -> list[Simulated]:
    """The plan if there is one, then doing nothing, and then each method. All are checked first."""
    late = duration_from(late, "late", may_be_zero=True)
    if late and strategy is None:
        raise InputError("--late delays a solution's defences. Name a solution.")
    options.check_luck(instance.has_luck)
    check_playable(instance, has_firefighters=strategy is not None)
    if (count := options.trials or (USUAL_TRIALS if instance.has_luck else 1)) > MAX_RUNS:
        raise InputError(f"{count:,} trials are more than the limit of {MAX_RUNS:,}")
    trials = [Trial(number, options.trial_seed) for number in range(count)]
    methods = [each for each in methods if each != NOTHING]
    runs = _runs(_as_assumed(instance, settings.assume, methods), methods, settings)
    plans = {NOTHING: FixedPlan([])}
    if strategy is not None:
        plans = {PLAN: FixedPlan(strategy), **plans}
        plans[PLAN].check(instance)
    done = [_of_plan(name, plan, instance, trials, late, watch) for name, plan in plans.items()]
    return done + [_of_method(run, instance, trials, watch) for run in runs]


def _as_assumed(
    instance: Instance, assume: Mapping[str, Any] | None, methods: list[Any]
) -> Instance:
    rules = {name.replace("-", "_"): value for name, value in (assume or {}).items()}
    for name in set(rules).difference(_ASSUMED):
        raise InputError(unknown("key of --assume", name, _ASSUMED))
    if rules and not (instance.is_uncertain and methods):
        raise InputError("--assume says what methods are told of a --chance. Give both.")
    return instance.with_rules(**rules) if rules else instance


def _runs(instance: Instance, methods: list[Any], settings: MethodSettings) -> list[Run]:
    """A parameter goes to every method that has it."""
    runs, params, known = [], settings.params or {}, set[str]()
    for method in methods:
        schema = load_method(reference_to(method)).parameters
        fields = params if schema is AnyParameters else schema.model_fields
        known.update(fields)
        own = {name: value for name, value in params.items() if name in fields}
        limit, seed, solver = settings.time_limit, settings.seed, settings.solver
        runs.append(plan_run(instance, method, limit, seed, 1, solver, own, None))
    for name in set(params) - known:
        raise InputError(unknown("parameter", name, sorted(known)))
    return runs


def _of_plan(
    name: str, plan: FixedPlan, instance: Instance, trials: list[Trial], late: float, watch: Watch
) -> Simulated:
    possible = plan.possible(instance)
    done = Simulated(name, instance, Tally.of(instance, len(trials)), possible)
    if not instance.is_uncertain:
        choose = plan.allowed if instance.draws_scenarios else plan.in_time
        trials = [replace(trial, late=late) for trial in trials]
        _planned_ahead(done, _late(instance, late), choose, trials, watch)
        return done
    rules, outbreak = instance.rules, Outbreak(instance)
    shift, margin = math.ceil(min(late, 2**40)), int(rules.margin or 0)
    made = zip(rounds_of(possible, rules.first_round), defended_in(possible), strict=True)
    pairs = [
        (t and t + shift + margin, vertex)
        for t, vertex in made
        if t == 0 or t + shift > (rules.seen_after or 0)
    ]
    step = 1 if instance.drawn else _AT_ONCE
    for first in range(0, len(trials), step):
        fires = np.array(in_trial(instance, trials[first]).fires)
        outbreak.against(pairs, fires, trials[first : first + step], done.tally)
        watch(name, int(done.tally.counts.trials), len(trials))
    return done


def _late(instance: Instance, late: float) -> Instance:
    """A margin is kept for just such a day: only a defence that comes after the fire is lost."""
    objective = SAVED.name if instance.objective.is_minimised else instance.rules.objective
    rules = replace(instance.rules, margin=late or None, objective=objective)
    if instance.objective.finds_firefighters:  # the plan has as many as it needs
        return replace(instance, rules=rules, firefighters=instance.n)
    return replace(instance, rules=rules)


def _of_method(run: Run, instance: Instance, trials: list[Trial], watch: Watch) -> Simulated:
    method = load_method(run.variant.method)
    done = Simulated(run.variant.name, instance, Tally.of(instance, len(trials)), [])
    if not instance.is_uncertain:

        def solve(played: Instance) -> Strategy:
            """A method that cannot meet the goals does its best without them."""
            strategy = execute(replace(run, instance=played), method)[0].strategy
            if (
                strategy is None
                and played.rules.has_goals
                and not played.objective.finds_firefighters
            ):
                freed = replace(played, rules=replace(played.rules, protect=(), save=None))
                strategy = execute(replace(run, instance=freed), method)[0].strategy
            return strategy or []

        _planned_ahead(done, run.instance, solve, trials, watch)
        return done
    prepare(run, method)
    outbreak = Outbreak(instance)
    parameters = method.parameters.model_validate_json(run.variant.params)
    with importable(run.variant.method.helpers):
        for trial in trials:
            played, told = (in_trial(each, trial) for each in (instance, run.instance))
            player = Player(method, parameters, Context(told, run.time_limit, seed=run.seed))
            strategy = outbreak.play(played, trial, player)
            done.tally.add(outbreak.burned, defended_in(strategy))
            done.cut_off += player.is_cut_off
            watch(done.name, trial.number + 1, len(trials))
    done.planned = [] if instance.drawn and not instance.rules.in_advance else strategy[:1]
    return done


def _planned_ahead(
    done: Simulated,
    instance: Instance,
    solve: Callable[[Instance], Strategy],
    trials: list[Trial],
    watch: Watch,
) -> None:
    """The plan is made anew only for other fires."""
    for trial in trials:
        if trial is trials[0] or instance.drawn:
            strategy = solve(played := in_trial(instance, trial))
        verdict = referee(played, strategy, trial)
        kept = [vertex for vertex in defended_in(strategy) if vertex not in verdict.late]
        done.tally.add([vertex for group in verdict.burned_in for vertex in group], kept)
        done.goals_met += not verdict.shortfall
        done.held += not verdict.late
        watch(done.name, trial.number + 1, len(trials))
    done.planned = done.planned or ([] if instance.drawn else strategy)
