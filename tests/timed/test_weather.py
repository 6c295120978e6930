"""Fires from a forecast: their shape, their weathers, and plans that survive those."""

import json
import shutil
from dataclasses import replace
from functools import partial

import networkx as nx
import numpy as np
import pytest

import ffp
from ffp.methods.weather.rehearsal import rehearse, samples_for
from ffp.problem.clock import quickest_arrivals
from ffp.problem.luck import Trial
from ffp.problem.scenario import ChangingScenario, scenario_of
from ffp.problem.strategy import defended_in, from_labels, rounds_of
from ffp.problem.weather.fire import Conditions
from ffp.problem.weather.margins import FireLine
from ffp.problem.weather.scenarios import (
    at_worst,
    both_timings,
    burned_at_worst,
    envelope_conditions,
    envelopes,
    scenario_in,
)
from tests.support import ROOT
from tests.timed.landscapes import VILLAGE, land, patchy

SIDE = 61


def by_the_ellipse(wind, ellipse):
    """Each cell's time, its distance, and its angle from downwind."""
    down, right = np.array(np.divmod(np.arange(SIDE**2), SIDE)) - SIDE // 2
    off = np.arctan2(right, -down) - np.radians(wind + 180)
    distance, e = np.hypot(down, right), np.sqrt(1 - 1 / ellipse**2)
    return distance * (1 - e * np.cos(off)) / (1 - e), distance, np.abs(np.angle(np.exp(1j * off)))


def in_minutes(scenario):
    return scenario.arrivals([]) * float(scenario.clock.unit)


@pytest.mark.parametrize("ellipse", [1, 1.5, 2, 3, 6])
def test_no_fire_is_slower_than_its_ellipse_nor_much_quicker_at_the_head(ellipse):
    for wind in (270, 240, 247.5, 3, 19, 131.7):
        flat = land(np.ones((SIDE, SIDE)), wind=wind, ellipse=ellipse)
        true, distance, off = by_the_ellipse(wind, ellipse)
        is_far, forecast = distance > 15, in_minutes(scenario_of(flat))
        assert (forecast <= true * 1.00001).all()
        assert (forecast >= 0.85 * true)[is_far & (off < 0.02)].all()
        shares = in_minutes(scenario_in(flat, Conditions()))[is_far] / true[is_far]
        assert shares.max() < 1.03 and np.median(shares) > 0.99


@pytest.mark.parametrize("spread", ["cells", "edges"])
def test_a_weather_is_the_forecast_of_its_own_wind_and_speed(spread):
    speeds = patchy(0)
    turned = scenario_in(land(speeds, wind=350, ellipse=2, spread=spread), Conditions([25], 1.2))
    other = land(1.2 * speeds, wind=15, ellipse=2, spread=spread)
    same = scenario_of(other) if spread == "edges" else scenario_in(other, Conditions())
    assert in_minutes(turned) == pytest.approx(in_minutes(same), rel=1e-4)


def test_a_wind_turns_on_the_hour():
    """Along a road, the head runs a step in 40 minutes, and the back in 40 (1 + e) / (1 - e)."""
    road = nx.path_graph(4)
    nx.set_node_attributes(road, {v: {"x": v, "y": 0} for v in road})
    instance = ffp.Instance.from_networkx(road, 0, speed=1 / 40, wind=270, ellipse=1.25)
    arrivals = in_minutes(scenario_in(instance, Conditions([0, 180])))
    assert arrivals == pytest.approx([0, 40, 80, 80 + 160], rel=1e-5)


def test_on_patchy_fuel_the_forecast_is_no_later_than_either_way_to_time_a_step():
    speeds = patchy(1)
    instance = land(speeds)
    tails, heads = instance.graph.arcs_from(np.arange(instance.n))
    lengths = np.hypot(*np.subtract(np.divmod(tails, 25), np.divmod(heads, 25)))
    here, there = lengths / speeds.ravel()[tails], lengths / speeds.ravel()[heads]
    for times in (here, (here + there) / 2):
        theirs = quickest_arrivals(instance.graph, instance.fires, times)
        assert (in_minutes(scenario_of(instance)) <= theirs).all()


@pytest.mark.parametrize(("ellipse", "error"), [(1, 0), (2, 20), (3, 7), (6, 45), (2, 180)])
def test_the_quickest_fire_encloses_every_ellipse_within_the_errors(ellipse, error):
    flat = land(np.ones((SIDE, SIDE)), wind=251, ellipse=ellipse, wind_error=error)
    quickest = in_minutes(scenario_of(at_worst(flat)))
    for turn in np.linspace(-error, error, 21):
        assert (quickest <= by_the_ellipse(251 + turn, ellipse)[0] / 1.15 * 1.00001).all()


