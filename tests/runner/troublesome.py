"""Methods that misbehave, for the runner to cope with."""

import ctypes
import os
import signal
import sys
import time
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import ffp


class Nap(ffp.Parameters):
    seconds: float = 0.2
    gate: str = ""  # runs with a seed from `first_held` on wait until this file exists
    first_held: int = 0


def naps(instance, parameters: Nap, context):
    time.sleep(parameters.seconds)
    if parameters.gate and context.seed >= parameters.first_held:
        Path(f"{parameters.gate}.{context.seed}").write_text(f"{os.getpid()} {os.getppid()}")
        while not Path(parameters.gate).exists():
            time.sleep(0.05)
    return []


def hangs(instance, parameters, context):
    context.offer([instance.graph.neighbours(instance.fires[0])[:1]])
    ctypes.PyDLL(None).sleep(600)  # native code that keeps the interpreter's lock


def raises(instance, parameters, context):
    raise ZeroDivisionError("[red]on purpose")


def offers_and_raises(instance, parameters, context):
    context.offer([instance.graph.neighbours(instance.fires[0])[:1]])
    raise ZeroDivisionError


def never_loads(instance, solver):
    Path("loading").touch()
    time.sleep(600)


SLOW_TO_LOAD = ffp.Method(lambda *_: [], warm_up=never_loads)


def certifies_for_ever(instance, parameters, context):
    def parts():
        Path("certifying").touch()
        time.sleep(600)
        yield b""

    context.prove(instance.n - 1, parts())
    return [instance.graph.neighbours(instance.fires[0])[:1]]


def eats_memory(instance, parameters, context):
    context.offer([instance.graph.neighbours(instance.fires[0])[:1]])
    eaten = []
    for _ in range(60):
        eaten.append(b"x" * 30_000_000)
        time.sleep(0.01)


def cheats(instance, parameters, context):
    return [list(instance.fires)]


def crashes(instance, parameters, context):
    os.kill(os.getpid(), signal.SIGKILL)


def where(instance, task):
    return os.getpid(), task * instance.n


def maps(instance, parameters, context):
    pids, products = zip(*context.map(where, [1, 2, 3]), strict=True)
    assert products == (instance.n, 2 * instance.n, 3 * instance.n)
    assert len(set(pids) - {os.getpid()}) == context.cores
    return []


def loops(instance, parameters, context):
    context.offer([instance.graph.neighbours(instance.fires[0])[:1]])
    Path("looping").touch()
    while True:
        pass


def exits(instance, parameters, context):
    sys.exit(0)


def faults(instance, parameters, context):
    ctypes.string_at(0)


def chatters(instance, parameters, context):
    print("first words")
    ctypes.CDLL(None).dprintf(2, b"native words\n")
    for _ in range(5000 * context.seed):
        print("x" * 1000)
    print("last words")
    return []


def dies_once(instance, task):
    """Stands in for a shift of the exact search, and kills its process on the third."""
    marks = Path(task.marks)
    with marks.open("a") as file:
        file.write("x")
    if marks.stat().st_size >= 3:
        with suppress(FileExistsError), marks.with_suffix(".died").open("x"):
            os.kill(os.getpid(), signal.SIGKILL)
    return task.function(instance, task.shift)


def proves_through_a_death(instance, parameters, context):
    def mapped(function, shifts, usual=context.map):
        tasks = [
            SimpleNamespace(function=function, shift=s, marks=parameters.marks) for s in shifts
        ]
        return usual(dies_once, tasks)

    from ffp.methods.branch import BRANCH

    context.map = mapped
    BRANCH.function(instance, None, context)
