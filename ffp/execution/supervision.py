"""Watching one run in a worker process, and holding it to its limits."""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from multiprocessing.connection import wait
from typing import Any

from ffp.execution.interrupts import StopRequests
from ffp.execution.mapping import TaskPool
from ffp.execution.messages import STOP_SIGNAL, Compiling, Failed, Finished, MapRequest, Searched
from ffp.execution.printed import Printed
from ffp.execution.progress import Cost, Progress
from ffp.execution.rows import result_of
from ffp.execution.usage import processes_of, resident_memory
from ffp.framework.waits import COMPILING, LOADING, Wait
from ffp.planning.run import Run
from ffp.results.result import Result
from ffp.support.child import Child
from ffp.support.clock import FairClock, Share
from ffp.support.files import discard_draft

_TICK = 0.05
_LOADING_SECONDS = 1800  # for imports and compilation, which are not on the run's clock
_STOPPING_SECONDS = 1.0
_CHECKING = 30  # times as long as the search, at most


@dataclass(frozen=True)
class Outcome:
    result: Result
    printed: str = ""
    crashed: bool = False  # a process died, which may not be the run's fault
    bad_input: bool = False
    certificate: bytes | None = None


@dataclass(frozen=True)
class Observer:
    """Someone who follows a run as it goes, and may stop it.

    `keep` gets the result before its certificate is made, and says whether that is still wanted.
    One request to `stop` ends the search, and the next ends the certifying.
    """

    watch: Callable[[Progress], None] = lambda _: None
    echo: Callable[[bytes], None] = lambda _: None
    stop: StopRequests = field(default_factory=StopRequests)
    keep: Callable[[Result], bool] = lambda _: True


class Crashed(Exception):
    """A process died under the run."""

    for_memory = False  # Ray killed it, as its node ran low


class _Overstayed(Exception):
    pass


class _Refused(Exception):
    pass


def allowed_seconds(run: Run, with_certificate: bool = False) -> float:
    """Past this a run is killed. The referee alone needs a while on a huge graph."""
    if with_certificate:
        return _LOADING_SECONDS + _CHECKING * run.time_limit * run.cores
    return 1.1 * run.time_limit + 0.8 + 2e-6 * (run.instance.n + run.instance.m)


