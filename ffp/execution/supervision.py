"""Watching one run in a worker process, and holding it to its limits."""

import time
from dataclasses import replace
from datetime import UTC, datetime

from ffp.execution.mapping import Crew
from ffp.execution.usage import processes_of, resident_memory
from ffp.execution.worker import Failed, Finished, MapRequest
from ffp.planning.run import Cost, Progress, Run
from ffp.results.result import Result
from ffp.support.child import Child

_TICK = 0.05
_LOADING_SECONDS = 600  # for imports and compilation, which are not on the run's clock


class Crashed(Exception):
    """A process died under the run. It may not be the run's fault, so it is tried again."""


class _Overstayed(Exception):
    pass


class _Refused(Exception):
    pass


def allowed_seconds(run: Run) -> float:
    """Past this a run is killed. The referee alone needs a while on a huge graph."""
    return 1.1 * run.time_limit + 0.8 + 2e-6 * (run.instance.n + run.instance.m)


class Supervision:
    """`progress` and `seconds` may be read from another thread while `carry_out` runs."""

    def __init__(
        self, run: Run, worker: Child, builders: Crew | None, memory_limit: int | None
    ) -> None:
        self.progress = Progress()
        self.clean = False  # whether the worker and the builders are fit for another run
        self._run, self._worker, self._builders = run, worker, builders
        self._memory_limit = memory_limit
        self._made, self._started_at = time.monotonic(), datetime.now(UTC)
        self._started: float | None = None
        self._peak = 0
        self._measured_at = self._listed_at = self._made
        self._family = processes_of([], descendants=False)

    @property
    def seconds(self) -> float:
        return 0.0 if self._started is None else time.monotonic() - self._started

    def carry_out(self) -> Result:
        """Raises Crashed if the worker dies."""
        try:
            ending = self._follow()
        except _Overstayed:
            return replace(self._run.result(self.progress, self._cost()), cut_off=True)
        except _Refused as refusal:
            return self._run.result(self.progress, self._cost(), str(refusal))
        except (EOFError, ConnectionError):
            raise Crashed(f"the worker process died: {self._worker.cause_of_death()}") from None
        if isinstance(ending, Failed):
            return self._run.result(self.progress, self._cost(), ending.error)
        self._peak = max(self._peak, ending.cost.peak_memory or 0)
        cpu = (ending.cost.cpu_seconds or 0) + (self._builders.cpu_seconds if self._builders else 0)
        cost = replace(ending.cost, cpu_seconds=cpu, peak_memory=self._peak)
        error = self._memory_error()
        self.clean = error is None
        return self._run.result(ending.progress, cost, error)

    def _follow(self) -> Finished | Failed:
        connection = self._worker.connection
        if self._builders is not None:
            self._builders.prepare(self._run, self._tick)
        connection.send(self._run)
        while True:
            if connection.poll(_TICK):
                message = connection.recv()
                if isinstance(message, Finished | Failed):
                    return message
                if isinstance(message, MapRequest) and self._builders is not None:
                    connection.send(
                        self._builders.call(message.function, message.tasks, self._tick)
                    )
                elif self._started is None:
                    self._started, self._started_at = time.monotonic(), datetime.now(UTC)
                if isinstance(message, Progress):
                    self.progress = message
            elif not self._worker.alive():
                raise EOFError  # something that it forked may still hold the connection open
            self._tick()

    def _tick(self) -> None:
        now = time.monotonic()
        if now - self._measured_at >= _TICK:
            # Finding descendants reads the whole process table, so it is done less often.
            relist = now - self._listed_at >= 10 * _TICK
            if relist or not self._family:
                pids = [self._worker.pid, *(self._builders.pids if self._builders else [])]
                self._family, self._listed_at = processes_of(pids, descendants=relist), now
            self._peak, self._measured_at = max(self._peak, resident_memory(self._family)), now
        if error := self._memory_error():
            raise _Refused(error)
        if self._started is None and now - self._made > _LOADING_SECONDS:
            raise _Refused(f"the method did not load within {_LOADING_SECONDS} s")
        if self.seconds > allowed_seconds(self._run):
            raise _Overstayed

    def _memory_error(self) -> str | None:
        if self._memory_limit is None or self._peak <= self._memory_limit:
            return None
        return (
            f"the run used {self._peak / 1e6:,.0f} MB of memory, over its limit of "
            f"{self._memory_limit / 1e6:,.0f} MB. Raise --memory-limit to let it finish."
        )

    def _cost(self) -> Cost:
        return Cost(self._started_at, self.seconds, None, self._peak or None)
