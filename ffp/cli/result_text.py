"""One run's result, in words."""

import math
from typing import TYPE_CHECKING

from ffp.cli.terminal import counted, duration
from ffp.problem.durations import in_words
from ffp.problem.objectives import SAVED

if TYPE_CHECKING:
    from ffp.problem.instance import Instance
    from ffp.results.estimates import Estimate
    from ffp.results.result import Result

_ROUNDS_SHOWN, _LABELS_SHOWN = 15, 12


def describe(result: "Result", instance: "Instance") -> str:
    from ffp.problem.summary import firefighters_in_words

    fires = ", ".join(map(str, result.fires[:8])) + (", ..." if len(result.fires) > 8 else "")
    fires = f"{len(result.fires):,} drawn at random" if instance.rules.in_advance else fires
    solver = f" with {result.solver}" if result.solver else ""
    lines = [
        f"{result.instance}: {result.n:,} vertices, {counted(result.m, 'edge')}, "
        f"fire at {fires}, {firefighters_in_words(instance)}",
        f"{result.method}{solver} took {duration(result.seconds)}"
        + (", and was cut off for overstaying its limit" if result.cut_off else ""),
    ]
    if result.status == "infeasible":
        lines.append("infeasible: it is proved that no strategy meets the goals")
        return "\n".join([*lines, *_open_edge(instance)])
    if result.strategy is None:
        advice = "Raise --time-limit" + ", or use --method auto" * (result.method != "auto")
        return "\n".join([*lines, f"No strategy was found. {advice}.", *_open_edge(instance)])
    if result.saved is None:
        return "\n".join([*lines, *_advice(result, instance)])
    proof = "not proved optimal"
    if result.status == "optimal":
        proof = "optimal"
    elif result.score_bound is not None:
        proof = f"no strategy {instance.objective.limit} {result.score_bound:,}"
    counts = f"saved {result.saved:,}, burned {result.burned:,}"
    if instance.objective is SAVED:
        lines.append(f"{counts} ({proof})")
    else:
        lines.append(f"{result.objective} {result.score:,} ({proof}); {counts}")
    lines.append(_doing_nothing(instance))
    if result.estimate is not None:
        lines[-2:] = (f"as forecast: {line}" for line in lines[-2:])
        lines += _survival(result.estimate)
    for number, defended in enumerate(result.strategy[:_ROUNDS_SHOWN], 1):
        more = f" and {len(defended) - _LABELS_SHOWN:,} more" * (len(defended) > _LABELS_SHOWN)
        time = instance.clock.time_of(number)
        at = f", at {in_words(float(time))}" * (time != number)
        lines.append(
            f"  round {number}{at}: {', '.join(map(str, defended[:_LABELS_SHOWN])) or '-'}{more}"
        )
    if len(result.strategy) > _ROUNDS_SHOWN:
        lines.append(f"  ... {len(result.strategy)} rounds in all: --out plan.csv lists them")
    return "\n".join(lines)


def _open_edge(instance: "Instance") -> list[str]:
    from ffp.graphs.places import grid_of

    grid = grid_of(instance.attributes)
    goal = "One goal is to hold the fire on the map. --edge closed lets it reach the edge."
    return [goal] if grid is not None and grid.is_open else []


def _advice(result: "Result", instance: "Instance") -> list[str]:
    now = ", ".join(str(label) for defended in result.strategy or () for label in defended)
    expected = "There was no time for an estimate of what follows. Raise --time-limit."
    if result.estimate is not None:
        expected = f"{_in_words(result.estimate)}, if {result.method} is asked again in each round"
        expected += ".\nIt counts all who ever burn, also if they recover, but not the --immune."
    when = "in advance" if instance.rules.in_advance else "now"
    return [f"defend {when}: {now or 'nobody'}", expected]


def _survival(estimate: "Estimate") -> list[str]:
    from ffp.problem.weather.margins import WIDEST_TURN

    lines = [_in_words(estimate), f"the line holds in {estimate.held:.0%} of them"]
    if estimate.goals_met is not None:
        lines[-1] += f", and the goals are met in {estimate.goals_met:.0%}"
    if estimate.at_most is not None:
        lines.append(f"promise: at most {estimate.at_most:,} burn in any weather within the errors")
    if (turn := estimate.wind_margin) is not None:
        lines.append(
            f"it survives a wind {turn:.0f}° off{' or more' * (turn >= WIDEST_TURN)}, or a fire "
            f"{math.floor(estimate.speed_margin or 0):,}% quicker, or crews "
            f"{in_words(math.floor(10 * (estimate.time_margin or 0)) / 10)} late; "
            f"it breaks first at {estimate.weakest}"
        )
    return lines


def _in_words(estimate: "Estimate") -> str:
    from ffp.results.estimates import FEWEST_TRIALS

    interval = f"95% interval {estimate.burned_low:,.1f} to {estimate.burned_high:,.1f}"
    trials = counted(estimate.trials, "trial")
    if estimate.trials < FEWEST_TRIALS:
        return f"estimate: {trials} cannot tell yet how many burn on average ({interval})"
    return f"estimate: {estimate.burned:,.1f} burn on average ({interval}, from {trials})"


def _doing_nothing(instance: "Instance") -> str:
    from ffp.problem.merit import score_of

    spared = instance.out_of_reach
    counts = f"{int(spared.sum()):,} of the {instance.n:,} vertices"
    if not instance.objective.by_value:
        return f"doing nothing would save {counts}"
    idle, total = (
        score_of(instance, int(w.sum())) for w in (instance.weights[spared], instance.weights)
    )
    return f"doing nothing would save {idle:,} of the total value of {total:,}, and {counts}"
