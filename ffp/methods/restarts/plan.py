"""Which kind of restart comes next, and where it begins. A kind that does well gets more work."""

from dataclasses import dataclass, replace

import numpy as np

from ffp.methods.restarts.cuts import excess_of, extend, recut, sever
from ffp.methods.restarts.history import History
from ffp.methods.restarts.layers import cut_across, ring_around
from ffp.methods.restarts.styles import DELAY, STYLES, log_uniform, rough
from ffp.methods.walls.fire import Fire
from ffp.methods.walls.outlook import Outlook
from ffp.methods.walls.walk import Schedule
from ffp.problem.bounds import shield
from ffp.problem.instance import Instance
from ffp.support.compiled import Array

# Shares of the work.
_ALWAYS = {"ring": 0.2, "wall": 0.6, "cut": 0.5, "retreat": 0.6, "shelter": 1.0, "delay": 1.2}
_FOR_CROWDS, _FOR_HOPELESS_FIRES = {"crowd": 12}, {"stall": 8}
_FOR_LONG_FIRES = {"sweep": 3, "sever": 5, "extend": 12, "recut": 1.5, "reheat": 1.5}
_FOR_POCKETS = {"sever": 0.5, "extend": 2, "recut": 8, "reheat": 4}
_LEADER_BONUS, _CREDIT_BONUS = 4, 1.5
_LONG_FIRE, _UNCONTAINED = 8, 100  # rounds; vertices burned
_FROM_BEST, _SHIELDED = 0.3, 0.7
_SHORTEST, _CROWDED = 2000, 35  # steps; vertices for each firefighter
_HOPELESS = 4  # rounds' firefighters by which a cut may be late and still be worth a walk


@dataclass(frozen=True)
class Kinds:
    """Those beyond the styles."""

    cuts: bool = False
    flows: bool = False  # there is time for maximum flows
    relinking: bool = False

    @property
    def adaptive(self) -> bool:
        """Without any, the restarts are plain `anneal`'s, whose results for a seed are fixed."""
        return self.cuts or self.relinking


@dataclass(frozen=True)
class Plan:
    kind: str
    share: float
    schedule: Schedule
    walls: Array
    fresh: bool = True
    towards: Array | None = None  # the walk begins on the way to this set
    outlook: Outlook = Outlook(0)  # noqa: RUF009


def plan_restart(
    instance: Instance, fire: Fire, kinds: Kinds, history: History, random: np.random.Generator
) -> Plan:
    shares = _shares(instance, kinds, history)
    if not kinds.adaptive:
        kind = min(shares, key=lambda kind: history.work[kind] / shares[kind])
    else:  # shares change often, and a kind that had little has not saved up its work
        least = min((history.due[kind] for kind in shares if kind in history.due), default=0.0)
        history.due = {kind: max(least, history.due.get(kind, 0)) for kind in shares}
        kind = min(shares, key=history.due.__getitem__)
    # Restarts grow with the run, up to a length that suits the size of the fire.
    longest = min(history.evaluations / 4, 50_000 + 600 * (instance.n - history.saved))
    steps = int(log_uniform(max(_SHORTEST, longest / 10), longest, random))
    if kind in STYLES:
        plan = _styled(instance, kind, steps, history, random)
    else:
        plan = _structured(instance, fire, kind, steps, history, random)
    plan = replace(plan, share=shares[kind])
    if instance.is_counting:
        return plan
    walls = plan.walls[instance.defendable[plan.walls]]
    if instance.rules.protect and random.random() < _SHIELDED:
        walls = np.union1d(walls, shield(instance)).astype(np.uint32)
    return replace(plan, walls=walls, outlook=Outlook.draw(instance, history.merit, random))


def _shares(instance: Instance, kinds: Kinds, history: History) -> dict[str, float]:
    shares = dict(_ALWAYS)
    crowded = instance.n <= _CROWDED * instance.firefighters
    if kinds.adaptive and crowded:
        shares |= _FOR_CROWDS
    if history.leader in shares:
        shares[history.leader] *= _LEADER_BONUS
    if not kinds.adaptive:
        return shares
    if kinds.cuts and instance.n - history.saved > _UNCONTAINED:
        reached = instance.distances[instance.distances < instance.n]
        is_long = (reached >= _LONG_FIRE).mean() > 0.1
        if is_long or _has_pockets(instance, history):
            usual = _FOR_LONG_FIRES if is_long else _FOR_POCKETS
            shares |= usual if kinds.flows else {"reheat": usual["reheat"]}
        elif not crowded:
            shares |= _FOR_HOPELESS_FIRES
    if kinds.relinking and len(history.elites) > 1:
        shares["relink"] = 1 if "reheat" in shares else 0.3
    return {k: s * (1 + _CREDIT_BONUS * history.credit.get(k, 0)) for k, s in shares.items()}


def _has_pockets(instance: Instance, history: History) -> bool:
    """Whether a wall saves several vertices, as it does not in a random graph."""
    out_of_reach = int((instance.distances == instance.n).sum())
    return history.saved - out_of_reach > 4 * max(len(history.walls), 4 * instance.firefighters)


def _styled(
    instance: Instance, kind: str, steps: int, history: History, random: np.random.Generator
) -> Plan:
    style, burned = STYLES[kind], instance.n - history.saved
    most_burned, walls, fresh = instance.n, np.zeros(0, np.uint32), True
    if kind in ("ring", "retreat"):
        fewest = len(instance.fires) + 2 * instance.firefighters + 8
        most = min(burned * (2 if kind == "retreat" else 1.1), instance.n / 2)
        most_burned = int(log_uniform(min(fewest, burned), most, random))
        steps = min(steps, _SHORTEST + 600 * most_burned)
        walls = ring_around(instance.distances, most_burned if kind == "ring" else 0, random)
    elif kind == "cut":
        steps = min(steps, int(log_uniform(1, 4, random) * (_SHORTEST + 3 * burned)))
        walls = cut_across(instance, random)
    elif random.random() < _FROM_BEST:
        walls, fresh = history.walls, False
    elif kind == "wall" and random.random() < 0.5:
        walls = ring_around(instance.distances, burned, random)
    return Plan(kind, 1, style.draw(steps, most_burned, random), walls, fresh)


def _structured(
    instance: Instance,
    fire: Fire,
    kind: str,
    steps: int,
    history: History,
    random: np.random.Generator,
) -> Plan:
    """A walk from a good cut only has to mend it, so it is short."""
    style, towards = rough(random), None
    short = int(log_uniform(1, 6, random) * (1000 + instance.n - history.saved))
    if kind == "sweep":
        walls = cut_across(instance, random)
    elif kind in ("sever", "extend"):
        if kind == "sever":
            walls = sever(instance, fire, random)
        else:
            walls = extend(instance, fire, history.an_elite(random), random)
        short = int(log_uniform(1, 3, random) * (1000 + instance.n - history.saved))
        if excess_of(fire, walls) > _HOPELESS * instance.firefighters or history.is_stale(walls):
            short = 1
    elif kind == "recut":
        walls = recut(instance, fire, history.an_elite(random), random)
    elif kind == "reheat":
        walls, short = history.an_elite(random), 2 * short
    else:
        walls, towards = (
            history.elites[i].walls for i in random.permutation(len(history.elites))[:2]
        )
        if not _has_pockets(instance, history):
            style, short = DELAY, steps // 4
    return Plan(
        kind, 1, style.draw(short, instance.n, random), walls, kind in ("sweep", "sever"), towards
    )
