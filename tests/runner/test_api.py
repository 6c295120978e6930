"""The public names explain themselves, and their examples run."""

import ast
import doctest
import inspect
import re
from functools import cached_property, partial
from importlib import import_module
from itertools import pairwise
from typing import get_type_hints

import pytest

import ffp
from ffp.graphs.read_options import FireOptions, ReadOptions
from ffp.keywords import BatchKeywords, InstanceKeywords, RuleKeywords
from ffp.planning.experiment import Experiment
from ffp.problem.rule_options import RuleOptions
from ffp.support.declarations import declarations

pytestmark = pytest.mark.usefixtures("one_core_of_ray")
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
    ("function", "groups", "typed"),
    [
        (ffp.Instance.with_rules, [RuleOptions], RuleKeywords),
        (ffp.Instance.from_networkx, [RuleOptions], RuleKeywords),
        (ffp.solve, [FireOptions, RuleOptions], InstanceKeywords),
        (ffp.read_instance, [FireOptions, ReadOptions, RuleOptions], InstanceKeywords),
        (ffp.run_experiment, [FireOptions, ReadOptions, RuleOptions], BatchKeywords),
    ],
)
def test_every_option_is_in_the_signatures_and_has_a_type(function, groups, typed):
    assert set(declarations(*groups)) - set(inspect.signature(function).parameters) == set()
    assert set(declarations(*groups)) - set(get_type_hints(typed)) == set()


def test_run_experiment_takes_every_key_of_a_file():
    taken = inspect.signature(ffp.run_experiment).parameters
    assert set(Experiment.model_fields) - set(taken) == {"version", "base"}


def test_a_misspelt_keyword_is_refused():
    grid = ffp.generate("grid", side=2)
    for call in (grid.with_rules, partial(ffp.solve, grid), partial(ffp.read_instance, "g.csv")):
        with pytest.raises(TypeError, match="unexpected keyword argument 'protects'"):
            call(protects=[1])
