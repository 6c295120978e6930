"""The few largest of many numbers."""

import numpy as np

from ffp.support.compiled import Array, inlined


@inlined
def admit(top: Array, weight: int) -> None:
    """`top` is a heap with its least number first. A larger one takes that number's place."""
    if weight > top[0]:
        place, size = np.uint64(0), np.uint64(len(top))
        while True:
            child = np.uint64(2) * place + np.uint64(1)
            if child >= size:
                break
            other = min(child + np.uint64(1), size - np.uint64(1))
            child = other if top[other] < top[child] else child
            if top[child] >= weight:
                break
            top[place] = top[child]
            place = child
        top[place] = weight


@inlined
def total(top: Array) -> int:
    """A kernel with `top.sum()` would import scipy.linalg each time that it is loaded."""
    weight = 0
    for each in top:
        weight += each
    return weight
