"""The rules through the commands, on a fork that can be solved by eye.

fire - a - a1 - a2 - a3
     \\ b - b1
"""

import json
from pathlib import Path

import pytest

import ffp
from ffp.mip.export import write_model
from tests.mip.test_export import by_gurobi, by_scip
from tests.rules.games import games

FORK = "from,to\nfire,a\na,a1\na1,a2\na2,a3\nfire,b\nb,b1\n"
SOLVE = ("solve", "fork.csv", "--fire", "fire", "--solver", "cpsat")


@pytest.fixture(autouse=True)
def fork():
    Path("fork.csv").write_text(FORK)
    Path("values.csv").write_text("label,value\nb,10.5\na3,0\n")
    Path("side.txt").write_text("a\nb\n")


@pytest.mark.parametrize(
    ("flags", "objective", "score"),
    [
        ("", "saved", 5),
        ("--budget 0,1", "saved", 3),
        ("--budget 0", "saved", 0),
        ("--budget 0,0,1 --cycle", "saved", 2),
        ("--values values.csv --unlisted-value 1", "value", 13.5),
        ("--values values.csv --unlisted-value 1 --objective saved", "saved", 5),
        ("--undefendable @side.txt", "saved", 4),
        ("--protect b --protect a3 --objective rounds", "rounds", 2),
        ("--protect @side.txt --objective firefighters", "firefighters", 2),
        ("--save 71% --objective firefighters", "firefighters", 1),
        ("--save 72% --objective firefighters", "firefighters", 2),
        ("--directed --fire b", "saved", 4),
    ],
)
def test_a_solution_records_its_rules_for_verify_and_draw(cli, flags, objective, score):
    row = json.loads(cli(*SOLVE, *flags.split(), "--json", "--out", "s.json").out)
    assert (row["objective"], row["score"], row["score_bound"]) == (objective, score, score)
    assert row["status"] == "optimal"
    Path("values.csv").unlink()
    assert cli("verify", "fork.csv", "s.json").out.startswith("OK")
    assert cli("draw", "fork.csv", "s.json", "--out", "s.html").status == 0
    Path("s.json").write_text(json.dumps(row | {"score": score + 1}))
    assert cli("verify", "fork.csv", "s.json").status == 1


@pytest.mark.parametrize("flags", ["--protect @side.txt", "--protect fire", "--save 8"])
def test_infeasible_is_an_answer(cli, flags):
    ran = cli(*SOLVE, *flags.split(), "--out", "s.json")
    assert (ran.status, json.loads(Path("s.json").read_text())["status"]) == (0, "infeasible")
    assert "infeasible" in ran.out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--protect a9", "--protect: "),
        ("--undefendable @none.txt", "none.txt: "),
        ("--values worth", "no such file of values, nor such a node attribute"),
        ("-D 2 --budget 1,2", "takes the place of -D"),
        ("--budget 1,-2", "whole numbers"),
        ("--cycle", "repeats a budget"),
        ("--save 120%", "a share"),
        ("--objective round", "Did you mean 'rounds'"),
        ("--objective firefighters", "needs a goal"),
        ("--objective firefighters --save 2 -D 1", "finds D"),
        ("--method grasp --protect b", "protect"),
        ("--method tree --values values.csv", "values"),
    ],
)
def test_bad_rules_are_refused_with_the_cause(cli, flags, cause):
    ran = cli(*SOLVE, *flags.split())
    assert (ran.status, ran.out) == (2, "")
    assert cause in ran.err


def test_a_method_that_does_not_say_it_honours_a_rule_is_refused_before_the_batch(cli):
    Path("mine.py").write_text("def f(instance, parameters, context):\n    return []")
    ran = cli("run", *SOLVE[1:], "--method", "mine.py:f", "--directed", "--out", "out")
    assert (ran.status, Path("out").exists()) == (2, False)
    assert "honours" in ran.err


def test_a_users_method_may_honour_rules_and_is_held_to_them():
    def claims(instance, parameters, context):
        context.offer([[instance.graph.vertex("b")]])
        context.prove_score(11.5)

    instance = ffp.read_instance("fork.csv", fires="fire").with_rules(values={"b": 10.5})
    method = ffp.Method(claims, honours=ffp.RULES)
    assert ffp.solve(instance, method=method).status == "optimal"
    with pytest.raises(ffp.IllegalStrategy, match="undefendable"):
        ffp.solve(instance, method=method, undefendable="b")
    assert ffp.solve(instance, method=method, protect="a").status == "no_solution"


@pytest.mark.parametrize(
    ("name", "formulation", "solver"), [("m.lp", "ffm", by_gurobi), ("m.mps", "mffm", by_scip)]
)
def test_the_optimum_of_an_exported_model_is_the_best_score(name, formulation, solver):
    for game, best in games(1500)[:120]:
        if best is None or best < 1e6:
            write_model(game.instance(), Path(name), formulation)
            assert solver(name) == (best and pytest.approx(best)), game
