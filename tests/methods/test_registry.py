from pathlib import Path

import networkx as nx
import pytest

import ffp

PATH = nx.path_graph(4)


def test_an_installed_entry_point_is_a_method(tmp_path, monkeypatch):
    Path("plug.py").write_text("def second(instance, parameters, context):\n    return [[2]]\n")
    Path("plug-1.dist-info").mkdir()
    Path("plug-1.dist-info/METADATA").write_text("Name: plug\nVersion: 1\n")
    Path("plug-1.dist-info/entry_points.txt").write_text("[ffp.methods]\nsecond = plug:second\n")
    monkeypatch.syspath_prepend(tmp_path)
    result = ffp.solve(PATH, fires=0, method="second")
    assert (result.method, result.saved) == ("second", 2)


def test_a_function_without_a_class_of_parameters_gets_them_as_attributes():
    result = ffp.solve(PATH, fires=0, method=lambda _, p, __: [[p.vertex]], params={"vertex": 3})
    assert (result.saved, result.params) == (1, '{"vertex": 3}')


def test_a_bound_below_the_result_is_refused():
    with pytest.raises(ffp.FFPError, match="claims a bound of 1, but saved 3"):
        ffp.solve(PATH, fires=0, method=lambda _, __, context: context.prove(1) or [[1]])


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("x = 1\nimport no_such_module\n", r"mine.py, line 2: cannot be loaded: ModuleNotFound"),
        ("def f(:\n", r"mine.py.*SyntaxError.*line 1"),
        ("def g(a, b, c): ...\n", "unknown function 'f'.*Choose from: g"),
        ("def f(instance): ...\n", r"function of \(instance, parameters, context\)"),
    ],
)
def test_a_faulty_file_is_explained(source, cause):
    Path("mine.py").write_text(source)
    with pytest.raises(ffp.InputError, match=cause):
        ffp.solve(PATH, fires=0, method="mine.py:f")
