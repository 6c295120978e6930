"""A researcher's own code in a batch."""

import sys
import warnings
from pathlib import Path

import networkx as nx
import pytest

import ffp
from ffp.framework.registry import refer_to
from tests.runner.processes import TROUBLESOME, plain_rows
from tests.support import SAMPLES

pytestmark = pytest.mark.usefixtures("one_core_of_ray")
KEYS = {"instances": SAMPLES / "erdos_60.in", "firefighters": 2, "out": "out"}
MINE = """
def mine(instance, parameters, context):
    import helper
    return [instance.graph.neighbours(instance.fires[0])[: helper.COUNT]]
"""


def notebook(cell):
    """A function as a notebook defines it: in `__main__`, and with no file behind it."""
    names = {"__name__": "__main__"}
    exec(cell, names)
    return names["mine"]


def test_a_function_of_a_notebook_runs_and_its_edits_are_noticed():
    cell = "COUNT = {}\n" + MINE.replace("    import helper\n", "").replace("helper.", "")
    assert ffp.run_experiment(methods=[notebook(cell.format(1))], **KEYS).finished == 1
    with warnings.catch_warnings(action="error"):
        moved = notebook("# A comment.\n\n" + cell.format(1))
        assert ffp.run_experiment(methods=[moved], rerun="changed", **KEYS).finished == 0
    ffp.run_experiment(methods=[notebook(cell.format(2))], rerun="changed", **KEYS)
    assert plain_rows()[["variant", "saved"]].to_numpy().tolist() == [["mine", 2]]


def test_a_file_takes_its_helpers_along_and_their_edits_are_noticed(cli):
    Path("code").mkdir()
    Path("code/mine.py").write_text(MINE)
    Path("code/helper.py").write_text("COUNT = 1")
    command = ["run", KEYS["instances"], "-D", 2, "--method", "code/mine.py:mine", "--out", "out"]
    assert cli(*command).status == 0
    Path("code/helper.py").write_text("COUNT = 2")
    assert cli(*command).status == 0
    assert sorted(plain_rows()["saved"]) == [1, 2]
    assert "helper" not in sys.modules


def test_two_methods_keep_their_helpers_of_one_name_apart():
    for count, name in enumerate(("one", "two"), 1):
        Path(name).mkdir()
        Path(name, f"{name}.py").write_text(MINE)
        Path(name, "helper.py").write_text(f"COUNT = {count}")
    methods = [{"method": f"{name}/{name}.py:mine", "name": name} for name in ("one", "two")]
    ffp.run_experiment(methods=methods, cores=1, **KEYS)
    assert plain_rows().set_index("variant")["saved"].to_dict() == {"one": 1, "two": 2}


def test_what_is_printed_is_kept_with_both_its_ends():
    ffp.run_experiment(methods=[f"{TROUBLESOME}:chatters", "greedy"], seeds="0-1", **KEYS)
    rows = plain_rows().set_index(["variant", "seed"])
    assert rows["log"]["greedy"].isna().all()
    short, long = (
        Path("out/logs", f"{rows['run_id']['chatters', seed]}.log").read_text() for seed in (0, 1)
    )
    assert short == "first words\nnative words\nlast words\n"
    assert long.startswith("first words") and long.endswith("last words\n")
    assert "bytes left out" in long and len(long) < 1_100_000


def test_a_function_that_cannot_travel_is_refused_beforehand():
    cell = "import threading\nLOCK = threading.Lock()\ndef mine(a, b, c):\n    LOCK.locked()"
    with pytest.raises(ffp.InputError, match="cannot be sent to the workers"):
        ffp.run_experiment(methods=[notebook(cell)], **KEYS)


@pytest.mark.skipif(
    sys.version_info < (3, 14), reason="earlier Pythons evaluate annotations at once"
)
def test_an_annotation_may_name_what_only_a_type_checker_imports():
    namespace = {"__name__": "__main__"}
    exec("def mine(instance: Unknown, parameters, context: Unknown):\n return [[1]]", namespace)
    assert ffp.solve(nx.path_graph(4), fires=0, method=namespace["mine"]).saved == 3
    assert refer_to(namespace["mine"]).travels
