"""The shape of the code."""

import grimp
import networkx as nx


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions count too."""
    found = grimp.build_graph("ffp", cache_dir=None)
    graph = nx.DiGraph(
        {name: found.find_modules_directly_imported_by(name) for name in found.modules}
    )
    assert len(graph) > 200
    assert [part for part in nx.strongly_connected_components(graph) if len(part) > 1] == []
