"""The Ray actor that answers one core's share of `context.map`."""

import os
import pickle
import platform
from typing import Any

import ray

from ffp.execution.execute import prepare, warm_ups_for
from ffp.execution.mapping import pack
from ffp.execution.printed import capturing
from ffp.execution.usage import cpu_seconds
from ffp.framework.registry import load_method
from ffp.framework.user_code.helpers import importable
from ffp.planning.run import Run
from ffp.support.warm_up import load_cached


class Builder:
    """Everything comes and goes as bytes. Ray's own arrays are read-only, and numba would compile
    its kernels again for them."""

    def prepare(self, run: bytes, may_compile: bool) -> tuple[str, int, str | None]:
        """Returns its node, its process id, and its host's name if it has yet to compile."""
        self._run: Run = pickle.loads(run)
        is_ready = True
        if self._run.variant.method.travels:
            method = load_method(self._run.variant.method)
            if is_ready := may_compile or load_cached(warm_ups_for(self._run, method)):
                prepare(self._run, method)
        node = ray.get_runtime_context().get_node_id()
        return node, os.getpid(), None if is_ready else platform.node()

    def call(self, function: bytes, task: bytes) -> tuple[bytes, float, str]:
        cpu = cpu_seconds()
        answer: tuple[Any, Exception | None]
        with capturing() as printed, importable(self._run.variant.method.helpers):
            try:
                answer = (pickle.loads(function)(self._run.instance, pickle.loads(task)), None)
            except Exception as error:
                answer = (None, error)
            packed = pack(answer)
        return packed, cpu_seconds() - cpu, printed.text()
