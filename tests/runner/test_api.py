"""The public names explain themselves, and their examples run."""

import ast
import doctest
import inspect
import re
from dataclasses import fields
from functools import cached_property
from importlib import import_module
from itertools import pairwise

import pytest

import ffp
from ffp.graphs.options import ReadOptions
from ffp.planning.experiment import Experiment
from ffp.problem.rule_options import DECLARATIONS

NAMES = [name for name in ffp.__all__ if name != "__version__"]


def docstrings(name):
    """Its own first, and then those of its members."""
    value = getattr(ffp, name)
    if inspect.isfunction(value):
        return {name: inspect.getdoc(value)}
    if not inspect.isclass(value):  # it is the text below the assignment
        body = ast.parse(inspect.getsource(import_module(f"ffp.{ffp._HOMES[name]}"))).body
        after = (b for a, b in pairwise(body) if ast.unparse(a).startswith(f"{name} = "))
        return {name: next(after).value.value}
    kinds = (property, cached_property, classmethod, type(docstrings))
    members = {
        key: getattr(value, key).__doc__
        for key, member in vars(value).items()
        if isinstance(member, kinds) and not key.startswith("_")
    }
    return {name: value.__doc__, **members}


@pytest.mark.parametrize("name", NAMES)
def test_a_public_name_has_an_example_that_runs(name, request, monkeypatch, tmp_path_factory):
    texts = docstrings(name)
    assert all(texts.values()) and ">>>" in texts[name], texts
    if name == "load_published":
        monkeypatch.chdir(request.getfixturevalue("fetched").parent)
    if name == "fetch":
        copy = request.getfixturevalue("shared") / "benchmark"
        monkeypatch.setattr("ffp.published.fetch.ARCHIVE_URL", str(copy))
    if "outputs/grids" in texts[name]:  # in one folder, only the first has anything to run
        monkeypatch.chdir(tmp_path_factory.getbasetemp())
    for key, text in texts.items():
        examples = doctest.DocTestParser().get_doctest(text, {"ffp": ffp}, key, None, 0)
        assert doctest.DocTestRunner().run(examples).failed == 0


@pytest.mark.parametrize("name", [name for name in NAMES if inspect.isfunction(getattr(ffp, name))])
def test_a_function_describes_each_of_its_parameters(name):
    function = getattr(ffp, name)
    section = inspect.getdoc(function).partition("Args:")[2].partition("\n\n")[0]
    described = re.findall(r"^    \**(\w+):", section, re.MULTILINE)
    assert sorted(described) == sorted(inspect.signature(function).parameters)


@pytest.mark.parametrize(
    ("function", "keywords"),
    [
        (ffp.solve, DECLARATIONS),
        (ffp.Instance.with_rules, DECLARATIONS),
        (ffp.Instance.from_networkx, DECLARATIONS),
        (ffp.read_instance, [*DECLARATIONS, *(each.name for each in fields(ReadOptions))]),
        (ffp.run_experiment, set(Experiment.model_fields) - {"version"}),
    ],
)
def test_signatures_spell_out_every_keyword(function, keywords):
    assert set(keywords) - set(inspect.signature(function).parameters) == set()
