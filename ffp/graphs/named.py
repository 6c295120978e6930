"""Telling vertices apart by their labels."""

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Sequence

from ffp.errors import quoted
from ffp.support.text import Source


def labels_or_ids(
    source: Source, labels: Sequence[str | None], ids: Sequence[Hashable]
) -> Sequence[Hashable]:
    """The labels, if they tell the vertices apart. A vertex without one goes by its id."""
    names = [label or str(id_) for label, id_ in zip(labels, ids, strict=True)]
    repeated = next((name for name, count in Counter(names).items() if count > 1), None)
    if repeated is None:
        return names
    source.note(f"several vertices are labelled {quoted(repeated)}, so all go by their ids")
    return ids


def note_lookalikes(source: Source, labels: Sequence[Hashable]) -> None:
    """Labels are kept as typed, so say when two differ only in ways that nobody would mean."""
    if isinstance(labels, range) or re.fullmatch("[0-9A-Za-z]*", "".join(map(str, labels))):
        return
    seen: dict[str, Hashable] = {}
    for label in labels:
        plain = str(label)
        if not (plain.isascii() and plain.isalnum()):
            plain = " ".join(unicodedata.normalize("NFKC", plain).split())
            if re.fullmatch(r"[0-9]{1,15}\.0+|[0-9](\.[0-9]+)?[eE]\+[0-9]{1,2}", plain):
                plain = f"{float(plain):.15g}"
        if seen.setdefault(plain, label) != label:
            pair = f"{seen[plain]!a} and {label!a}"
            source.note(f"{pair} look alike, but are two vertices. If they are one, write them so.")
            return
