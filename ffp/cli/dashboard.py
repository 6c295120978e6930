"""Following a batch: a live dashboard on a terminal, and plain lines elsewhere."""

import sys
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Group, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.text import Text

from ffp.cli.scoreboard import COMPARISONS, Scoreboard
from ffp.cli.terminal import complain, console, counted, duration, plain, say, table
from ffp.cli.waiting import Reminder, every
from ffp.cluster.state import Batch
from ffp.framework.waits import COMPILING
from ffp.problem.objectives import SAVED
from ffp.problem.rules import WITHOUT_D
from ffp.results.result import Result
from ffp.runner.feeding import Watcher

_REFRESH_SECONDS = 0.5
_MOST_COMPARED = 6  # methods, of those with most runs


@contextmanager
def watching(scoreboard: Scoreboard) -> Iterator[Watcher]:
    if not sys.stdout.isatty() or console().is_dumb_terminal:
        lines = _Lines(scoreboard)
        with every(_REFRESH_SECONDS, Reminder(lines.wait, complain)):
            yield lines
        return
    with Live(console=console(), auto_refresh=False, transient=True) as live:
        dashboard = _Dashboard(scoreboard, live)
        with every(_REFRESH_SECONDS, dashboard.draw_while_blocked):
            yield dashboard
    for line in dashboard.keep:
        say(line)


def _wait_of(batch: Batch | None) -> str | None:
    """What the batch is waiting for, if no run's clock is going."""
    if batch is None:
        return None
    if batch.waiting_for:
        return f"waiting for {batch.waiting_for}"
    waits = [each.heartbeat.waiting for each in batch.active if each.heartbeat.waiting]
    return waits[0].reason if waits and len(waits) == len(batch.active) else None


def _compiling(batch: Batch) -> set[str]:
    """The ids of the nodes that compile kernels."""
    nodes = set()
    for each in batch.active:
        if (wait := each.heartbeat.waiting) is not None and wait.is_compiling:
            named = {node.id for node in batch.nodes if node.alive and node.host in wait.hosts}
            nodes |= named or {each.node}
    return nodes


def _states(batch: Batch) -> dict[str, str]:
    """By node: what it does, or what it is waiting for."""
    states = {node.id: "idle" if node.alive else "lost" for node in batch.nodes}
    if batch.finished + len(batch.active) < len(batch.todo) and len(batch.active) < batch.slots:
        states |= {id_: "waiting for a worker" for id_ in states if states[id_] == "idle"}
    for each in sorted(batch.active, key=lambda each: each.heartbeat.waiting is not None):
        states[each.node] = each.heartbeat.phase if each.heartbeat.waiting else "running"
    for each in batch.active:
        if each.run.cores > max(node.cores for node in batch.nodes):
            shared = "waiting for other hosts" if each.heartbeat.waiting else "shares a run"
            states |= {node.id: shared for node in batch.nodes if node.alive}
    return states | dict.fromkeys(_compiling(batch), COMPILING.phase)


def _heading(batch: Batch) -> str:
    before = f" ({batch.skipped:,} done before)" if batch.skipped else ""
    solver = f", solver {batch.solver}" if batch.solver else ""
    count = "at most " * bool(batch.ahead) + counted(batch.expected, "run")
    return f"{batch.name}: {count} to do{before}{solver}"


def _name(result: Result) -> str:
    case = [
        result.instance,
        f"fire={result.fires[0]}" * (len(result.fires) == 1),
        f"D={result.firefighters}" * WITHOUT_D.isdisjoint(result.in_force),
        result.rules and f"({result.rules})",
    ]
    trial = "" if result.trial is None else f" trial={result.trial}"
    return f"{' '.join(filter(None, case))} {result.variant} seed={result.seed}{trial}"


def _failure(result: Result) -> str:
    cause = (result.error or "").partition("\n")[0]
    return f"{_name(result)}: error: {cause} (see {result.log})"


class _Lines:
    def __init__(self, scoreboard: Scoreboard) -> None:
        self._scoreboard = scoreboard
        self.batch: Batch | None = None
        self._finished = self._told = 0
        self._compiling: set[str] = set()  # the nodes of which that has been said

    def __call__(self, batch: Batch, results: list[Result]) -> None:
        if self.batch is None:
            say(_heading(batch))
        self.batch = batch
        for number, result in enumerate(results, batch.finished - len(results) + 1):
            say(f"[{number}/{batch.expected}] {self._line(result)}")
        for line in batch.news[self._told :]:
            complain(line)
        self._told = len(batch.news)
        if len(batch.nodes) > 1:
            compiling = _compiling(batch) - self._compiling
            for node in batch.nodes:
                if node.id in compiling:
                    self._compiling.add(node.id)
                    complain(f"The host {node.host} is {COMPILING.reason}.")

    def wait(self) -> str | None:
        """Runs that end between two looks are no wait, however briefly each was seen loading."""
        finished, self._finished = self._finished, self.batch.finished if self.batch else 0
        return _wait_of(self.batch) if finished == self._finished else None

    def _line(self, result: Result) -> str:
        if result.status == "error":
            return _failure(result)
        versus = self._scoreboard.compare(result.record())
        parts = [
            result.status.replace("_", " "),
            result.objective != SAVED.name
            and result.score is not None
            and f"{result.objective} {result.score}",
            result.saved is not None and f"saved {result.saved}, burned {result.burned}",
            result.cut_off and "cut off",
            duration(result.seconds),
            versus and f"{versus} {'to' if versus == 'equal' else 'than'} published",
        ]
        return f"{_name(result)}: {', '.join(part for part in parts if isinstance(part, str))}"


