"""`--part`: one of the graphs, sheets or members of a file."""

import os
from collections.abc import Sequence
from pathlib import Path

from ffp.errors import quoted
from ffp.support.text import Source

_MOST_NAMED = 20
BY_PART, BY_SUFFIX = "with --part NAME_OR_NUMBER", "as FILE::NAME_OR_NUMBER"


def file_and_part(path: Path) -> tuple[Path, str | None]:
    """Of FILE::PART. A file of that very name wins."""
    name, mark, part = path.name.partition("::")
    if not (name and mark) or os.path.lexists(path):
        return path, None
    return path.with_name(name), part


def find_part(names: Sequence[str], part: str) -> int | None:
    """A name wins over a number, which counts from 1."""
    for known in (list(names), [name.rpartition("/")[2].casefold() for name in names]):
        for wanted in (part, part.casefold()):
            if known.count(wanted) == 1:
                return known.index(wanted)
    is_number = part.isascii() and part.isdigit() and len(part) < 10
    return int(part) - 1 if is_number and 0 < int(part) <= len(names) else None


def pick(
    source: Source, names: Sequence[str], part: str | None, noun: str = "graph", how: str = BY_PART
) -> int:
    """`part` is needed if there are several, and `how` says how to give it."""
    if not names:
        raise source.error(None, f"it holds no {noun}")
    if part is None and len(names) == 1:
        return 0
    if part is not None and (found := find_part(names, part)) is not None:
        return found
    shown = enumerate(names[:_MOST_NAMED], 1)
    listed = ", ".join(
        f"{number} {quoted(name)}" if name else str(number) for number, name in shown
    )
    holds = f"it holds {len(names):,} {noun}{'s' * (len(names) > 1)}: {listed}"
    holds += ", ..." * (len(names) > _MOST_NAMED)
    if part is not None:
        flag = "--part " * (how == BY_PART)
        raise source.error(None, f"{flag}{quoted(part)} names no one {noun}; {holds}")
    raise source.error(None, f"{holds}. Pick one {how}.")
