"""What becomes of a run's certificate once the run's clock has stopped."""

import gzip
import io
import warnings
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path

from ffp.certificates.checking import bound_proved_by
from ffp.errors import BadCertificate, MethodWarning, StorageError
from ffp.execution.progress import Progress
from ffp.framework.bound import Certificate
from ffp.framework.registry import BUILT_IN
from ffp.planning.run import Run
from ffp.support.files import replacing

_FASTEST = 1  # gzip's level


def certified(run: Run, progress: Progress, certificate: Certificate | None) -> Progress:
    """Writes, checks and keeps it as the run asks. A refused one takes its bound with it."""
    if certificate is None or progress.bound is None:
        return replace(progress, certified=False)
    checks, kept = run.certify or run.variant.method.name not in BUILT_IN, io.BytesIO()
    try:
        with ExitStack() as stack:
            parts = _parts(certificate)
            if run.certificate is not None:
                draft = stack.enter_context(replacing(run.certificate))
                file: io.BufferedIOBase = stack.enter_context(draft.open("wb"))
                if run.certificate.suffix.lower() == ".gz":
                    file = stack.enter_context(_packing(file))
                parts = _copied(parts, file)
            if run.keep_certificate:
                parts = _copied(parts, stack.enter_context(_packing(kept)))
            if checks and (bound := bound_proved_by(run.instance, parts)) > progress.bound:
                raise BadCertificate(f"it proves no better bound than {bound}")
            for _ in parts:
                pass
    except BadCertificate as error:
        cause = f"the bound {progress.bound} is dropped, as its certificate is refused: {error}"
        warnings.warn(cause, MethodWarning, stacklevel=2)
        return replace(progress, certified=False, bound=None, score_bound=None)
    except StorageError as error:
        warnings.warn(str(error), MethodWarning, stacklevel=2)
        return replace(progress, certified=False)
    return replace(progress, certified=checks or None, certificate=kept.getvalue() or None)


def _packing(file: io.BufferedIOBase) -> gzip.GzipFile:
    return gzip.GzipFile("", "wb", _FASTEST, file, mtime=0)


def _parts(given: Certificate) -> Iterator[bytes]:
    """As plain text."""
    if not isinstance(given, str | PathLike | bytes):
        yield from given
        return
    with io.BytesIO(given) if isinstance(given, bytes) else Path(given).open("rb") as file:
        is_packed = file.read(2) == b"\x1f\x8b"
        file.seek(0)
        text = gzip.GzipFile(fileobj=file) if is_packed else file
        yield from iter(partial(text.read, 2**20), b"")


def _copied(parts: Iterable[bytes], file: io.BufferedIOBase) -> Iterator[bytes]:
    for part in parts:
        file.write(part)
        yield part
