"""Uncertain spread: the luck, the two ways of playing a trial, the policies and the estimates."""

from dataclasses import fields, replace
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import ffp
from ffp.problem.luck import Trial, in_trial, waits_in
from ffp.problem.outbreak import Outbreak
from ffp.problem.referee import referee
from ffp.results.estimates import mean_of, mean_over_graphs, share_of
from tests.chance.exact import exact_means, small_outbreak
from tests.rules.games import Game, best_score, random_game


def error_of(row):
    return (row["burned_high"] - row["burned_low"]) / 3.92 + 1e-9


@pytest.mark.parametrize("seed", range(10))
def test_means_match_exact_enumeration_and_no_policy_beats_the_best(seed):
    game = small_outbreak(seed)
    exact, methods = exact_means(game), ["ring", "hubs", "auto"]
    table = ffp.simulate(game.instance(), methods=methods, trials=600, params={"effort": 0.02})
    rows = table.set_index("method").to_dict("index")
    for name in ("nothing", "ring"):
        assert abs(rows[name]["burned"] - exact[name]) <= 4 * error_of(rows[name]), game
    for row in rows.values():
        assert row["burned"] >= exact["best"] - 4 * error_of(row), game
    assert rows["auto"]["burned"] <= 1.06 * exact["best"] + 4 * error_of(rows["auto"]), game


def test_an_arc_is_crossed_after_a_geometric_number_of_rounds():
    instance = ffp.Instance.from_networkx(nx.complete_graph(150), 0, chance=0.3, infectious=3)
    waits = waits_in(instance, Trial(5, 7))
    found = [(waits == k).sum() for k in (1, 2, 3, np.inf)]
    assert stats.chisquare(found, np.array([0.3, 0.21, 0.147, 0.343]) * len(waits)).pvalue > 1e-3
    others = [waits_in(instance, trial) == 1 for trial in (Trial(6, 7), Trial(5, 8))]
    assert all(abs(np.corrcoef(waits == 1, each)[0, 1]) < 0.03 for each in others)


def test_the_luck_depends_on_the_labels_alone():
    graph = nx.relabel_nodes(nx.gnp_random_graph(40, 0.12, 1), lambda v: f"p{v}")
    larger = nx.union(nx.path_graph("abc"), graph)
    keys = {"fires": "p0", "chance": 0.4, "infectious": 2, "trials": 50}
    assert ffp.simulate(graph, **keys)["burned"][0] == ffp.simulate(larger, **keys)["burned"][0]
    assert (
        ffp.simulate(graph, **keys)["burned"][0]
        != ffp.simulate(graph, **keys, trial_seed=1)["burned"][0]
    )


@pytest.mark.parametrize("infectious", [1, 3, None])
def test_the_compiled_play_and_the_referee_agree(infectious):
    for seed in range(40):
        game, rng = small_outbreak(seed, n=14), np.random.default_rng(seed)
        instance = game.instance()
        instance = replace(instance, rules=replace(instance.rules, infectious=infectious))
        outbreak = Outbreak(instance)

        def at_random(position, instance=instance, rng=rng):
            free = np.flatnonzero(position.untouched & instance.defendable)
            return [rng.permutation(free)[: rng.integers(position.firefighters + 1)]]

        for trial in map(Trial, range(4)):
            strategy = outbreak.play(instance, trial, at_random)
            verdict = referee(instance, strategy, trial)
            assert sorted(v for each in verdict.burned_in for v in each) == sorted(outbreak.burned)
            assert verdict.strategy == strategy[: verdict.rounds] and not any(
                strategy[verdict.rounds :]
            )
            assert verdict.rounds == len(strategy) or len(strategy) > instance.n


def test_with_chance_1_a_trial_is_the_plain_game():
    plain = ffp.generate("geometric", 2, n=80, degree=6)
    strategy = ffp.solve(plain, method="ring").strategy
    certain = plain.with_rules(chance=1, infectious=1)
    assert ffp.verify(certain, strategy, trial=3) == ffp.verify(plain, strategy)
    table = ffp.simulate(certain, strategy, methods=["ring", "auto"], trials=2)
    best = ffp.solve(plain, time_limit=600).burned
    assert table["burned"].tolist()[2:] == [ffp.verify(plain, strategy).burned, best]
    assert table["burned"][0] == table["burned"][2]


