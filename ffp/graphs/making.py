"""The one way to an instance: a graph is set on fire, and put under its rules."""

import warnings
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ffp.errors import BadOption, InputError, InputNote, blaming, quoted
from ffp.graphs.finder import Finder, Folders
from ffp.graphs.fires import Fires, choose_fires
from ffp.graphs.graph_file import GraphFile, why_unheeded
from ffp.graphs.immunity import with_immune
from ffp.graphs.landscape import why_codes_are_unclear
from ffp.graphs.layers import is_layer_array
from ffp.graphs.nearest import nearest_to
from ffp.graphs.places import grid_of
from ffp.graphs.read_options import FireOptions
from ffp.graphs.rule_files import from_files, labels_named, spelled_out
from ffp.graphs.timing import with_times
from ffp.problem.applying_rules import vertices_from
from ffp.problem.instance import Instance, under_rules
from ffp.problem.rule_options import RuleOptions
from ffp.support.declarations import options_in

OPEN_EDGE = (
    "The land goes on beyond the raster, so a plan must hold the fire on the map, as with "
    "--protect edge. With --edge closed, only what burns on the map counts."
)


def make_instance(
    file: GraphFile, options: Mapping[str, Any], firefighters: int | None = None
) -> Instance:
    """Of `options` it takes the fires and the rules. `firefighters` is None unless D is given."""
    burning = on_fire(file, options, lambda _: Path())
    if options.get("fire_seed") and not burning.drawn:
        raise InputError(why_unheeded("fire_seed"))
    instance = _under(burning, options_in(options, RuleOptions), firefighters)
    is_light = file.edge_columns is None or file.format in ("networkx", "")
    return instance if is_light else replace(instance, edge_columns=None)  # they hold a whole file


def on_fire(file: GraphFile, options: Mapping[str, Any], folders: Folders) -> Instance:
    """With its fires, its times and its immune, but no other rule of `options` yet."""
    rules, fire_options = options_in(options, RuleOptions), options_in(options, FireOptions)
    if file.undecided:
        raise file.error(file.undecided)
    if fire_options.fires is not None and _listed(fire_options.fires, file):
        file = replace(file, fires=())
    finder = Finder(file.provenance, folders)
    file = _reshaped(file, rules, finder)
    if file.format and (grid := grid_of(file.attributes)):
        are_named = rules.speed is not None or file.format == "numpy"
        if cause := why_codes_are_unclear(grid, file.options, are_named):
            raise file.error(cause)
        if grid.is_open and file.options.edge is None:
            warnings.warn(f"{file.name}: {OPEN_EDGE}", InputNote, stacklevel=2)
    fires = _fires(file, fire_options, finder)
    return Instance(
        file.graph,
        fires.vertices,
        name=file.name,
        set_name=file.set_name,
        rules=file.rules,
        attributes=file.attributes,
        edge_columns=file.edge_columns,
        drawn=fires.drawn,
        provenance=finder.provenance,
    )


def with_rules(
    instance: Instance, options: Mapping[str, Any], firefighters: int | None = None
) -> Instance:
    rules, finder = options_in(options, RuleOptions), Finder(instance.provenance, lambda _: Path())
    instance = _reshaped(instance, rules, finder)
    return _under(replace(instance, provenance=finder.provenance), rules, firefighters)


def _under(instance: Instance, rules: RuleOptions, firefighters: int | None) -> Instance:
    finder = Finder(instance.provenance, lambda _: Path())
    rules = resolved(rules, instance, finder)
    return under_rules(replace(instance, provenance=finder.provenance), rules, firefighters)


def resolved(rules: RuleOptions, instance: Instance, finder: Finder) -> RuleOptions:
    """With what their files hold, and with the edge of an open map among the protected."""
    rules, grid, graph = (
        from_files(rules, instance, finder),
        grid_of(instance.attributes),
        instance.graph,
    )
    if grid is None or not grid.is_open or not grid.on_edge.any():
        return rules
    if rules.chance is not None:
        cause = "with --chance no plan is sure to hold the fire on the map, where the land goes on"
        raise BadOption(f"{cause}. Pass --edge closed to count only what burns on it.", "chance")
    own = instance.rules.protect
    if rules.protect is not None:
        with blaming("protect"):
            own = vertices_from(graph, rules.protect, instance.attributes, "protect")
    edge = (grid.cells[grid.on_edge] + 1).tolist()
    return replace(rules, protect=[*edge, *(graph.labels[vertex] for vertex in own)])


def _reshaped(holder: Any, rules: RuleOptions, finder: Finder) -> Any:
    """Under the rules that may take vertices or edges away, and so come first."""
    holder = with_times(holder, rules, finder)
    if rules.immune is not None:
        with blaming("immune"):
            holder = with_immune(holder, labels_named(rules.immune, holder, finder, "immune"))
    return holder


def _fires(file: GraphFile, options: FireOptions, finder: Finder) -> Fires:
    choices = spelled_out(_listed(options.fires, file), file.graph, file.attributes, finder, "fire")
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
