"""The bounds for values and goals, each alone, against every play that agrees with a position."""

import pkgutil
import random
from dataclasses import replace

import pytest

from ffp.bounds.deadlines import Goals, fewest_to_save
from ffp.bounds.escapes import Escapes, too_many_escapes
from ffp.bounds.registry import ROOT_BOUNDS
from tests.bounds.plays import UNREACHED, cases, positions
from tests.bounds.test_bounds import forgets_a_firefighter, sound
from tests.rules.games import best_score, random_game


def ruled_positions(fault):
    """With random rules, and the vertices saved by each play that keeps to them."""
    rng = random.Random(2)
    for (plain, _), (tree, agreeing) in zip(cases(), positions(), strict=True):
        fault(tree)
        others = [v for v in range(plain.n) if v not in plain.fires]
        unwalled = [v for v in others if not tree.position.is_wall[v]]
        rules = {
            "values": {v: rng.choice([0, 1, 2, 7]) for v in range(plain.n)},
            "protect": rng.sample(others, min(len(others), rng.randint(0, 4))),
            "undefendable": rng.sample(unwalled, min(len(unwalled), rng.randint(0, 3))),
            "save": rng.choice([0, 0, rng.randint(1, plain.n)]),
        }
        outcomes = [
            (play, play.walls | {v for v in others if play.time[v] == UNREACHED})
            for play in agreeing
            if play.walls.isdisjoint(rules["undefendable"])
        ]
        kept = [(play, saved) for play, saved in outcomes if saved.issuperset(rules["protect"])]
        yield plain.with_rules(**rules), tree.position, kept


def check_deadlines(fault):
    tight = 0
    for instance, position, outcomes in ruled_positions(fault):
        solutions = [saved for _, saved in outcomes if len(saved) >= instance.rules.save]
        worths = [instance.weights[list(saved)].sum() for saved in solutions]
        for worth in {max(worths, default=0), min(worths, default=0)}:
            fewest = fewest_to_save(position, Goals.of(instance), worth)
            sizes = [len(s) for s, w in zip(solutions, worths, strict=True) if w >= worth]
            assert not sizes or 0 <= fewest <= min(sizes)
            tight += fewest == min(sizes, default=-1)
    return tight


def check_escapes(fault):
    refuted = 0
    for instance, position, outcomes in ruled_positions(fault):
        goals, escapes, now = Goals.of(instance), Escapes.of(instance), position.counts.now
        for last_round in (now, now + 1, now + 2, instance.n):
            if too_many_escapes(position, goals, escapes, last_round):
                for play, saved in outcomes:
                    assert any(t > last_round for v, t in enumerate(play.time) if v not in saved)
                refuted += 1
    return refuted


@pytest.mark.parametrize(("check", "often"), [(check_deadlines, 1000), (check_escapes, 400)])
def test_a_rule_is_sound_and_often_tight_and_an_unsound_one_is_caught(check, often):
    assert check(sound) > often
    with pytest.raises(AssertionError):
        check(forgets_a_firefighter)


@pytest.mark.parametrize("name", ROOT_BOUNDS)
def test_a_root_bound_holds_under_every_rule_that_it_honours(name):
    bound, tried = pkgutil.resolve_name(name), 0
    for seed in range(600):
        game = random_game(seed)
        rules = {name: rule for name, rule in game.rules.items() if seed % 2 and name != "values"}
        game = replace(game, rules=rules | {"objective": "saved"})
        game = replace(game, firefighters=None if "budget" in rules else game.firefighters or 1)
        if (instance := game.instance()).in_force.issubset(bound.honours):
            assert (best_score(game) or 0) <= bound.most_saved(instance), game
            tried += 1
    assert tried > 100
