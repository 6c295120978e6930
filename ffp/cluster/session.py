"""Starting a private Ray, or joining the user's. Get hold of Ray only through this file.

A plain `ray.init()` listens on every interface and queries cloud metadata addresses. The Ray
started here listens on loopback, needs a token, and contacts nothing.
"""

import logging
import os
import re
import secrets
import signal
import socket
import sys
import tempfile
import threading
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from unittest.mock import patch

import psutil

from ffp.errors import FFPError, InputError, quoted
from ffp.problem.instance import Instance
from ffp.support.cleanup import cleared_afterwards

_LEAST_STORE = 200_000_000  # bytes; Ray would map 30% of all memory, and spills what does not fit
_SMALLEST_STORE = 75 * 2**20  # that Ray accepts
_LARGEST_STORE = 2**31  # Ray refuses more on macOS, and above 10 GB if /dev/shm is small
_LONGEST_TEMP_PATH = 38  # a socket's path may have 107 bytes (103 on macOS), and Ray adds 64
_STARTS = 3  # Ray gives its node 30 s to start, which on a busy machine may be too little
_OUT_OF_MEMORY = (
    "Ray killed it because its node ran low on memory. Use fewer --cores, or set --memory-limit"
)


@cache
def private_settings() -> dict[str, str]:
    """The environment of a private Ray. Ray remembers a token, so there is one per process."""
    return {
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # on Linux too, this keeps Ray on loopback
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
        # Ray's workers otherwise start at nice 15, and get next to nothing of a busy machine.
        "RAY_worker_niceness": "0",
        "RAY_worker_register_timeout_seconds": "600",
        "RAY_AUTH_MODE": "token",
        "RAY_AUTH_TOKEN": secrets.token_hex(32),
    }


@contextmanager
def private_ray_settings() -> Iterator[None]:
    """Any Ray node that is started in here is private."""
    with patch.dict(os.environ, private_settings()):
        from ray._private import node, ray_constants
        from ray._raylet import AuthenticationTokenLoader, Config  # type: ignore[attr-defined]

        # Ray reads these when it is imported, which the caller may have done already.
        Config.initialize("")
        AuthenticationTokenLoader.instance().reset_cache()
        with (
            patch.object(ray_constants, "ENABLE_RAY_CLUSTER", False),
            patch.object(ray_constants, "RAY_ENABLE_UV_RUN_RUNTIME_ENV", False),
            # The API server queries cloud metadata even with the dashboard and statistics off.
            patch.object(node.Node, "start_api_server", lambda *_, **__: None),
        ):
            yield


def is_joined(address: str | None) -> bool:
    """Whether runs would go to a cluster that is the user's, not ours."""
    ray = sys.modules.get("ray")
    return address not in (None, "", "local") or (ray is not None and ray.is_initialized())


@contextmanager
def ray_session(
    address: str | None, cores: int, instances: Iterable[Instance] = ()
) -> Iterator[None]:
    """A private Ray is sized for `cores` and these graphs. The user's is left as it is."""
    if is_joined(None):
        yield
    elif address and is_joined(address):
        with _joined(address):
            yield
    else:
        with _private(cores, store_size(cores, instances)):
            yield


