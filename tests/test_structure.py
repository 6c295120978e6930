"""The shape of the code."""

import re
import tomllib
from collections import Counter

import grimp
import networkx as nx

from tests.support import ROOT


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions count too, but for those that the layers' contract names."""
    found = grimp.build_graph("ffp", cache_dir=None)
    graph = nx.DiGraph(
        {name: found.find_modules_directly_imported_by(name) for name in found.modules}
    )
    layers = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]
    for upward in layers["contracts"][0]["ignored_imports"]:
        graph.remove_edge(*upward.split(" -> "))
    assert len(graph) > 200
    assert [part for part in nx.strongly_connected_components(graph) if len(part) > 1] == []


def test_no_two_public_classes_have_one_name():
    texts = (path.read_text() for path in (ROOT / "ffp").rglob("*.py"))
    names = Counter(name for text in texts for name in re.findall(r"^class ([A-Z]\w*)", text, re.M))
    assert len(names) > 100
    assert [name for name, count in names.items() if count > 1] == []


def test_only_the_lists_of_methods_and_bounds_name_modules_in_text():
    """Any other would be an import that the check of the layers cannot see."""
    naming = [
        str(path.relative_to(ROOT))
        for path in sorted((ROOT / "ffp").rglob("*.py"))
        if re.search(r'"ffp(\.\w+)+:\w+"', path.read_text())
    ]
    assert naming == ["ffp/bounds/registry.py", "ffp/framework/registry.py"]
