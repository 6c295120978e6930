"""Which way to play an outbreak: by sampled futures, or by the plan for its worst case."""

import math
from dataclasses import dataclass, field, replace

from ffp.framework.context import Context, inner_context
from ffp.methods.components.initial_solution import make_a_start
from ffp.methods.local_search import search_kernels
from ffp.methods.policy.in_advance import AdvanceSampler
from ffp.methods.policy.sampling import Sampler, can_be_ended
from ffp.methods.policy.slow import SlowSampler
from ffp.problem.chances import Chances
from ffp.problem.instance import Instance
from ffp.problem.luck import Trial
from ffp.problem.outbreak import Outbreak, Position, warm_up_outbreaks
from ffp.problem.rules import RESPONSE
from ffp.problem.strategy import Strategy
from ffp.problem.tiny import tiny_instance
from ffp.search.restarts.searcher import Searcher
from ffp.support.warm_up import WarmUp

_LIKELY = 0.3  # a mean chance from which the worst case is worth a plan
_EVALUATIONS = 400_000  # of the search for it
_REHEARSALS, _REHEARSAL_EFFORT = 16, 0.1


@dataclass
class _Prepared:
    """What is the same in all trials of an instance."""

    key: object = None
    sampler: Sampler | None = None
    plan: Strategy | None = None
    first: list[int] = field(default_factory=list)
    longest_limit: float = math.inf  # that it serves, if the clock cut it short


_last = _Prepared()  # one process plays many trials in a row


def choose_defences(instance: Instance, effort: float, context: Context) -> Strategy:
    position = context.position
    assert position is not None
    if position.round == 0:
        return [_in_advance(instance, effort, context)]
    if not RESPONSE.isdisjoint(instance.rules.in_force):
        if not position.firefighters:
            return []
        if "sampler" not in context.memory:
            context.memory["sampler"] = SlowSampler(instance, effort)
        return [context.memory["sampler"].choose(position, context.seed)]
    if can_be_ended(instance, position):
        return [position.threatened.tolist()]
    if "prepared" not in context.memory:
        context.memory["prepared"] = _prepared(instance, position, effort, context)
    prepared = context.memory["prepared"]
    if prepared.plan is not None:
        return _following(instance, prepared.plan, position)
    if position.round == 1:
        return [prepared.first]
    return [prepared.sampler.choose(position, context.seed)]


def _in_advance(instance: Instance, effort: float, context: Context) -> list[int]:
    key = (instance.problem, effort, context.seed)
    if _last.key != key or context.time_limit > _last.longest_limit:
        first, is_whole = AdvanceSampler(instance, effort).choose_ahead(context)
        limit = math.inf if is_whole else 0 if context.stop.is_set() else context.time_limit
        vars(_last).update(vars(_Prepared(key, first=first, longest_limit=limit)))
    return _last.first


def _prepared(instance: Instance, position: Position, effort: float, context: Context) -> _Prepared:
    key = (instance.problem, effort, context.seed)
    if _last.key == key:
        return replace(_last)
    prepared = _Prepared(key, plan=_better_plan(instance, effort, context))
    if prepared.plan is None:
        prepared.sampler = Sampler(instance, effort)
        prepared.first = prepared.sampler.choose(position, context.seed)
    if context.remaining():  # or else the clock has had a say in it
        vars(_last).update(vars(prepared))
    return prepared


def _following(instance: Instance, plan: Strategy, position: Position) -> Strategy:
    """No outbreak is quicker than the worst case, so each defence is in time."""
    if can_be_ended(instance, position):
        return [position.threatened.tolist()]
    return plan[position.round - 1 : position.round]


def _is_likely(instance: Instance) -> bool:
    chance = instance.rules.chance
    if not RESPONSE.isdisjoint(instance.rules.in_force):
        return False
    return chance is not None and chance.numbers.size > 0 and chance.numbers.mean() >= _LIKELY


def _better_plan(instance: Instance, effort: float, context: Context) -> Strategy | None:
    """The plain game's plan, if it does better than sampling in outbreaks of our own."""
    if not _is_likely(instance):
        return None
    plain = replace(instance, rules=replace(instance.rules, chance=None, infectious=None))
    inner = inner_context(Context, context, plain, context.remaining())
    make_a_start(plain, inner)
    Searcher(inner, "", evaluations=max(1, int(effort * _EVALUATIONS))).run()
    assert inner.best is not None and instance.rules.chance is not None
    plan = inner.best.strategy
    if (instance.rules.chance.numbers == 1).all():
        return plan
    outbreak, sampler = Outbreak(instance), Sampler(instance, effort * _REHEARSAL_EFFORT)
    lead = 0
    for number in range(_REHEARSALS):
        trial = Trial(number, -1 - context.seed)  # no user's trial has a negative seed
        outbreak.play(
            instance,
            trial,
            lambda at: None if context.finished() else [sampler.choose(at, context.seed)],
        )
        lead += instance.weights[outbreak.burned].sum()
        outbreak.play(instance, trial, lambda at: _following(instance, plan, at) or None)
        lead -= instance.weights[outbreak.burned].sum()
    return plan if lead > 0 else None


def warm_up_sampling() -> None:
    tiny = tiny_instance()
    instance = replace(tiny, rules=replace(tiny.rules, chance=Chances.of(0.5)))
    Sampler(instance, 0.01).choose(Outbreak(instance).first_position(instance), 0)


def policy_kernels(instance: Instance) -> list[WarmUp]:
    searching = search_kernels(instance) if _is_likely(instance) else []
    return [*searching, warm_up_sampling, warm_up_outbreaks]