def test_a_method_is_shown_the_position_and_nothing_that_differs_between_trials():
    seen = []

    def watcher(instance, parameters, context):
        position = context.position
        if position.round == 1:
            shown = [np.array(getattr(position, each.name)).tolist() for each in fields(position)]
            seen.append(repr([shown, instance.fingerprint, context.seed, context.memory]))
        context.memory["rounds"] = position.round
        assert position.since.max() < position.round
        return [[], [0]]  # only the first round is played

    method = ffp.Method(watcher, honours={"chance"})
    table = ffp.simulate(nx.path_graph(9), fires=4, chance=0.5, methods=method, trials=20)
    assert len(seen) == 20 and len(set(seen)) == 1
    assert table["burned"].tolist() == [9, 9]


def test_a_policy_that_breaks_the_rules_or_offers_is_told_so():
    keys = {"fires": 0, "chance": 0.5, "trials": 2}
    with pytest.raises(ffp.IllegalStrategy, match="already burning"):
        ffp.simulate(
            nx.path_graph(3), methods=ffp.Method(lambda *_: [[0]], honours={"chance"}), **keys
        )
    offering = ffp.Method(lambda _, __, context: context.offer([]), honours={"chance"})
    with pytest.raises(ffp.InputError, match="A method returns its answer"):
        ffp.simulate(nx.path_graph(3), methods=offering, **keys)
    for method in ("anneal", "mffm", lambda *_: []):
        with pytest.raises(ffp.InputError, match="does not honour --chance"):
            ffp.simulate(nx.path_graph(3), methods=method, **keys)


def test_solve_gives_a_first_round_and_an_estimate_but_no_proof():
    result = ffp.solve(nx.star_graph(3), 2, fires=0, chance=0.25, infectious=1, trials=400)
    assert (result.status, result.bound, result.saved) == ("feasible", None, None)
    assert [len(each) for each in result.strategy] == [2] and result.estimate.trials == 400
    assert result.estimate.burned_low < 1.25 < result.estimate.burned_high
    assert result.plan()["state"].tolist() == ["fire", "defended", "defended", "untouched"]


def test_a_late_defence_is_lost():
    """The fire is at 2 after two rounds at the soonest, which it is one time in four."""
    keys = {"fires": 0, "chance": 0.5, "trials": 2000}
    for late, burned in ((0, 2), (1, 2), (1.5, 2.5)):
        row = ffp.simulate(nx.path_graph(4), [[2]], late=late, **keys).iloc[0]
        assert abs(row["burned"] - burned) <= 4 * error_of(row)


def test_a_tiny_chance_that_lasts_for_ever_costs_no_more_rounds():
    assert ffp.simulate(nx.path_graph(9), fires=0, chance=1e-6, trials=50)["burned"][0] == 9


def test_random_fires_are_drawn_anew_and_evenly_among_those_who_can_burn():
    instance = ffp.Instance.from_networkx(nx.path_graph(7), [0, "random"], immune=[3])
    fires = [in_trial(instance, Trial(number)).fires for number in range(1000)]
    assert {each[0] for each in fires} == {0}
    counts = np.bincount([each[1] for each in fires])
    assert counts[3] == 0 and stats.chisquare(counts[[1, 2, 4, 5, 6]]).pvalue > 1e-3


