"""Runs in drawn scenarios.

With chance the method is asked once a round, and sees only the position. Otherwise it plans once.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from ffp.execution.progress import Progress
from ffp.framework.context import Context
from ffp.framework.method import Method
from ffp.planning.run import Run
from ffp.problem.instance import Instance
from ffp.problem.luck import Trial, extremes_of, in_trial
from ffp.problem.outbreak import Outbreak, Position
from ffp.problem.referee import as_rounds, check_defences, referee
from ffp.problem.strategy import Strategy
from ffp.problem.weather.margins import FireLine
from ffp.problem.weather.scenarios import burned_at_worst, weather_of
from ffp.results.estimates import Estimate, mean_of

ESTIMATED_FROM = 200  # trials at most, unless the user says how many
_ESTIMATED_VERTICES, _FEWEST_PLAYED = 8_000_000, 2  # a large graph gets fewer
_STAND_IN = Trial(0, seed=-1)  # no user's trial has a negative seed


class Player:
    """One method in one trial. Once the time is up, nobody more is defended."""

    def __init__(self, method: Method, parameters: Any, context: Context) -> None:
        self._method, self._parameters, self._context = method, parameters, context
        self.is_cut_off = False

    def __call__(self, position: Position) -> Strategy | None:
        context = self._context
        if context.position is not None and context.remaining() == 0:
            self.is_cut_off = True
            return None
        context.position, instance = position, context.instance
        if position.round == 0:  # the trial's own fires must not be known yet
            context.instance = in_trial(instance, _STAND_IN)
        answer = self._method.function(context.instance, self._parameters, context)
        context.instance = instance
        return [] if answer is None else answer


def play_trial(
    run: Run, trial: Trial, method: Method, parameters: Any, context: Context
) -> Progress:
    player = Player(method, parameters, context)
    strategy = Outbreak(run.instance).play(run.instance, trial, player)
    return replace(played_in(run.instance, trial, strategy, context), is_cut_off=player.is_cut_off)


def played_in(instance: Instance, trial: Trial, strategy: Strategy, context: Context) -> Progress:
    verdict = referee(instance, strategy, trial)
    return Progress(
        phase=context.current_phase,
        saved=verdict.saved,
        strategy=verdict.strategy,
        score=verdict.score,
        waiting=None,
        events=context.events,
    )


def advise(
    run: Run, method: Method, parameters: Any, context: Context, watch: Callable[[Progress], None]
) -> Progress:
    """The first round, and then as many whole outbreaks from there as the time allows."""
    instance, outbreak = run.instance, Outbreak(run.instance)
    position = outbreak.first_position(instance)
    is_open = len(position.threatened) or position.round == 0
    answer = Player(method, parameters, context)(position) if is_open else []
    first = next(iter(as_rounds(instance, answer or [])), [])
    check_defences(instance, first, position.round, ~position.untouched)
    strategy = [*([] for _ in range(1, position.round)), first]
    progress = Progress("playing outbreaks", strategy=strategy, waiting=None, events=context.events)
    sizes: list[int] = []
    watch(progress)
    for number in range(run.trials.trials or ESTIMATED_FROM):
        played = in_trial(instance, trial := Trial(number, run.trials.trial_seed))
        own = Context(played, context.remaining(), seed=run.seed, stop=context.stop)
        own.memory, own.position = dict(context.memory), position
        player = Player(method, parameters, own)
        outbreak.play(played, trial, _after(position.round, first, player))
        if player.is_cut_off:
            break
        sizes.append(len(outbreak.burned))
        if context.remaining() == 0:
            break
    return replace(progress, estimate=_estimate(instance, sizes) if sizes else None)


def with_estimate(run: Run, progress: Progress) -> Progress:
    """Of how a plan for the forecast fares in trials. This is not on the run's clock."""
    instance, strategy, verdicts = run.instance, progress.strategy, []
    if strategy is None:
        return progress
    burned = instance.n - (progress.saved or 0)
    affordable = max(_FEWEST_PLAYED, _ESTIMATED_VERTICES // (instance.n + burned))
    for number in range(run.trials.trials or min(ESTIMATED_FROM, affordable)):
        verdict = referee(instance, strategy, Trial(number, run.trials.trial_seed))
        verdicts.append((verdict.burned, not verdict.late, not verdict.shortfall))
    sizes, held, met = zip(*verdicts, strict=True)
    estimate = replace(
        _estimate(instance, sizes),
        held=sum(held) / len(held),
        goals_met=sum(met) / len(met) if instance.rules.has_goals else None,
    )
    if (weather := weather_of(instance)) is not None:
        line = FireLine(instance, strategy, burned)
        margins, weakest = line.margins(), line.weakest()
        if weather.worst_case:
            promise = burned_at_worst(instance, strategy)
            estimate = replace(
                estimate, at_most=promise, burned_high=min(promise, estimate.burned_high)
            )
        estimate = replace(
            estimate,
            wind_margin=margins.wind,
            speed_margin=margins.speed,
            time_margin=margins.time,
            weakest=None if weakest is None else instance.graph.name(weakest),
        )
    return replace(progress, estimate=estimate)


def _after(round_: int, first: list[int], player: Player) -> Callable[[Position], Strategy | None]:
    return lambda position: [first] if position.round == round_ else player(position)


def _estimate(instance: Instance, sizes: Sequence[int]) -> Estimate:
    return Estimate(len(sizes), *mean_of(sizes, *extremes_of(instance)))
