"""Labels that differ only in ways that nobody would mean, as 3 and 3.0 or Bob and bob do."""

import re
import unicodedata
from collections.abc import Hashable, Sequence

from ffp.graphs.read_options import ReadOptions
from ffp.support.text import Source

_WHOLE_AS_FLOAT = re.compile(r"[0-9]{1,15}\.0+|[0-9](\.[0-9]+)?[eE]\+[0-9]{1,2}")


def check_lookalikes(source: Source, labels: Sequence[Hashable], options: ReadOptions) -> None:
    if options.labels or isinstance(labels, range):
        return
    joined = " " + " ".join(map(str, labels))
    if re.fullmatch("[0-9 ]*", joined) and not re.search(" 0[0-9]", joined):
        return
    seen: dict[str, Hashable] = {}
    for label in labels:
        if (first := seen.setdefault(_plain(str(label)), label)) != label:
            cause = f"the labels {first!a} and {label!a} look alike. If they are one vertex, write"
            raise source.error(None, f"{cause} them the same. If not, pass --labels exact.")


def _plain(label: str) -> str:
    """Single letters keep their case, which is mostly meant."""
    if not (label.isascii() and label.isalnum()):
        label = " ".join(unicodedata.normalize("NFKC", label).split()).rstrip(".") or label
        if _WHOLE_AS_FLOAT.fullmatch(label):
            return f"{float(label):.15g}"
    if label.isdecimal():
        return label.lstrip("0") or "0"
    return label.casefold() if len(label) > 1 else label
