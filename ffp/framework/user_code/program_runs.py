"""Running a program on an instance, and offering what it prints."""

import json
import os
import re
import select
import signal
import subprocess
import tempfile
import tty
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from pydantic import create_model

from ffp.errors import FFPError, IllegalStrategy, quoted
from ffp.framework.context import Context
from ffp.framework.method import Method
from ffp.framework.parameters import Parameters
from ffp.framework.user_code.program import UserProgram
from ffp.graphs.write import instance_text
from ffp.problem.instance import Instance
from ffp.problem.strategy import Strategy
from ffp.support.cleanup import MARK, clear_when_we_end, end_processes

_MEANT_AS_STRATEGY = re.compile(r"\[\s*[\[\]].*|\[[\d\s,]*\]")
_GRACE = 0.03  # seconds, and as a share of the limit, for a program that prints when its time is up
_POLL = 0.05


def method_of(program: UserProgram) -> Method:
    fields: dict[str, Any] = dict.fromkeys(program.parameters, (Any, ...))
    parameters = create_model("ProgramParameters", __base__=Parameters, **fields)
    return Method(partial(_run, program), parameters, kernels=lambda *_: [_scratch])


@cache
def _scratch() -> str:
    folder = tempfile.mkdtemp(prefix="ffp")
    clear_when_we_end(folder)
    return folder


def _run(
    program: UserProgram, instance: Instance, parameters: Parameters, context: Context
) -> None:
    """Each run has a fresh copy of the files, so that none can learn from another."""
    with tempfile.TemporaryDirectory(dir=_scratch(), ignore_cleanup_errors=True) as folder:
        with context.loading():
            program.unpack(beside := Path(folder, "program"))
            beside.mkdir(exist_ok=True)
            numbered = replace(instance.graph, labels=tuple(range(instance.n)))
            graph = Path(folder, "graph.in")
            graph.write_text(instance_text(Instance(numbered, instance.fires), "benchmark"))
        values = {
            **{name: _as_word(value) for name, value in parameters},
            "graph": str(graph),
            "firefighters": str(instance.firefighters),
            "seconds": f"{context.time_limit:g}",
            "seed": str(context.seed),
        }
        context.phase("program")
        with _started(program.filled_in(values), beside) as (process, output):
            last = ""
            for line in _lines(process, output, context):
                if _MEANT_AS_STRATEGY.fullmatch(line.strip()):
                    _offer(line, context)
                else:
                    os.write(1, f"{line}\n".encode())
                last = line.strip() or last
            status = process.poll()
    ending = f"Its last line: {quoted(last, 200)}" if last else "It printed nothing."
    if status:
        how = f"exited with status {status}" if status > 0 else f"was ended by signal {-status}"
        raise FFPError(f"the program {how}. {ending}")
    if status == 0 and context.best is None:
        raise FFPError(f"the program ended without a strategy such as [[3, 7], [4]]. {ending}")


def _as_word(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value)


@contextmanager
def _started(words: list[str], folder: Path) -> Iterator[tuple["subprocess.Popen[bytes]", int]]:
    """It prints to a terminal, since into a pipe most languages hold their lines back."""
    ours, theirs = os.openpty()
    with ExitStack() as stack:
        stack.callback(os.close, ours)
        try:
            tty.setraw(theirs)
            process = subprocess.Popen(
                words,
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=theirs,
                env=os.environ | {MARK: _scratch()},
                start_new_session=True,
            )
        except OSError as error:
            raise FFPError(f"{quoted(words[0])} cannot be started: {error.strerror}") from None
        finally:
            os.close(theirs)
        try:
            yield process, ours
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
            end_processes(_scratch())


def _lines(process: "subprocess.Popen[bytes]", output: int, context: Context) -> Iterator[str]:
    """Until it ends or its time is up. In that case, a line that is unfinished does not count."""
    until = context.time_limit * (1 + _GRACE) + _GRACE
    longest, pending = 2**20 + 32 * context.instance.n, bytearray()
    while (left := until - context.elapsed()) > 0 and not context.stop.is_set():
        has_ended, data = process.poll() is not None, b""
        if select.select([output], [], [], 0 if has_ended else min(left, _POLL))[0]:
            try:
                data = os.read(output, 2**16)
            except OSError:  # nobody has it open any more
                with suppress(subprocess.TimeoutExpired):
                    process.wait(min(left, _POLL))
        pending += data or b"\n" * (has_ended and bool(pending))
        if len(pending) > longest:
            pending += b"\n"
        *lines, pending = pending.split(b"\n")
        yield from (line.decode(errors="replace") for line in lines)
        if has_ended and not data:
            return


def _offer(line: str, context: Context) -> None:
    try:
        context.offer(_strategy_in(line))
    except (IllegalStrategy, ValueError, RecursionError) as error:
        raise FFPError(f"the program printed {quoted(line.strip(), 200)}: {error}") from None


def _strategy_in(line: str) -> Strategy:
    rounds = json.loads(line)
    if not all(type(each) is list and all(type(v) is int for v in each) for each in rounds):
        raise ValueError("a strategy is a list of rounds, and each a list of vertex numbers")
    return rounds
