"""The process in which methods run. Whoever supervises it can kill it at any moment."""

import gc
import signal
import threading
import traceback
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from multiprocessing.connection import Connection
from typing import Any

from ffp.errors import FFPError, IllegalStrategy, InputError, InputWarning, MethodWarning
from ffp.execution.execute import execute
from ffp.execution.mapping import pack, unpack_answers
from ffp.execution.messages import STOP_SIGNAL, Compiling, Failed, Finished, MapRequest, Searched
from ffp.execution.progress import Cost, Progress
from ffp.execution.usage import reset_peak_memory
from ffp.framework.registry import load_method
from ffp.problem.instance import Instance
from ffp.support.clock import waiting_left_out


def _worded(usual: Callable[..., str], message: Warning | str, *rest: Any, **named: Any) -> str:
    """Our own warnings are for users, who have no use for a line of source."""
    is_ours = isinstance(message, InputWarning | MethodWarning)
    return f"warning: {message}\n" if is_ours else usual(message, *rest, **named)


def serve(connection: Connection) -> None:
    """For each run, send any Compiling, Progress, MapRequest and Searched, and then its end."""
    stop = threading.Event()
    signal.signal(STOP_SIGNAL, lambda *_: stop.set())
    warnings.formatwarning = partial(_worded, warnings.formatwarning)

    def relay(function: Callable[[Instance, Any], Any], tasks: Sequence[Any]) -> list[Any]:
        connection.send(MapRequest(pack(function), list(map(pack, tasks))))
        return unpack_answers(connection.recv())

    def may_certify(progress: Progress, cost: Cost) -> bool:
        connection.send(Searched(progress, cost))
        return connection.recv()

    while True:
        run, share = connection.recv()
        reset_peak_memory()
        stop.clear()
        ending: Finished | Failed
        try:
            method = load_method(run.variant.method)
            mapper = relay if run.cores > 1 else None
            with waiting_left_out(share):
                progress, cost = execute(
                    run,
                    method,
                    mapper=mapper,
                    watch=connection.send,
                    stop=stop,
                    on_compile=lambda: connection.send(Compiling()),
                    may_certify=may_certify,
                )
            ending = Finished(progress, cost)
        except IllegalStrategy as error:
            ending = Failed(f"illegal strategy: {error}")
        except FFPError as error:
            ending = Failed(str(error), bad_input=isinstance(error, InputError))
        except SystemExit as error:
            cause = f"the method called sys.exit({error.code!r})"
            ending = Failed(f"{cause}\n\n{traceback.format_exc()}")
        except BaseException as error:
            ending = Failed(f"{type(error).__name__}: {error}\n\n{traceback.format_exc()}")
        connection.send(ending)
        if isinstance(ending, Finished) and ending.cost.seconds > 1:
            gc.collect()  # on nobody's clock, and before the next run's memory is counted
