"""The libraries of the extra `geo`, which are imported only when a file needs them."""

import importlib
from pathlib import Path
from typing import Any

from ffp.errors import InputError

INSTALL = "Install ffp with its extra `geo`, as by `pip install '.[geo]'` in a clone"


def optional(library: str) -> Any:
    """None if it is not installed."""
    try:
        return importlib.import_module(library)
    except ImportError:
        return None


def needed(library: str, path: Path | None, purpose: str) -> Any:
    if (module := optional(library)) is not None:
        return module
    cause = f"{purpose} needs {library.partition('.')[0]}. {INSTALL}."
    raise InputError(cause) if path is None else InputError.at(path, None, cause)