class Supervision:
    """`progress` and `seconds` may be read from another thread while `carry_out` runs."""

    def __init__(
        self,
        run: Run,
        worker: Child,
        pool: TaskPool | None = None,
        memory_limit: int | None = None,
        observer: Observer | None = None,
        counts_waiting: bool = True,  # for a processor
    ) -> None:
        self.progress = Progress()
        self.clean = False  # whether the worker and the pool are fit for another run
        self._run, self._worker, self._pool = run, worker, pool
        self._memory_limit, self._observer = memory_limit, observer or Observer()
        self._made, self._started_at = time.monotonic(), datetime.now(UTC)
        self._started: float | None = None
        self._counts_waiting = counts_waiting
        self._now: Callable[[], float] = time.monotonic
        self._stopped: float | None = None
        self._searched: Searched | None = None
        self._peak, self._printed = 0, Printed()
        self._measured_at = self._listed_at = self._noted_at = self._made
        self._family = processes_of([], descendants=False)

    @property
    def seconds(self) -> float:
        if self._started is None:
            return 0.0
        now = self._noted_at if self.progress.waiting else self._now()
        return max(0.0, now - self._started - self.progress.waited)

    def carry_out(self) -> Outcome:
        try:
            outcome = self._conclude(self._follow())
        except _Overstayed:
            outcome = Outcome(replace(self._result(), cut_off=not self._observer.stop.is_set()))
        except _Refused as refusal:
            outcome = Outcome(self._result(str(refusal)))
        except Crashed as crash:
            outcome = Outcome(self._result(str(crash)), crashed=True)
        except (EOFError, ConnectionError):
            cause = f"the worker process died: {self._worker.cause_of_death()}"
            outcome = Outcome(self._result(cause), crashed=True)
        self._hear(self._worker.printed())
        if not self.clean and self._searched is not None and self._run.certificate is not None:
            self._worker.kill()
            discard_draft(self._run.certificate, self._worker.pid)
        return replace(outcome, printed=self._printed.text())

    def _conclude(self, ending: Finished | Failed) -> Outcome:
        if isinstance(ending, Failed):
            return Outcome(self._result(ending.error), bad_input=ending.bad_input)
        self._peak = max(self._peak, ending.cost.peak_memory or 0)
        cpu = (ending.cost.cpu_seconds or 0) + (self._pool.cpu_seconds if self._pool else 0)
        cost = replace(ending.cost, cpu_seconds=cpu, peak_memory=self._peak)
        error = self._memory_error()
        self.clean = error is None
        result = result_of(self._run, ending.progress, cost, error)
        return Outcome(result, certificate=ending.progress.certificate)

    def _follow(self) -> Finished | Failed:
        connection = self._worker.connection
        if self._pool is not None:
            self._wait(Wait("its cores"))
            self._pool.prepare(self._run, self._tick, self._wait)
            self._wait(LOADING)
        share = None
        if not self._counts_waiting:
            share = Share(self._run.cores, tuple(self._pool.pids if self._pool else ()))
            self._now = FairClock(self._worker.pid, share).now
        connection.send((self._run, share))
        sources: list[Any] = [connection, *filter(None, [self._worker.output])]
        while True:
            if connection in wait(sources, _TICK):
                message = connection.recv()
                if isinstance(message, Finished | Failed):
                    return message
                if isinstance(message, Compiling):
                    self._wait(COMPILING)
                elif isinstance(message, Searched):
                    self._searched = message
                    connection.send(self._observer.keep(self._result()))
                elif isinstance(message, MapRequest) and self._pool is not None:
                    answers = self._pool.call(message.function, message.tasks, self._tick)
                    self._hear(self._pool.printed())
                    connection.send(answers)
                elif self._started is None:
                    self._started, self._started_at = self._now(), datetime.now(UTC)
                if isinstance(message, Progress):
                    self._note(message)
            elif not self._worker.alive():
                raise EOFError  # something that it forked may still hold the connection open
            self._tick()

    def _wait(self, waiting: Wait) -> None:
        self._note(Progress.before_the_clock(waiting))

    def _note(self, progress: Progress) -> None:
        self.progress, self._noted_at = progress, self._now()
        self._observer.watch(progress)

    def _hear(self, data: bytes) -> None:
        if data:
            self._printed.add(data)
            self._observer.echo(data)

    def _tick(self) -> None:
        self._hear(self._worker.printed())
        now = time.monotonic()
        if now - self._measured_at >= _TICK:
            # Finding descendants reads the whole process table, so it is done less often.
            relist = now - self._listed_at >= 10 * _TICK
            if relist or not self._family:
                pids = [self._worker.pid, *(self._pool.pids if self._pool else [])]
                # Before the clock starts they are helpers that compile, and no part of the run.
                relist &= self._started is not None
                self._family, self._listed_at = processes_of(pids, descendants=relist), now
            self._peak, self._measured_at = max(self._peak, resident_memory(self._family)), now
        if error := self._memory_error():
            raise _Refused(error)
        is_loading = self._started is None or self.progress.waiting in (LOADING, COMPILING)
        since = self._made if self._started is None else self._noted_at
        if is_loading and self._now() - since > _LOADING_SECONDS:
            raise _Refused(f"after {_LOADING_SECONDS} s the run was still {self.progress.phase}")
        if self.seconds > allowed_seconds(self._run, self.progress.is_over):
            raise _Overstayed
        requests = self._observer.stop.count
        if not self.progress.is_over:
            if requests:
                self._pass_stop_on(now)
        elif self._searched is not None and requests > (self._stopped is not None):
            raise _Overstayed  # a request that the search has not taken

    def _pass_stop_on(self, now: float) -> None:
        if self._stopped is None:
            self._stopped = now
            if self._started is not None:
                os.kill(self._worker.pid, STOP_SIGNAL)
        if self._started is None or now - self._stopped > _STOPPING_SECONDS:
            raise _Overstayed

    def _memory_error(self) -> str | None:
        if self._memory_limit is None or self._peak <= self._memory_limit:
            return None
        return (
            f"the run used {self._peak / 1e6:,.0f} MB of memory, over its limit of "
            f"{self._memory_limit / 1e6:,.0f} MB. Raise --memory-limit to let it finish."
        )

    def _result(self, error: str | None = None) -> Result:
        cost = Cost(self._started_at, self.seconds, None, self._peak or None)
        if self._searched is not None:
            cost = self._searched.cost
        progress = replace(self.progress, certified=False if self._run.certifying else None)
        return result_of(self._run, progress, cost, error)
