"""The published results as rows, each tied to the graph that it was computed on."""

from pathlib import Path

import pandas as pd

from ffp.errors import InputError
from ffp.published.catalogue import PUBLISHED_FOLDER, RESULT_FILES, find_benchmark, read_index
from ffp.published.layouts import read_result_csv

GRAPH_AND_D = ["fingerprint", "firefighters"]


def load_published(instances: str | Path | None = None) -> pd.DataFrame:
    """Read the published results on the benchmark, as rows like those of `load_results`.

    Args:
        instances: The folder that `fetch` filled, if it is not found by itself.

    Returns:
        A row for each published run. `fingerprint` ties it to the graph that it was computed on.

    Raises:
        InputError: If the benchmark has not been fetched.

    Examples:
        After `ffp.fetch()`:

        >>> len(ffp.load_published().query("variant == 'matheuristic'"))
        88
    """
    folder = find_benchmark(None if instances is None else Path(instances))
    if folder is None:
        raise InputError("the published results are not here. Run `ffp fetch`.")
    index = read_index(folder)
    frames = [
        read_result_csv(folder / PUBLISHED_FOLDER / file.path, index) for file in RESULT_FILES
    ]
    return pd.concat(frames, ignore_index=True)


def best_published(published: pd.DataFrame) -> pd.DataFrame:
    """For each graph and D: the fewest burned, and the least time in which that was reached."""
    best = published.dropna(subset="burned").sort_values(["burned", "seconds"])
    names = {"burned": "published_burned", "seconds": "published_seconds"}
    return best.drop_duplicates(GRAPH_AND_D)[[*GRAPH_AND_D, *names]].rename(columns=names)


def best_burned(published: pd.DataFrame) -> dict[tuple[str, int], int]:
    rows = best_published(published).itertuples()
    return {(row.fingerprint, row.firefighters): row.published_burned for row in rows}
