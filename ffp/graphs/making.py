"""The one way to an instance: a graph is set on fire, and put under its rules."""

from collections.abc import Hashable, Iterable, Mapping
from pathlib import Path
from typing import Any

from ffp.errors import InputError, quoted
from ffp.graphs.coordinates import nearest_to
from ffp.graphs.fires import choose_fires
from ffp.graphs.graph_file import GraphFile
from ffp.graphs.layers import is_layer_array
from ffp.graphs.read_options import FireOptions
from ffp.graphs.rule_files import Folders, from_files, spelled_out
from ffp.problem.instance import Instance, under_rules
from ffp.problem.rule_options import SOURCES_OF_TIMES, RuleOptions
from ffp.support.declarations import options_in


def make_instance(
    file: GraphFile,
    options: Mapping[str, Any],
    firefighters: int | None = None,
    folders: Folders = lambda _: Path(),
) -> Instance:
    """Of `options` it takes the fires and the rules. `firefighters` is None unless D is given."""
    rules = options_in(options, RuleOptions)
    file = _timed(file, rules, folders)  # first, since it may take vertices away
    fires = _fires(file, options_in(options, FireOptions), folders("fires"))
    plain = Instance(
        file.graph,
        fires,
        name=file.name,
        set_name=file.set_name,
        rules=file.rules,
        attributes=file.attributes,
        edge_columns=file.edge_columns if file.format == "networkx" else None,
    )
    return under_rules(plain, from_files(rules, plain, folders), firefighters)


def with_rules(
    instance: Instance,
    options: Mapping[str, Any],
    firefighters: int | None = None,
    folders: Folders = lambda _: Path(),
) -> Instance:
    rules = options_in(options, RuleOptions)
    instance = _timed(instance, rules, folders)
    return under_rules(instance, from_files(rules, instance, folders), firefighters)


def _timed(holder: Any, rules: RuleOptions, folders: Folders) -> Any:
    if all(getattr(rules, name) is None for name in SOURCES_OF_TIMES):
        return holder
    from ffp.graphs.timing import with_times

    return with_times(holder, rules, folders)


def _fires(file: GraphFile, options: FireOptions, folder: Path) -> tuple[int, ...]:
    choices = spelled_out(_listed(options.fires, file), file.graph, file.attributes, folder, "fire")
    try:
        choices += [nearest_to(place, file.attributes) for place in options.fire_at or ()]
        chosen = choose_fires(file.graph, choices, options.fire_seed) or file.fires
        for fire in set(chosen).intersection(
            file.rules.times.unburnable if file.rules.times else ()
        ):
            raise InputError(f"the speed of {quoted(file.graph.name(fire))} is 0")
    except InputError as error:
        if file.path is None:
            raise
        raise InputError.at(file.path, None, f"no fire can start there: {error}") from None
    if chosen:
        return chosen
    if file.path is None:
        raise InputError(
            "at least one vertex must be on fire: say where the fire starts, as in fires=[node]"
        )
    example = quoted(file.graph.name(int(file.graph.degrees.argmax())))
    cause = (
        f"the file marks no fire. Name one with --fire {example}, or use --fire degree "
        "for the highest degree, or --fire random:3 for three at random. In an "
        'experiment file, write fires = ["degree"].'
    )
    raise InputError.at(file.path, None, cause)


def _listed(fires: Any, file: GraphFile) -> list[Any]:
    """From one fire or several. A tuple may be a label."""
    if fires is None:
        return []
    labels = file.graph.labels
    is_several = isinstance(fires, Iterable) and not isinstance(fires, str)
    is_label = isinstance(fires, tuple | frozenset) and fires in labels
    if not is_several or is_label or is_layer_array(fires, file.attributes):
        fires = [fires]
    fires = list(fires)
    if all(isinstance(fire, str) for fire in fires):
        return fires
    own = {label: label for label in labels}  # 1.0 and True are the node 1
    return [own.get(fire, fire) if isinstance(fire, Hashable) else fire for fire in fires]
