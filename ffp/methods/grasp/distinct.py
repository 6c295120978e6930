"""Line 1 of Algorithm 1: η constructions, shared among the cores, and the distinct ones."""

import time
from dataclasses import dataclass

import numpy as np

from ffp.framework.context import Context
from ffp.methods.grasp.construction import Construction
from ffp.methods.grasp.neighbourhood import survey
from ffp.methods.grasp.parameters import GraspParameters
from ffp.problem.instance import Instance
from ffp.support.compiled import Array

SAVED, HASH, DIFFERENCE = range(3)
_SLICE_WORK = 2_000_000  # vertices and arcs between two looks at the clock
_CHUNKS_PER_CORE = 8  # so that a slow core does not hold up the others
_WAVE_WORK = 600_000_000  # and on each core, between two looks at whether the user has stopped


@dataclass(frozen=True)
class Solutions:
    """Constructions by their numbers, best first."""

    numbers: Array
    saved: Array
    built: int = 0  # with those that were like a better one


@dataclass(frozen=True)
class _Chunk:
    parameters: GraspParameters
    seed: int
    numbers: Array
    reference: Array
    deadline: float  # by the wall clock, which builders on the same machine share


def build_distinct(instance: Instance, parameters: GraspParameters, context: Context) -> Solutions:
    nowhere = np.zeros(instance.n, np.bool_)
    numbers, found = describe(np.arange(parameters.eta), nowhere, parameters, context)
    return distinct(numbers, found[:, SAVED], found[:, HASH])


def distinct(numbers: Array, saved: Array, hashes: Array) -> Solutions:
    """Of the solutions with one neighbourhood, keep the one that saves most."""
    order = np.argsort(-saved, kind="stable")
    _, first = np.unique(hashes[order], return_index=True)
    kept = order[np.sort(first)]
    return Solutions(numbers[kept], saved[kept], len(numbers))


def describe(
    numbers: Array, reference: Array, parameters: GraspParameters, context: Context
) -> tuple[Array, Array]:
    """The numbers that there was time for (one at least), and the rows of `survey` for them."""
    wave = context.cores * (1 + _WAVE_WORK // _work_of(context.instance))
    rows, is_done = np.zeros((len(numbers), 3), np.int64), np.zeros(len(numbers), np.bool_)
    while len(places := np.flatnonzero(~is_done)[:wave]):
        shares = np.array_split(places, min(len(places), _CHUNKS_PER_CORE * context.cores))
        deadline, seed = time.monotonic() + context.remaining(), context.seed
        chunks = [_Chunk(parameters, seed, numbers[share], reference, deadline) for share in shares]
        for share, found in zip(shares, context.map(_describe_chunk, chunks), strict=True):
            rows[share[: len(found)]], is_done[share[: len(found)]] = found, True
        if not context.remaining():
            break
    return numbers[is_done], rows[is_done]


def _describe_chunk(instance: Instance, chunk: _Chunk) -> Array:
    construction = Construction.of(instance, chunk.parameters.alpha, chunk.seed)
    numbers, reference = chunk.numbers, chunk.reference
    found = np.zeros((len(numbers), 3), np.int64)
    step = 1 + _SLICE_WORK // _work_of(instance)
    for first in range(0, len(numbers), step):
        part = slice(first, first + step)
        survey(construction, chunk.parameters.k, numbers[part], reference, found[part])
        if time.monotonic() >= chunk.deadline:
            return found[: part.stop]
    return found


def _work_of(instance: Instance) -> int:
    return 100 + instance.n + 2 * instance.m