@pytest.mark.parametrize("seed", range(8))
def test_a_promise_holds_in_every_weather_with_any_method(seed):
    rules = {"wind": 47 * seed, "ellipse": 1 + seed % 4, "spread": ("cells", "edges")[seed > 5]}
    instance = land(patchy(seed), 2, **rules, round_length=8, wind_error=20, worst_case=True)
    method, params = ("cut", {"evaluations": 300}) if seed % 2 else ("greedy", {})
    result = ffp.solve(instance, method=method, params=params, trials=40)
    assert result.estimate.held == 1 and result.bound is None
    assert result.burned <= result.estimate.at_most < instance.n
    assert result.estimate.burned_high <= result.estimate.at_most
    margins = FireLine(instance, from_labels(instance, result.strategy), 1).margins()
    assert margins.wind >= 20 and margins.speed >= 15


def chequered(seed, **rules):
    """Each cell is slow or quick at random, so that a fire gains much by cutting corners."""
    speeds = np.random.default_rng(seed).choice([0.02, 0.25], (11, 11))
    return land(speeds, 2, wind=47 * seed % 360, ellipse=1 + seed % 3, **rules)


@pytest.mark.parametrize("wind_error", [0, 20, 100, 180])
@pytest.mark.parametrize("rules", [{}, {"delay": 30, "until": 200}, {"spread": "edges"}])
def test_no_weather_is_sooner_than_its_envelope_whatever_is_defended(wind_error, rules):
    for seed in range(12):
        instance, random = chequered(seed, wind_error=wind_error, **rules), np.random.default_rng(0)
        walls = random.choice(np.setdiff1d(range(instance.n), instance.fires), 40, replace=False)
        by_timing = envelopes(instance)
        ready = by_timing[0].clock.ready(random.integers(1, 60, len(walls)))
        soonest = [envelope.in_time(walls, ready)[1] for envelope in by_timing]
        for number in range(16):
            weather = instance.rules.draw.conditions(Trial(number))
            for each in (weather, replace(weather, factor=instance.rules.draw.quickest)):
                _, arrival = scenario_in(instance, each).in_time(walls, ready)
                assert (soonest[each.by_sender] <= arrival).all()


@pytest.mark.parametrize(("seed", "round_length"), [(46, 8), (93, 5)])
def test_a_line_that_a_weather_breaks_by_cutting_a_corner_is_planned_again(seed, round_length):
    instance = chequered(seed, round_length=round_length, wind_error=20, worst_case=True)
    solve = partial(ffp.solve, method="cut", params={"evaluations": 300})
    first = solve(at_worst(instance))
    broken = ffp.simulate(instance, first.strategy, 2, trials=400).iloc[0]
    promised = burned_at_worst(instance, from_labels(instance, first.strategy))
    assert broken["held"] < 1 and first.burned < broken["burned"] <= promised
    estimate = solve(instance, trials=400).estimate
    assert estimate.held == 1 and estimate.burned <= estimate.at_most < promised


def line_holds(instance, strategy, weathers, late=0):
    walls, rounds = np.array(defended_in(strategy)), rounds_of(strategy)
    scenarios = [
        ChangingScenario.of(instance, scenario_in(instance, each).spread, late) for each in weathers
    ]
    return all(each.in_time(walls, each.clock.ready(rounds))[0].all() for each in scenarios)


def worst_case_plan(seed, **rules):
    rules |= {"round_length": [3, 5, 8, 12][seed % 4], "wind_error": 20, "worst_case": True}
    instance = chequered(seed, **rules)
    result = ffp.solve(instance, method="cut", params={"evaluations": 300}, trials=2)
    return instance, from_labels(instance, result.strategy), result.estimate


@pytest.mark.parametrize("seed", [38, 108, 367, 384])
def test_a_line_is_planned_again_if_it_breaks_only_through_fuel_that_is_not_yet_cleared(seed):
    instance, strategy, _ = worst_case_plan(seed)
    assert line_holds(instance, strategy, envelope_conditions(instance.rules.draw))


@pytest.mark.parametrize("rules", [{}, {"delay": 30, "until": 200}, {"until": 40}])
def test_the_line_holds_at_each_margin_that_is_shown(rules):
    margins = 0
    for seed in range(8, 48):
        instance, strategy, estimate = worst_case_plan(seed, **rules)
        if estimate.speed_margin:
            margins += 1
            turns = range(-int(estimate.wind_margin), int(estimate.wind_margin) + 1)
            quicker = both_timings([0], 1 + estimate.speed_margin / 100)
            assert line_holds(instance, strategy, [*both_timings(turns), *quicker])
            assert line_holds(instance, strategy, both_timings([0]), 0.9999 * estimate.time_margin)
    assert margins >= 30


