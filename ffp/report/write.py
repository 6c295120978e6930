"""Writing a report: one page that stands alone, and each table and figure as files beside it."""

import base64
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from ffp.errors import InputError
from ffp.planning.choosing import selection_of
from ffp.report.cases import lined_up
from ffp.report.cautions import notes
from ffp.report.figure_entries import figure_entries
from ffp.report.formats import as_csv, as_latex, cell_text, cells_of, text_columns
from ffp.report.outbreaks import by_chance
from ffp.report.pages import render_page
from ffp.report.scoring import as_at
from ffp.report.section import Section
from ffp.report.sections import sections
from ffp.report.sources import gather
from ffp.report.style import rendered, styled
from ffp.report.terms import races_of
from ffp.results.parts import result_folder
from ffp.support.overwriting import check_writable, replace_own_files
from ffp.version import __version__

Source: TypeAlias = str | PathLike[str] | pd.DataFrame
_ROWS_ON_PAGE = 200
_HEADLINES = (
    "setup",
    "outbreaks",
    "trial_by_trial",
    "ranking",
    "starts",
    "importance",
    "scores",
    "surviving_rate",
    "open_by_family",
    "best_known",
    "head_to_head",
    "wildfire",
)
# The page shows the rest on request.
_IN_VIEW = (*_HEADLINES, "wilcoxon", "main", "new_records", "instances", "failures")
_FIGURES_IN_VIEW = ("outbreak_sizes", "critical_difference", "gap_by_feature", "quality_time")


@dataclass(frozen=True)
class Report:
    page: Path
    headlines: list[Section]
    notes: list[str]


def write_report(
    sources: Source | Iterable[Source],
    out: str | PathLike[str] | None = None,
    *,
    counts: str | Mapping[str, str] | None = None,
    edges: str | None = None,
    instances: str | PathLike[str] | None = None,
    method: str | Sequence[str] | None = None,
    instance: str | Sequence[str] | None = None,
    firefighters: int | str | Iterable[int | str] | None = None,
    seeds: int | str | Iterable[int | str] | None = None,
    at: float | None = None,
    half: str | None = None,
    by: str | Sequence[str] | None = None,
) -> Report:
    """Write one HTML page on some results, and each of its tables and figures as files beside it.

    Args:
        sources: Result folders, batches, CSV files, and frames of rows from `load_results`.
        out: The report's folder; by default `report` in the first result folder.
        counts: Whether a CSV file's `result` counts the `"saved"` or the `"burned"`, if that is not
            plain. A dict says so for each file.
        edges: Whether such a file is for `"all"` edges of the benchmark's files, or the
            `"declared"`.
        instances: The folder that `fetch` filled, if it is not found by itself.
        method: Only the rows of these methods.
        instance: Only those of these instances: NAME, SET or SET/NAME, with any wildcards.
        firefighters: Only those with these values of D.
        seeds: Only those with these seeds.
        at: Score each run by its best after so many seconds.
        half: `"tune"`, `"test"` or `"both"`. By default `"test"` if a folder was tuned on.
        by: The columns or `features` that the main table is grouped by.

    Returns:
        An object with the path of the `page`, the `headlines` tables, and `notes` of caution.

    Raises:
        InputError: If a source cannot be read.

    Examples:
        >>> grids = {"generate": "grid", "side": [3, 5]}
        >>> batch = ffp.run_experiment(instances=grids, methods=["greedy"], out="outputs/grids")
        >>> ffp.write_report(batch).page.name
        'report.html'
    """
    if at is not None and not at > 0:
        raise InputError(f"--at takes a positive number of seconds, not {at}")
    given = [sources] if isinstance(sources, str | PathLike | pd.DataFrame) else list(sources)
    frames = [each for each in given if isinstance(each, pd.DataFrame)]
    paths = [Path(each) for each in given if not isinstance(each, pd.DataFrame)]
    meanings = {"": counts} if isinstance(counts, str) else counts or {}
    benchmark = None if instances is None else Path(instances)
    selection = selection_of(method, instance, firefighters, seeds)
    gathered = gather(paths, meanings, edges, benchmark, frames, selection, half)
    home = next((result_folder(path) for path in paths if path.is_dir()), Path("outputs"))
    folder = home / "report" if out is None else Path(out)
    page = folder / "report.html"
    check_writable(page)

    runs = gathered.runs if gathered.runs.empty else lined_up(gathered.runs)
    groups = re.findall(r"[^,\s]+", by if isinstance(by, str) else ",".join(by or ()))
    remarks: list[str] = []
    if at is not None and len(runs):
        runs, remarks = _scored_at(runs, at)
    tables = [] if runs.empty else sections(runs, gathered, groups)
    files = {name: data for section in tables for name, data in _files_of(section).items()}
    with styled():
        drawn = [] if runs.empty else [each for each in figure_entries(runs) if each.figure]
        for entry, format in product(drawn, ("png", "pdf")):
            assert entry.figure is not None
            files[f"figures/{entry.name}.{format}"] = rendered(entry.figure, format)
            entry.figure.set_layout_engine("none")  # one layout serves both files
    remarks += notes(runs, gathered)
    html = render_page(
        "report.html",
        sources=[cell_text(path.resolve().name) for path in paths] + ["a frame"] * bool(frames),
        runs=f"{len(runs):,}",
        machines=gathered.machines,
        version=__version__,
        notes=remarks,
        page_rows=_ROWS_ON_PAGE,
        in_view={*_IN_VIEW, *_FIGURES_IN_VIEW},
        tables=[_for_page(section) for section in tables],
        figures=[
            (each, base64.b64encode(files[f"figures/{each.name}.png"]).decode()) for each in drawn
        ],
    )
    replace_own_files(folder, {**files, page.name: _encoded(html)}, _linked_from(page), paths)
    printed = (*_HEADLINES, "main") if by else _HEADLINES
    return Report(page, [_brief(each) for each in tables if each.name in printed], remarks)


