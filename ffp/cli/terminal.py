"""Printing. Users' text is never taken for markup, and its control characters are spelled out."""

import re
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TextIO

from ffp.errors import InputWarning, MethodWarning

if TYPE_CHECKING:
    from rich.console import Console
    from rich.table import Table

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_MOST_NOTES = 4


def plain(text: object) -> str:
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], str(text))


def say(text: object = "", stream: TextIO | None = None) -> None:
    stream = stream or sys.stdout
    encoding = stream.encoding or "utf-8"
    stream.write(plain(text).encode(encoding, "backslashreplace").decode(encoding) + "\n")
    stream.flush()


def complain(text: object) -> None:
    say(text, sys.stderr)


def console(stderr: bool = False) -> "Console":
    from rich.console import Console

    width = None if (sys.stderr if stderr else sys.stdout).isatty() else 160
    return Console(stderr=stderr, width=width, markup=False, emoji=False, highlight=False)


def table(
    title: str, header: Sequence[str], rows: Iterable[Sequence[object]], names: int = 1
) -> "Table":
    """The first `names` columns hold names, and the rest numbers."""
    from rich import box
    from rich.table import Table
    from rich.text import Text

    made = Table(
        title=Text(title, "bold") if title else None,
        title_justify="left",
        box=box.SIMPLE_HEAD,
        pad_edge=False,
        show_edge=False,
    )
    for index, name in enumerate(header):
        made.add_column(Text(plain(name)), justify="left" if index < names else "right")
    for row in rows:
        made.add_row(*(Text(_cell(value), no_wrap=True, overflow="ellipsis") for value in row))
    return made


def _cell(value: object) -> str:
    if isinstance(value, int):
        return f"{value:,}"
    return "-" if value is None else plain(value).replace("\n", " ")


def duration(seconds: float) -> str:
    if seconds < 60:
        return f"{seconds:.2f} s" if seconds < 10 else f"{seconds:.1f} s"
    minutes, rest = divmod(round(seconds), 60)
    return (
        f"{minutes} min {rest:02} s" if minutes < 60 else f"{minutes // 60} h {minutes % 60:02} min"
    )


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


@contextmanager
def showing_notes() -> Iterator[None]:
    """Our notes and warnings become plain lines. A batch's hundreds of like ones are counted."""
    seen: dict[object, int] = {}
    usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *rest: Any, **named: Any) -> None:
        if not issubclass(category, InputWarning | MethodWarning):
            usual(message, category, *rest, **named)
            return
        kind = rest[:2]  # the file and the line of the code that gives it
        seen[kind] = seen.get(kind, 0) + 1
        if seen[kind] <= _MOST_NOTES:
            complain(f"{'note' if issubclass(category, InputWarning) else 'warning'}: {message}")

    with warnings.catch_warnings(action="always", category=InputWarning):
        warnings.showwarning = show
        try:
            yield
        finally:
            if hidden := sum(max(0, count - _MOST_NOTES) for count in seen.values()):
                complain(f"note: {hidden} more like those above. `ffp info FILE` shows a file's.")
