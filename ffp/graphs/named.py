"""For formats whose vertices have an id, and may have a label as well."""

from collections import Counter
from collections.abc import Hashable, Sequence

from ffp.errors import quoted
from ffp.text import Source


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
