"""Runs in drawn scenarios.

With chance the method is asked once a round, and sees only the position. Otherwise it plans once.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ffp.execution.progress import Progress
from ffp.framework.context import Context
from ffp.framework.method import Method
from ffp.planning.run import Run
from ffp.problem.instance import Instance
from ffp.problem.luck import Trial
from ffp.problem.outbreak import Outbreak, Position
from ffp.problem.referee import as_rounds, check_defences, referee
from ffp.problem.strategy import Strategy
from ffp.results.estimates import Estimate, mean_of

ESTIMATED_FROM = 200  # trials at most, unless the user says how many
_ESTIMATED_ARCS, _FEWEST_TRIALS = 100_000_000, 10  # a large graph gets fewer


class Player:
    """One method in one trial. Once the time is up, nobody more is defended."""

    def __init__(self, method: Method, parameters: Any, context: Context) -> None:
        self._method, self._parameters, self._context = method, parameters, context
        self.is_cut_off = False

    def __call__(self, position: Position) -> Strategy | None:
        context = self._context
        if position.round > 1 and context.remaining() == 0:
            self.is_cut_off = True
            return None
        context.position = position
        answer = self._method.function(context.instance, self._parameters, context)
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
    position = outbreak.first_position(instance, Trial(0))
    answer = Player(method, parameters, context)(position) if len(position.threatened) else []
    first = next(iter(as_rounds(instance, answer or [])), [])
    check_defences(instance, first, 1, instance.flags(instance.fires))
    progress = Progress("playing outbreaks", strategy=[first], waiting=None, events=context.events)
    sizes: list[int] = []
    watch(progress)
    for number in range(run.trials.trials or ESTIMATED_FROM):
        own = Context(instance, context.remaining(), seed=run.seed, stop=context.stop)
        own.memory = dict(context.memory)
        player = Player(method, parameters, own)
        outbreak.play(instance, Trial(number, run.trials.trial_seed), _after(first, player))
        if player.is_cut_off:
            break
        sizes.append(len(outbreak.burned))
        if context.remaining() == 0:
            break
    return replace(progress, estimate=_estimate(instance, sizes))


def with_estimate(run: Run, progress: Progress) -> Progress:
    """Of how a plan for the forecast fares in trials. This is not on the run's clock."""
    if progress.strategy is None:
        return progress
    instance, sizes, held = run.instance, [], 0
    affordable = max(_FEWEST_TRIALS, _ESTIMATED_ARCS // (1 + len(instance.graph.indices)))
    for number in range(run.trials.trials or min(ESTIMATED_FROM, affordable)):
        verdict = referee(instance, progress.strategy, Trial(number, run.trials.trial_seed))
        sizes.append(verdict.burned)
        held += not verdict.late
    return replace(progress, estimate=_estimate(instance, sizes, held / len(sizes)))


def _after(first: list[int], player: Player) -> Callable[[Position], Strategy | None]:
    return lambda position: [first] if position.round == 1 else player(position)


def _estimate(instance: Instance, sizes: list[int], held: float | None = None) -> Estimate | None:
    if not sizes:
        return None
    return Estimate(len(sizes), *mean_of(sizes, len(instance.fires), instance.n), held)
