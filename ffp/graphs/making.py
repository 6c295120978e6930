"""The one way to an instance: a graph is set on fire, and put under its rules."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ffp.errors import InputError, blaming, quoted
from ffp.graphs.fires import Fires, choose_fires
from ffp.graphs.graph_file import GraphFile
from ffp.graphs.immunity import with_immune
from ffp.graphs.layers import is_layer_array
from ffp.graphs.nearest import nearest_to
from ffp.graphs.read_options import FireOptions
from ffp.graphs.rule_files import Folders, from_files, labels_of_immune, spelled_out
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
    rules, fire_options = options_in(options, RuleOptions), options_in(options, FireOptions)
    if fire_options.fires is not None and _listed(fire_options.fires, file):
        file = replace(file, fires=())
    file = _reshaped(file, rules, folders)
    fires = _fires(file, fire_options, folders("fires"))
    plain = Instance(
        file.graph,
        fires.vertices,
        name=file.name,
        set_name=file.set_name,
        rules=file.rules,
        attributes=file.attributes,
        edge_columns=file.edge_columns,
        drawn=fires.drawn,
    )
    instance = under_rules(plain, from_files(rules, plain, folders), firefighters)
    is_light = file.edge_columns is None or file.format in ("networkx", "")
    return instance if is_light else replace(instance, edge_columns=None)  # they hold a whole file


def with_rules(
    instance: Instance,
    options: Mapping[str, Any],
    firefighters: int | None = None,
    folders: Folders = lambda _: Path(),
) -> Instance:
    rules = options_in(options, RuleOptions)
    instance = _reshaped(instance, rules, folders)
    return under_rules(instance, from_files(rules, instance, folders), firefighters)


def _reshaped(holder: Any, rules: RuleOptions, folders: Folders) -> Any:
    """Under the rules that may take vertices or edges away, and so come first."""
    if any(getattr(rules, name) is not None for name in SOURCES_OF_TIMES):
        from ffp.graphs.timing import with_times

        holder = with_times(holder, rules, folders)
    if rules.immune is not None:
        with blaming("immune"):
            holder = with_immune(holder, labels_of_immune(rules.immune, holder, folders))
    return holder


def _fires(file: GraphFile, options: FireOptions, folder: Path) -> Fires:
    choices = spelled_out(_listed(options.fires, file), file.graph, file.attributes, folder, "fire")
    try:
        choices += [nearest_to(place, file.attributes) for place in options.fire_at or ()]
        barred = file.rules.unburnable
        chosen = choose_fires(file.graph, choices, options.fire_seed, barred)
        for fire in set(chosen.vertices).intersection(barred):
            name = quoted(file.graph.name(fire))
            is_immune = fire in file.rules.immune
            raise InputError(f"{name} is immune" if is_immune else f"the speed of {name} is 0")
    except InputError as error:
        if file.path is None:
            raise
        raise InputError.at(file.path, None, f"no fire can start there: {error}") from None
    if chosen.vertices or file.fires:
        return chosen if chosen.vertices else Fires(file.fires, file.drawn)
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
