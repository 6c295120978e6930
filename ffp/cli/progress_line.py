"""Following one run: a live line on a terminal, and elsewhere a word on long waits."""

import codecs
import sys
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import TYPE_CHECKING, Any

from ffp.cli.terminal import complain, console, duration, plain
from ffp.cli.waiting import Reminder, every
from ffp.problem.objectives import SAVED

if TYPE_CHECKING:
    from ffp.execution.progress import Progress
    from ffp.execution.supervision import Observer
    from ffp.problem.instance import Instance


class _Seen:
    def __init__(self, progress: "Progress") -> None:
        self.progress = progress
        self.began: float | None = None

    def reason(self) -> str | None:
        """What the run is waiting for, if it is."""
        waiting = self.progress.waiting
        return None if waiting is None else waiting.reason

    def watch(self, progress: "Progress") -> None:
        self.progress = progress
        if self.began is None and progress.waiting is None:
            self.began = time.monotonic()


@contextmanager
def following(instance: "Instance") -> Iterator["Observer"]:
    """What the method prints goes to standard error."""
    from ffp.execution.progress import Progress
    from ffp.execution.supervision import Observer

    seen, decoder = _Seen(Progress()), codecs.getincrementaldecoder("utf-8")("replace")

    def echo(data: bytes) -> None:
        sys.stderr.write(decoder.decode(data))
        sys.stderr.flush()

    reminder = Reminder(seen.reason, complain)
    with _live(instance, seen) if sys.stderr.isatty() else every(0.5, reminder):
        yield Observer(seen.watch, echo)


def _live(instance: "Instance", seen: _Seen) -> AbstractContextManager[Any]:
    from rich.live import Live
    from rich.spinner import Spinner
    from rich.text import Text

    spinner = Spinner("dots")

    def line() -> Spinner:
        progress = seen.progress
        parts = [plain(seen.reason() or progress.phase)]
        if progress.detail:
            parts.append(plain(progress.detail))
        if seen.began is not None:
            parts.insert(0, duration(time.monotonic() - seen.began))
        if progress.saved is not None:
            parts.append(f"saved {progress.saved:,}, burned {instance.n - progress.saved:,}")
        if progress.score is not None and instance.objective is not SAVED:
            parts.append(f"{instance.rules.objective} {progress.score:,}")
        if progress.score_bound is not None:
            parts.append(f"bound {progress.score_bound:,}")
        spinner.update(text=Text("  ".join(parts)))
        return spinner

    return Live(get_renderable=line, console=console(stderr=True), transient=True)