class _Dashboard:
    def __init__(self, scoreboard: Scoreboard, live: Live) -> None:
        self.keep: list[str] = []  # lines that should outlast the dashboard
        self._scoreboard, self._live = scoreboard, live
        self._versus: dict[str, Counter[str]] = defaultdict(Counter)  # by method
        self._drawn_at = 0.0
        self._batch: Batch | None = None

    def draw_while_blocked(self) -> None:
        if self._batch is not None and not self._batch.nodes:
            self._live.update(Group(*self._parts(self._batch)), refresh=True)

    def __call__(self, batch: Batch, results: list[Result]) -> None:
        self._batch = batch
        for result in results:
            if comparison := self._scoreboard.compare(result.record()):
                self._versus[result.variant][comparison] += 1
        if results or batch.news or not self.keep:
            self.keep = [_heading(batch), *batch.news[-20:], *map(_failure, batch.failures)]
        if time.monotonic() - self._drawn_at >= _REFRESH_SECONDS:
            self._live.update(Group(*self._parts(batch)), refresh=True)
            self._drawn_at = time.monotonic()

    def _parts(self, batch: Batch) -> Iterator[RenderableType]:
        yield Text(plain(_heading(batch)), "bold")
        yield ProgressBar(max(1, batch.expected), batch.finished)
        yield Text()
        yield self._status(batch)
        taken = 14 + 4 * bool(batch.failures) + min(len(self._versus), _MOST_COMPARED)
        room = max(2, (self._live.console.height - taken) // 2)
        if wait := _wait_of(batch):
            yield Text(f"{wait[0].upper()}{wait[1:]}...", "dim")
        if len(batch.nodes) > 1:
            room = max(2, room - 3)
            yield from (Text(), self._nodes(batch, room))
        if batch.active:
            yield from (Text(), self._running(batch, room))
        if batch.latest:
            yield from (Text(), self._latest(batch, room))
        if batch.failures:
            yield from (Text(), Text(f"Failures ({batch.failed:,})", "bold red"))
            for result in list(batch.failures)[-2:]:
                yield Text(plain(_failure(result)), "red", no_wrap=True, overflow="ellipsis")

    def _status(self, batch: Batch) -> Text:
        status = Text(
            f"{batch.finished:,} of {batch.expected:,} done in "
            f"{duration(time.monotonic() - batch.started)}; about "
            f"{duration(batch.likely_seconds())} left, "
            f"{duration(batch.worst_case_seconds())} at worst"
        )
        for name, own in sorted(self._versus.items(), key=lambda each: -each[1].total())[
            :_MOST_COMPARED
        ]:
            counts = ", ".join(f"{own[key]:,} {key}" for key in COMPARISONS)
            status.append(f"\nAgainst the best published value, {plain(name)}: {counts}")
        return status

    def _nodes(self, batch: Batch, room: int) -> RenderableType:
        busy, states = Counter(active.node for active in batch.active), _states(batch)
        rows = [
            (
                node.host,
                node.id[:8],
                states[node.id],
                node.cores,
                busy[node.id],
                batch.by_node[node.id],
            )
            for node in sorted(batch.nodes, key=lambda node: states[node.id] == "running")[:room]
        ]
        header = ("host", "node", "state", "cores", "running", "done")
        return table(f"Nodes ({len(batch.nodes)})", header, rows, names=3)

    def _running(self, batch: Batch, room: int) -> RenderableType:
        rows = [
            (
                each.run.instance.name,
                each.run.variant.name,
                ", ".join(filter(None, [each.heartbeat.phase, each.heartbeat.detail])),
                each.run.instance.firefighters,
                each.heartbeat.score,
                each.heartbeat.score_bound,
                f"{each.heartbeat.seconds:.1f}/{each.run.time_limit:g} s",
            )
            for each in batch.active[:room]
        ]
        objectives = {each.run.instance.objective.name for each in batch.active}
        score = objectives.pop() if len(objectives) == 1 else "score"
        header = ("instance", "method", "phase", "D", score, "bound", "clock")
        return table(f"Running ({len(batch.active)})", header, rows, names=3)

    def _latest(self, batch: Batch, room: int) -> RenderableType:
        rows = [
            (
                *(result.instance, result.variant, "cut off" if result.cut_off else result.status),
                *(result.firefighters, result.saved, duration(result.seconds)),
            )
            for result in list(batch.latest)[: -room - 1 : -1]
        ]
        return table(
            "Latest", ("instance", "method", "status", "D", "saved", "time"), rows, names=3
        )
