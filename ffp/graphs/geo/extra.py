"""The libraries of the extra `geo`, which only layers of features need."""

from importlib.util import find_spec
from pathlib import Path

from ffp.errors import InputError


def check_extra(path: Path, purpose: str) -> None:
    if not all(map(find_spec, ("pyogrio", "shapely"))):
        advice = "Install ffp with its extra `geo`, as by `pip install '.[geo]'` in a clone"
        raise InputError.at(path, None, f"{purpose} needs pyogrio and shapely. {advice}.")
