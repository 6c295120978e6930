"""Solving a formulation inside a time limit, with each strategy handed over as it is found."""

import queue
import threading
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection

from ffp.errors import FFPError
from ffp.mip.model import SolverAnswer, SolverSettings
from ffp.mip.solvers import AnyFormulation, load_solver
from ffp.problem.instance import Instance
from ffp.problem.strategy import Strategy
from ffp.support import clock
from ffp.support.child import Child

# Solvers look at the clock rarely while they load and presolve, and overrun by seconds on a large
# model. Those are solved in a process that can be killed, which costs half a second to start.
_ISOLATED_ROWS = 120_000
_POLL = 0.05


@dataclass(frozen=True)
class _Queued:
    """The solver has waited so long for a seat of its licence."""

    seconds: float


_Message = Strategy | SolverAnswer | Exception | _Queued
_Job = tuple[Instance, AnyFormulation, SolverSettings]


def solve_model(
    instance: Instance,
    formulation: AnyFormulation,
    settings: SolverSettings,
    found: Callable[[Strategy], object],
    stop: threading.Event,
) -> SolverAnswer:
    """The outcome's bound is on the model's cost, such as the number burned at the horizon."""
    if settings.seconds <= 0:
        return SolverAnswer()
    isolated = formulation.estimated_rows(instance) > _ISOLATED_ROWS
    runner = _in_child if isolated else _in_thread
    job = (instance, formulation, replace(settings, queued=None))
    with closing(runner(job, stop)) as messages:  # type: ignore[type-var]
        for message in messages:
            if isinstance(message, Exception):
                raise message
            if isinstance(message, SolverAnswer):
                return message
            if not isinstance(message, _Queued):
                found(message)
            elif settings.queued is not None:
                settings.queued(message.seconds)
    return SolverAnswer()


def _work(
    job: _Job, deadline: float, send: Callable[[_Message], None], stop: threading.Event
) -> None:
    instance, formulation, settings = job
    try:
        solver, built = load_solver(settings.solver), formulation.build(instance)
        left = deadline - clock.now()
        settings = replace(settings, seconds=left, queued=lambda seconds: send(_Queued(seconds)))
        answer = solver.solve(built.model, settings, lambda each: send(built.strategy(each)), stop)
        send(replace(answer, variables=built.model.variables, rows=built.model.rows))
    except Exception as error:
        send(error)


def _in_thread(job: _Job, stop: threading.Event) -> Iterator[_Message]:
    """The calling thread stays in Python, where Ctrl-C can reach it."""
    messages: queue.SimpleQueue[_Message] = queue.SimpleQueue()
    halt = threading.Event()
    deadline = clock.now() + job[2].seconds
    thread = threading.Thread(target=_work, args=(job, deadline, messages.put, halt), daemon=True)
    thread.start()
    try:
        while True:
            if stop.is_set():
                halt.set()
            try:
                yield messages.get(timeout=_POLL)
            except queue.Empty:
                continue
    finally:
        halt.set()
        thread.join()


def _in_child(job: _Job, stop: threading.Event) -> Iterator[_Message]:
    deadline = clock.now() + job[2].seconds
    grace = min(1.0, 0.1 + 0.02 * job[2].seconds)  # for the solver to hand in its bound
    child = Child(_serve)
    try:
        child.connection.send((job, clock.current_share()))
        while not stop.is_set() and clock.now() < deadline + grace:
            if child.connection.poll(_POLL):
                message = child.connection.recv()
                if message is None:  # it has loaded, and has a clock of its own
                    child.connection.send(deadline - clock.now())
                    continue
                if isinstance(message, _Queued):
                    deadline += message.seconds
                yield message
    except (EOFError, ConnectionError):
        raise FFPError(f"the solver's process died: {child.cause_of_death()}") from None
    finally:
        child.kill()


def _serve(connection: Connection) -> None:
    job, share = connection.recv()
    with clock.waiting_left_out(share):
        connection.send(None)
        seconds = connection.recv()
        _work(job, clock.now() + seconds, connection.send, threading.Event())
