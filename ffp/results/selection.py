"""Choosing rows by method, instance, D and seed."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import PurePath

import pandas as pd

from ffp.errors import InputError, unknown


@dataclass(frozen=True)
class Selection:
    """A row must match one entry of each field that has any."""

    methods: Sequence[str] = ()  # a name in tables, or the method behind it
    instances: Sequence[str] = ()  # NAME, SET or SET/NAME, with any wildcards
    firefighters: Sequence[int] = ()
    seeds: Sequence[int] = ()

    def __bool__(self) -> bool:
        return any(vars(self).values())

    def of(self, runs: pd.DataFrame) -> pd.DataFrame:
        """A name that matches no row is an error, and so is a choice that leaves none."""
        chosen = self.matches(runs, is_strict=True)
        if self and not chosen.any():
            raise InputError("no row matches all of --method, --instance, -D and --seeds")
        return runs[chosen]

    def matches(self, runs: pd.DataFrame, is_strict: bool = False) -> pd.Series:
        chosen = pd.Series(True, runs.index)
        if self.methods:
            chosen &= _any_of(_by_method(runs, name, is_strict) for name in self.methods)
        if self.instances:
            chosen &= _any_of(_by_instance(runs, name, is_strict) for name in self.instances)
        for column, flag, numbers in (
            ("firefighters", "-D", self.firefighters),
            ("seed", "--seeds", self.seeds),
        ):
            if numbers:
                has_it = runs[column].isin(numbers).astype(bool)
                if is_strict and not has_it.any():
                    known = ", ".join(map(str, sorted(runs[column].dropna().unique())[:20]))
                    raise InputError(f"{flag}: no row has any of these. They have {known}.")
                chosen &= has_it
        return chosen


def _any_of(masks: Iterable[pd.Series]) -> pd.Series:
    return pd.concat(masks, axis=1).any(axis=1)


def _by_method(runs: pd.DataFrame, name: str, is_strict: bool) -> pd.Series:
    """`grasp` is the variant of that name if there is one, and otherwise every variant of it."""
    columns = [runs[each] for each in ("label", "variant") if each in runs]
    family = runs["variant"].str.partition("(")[0] if len(runs) else runs["variant"]
    for column in (*columns, runs["method"], family):
        if (is_named := column.eq(name).fillna(False).astype(bool)).any():
            return is_named
    if is_strict:
        raise InputError(unknown("method", name, sorted(columns[0].unique())))
    return is_named


def _by_instance(runs: pd.DataFrame, pattern: str, is_strict: bool) -> pd.Series:
    def fits(set_name: str, name: str) -> bool:
        spellings = (name, PurePath(name).stem, set_name, f"{set_name}/{name}")
        return any(each == pattern or fnmatchcase(each, pattern) for each in spellings)

    pairs = list(zip(runs["set"], runs["instance"], strict=True))
    fitting = {pair for pair in set(pairs) if fits(*pair)}
    if is_strict and not fitting:
        raise InputError(unknown("instance", pattern, sorted(runs["instance"].unique())[:1000]))
    return pd.Series([pair in fitting for pair in pairs], runs.index, dtype=bool)
