"""One table of a report, with what is said about it."""

from dataclasses import dataclass

import pandas as pd

from ffp.report.instances import InstanceTable


@dataclass(frozen=True)
class Section:
    name: str  # of its files
    title: str
    caption: str
    frame: pd.DataFrame
    marked: InstanceTable | None = None  # the page then has all its rows, to sort and filter
    verdict: str = ""  # what it comes to