def _scored_at(runs: pd.DataFrame, seconds: float) -> tuple[pd.DataFrame, list[str]]:
    if by_chance(runs).any():
        raise InputError("--at cannot score trials with chance, which are played to their end")
    cut, remarks = as_at(runs, seconds), [f"Each run is scored by its best after {seconds:g} s."]
    if len(cut) < len(runs):
        remarks.append(f"Longer runs that have no trace are left out: {len(runs) - len(cut):,}.")
    return cut.assign(race=races_of(cut)), remarks


def _linked_from(page: Path) -> list[str]:
    """With itself, if it is a report's page."""
    text = page.read_text(errors="replace") if page.is_file() else ""
    links = re.findall(r'href="((?:tables|figures)/\w+\.\w+)"', text)
    return [page.name, *links] if "<title>ffp report" in text else []


def _files_of(section: Section) -> dict[str, bytes]:
    marked = section.marked
    frame, marks = (marked.spelled_out(), marked.marks) if marked else (section.frame, None)
    return {
        f"tables/{section.name}.csv": _encoded(as_csv(frame)),
        f"tables/{section.name}.tex": _encoded(as_latex(section.frame, marks)),
    }


def _encoded(text: str) -> bytes:
    return text.encode(errors="backslashreplace")


def _for_page(section: Section) -> tuple[Section, list[list[str]], list[bool]]:
    shown = section.frame if section.marked else section.frame.head(_ROWS_ON_PAGE)
    return section, cells_of(shown), text_columns(section.frame)


def _brief(section: Section) -> Section:
    """What fits a terminal."""
    frame = section.frame
    if section.name == "head_to_head":
        frame = frame[frame["graphs"] == "all"].drop(columns=["graphs", "wins", "losses"])
    return replace(section, frame=frame.drop(columns="parameters", errors="ignore").iloc[:30, :8])
