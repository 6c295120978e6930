"""The steps of a proof, as the search notes them down."""

from typing import Any, NamedTuple

import numpy as np

from ffp.support.compiled import Array, inlined, kernel, record
from ffp.support.structs import struct

# The first cell of each kind of step, which is minus its letter in docs/certificate-format.md.
NEXT, KEEP, BURN, MISS, COUNT, LOOK, PATHS, UNREACHED, SUM, ROUND, FLOW = (
    -ord(letter) for letter in "nkbmcapusrf"
)
_LONGEST_NUMBER = 20


@struct
class Log(NamedTuple):
    """Without cells it is off. Whoever writes must see that there is room."""

    cells: Array
    state: Any

    @classmethod
    def of(cls, cells: int) -> "Log":
        return cls(np.zeros(cells, np.int64), record(used=0))

    def take_text(self) -> bytes:
        used, self.state.used = self.state.used, 0
        return as_text(self.cells[:used]) if used else b""


@inlined
def is_on(log: Log) -> bool:
    return len(log.cells) > 0


@inlined
def write(log: Log, cell: int) -> None:
    if is_on(log):
        log.cells[np.uint64(log.state.used)] = cell
        log.state.used += 1


@inlined
def write_step(log: Log, kind: int, number: int) -> None:
    write(log, kind)
    write(log, number)


def as_text(cells: Array) -> bytes:
    text = np.empty((1 + _LONGEST_NUMBER) * len(cells), np.uint8)
    return text[_spell(cells, text) :].tobytes()


@kernel
def _spell(cells: Array, text: Array) -> int:
    """From the end backwards, as a number gives its last digit first. Returns where it starts."""
    place, after = np.uint64(len(text)), ord("\n")
    one, ten = np.uint64(1), np.uint64(10)
    for cell in cells[::-1]:
        place -= one
        text[place] = after
        after = ord("\n") if cell < 0 else ord(" ")
        rest = np.uint64(max(cell, 0))
        while cell >= 0 and rest >= ten:
            place -= one
            text[place], rest = np.uint64(ord("0")) + rest % ten, rest // ten
        place -= one
        text[place] = -cell if cell < 0 else ord("0") + np.int64(rest)
    return int(place)