def store_size(cores: int, instances: Iterable[Instance]) -> int:
    """In bytes: room for a few copies of the largest graph on each core, if that is to be had."""
    largest = max((20 * each.n + 8 * each.m for each in instances), default=0)
    wanted = _LEAST_STORE + 4 * cores * largest
    spare = max(psutil.virtual_memory().available // 4, _SMALLEST_STORE)
    return min(wanted, spare, _LARGEST_STORE)


@contextmanager
def _private(cores: int, store_bytes: int) -> Iterator[None]:
    with ExitStack() as stack:
        stack.enter_context(private_ray_settings())
        import ray
        from ray._private.node import Node

        # One node needs no autoscaler, and no log is sent to the driver. Each would cost a process.
        for name in ("start_monitor", "start_log_monitor"):
            stack.enter_context(patch.object(Node, name, lambda *_: None))
        folder = _short_temp_folder()
        stack.enter_context(cleared_afterwards(folder))
        stack.callback(ray.shutdown)
        for attempt in range(1, _STARTS + 1):
            try:
                _start(cores, store_bytes, folder)
                break
            except Exception as error:
                ray.shutdown()
                if attempt == _STARTS or not re.search("(?i)timed? ?out", str(error)):
                    advice = "If the machine is very busy, try again when it is less so."
                    raise FFPError(f"Ray did not start: {_explained(error)} {advice}") from None
        yield


def _start(cores: int, store_bytes: int, folder: str) -> None:
    import ray

    with _keeping_sigterm(), _without_rays_messages():
        ray.init(
            address="local",
            num_cpus=cores,
            num_gpus=0,
            object_store_memory=store_bytes,
            include_dashboard=False,
            log_to_driver=False,
            logging_level=logging.ERROR,
            _temp_dir=folder,
        )


def _short_temp_folder() -> str:
    usual = tempfile.gettempdir()
    fits = usual.isascii() and len(usual) + len("/ffp12345678") <= _LONGEST_TEMP_PATH
    return tempfile.mkdtemp(prefix="ffp", dir=usual if fits else "/tmp")


@contextmanager
def _joined(address: str) -> Iterator[None]:
    if address != "auto":
        _check_reachable(address)
    import ray

    try:
        with _keeping_sigterm(), _without_rays_messages():
            ray.init(address=address, log_to_driver=False, logging_level=logging.ERROR)
    except Exception as error:
        ray.shutdown()
        raise InputError(f"cannot join the cluster at {address}: {_explained(error)}") from None
    try:
        yield
    finally:
        ray.shutdown()  # only disconnects


@contextmanager
def _without_rays_messages() -> Iterator[None]:
    """A driver that starts in here does not print the cluster's errors, which ffp words itself."""
    from ray._private import worker

    with patch.object(worker, "listen_error_messages", lambda *_: None):
        yield


def _check_reachable(address: str) -> None:
    """Ray would keep trying for minutes."""
    host, _, port = address.rpartition(":")
    if "://" in address or not host or not port.isdecimal() or not 0 < int(port[:6]) < 2**16:
        raise InputError(
            f"--address takes the head node's HOST:PORT, or auto, not {quoted(address)}. "
            "Run ffp on one of the cluster's nodes."
        )
    try:
        socket.create_connection((host.strip("[]"), int(port)), timeout=5).close()
    except (OSError, UnicodeError) as error:
        raise InputError(
            f"no Ray cluster answers at {address}: {error}. Check the address, and that the "
            "head node is running."
        ) from None


def is_out_of_memory(error: Exception) -> bool:
    """Ray says so by the error's class, or only in its text."""
    text = " ".join(str(error).split())
    return type(error).__name__ == "OutOfMemoryError" or "running low on memory" in text


def cause_of(error: Exception) -> str:
    """Why Ray lost an actor, in a line."""
    text = " ".join(str(error).split())
    if is_out_of_memory(error):
        return _OUT_OF_MEMORY
    if "error raised in its creation task" in text or type(error).__name__.startswith(
        "RayTaskError"
    ):
        return str(error).strip().rpartition("\n")[2]  # the last line of a traceback
    if re.search(r"node (has died|was terminated|is dead)|marked dead|health check", text):
        return "its host was lost"
    return "its process was killed, or could not be reached"


def _explained(error: Exception) -> str:
    text = " ".join(str(error).split())
    advice = "Set RAY_AUTH_MODE=token and RAY_AUTH_TOKEN as they are on its head node."
    if "token" in text.lower() or "authenticat" in text.lower():
        return f"it did not accept the token. {advice}"
    if "failed to connect to ray cluster" in text.lower():  # all that Ray says before 2.61
        return f"it is no head node, or did not accept the token. {advice}"
    if "version mismatch" in text.lower():
        return f"{text} Install the same versions everywhere, down to Python's patch version."
    return text


@contextmanager
def _keeping_sigterm() -> Iterator[None]:
    """`ray.init` takes over SIGTERM. Give it back, and pass on one that came meanwhile."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.getsignal(signal.SIGTERM)
    try:
        yield
    except SystemExit:
        raise KeyboardInterrupt from None
    finally:
        signal.signal(signal.SIGTERM, handler or signal.SIG_DFL)
