"""`ffp info`."""

from ffp.cli import options as shared
from ffp.cli.flags import ReadingFlags
from ffp.cli.terminal import complain, counted, say


def info(
    graph: shared.GraphPath,
    json: shared.Json = False,
    *,
    reading: ReadingFlags,
) -> None:
    """Show what was read from a graph file, and how."""
    from dataclasses import asdict, replace
    from json import dumps

    from ffp.cli.reading import read_options
    from ffp.graphs.facts import facts_about, reach_of
    from ffp.graphs.graph_file import heeding_all, why_unheeded
    from ffp.graphs.landscape import why_codes_are_unclear
    from ffp.graphs.making import make_instance
    from ffp.graphs.places import grid_of, system_of
    from ffp.graphs.read import read_graph
    from ffp.graphs.read_options import NONE
    from ffp.problem.summary import rules_in_words

    file = read_graph(graph, read_options(reading))
    heeding_all(replace(file, heeded=[*file.heeded, "unburnable"]))
    grid, facts = grid_of(file.attributes), facts_about(file.graph)
    unclear = grid and why_codes_are_unclear(grid, file.options, are_named=False)
    for cause in filter(None, [file.undecided, unclear]):
        complain(f"note: to solve it, more must be said: {cause}")
    if "unburnable" in file.unheeded:
        complain(f"note: {why_unheeded('unburnable')}")
    edge = file.options.edge or ("open" if grid else None)
    file = replace(file, undecided="", options=replace(file.options, unburnable=NONE, edge=edge))
    given, reach, rules = vars(reading), None, None
    if given["fires"] or given["fire_at"] or file.fires:
        instance = make_instance(file, given)
        reach, rules = reach_of(instance), file.rules.in_force and rules_in_words(instance)
    if json:
        how = {"format": file.format, "how": file.how, "dropped": file.dropped}
        say(dumps({**how, **asdict(facts), **(asdict(reach) if reach else {"fires": []})}))
        return
    say(f"read as     {file.format}{f' ({file.how})' if file.how else ''}")
    say(f"dropped     {file.dropped or 'nothing'}")
    edges = counted(facts.m, "arc" if file.graph.directed else "edge")
    say(f"size        {facts.n:,} vertices, {edges}")
    say(
        f"components  {facts.components:,}; the largest has {facts.largest_component:,} vertices, "
        f"and {facts.isolated:,} are isolated"
    )
    say(
        f"degrees     {facts.min_degree} to {facts.max_degree:,}, mean {facts.mean_degree:.2f}; "
        f"highest at {facts.highest_degree_vertex}"
    )
    if file.attributes:
        say(f"attributes  {', '.join(list(file.attributes)[:20])}")
    if (system := system_of(file.attributes)) is not None:
        say(f"system      {system.name}")
    if grid is not None:
        say(f"codes       {grid.codes_in_words}")
    if file.edge_columns and (names := [n for n in file.edge_columns.names if not n.isdecimal()]):
        say(f"of edges    {', '.join(names[:20])}")
    if rules:
        say(f"rules       {rules}")
    if reach is None:
        say("fire        none is marked; choose with --fire LABEL, --fire degree or --fire random")
        return
    say(f"fire        {', '.join(reach.fires[:10])}{', ...' if len(reach.fires) > 10 else ''}")
    say(
        f"reach       {reach.threatened:,} threatened at first; "
        f"unchecked, {reach.reach:,} burn in {counted(reach.reach_rounds, 'round')}"
    )
    say(f"fingerprint {reach.fingerprint}")