def test_a_rehearsal_counts_a_risk_that_none_of_its_weathers_shows():
    instance = chequered(151, round_length=8, wind_error=20)
    plan = ffp.solve(at_worst(instance, 1.2), method="cut", params={"evaluations": 300})
    walls = np.array(defended_in(from_labels(instance, plan.strategy)))
    samples = samples_for(instance, 0)
    weathers = [each for each in samples if each.conditions.leeway is None]
    blind, wary = (rehearse(instance, walls, each) for each in (weathers, samples))
    assert wary.lead < 1 <= blind.lead and wary.risk > blind.risk


def test_the_margins_are_where_the_line_breaks():
    """The fire is at the second vertex of a road at 100, and the crews have finished at 80."""
    road = nx.path_graph(3)
    nx.set_node_attributes(road, {v: {"x": v, "y": 0} for v in road})
    solve = partial(ffp.solve, road, fires=0, speed=0.01, round_length=80, time_limit=0.3)
    estimate = solve().estimate
    assert (estimate.held, estimate.burned, estimate.weakest) == (1, 1, "1")
    assert (estimate.speed_margin, estimate.time_margin) == pytest.approx((25, 20), rel=1e-4)
    # With speeds within 50%, the fire is over 25% quicker in a quarter of the weathers.
    hasty = solve(method="greedy", speed_error=50, trials=600).estimate
    assert hasty.held == pytest.approx(0.75, abs=0.05)
    assert solve(wind_error=0, speed_error=0).estimate is None


def test_by_default_a_plan_survives_what_breaks_one_for_the_forecast_alone(cli):
    shutil.copytree(ROOT / "examples/landscape", "site")
    ran = cli("solve", *VILLAGE, "--time-limit", 2, "--out", "s.json")
    assert "the line holds in" in ran.out and "it breaks first at" in ran.out
    certain = ("--wind-error", 0, "--speed-error", 0)
    cli("solve", *VILLAGE, *certain, "--time-limit", 1, "--out", "certain.json")
    errors = ("--wind-error", 15, "--speed-error", 15, "--trials", 100, "--json")
    ours, theirs = (
        json.loads(cli("simulate", "site/fuel.asc", name, *errors).out)[0]
        for name in ("s.json", "certain.json")
    )
    assert ours["goals_met"] >= 0.97 and theirs["goals_met"] < 0.9
    for name in ("s.json", "certain.json"):
        assert cli("verify", "site/fuel.asc", name).status == 0


def test_trials_are_spread_over_the_errors():
    weather = land(patchy(0), wind=0, ellipse=2, wind_error=20).rules.draw
    drawn = [weather.conditions(Trial(number)) for number in range(400)]
    turns, factors = [each.turns[0] for each in drawn], [each.factor for each in drawn]
    assert np.quantile(turns, [0, 0.5, 1]) == pytest.approx([-20, 0, 20], abs=2.5)
    assert np.quantile(factors, [0, 0.5, 1]) == pytest.approx([0.85, 1, 1.15], abs=0.02)
    assert sum(len(each.turns) > 1 for each in drawn) == 200


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"speed": None, "wind_error": 5}, "--speed gives"),
        ({"speed": None, "worst_case": True}, "--speed gives"),
        ({"speed_error": 100}, "from 0 to 90%"),
        ({"wind_error": "much"}, "from 0 to 180°"),
        ({"neighbours": 4}, "corners"),
    ],
)
def test_what_cannot_be_meant_is_refused(rules, cause):
    with pytest.raises(ffp.InputError, match=cause):
        land(patchy(0), **rules)


def test_a_map_too_large_for_its_time_limit_is_planned_at_worst():
    result = ffp.solve(land(patchy(3, 91), 4, round_length=8, wind=90, ellipse=2), time_limit=0.5)
    assert result.events == "[]" and result.estimate.held == 1


def test_no_fire_gains_by_the_fuel_of_a_cell_that_is_cleared_before_it_gets_there():
    """The line from cell 6 to cell 1 has a quarter in each of 6, 4, 3 and 1. Cell 3 is cleared."""
    instance = land(np.array([[1, 0], [1, 0.1], [0, 1]]), fires=[6])
    scenario, vertex = scenario_in(instance, Conditions()), instance.graph.vertex
    unit = float(scenario.clock.unit)
    holds, arrival = scenario.in_time(np.array([vertex(3)]), np.array([int(1.2 / unit)]))
    assert holds.all()
    assert arrival[vertex(1)] * unit == pytest.approx(5**0.5 * (1 + 10 + 10 + 1) / 4, rel=0.01)
