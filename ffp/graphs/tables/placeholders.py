"""Endpoints that may be no one vertex: a word for "unknown", or a list of other labels."""

import re
from collections.abc import Callable, Hashable
from typing import Any

from ffp.errors import InputError, quoted
from ffp.graphs.parsed import Parsed
from ffp.graphs.read_options import ReadOptions
from ffp.graphs.tables.missing import EITHER_WAY, without_labels
from ffp.support.text import Source

_WORDS = (
    *("unknown", "unk", "not known", "n/a", "n.a.", "nan", "none", "null", "nil", "missing"),
    *("undetermined", "unidentified", "not applicable", "<na>", "?", "??", "???", "-", "--", "."),
)
_OF_INFECTORS = ("index", "index case", "seed", "community", "imported", "external", "na")
_MOST_NAMED = 5
_MOST_LOOKED_AT = 200_000  # labels, for lists among them
_BETWEEN = re.compile(r" ?[,;/|&+] ?| or | and ")


def _spellings(words: tuple[str, ...], numbers: tuple[int, ...]) -> set[Hashable]:
    typed = {
        each for word in words for each in (word, word.upper(), word.title(), word.capitalize())
    }
    return {*typed, *numbers, *(f"{number}{end}" for number in numbers for end in ("", ".0"))}


_PLACEHOLDERS = {"NaN", *_spellings(_WORDS, (-1, -9, -99, -999, -9999))}
_NO_INFECTOR = _spellings(_OF_INFECTORS, (0, 999, 9999))  # unless it is a case too


def without_placeholders(
    source: Source,
    parsed: Parsed,
    options: ReadOptions,
    infectors: int | None,
    line_of: Callable[[int], Any] | None,
) -> Parsed:
    """In a line list, `infectors` says which end of an edge they are."""

    def error(label: Hashable, cause: str) -> InputError:
        row = int((parsed.edges == parsed.labels.index(label)).any(axis=1).argmax())
        return source.error(line_of and line_of(row), f"{quoted(label)} {cause}")

    if options.labels is None and (listing := _first_list(parsed)):
        advice = "If it means several, give each a row. If it is one, pass --labels exact."
        raise error(listing, f"lists other labels. {advice}")
    found = [] if options.skip_missing is False else _placeholders_in(parsed, infectors)
    if found and not options.skip_missing:
        raise error(found[0], f"may stand for no vertex. {EITHER_WAY}")
    if found:
        source.note(f"{' and '.join(map(quoted, found[:_MOST_NAMED]))} stood for no vertex")
    return without_labels(parsed, {*found, ""})


def _placeholders_in(parsed: Parsed, infectors: int | None) -> list[Hashable]:
    found = _PLACEHOLDERS.intersection(parsed.labels)
    if found and any(_is_negative(label) and label not in found for label in parsed.labels):
        found = {label for label in found if not _is_negative(label)}
    if infectors is not None:
        cases = parsed.edges[:, 1 - infectors]
        suspects = _NO_INFECTOR.intersection(parsed.labels)
        found |= {label for label in suspects if parsed.labels.index(label) not in cases}
    return sorted(found, key=str)


def _is_negative(label: Hashable) -> bool:
    return re.fullmatch(r"-\d+(\.0)?", str(label)) is not None


def _first_list(parsed: Parsed) -> str | None:
    labels = [label for label in parsed.labels[:_MOST_LOOKED_AT] if isinstance(label, str)]
    if not _BETWEEN.search("\0".join(labels)):
        return None
    known = set(map(str, parsed.labels)) - {""}
    parted = ((label, set(_BETWEEN.split(label))) for label in labels)
    return next((label for label, parts in parted if len(parts) > 1 and parts <= known), None)
