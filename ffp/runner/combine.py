"""`ffp.combine`."""

from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import Literal

from ffp.keywords import Location
from ffp.planning.choosing import selection_of
from ffp.results.combining import combine_folders


def combine(
    folders: Location | Iterable[Location],
    out: Location,
    *,
    method: str | Sequence[str] | None = None,
    instance: str | Sequence[str] | None = None,
    firefighters: int | str | Iterable[int] | None = None,
    seeds: int | str | Iterable[int] | None = None,
    partial: bool = False,
    keep: Literal["first", "last"] | None = None,
) -> Path:
    """Make one folder of several, which verifies and resumes. The sources stay as they are.

    Args:
        folders: Paths or batches.
        out: The new folder. If it has rows already, these are added.
        method: Only the rows of these methods.
        instance: Only those of these instances: NAME, SET or SET/NAME, with any wildcards.
        firefighters: Only those with these values of D.
        seeds: Only those with these seeds.
        partial: Whether to go on although shards are missing, or are of different plans.
        keep: Which row to take of a run that has different results in several folders.

    Returns:
        `out`.

    Raises:
        InputError: If a source is no result folder, no row is chosen, or the folders do not fit
            together.

    Examples:
        >>> grids = {"generate": "grid", "side": [3, 5]}
        >>> batch = ffp.run_experiment(instances=grids, methods=["greedy"], out="outputs/grids")
        >>> len(ffp.load_results(ffp.combine([batch], "outputs/chosen", method="greedy")))
        2
    """
    sources = [folders] if isinstance(folders, str | PathLike) else folders
    selection = selection_of(method, instance, firefighters, seeds)
    combine_folders([Path(each) for each in sources], Path(out), selection, partial, keep)
    return Path(out)
