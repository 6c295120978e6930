"""A `Selection` from flags or keywords."""

from typing import Any

from ffp.planning.experiment import as_list
from ffp.planning.quantities import whole_numbers
from ffp.results.selection import Selection


def selection_of(methods: Any, instances: Any, firefighters: Any, seeds: Any) -> Selection:
    """Each is None, one value or a list. Numbers may be written as in "1-10" or "2,4"."""
    return Selection(
        methods=[] if methods is None else list(map(str, as_list(methods))),
        instances=[] if instances is None else list(map(str, as_list(instances))),
        firefighters=() if firefighters is None else whole_numbers(firefighters, 1, "D"),
        seeds=() if seeds is None else whole_numbers(seeds, 0, "seeds"),
    )
