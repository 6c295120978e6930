"""Methods that misbehave, for the runner to cope with."""

import ctypes
import os
import signal
import time
from pathlib import Path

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


def eats_memory(instance, parameters, context):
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
