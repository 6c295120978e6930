"""Endpoints that are no one vertex: a word for "unknown", or a list of other labels."""

import re
from collections.abc import Hashable

from ffp.errors import quoted
from ffp.graphs.parsed import Parsed
from ffp.graphs.read_options import ReadOptions
from ffp.graphs.tables.missing import without_labels
from ffp.support.text import Source

_WORDS = (
    *("unknown", "unk", "not known", "n/a", "n.a.", "nan", "none", "null", "nil", "missing"),
    *("undetermined", "unidentified", "not applicable", "<na>", "?", "??", "???", "-", "--", "."),
)
_SPELLINGS = {s for word in _WORDS for s in (word, word.upper(), word.title(), word.capitalize())}
_NUMBERS = (-1, -9, -99, -999, -9999)
_PLACEHOLDERS = {
    *_SPELLINGS,
    "NaN",
    *_NUMBERS,
    *(f"{n}{end}" for n in _NUMBERS for end in ("", ".0")),
}
_BETWEEN = re.compile(r" ?[,;/|&+] ?| or | and ")
_MOST_NAMED = 5
_MOST_LOOKED_AT = 200_000  # labels, for lists among them


def without_placeholders(source: Source, parsed: Parsed, options: ReadOptions) -> Parsed:
    """With `skip_missing`, one that stands in a single column goes. Any other hub is warned of."""
    _warn_of_lists(source, parsed)
    found = sorted(_PLACEHOLDERS.intersection(parsed.labels), key=str)
    if found and any(_is_negative(label) and label not in found for label in parsed.labels):
        found = [label for label in found if not _is_negative(label)]
    rows = {each: (parsed.edges == parsed.labels.index(each)).sum(axis=0) for each in found}
    is_skipping = options.skip_missing and not options.is_former
    skipped = [label for label in found if is_skipping and not rows[label].all()]
    if skipped:
        source.note(f"{_listed(skipped)} stood for no vertex")
    if hubs := [label for label in found if label not in skipped and rows[label].sum() > 1]:
        advice = "empty those cells" if options.skip_missing else "pass --skip-missing"
        count = sum(int(rows[label].sum()) for label in hubs)
        source.doubt(
            f"{_listed(hubs)} became a vertex, with {count:,} edges. If it means unknown, {advice}."
        )
    return without_labels(parsed, set(skipped))


def _is_negative(label: Hashable) -> bool:
    return re.fullmatch(r"-\d+(\.0)?", str(label)) is not None


def _listed(labels: list[Hashable]) -> str:
    return ("each of " * (len(labels) > 1)) + " and ".join(map(quoted, labels[:_MOST_NAMED]))


def _warn_of_lists(source: Source, parsed: Parsed) -> None:
    labels = [label for label in parsed.labels[:_MOST_LOOKED_AT] if isinstance(label, str)]
    if not _BETWEEN.search("\0".join(labels)):
        return
    known = set(map(str, parsed.labels))
    for label in labels:
        parts = _BETWEEN.split(label)
        if len(set(parts)) > 1 and known.issuperset(parts):
            cause = f"{quoted(label)} was read as one vertex, but lists other labels"
            source.doubt(f"{cause}. If it means several, give each a row.")
            return