@pytest.mark.parametrize("method", ["auto", "mffm", "branch"])
def test_the_immune_are_out_of_the_plain_game_and_count_as_saved(method):
    for seed in range(40):
        game = random_game(seed)
        immune = max(set(game.graph).difference(game.fires), key=game.graph.degree)
        without = game.graph.copy()
        without.remove_edges_from([edge for edge in game.graph.edges if immune in edge])
        instance = game.instance().with_rules(immune=[immune])
        result = ffp.solve(instance, method=method, solver="cpsat", time_limit=600)
        assert result.score == best_score(Game(without, game.fires, game.firefighters, game.rules))
        assert all(immune not in defended for defended in result.strategy or ())


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"chance": 1.5}, "from 0 to 1"),
        ({"chance": "105%"}, "from 0 to 1"),
        ({"chance": "p"}, "is no number"),
        ({"infectious": 2}, "needs --chance"),
        ({"chance": 0.5, "infectious": 0}, "1 or more"),
        ({"chance": 0.5, "until": 3}, "does not go with --until"),
        ({"chance": 0.5, "protect": 2}, "does not go with --protect"),
        ({"chance": 0.5, "objective": "rounds"}, "does not go with --objective rounds"),
        ({"chance": 0.5, "certify": True}, "no certificates"),
        ({"chance": 0.5, "start": [[1]]}, "no strategy to start from"),
        ({"immune": 0}, "is immune"),
        ({"trials": 5}, "needs --chance"),
    ],
)
def test_what_cannot_be_played_is_refused_beforehand(rules, message):
    with pytest.raises(ffp.InputError, match=message):
        ffp.solve(nx.path_graph(3), fires=0, **rules)


def test_a_column_of_chances_is_read_and_a_bad_one_names_its_line():
    Path("e.csv").write_text("from,to,p\na,b,0.5\nb,a,0.25\nb,c,0\n")
    for repeats, chance in (("one", 0.5), ("each", 1 - 0.5 * 0.75)):
        instance = ffp.read_instance("e.csv", fires="a", chance="p", repeats=repeats)
        assert instance.rules.chance.numbers.tolist() == pytest.approx([chance, chance, 0, 0])
    Path("e.csv").write_text("from,to,p\na,b,0.5\nb,c,12\n")
    with pytest.raises(ffp.InputError, match=r"line 3: the chance .* must be from 0 to 1, not 12"):
        ffp.read_instance("e.csv", fires="a", chance="p")


def test_the_intervals_are_student_s_and_wilson_s():
    sample = [3, 9, 4, 4, 12]
    student = stats.ttest_1samp(sample, 0).confidence_interval()
    assert mean_over_graphs(sample)[1:] == pytest.approx(student)
    # With two values, Gaffke's interval is Clopper and Pearson's.
    exact = stats.binomtest(3, 20).proportion_ci(method="exact")
    assert mean_of([1] * 3 + [0] * 17, 0, 1)[1:] == pytest.approx(exact, abs=0.01)
    assert share_of(3, 20)[1:] == pytest.approx(
        stats.binomtest(3, 20).proportion_ci(method="wilson")
    )


def test_a_late_defence_is_lost_in_a_trial_and_illegal_where_the_fire_is_certain():
    path, strategy = ffp.Instance.from_networkx(nx.path_graph(6), 0), [[], [1], [4]]
    verdict = ffp.verify(path.with_rules(chance=1), strategy, trial=0)
    assert (verdict.late, verdict.burned, verdict.strategy) == ((1,), 4, [[], [], [4]])
    with pytest.raises(ffp.IllegalStrategy, match="already burning"):
        ffp.verify(path, strategy)


@pytest.mark.parametrize("large", [0.5, 0.1, 0.015, 1 / 300])
@pytest.mark.parametrize("trials", [100, 200, 1000])
def test_intervals_cover_however_rare_large_outbreaks_are(large, trials):
    random, truth, covered = np.random.default_rng(1), 3 + large * 900, 0
    for _ in range(400):
        sizes = random.integers(1, 6, trials) + 900 * (random.random(trials) < large)
        _, low, high = mean_of(sizes, 1, 1000)
        covered += low <= truth <= high
    assert covered >= 0.93 * 400


def test_with_even_sizes_an_interval_is_hardly_wider_than_students():
    sizes = np.random.default_rng(1).integers(250, 350, 1000)
    ours, student = mean_of(sizes, 1, 412), mean_over_graphs(sizes)
    assert ours.high - ours.low < 2 * (student.high - student.low)
