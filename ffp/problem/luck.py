"""A trial's luck: how many rounds the fire needs for each arc, if it ever gets across.

It is a function of the trial's seed, its number and the labels of the arc's ends. So nothing is
stored, every method meets the same, and stored trials can be replayed. It must never change.
"""

import hashlib
from dataclasses import dataclass, replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from ffp.problem.graph import Graph
from ffp.problem.instance import Instance

Keys = NDArray[np.uint64]
LONGEST_WAIT = 2**27  # rounds, so that a path's sum stays exact
LEAST_CHANCE = 3e-7  # at which no luck makes a longer wait
EFFICACY_SALT = 0x5851F42D4C957F2D  # so that it has nothing in common with the luck of the arcs
_keys: WeakKeyDictionary[Graph, Keys] = WeakKeyDictionary()


@dataclass(frozen=True)
class Trial:
    number: int  # from 0
    seed: int = 0
    late: float = 0  # the time by which a plan's crews are delayed

    @property
    def key(self) -> np.uint64:
        return np.uint64(_hashed(f"{self.seed} {self.number}"))

    def uniforms(self, count: int) -> NDArray[np.float64]:
        """Its first so many random numbers, between 0 and 1."""
        return _uniform(_mixed(_mixed(np.arange(count, dtype=np.uint64)) ^ self.key))


def _hashed(text: str) -> int:
    digest = hashlib.blake2b(text.encode(errors="backslashreplace"), digest_size=8).digest()
    return int.from_bytes(digest, "little")


def keys_of(graph: Graph) -> Keys:
    """A hash of each label."""
    if graph not in _keys:
        _keys[graph] = np.array([_hashed(str(label)) for label in graph.labels], np.uint64)
    return _keys[graph]


def _mixed(bits: Keys) -> Keys:
    """SplitMix64's output function."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


def _uniform(bits: Keys) -> NDArray[np.float64]:
    return ((bits >> np.uint64(12)).astype(np.float64) + 0.5) / 2**52


def rates_of(instance: Instance) -> NDArray[np.float64]:
    """For each arc, -log(1 - p): the fire has not passed in k rounds with chance exp(-k rate)."""
    chance = instance.rules.chance
    with np.errstate(divide="ignore"):
        rates = -np.log1p(-(np.float64(1) if chance is None else chance.numbers))
    return np.array(np.broadcast_to(rates + 0.0, len(instance.graph.indices)))


def waits_in(instance: Instance, trial: Trial) -> Any:
    """For each arc, in rounds; infinite if the fire never passes."""
    graph, keys = instance.graph, keys_of(instance.graph)
    bits = _mixed(np.repeat(_mixed(keys ^ trial.key), graph.degrees) + keys[graph.indices])
    with np.errstate(divide="ignore", over="ignore"):
        waits = np.maximum(1, np.ceil(-np.log(_uniform(bits)) / rates_of(instance)))
    return np.where(waits <= lasting(instance), waits, np.inf)


def working_in(instance: Instance, trial: Trial) -> NDArray[np.bool_]:
    """For each vertex, whether a defence of it would work."""
    bits = _mixed(_mixed(keys_of(instance.graph) ^ trial.key) ^ np.uint64(EFFICACY_SALT))
    return _uniform(bits) < (instance.rules.efficacy or 1)


def lasting(instance: Instance) -> int:
    """The rounds for which a burning vertex passes the fire on."""
    return min(instance.rules.infectious or LONGEST_WAIT, LONGEST_WAIT)


def extremes_of(instance: Instance) -> tuple[int, int]:
    """The fewest that can burn in any trial, and the most."""
    reach = instance.n if instance.drawn else int((instance.distances < instance.n).sum())
    return len(instance.fires) * instance.rules.first_round, reach


def in_trial(instance: Instance, trial: Trial) -> Instance:
    """With its random fires drawn anew."""
    if not instance.drawn:
        return instance
    fixed = sorted(set(instance.fires).difference(instance.drawn))
    free = np.flatnonzero(~instance.flags([*fixed, *instance.rules.unburnable]))
    order = np.argsort(_mixed(keys_of(instance.graph)[free] ^ ~trial.key), kind="stable")
    drawn = tuple(free[order[: len(instance.drawn)]].tolist())
    return replace(instance, fires=(*fixed, *drawn), drawn=drawn)
