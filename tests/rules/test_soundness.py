"""Two ways to a false bound: rounding, and a rule that a method has never heard of."""

import random
from dataclasses import dataclass, replace
from importlib.util import find_spec
from pathlib import Path

import networkx as nx
import pytest

import ffp
from ffp.framework.registry import BUILT_IN
from ffp.mip.export import write_model
from ffp.problem.rules import Rules
from tests.rules.games import Game, best_score, random_game
from tests.support import instance_of

NUMBERS = {
    "fractions": lambda rng: rng.randint(1, 4) / rng.choice([3, 7, 9]),
    "measured": lambda rng: rng.lognormvariate(0, 3),
    "15 digits": lambda rng: rng.choice([1, 10**14]) + rng.randint(0, 2),
}


def valued_games(kind, count):
    for seed in range(count):
        given, rng = random_game(seed), random.Random(seed)
        values = {vertex: NUMBERS[kind](rng) for vertex in given.graph}
        rules = given.rules | {"objective": "value", "values": values}
        game = Game(given.graph, given.fires, None if "budget" in rules else 1, rules)
        yield game, best_score(game), 0 if kind == "15 digits" else 1e-13 * sum(values.values())


METHODS = [("branch", {}), ("auto", {}), ("auto", {"branching": False}), ("mffm", {}), ("ffm", {})]


@pytest.mark.parametrize("kind", NUMBERS)
@pytest.mark.parametrize(("method", "params"), METHODS)
def test_awkward_values_give_the_optimum_of_brute_force(kind, method, params):
    limit = 2 if params else 600  # the search has a fifth of it before the models get their turn
    for game, best, rounding in valued_games(kind, 8 if params else 60):
        result = ffp.solve(game.instance(), method=method, params=params, time_limit=limit)
        if best is None:
            assert result.score is None, game
        elif not params or result.status == "optimal":
            assert result.status == "optimal", game
            assert abs(result.score - best) <= rounding, game
        else:
            assert result.score_bound >= best - rounding, game


@pytest.mark.skipif(not find_spec("gurobipy"), reason="gurobipy is not installed")
@pytest.mark.parametrize("kind", NUMBERS)
def test_gurobi_s_bounds_allow_for_its_tolerances(kind):
    from ffp.methods.components.short_horizon import prove_on_short_horizons
    from ffp.problem.merit import score_of

    for game, best, rounding in valued_games(kind, 40):
        context = ffp.Context(game.instance(), 600, solver="gurobi")
        prove_on_short_horizons(context)
        result = ffp.solve(game.instance(), method="mffm", solver="gurobi", time_limit=600)
        if best is not None:
            assert score_of(context.instance, context.merit_bound) >= best - rounding, game
            assert result.score_bound >= best - rounding, game


def test_a_bound_of_fourteen_digits_is_not_a_unit_too_tight():
    c, graph = 10**13, nx.Graph([(0, 1), (0, 2), (0, 3), (2, 4)])
    values = dict(enumerate([c, c + 1, c + 1, c + 1, 1]))
    result = ffp.solve(graph, 1, fires=0, values=values, method="mffm", params={"horizon": 1})
    assert result.score_bound == c + 2


@pytest.mark.parametrize("method", ["mffm", "ffm"])
def test_one_of_five_leaves_worth_a_ninth_is_saved(method):
    values = dict.fromkeys(range(6), 1 / 9)
    result = ffp.solve(nx.star_graph(5), 1, fires=0, values=values, method=method)
    assert (result.status, result.score) == ("optimal", pytest.approx(1 / 9))


@dataclass(frozen=True, eq=False)
class WithDummy(Rules):
    dummy: int = 0


def test_a_new_rule_is_refused_by_all_until_it_is_listed():
    plain = instance_of(nx.path_graph(4))
    unset, one, two = (replace(plain, rules=WithDummy(dummy=count)) for count in range(3))
    assert unset.fingerprint == plain.fingerprint
    assert len({each.fingerprint for each in (plain, one, two)}) == 3
    assert (unset.is_counting, one.is_counting) == (True, False)
    for method in BUILT_IN:
        with pytest.raises(ffp.InputError, match="does not honour --dummy"):
            ffp.solve(one, method=method)
    assert ffp.solve(one, method=ffp.Method(lambda *_: [[1]], honours={"dummy"})).saved == 3
    with pytest.raises(ffp.InputError, match="no certificates with --dummy"):
        ffp.solve(one, certify=True)
    with pytest.raises(ffp.InputError, match="no constraints for --dummy"):
        write_model(one, Path("model.lp"))
