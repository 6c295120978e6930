"""Directions, numbers and labels in tables. A doubt stops, and the flag that it names goes on."""

from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import ffp

pytestmark = pytest.mark.filterwarnings("ignore::ffp.InputWarning")
LINKS = "--directed --times free_flow_time --fire 1"


@pytest.fixture(autouse=True)
def more_inputs(inputs):
    texts = {
        "arcs.net": '*Vertices 3\n1 "a"\n2 "f"\n3 "d"\n*Arcs\n1 2\n2 3 4\n',
        "oneway.csv": "u,v,oneway,minutes\n1,2,True,4\n3,2,False,5\n4,3,True,6\n",
        "typeset.csv": "u,v,direction,minutes\n1,2,1.0,4\n3,2,\N{MINUS SIGN}1,5\n",
        "slip.csv": "u,v,direction\n1,2,1\n3,2,0\n4,3,n/a\n",
        "compass.csv": "u,v,direction,minutes\n1,2,0,4\n3,2,90,5\n4,3,270,6\n",
        "clock.csv": "from,to,took\na,b,00:04:30\nb,c,01:00:00\n",
        "comma_chance.csv": "from,to,p\na,b,0,95\nb,c,0,5\n",
        "dashes.csv": "from,to\nann,-\nbob,-\nann,cyd\n",
        "zeros.csv": "from,to\n007,8\n7,9\n8,9\n",
        "cut.col": "p edge 4 5\ne 1 2\ne 2 3\n",
    }
    for name, text in texts.items():
        Path(name).write_text(text)


def test_declared_directions_are_followed(works):
    assert "burned 1 " in works("solve arrows.dot --fire f")
    assert "burned 4 " in works("solve arrows.dot --fire f --no-directed")
    assert "burned 2 " in works("solve arcs.net --fire f --method nothing")
    arcs = nx.DiGraph([("a", "f"), ("b", "f"), ("f", "d")])
    assert ffp.solve(arcs, fires="f").burned == 1
    assert ffp.solve(arcs, fires="f", directed=False).burned == 3


@pytest.mark.parametrize(
    ("arguments", "times"),
    [
        ("uphill.csv --times weight --fire ridge", {"valley": 20, "farm": 28}),
        ("uphill.csv --times weight --fire valley", {"ridge": 5, "farm": 8}),
        ("two_way_links.csv --directed --times minutes --fire 1", {"2": 4, "3": 9, "4": 15}),
        ("oneway.csv --directed --times minutes --fire 1", {"2": 4, "3": 9}),
        ("typeset.csv --directed --times minutes --fire 1", {"2": 4, "3": 9}),
        ("compass.csv --times minutes --fire 1", {"2": 4, "3": 9, "4": 15}),
        ("durations_ns.parquet --times travel --fire a", {"c": 30, "b": 90, "d": 690}),
        ("clock.csv --times took --fire a", {"b": 270, "c": 3870}),
        (f"swapped_net.tntp {LINKS}", {"2": 3, "3": 7}),
        (f"connectors_net.tntp {LINKS} --least-time 0.000001", {"2": 0, "3": 3, "4": 5}),
        ("gephi.gexf --times weight --fire a", {"b": 1, "c": 4}),
        ("arcs.net --times weight --fire a", {"f": 1, "d": 5}),
    ],
)
def test_the_fire_takes_the_times_that_the_file_means(unchecked, arguments, times):
    burned = unchecked(arguments).query("state == 'burned'")
    assert burned["time"].to_dict() == pytest.approx(times, abs=1e-5)


def test_the_nodes_of_tntp_keep_their_columns(unchecked):
    plan = unchecked("coast_net.tntp --directed --nodes coast_places.tntp --fire 1")
    assert plan.loc["1", ["x", "y"]].tolist() == [150.1, -27.1]


def test_the_endpoints_of_a_frame_may_be_its_index():
    edges = pd.DataFrame({"u": [1, 2, 3], "v": [2, 3, 4], "key": 0})
    edges = edges.assign(length=[30.5, 41.0, 52.5], travel_time=[1.5, 2.5, 3.5])
    result = ffp.solve(edges.set_index(["u", "v", "key"]), fires="degree", method="greedy")
    assert sorted(result.plan()["vertex"]) == [1, 2, 3, 4]
    with pytest.raises(ffp.InputError, match="takes a file"):
        ffp.read_instance(edges)


def test_a_chance_may_be_a_percentage(works):
    assert "nothing   2.0 (" in works("simulate percent.csv --chance risk --fire a --trials 5")


def test_repeated_rows_are_one_contact_or_many():
    for repeats, chance in (("one", 0.02), ("each", 1 - 0.98**50)):
        instance = ffp.read_instance("repeats.csv", fires="a", chance="p", repeats=repeats)
        assert instance.rules.chance.numbers[0] == pytest.approx(chance)


@pytest.mark.parametrize(
    ("arguments", "flag", "result"),
    [
        ("linelist.csv --fire c", "--directed", "burned 3 "),
        ("linelist.csv --fire c", "--no-directed", "burned 6 "),
        ("path.csv --fire f --values values_short.csv", "--unlisted-value", "value of 0.5"),
        ("unknown.csv --fire c1", "--skip-missing", "burned 2 "),
        ("unknown.csv --fire c1", "--no-skip-missing", "burned 7 "),
        ("zero.csv --fire 1", "--skip-missing", "burned 2 "),
        ("dashes.csv --fire ann", "--skip-missing", "burned 2 "),
        ("case2.csv --fire Ann", "--labels exact", "burned 2 "),
        ("alike.csv --fire 1", "--labels exact", "burned 4 "),
        ("zeros.csv --fire 7", "--labels exact", "burned 4 "),
        ("footer.txt --fire 1", "--labels exact", "burned 7 "),
        ("cut.mtx --fire 1", "--edges all", "burned 4 "),
        ("cut_snap.txt --fire 1", "--edges all", "burned 4 "),
        ("cut.col --fire 1", "--edges all", "burned 3 "),
        ("two.g6 --fire 0", "--part", "6 edges"),
        ("header.csv --fire ann", "--header", "4 vertices"),
        ("header.csv --fire ann", "--no-header", "6 vertices"),
        ("cyrillic.csv --fire degree", "--encoding", "fire at Борис"),
    ],
)
def test_a_doubt_stops_for_the_flag_that_settles_it(works, stops, arguments, flag, result):
    solve = f"solve {arguments} --method nothing"
    assert flag in stops(solve)
    value = {"--unlisted-value": 0, "--part": 2, "--encoding": "cp1251"}.get(flag, "")
    if arguments.startswith(("unknown", "zero.")):
        value = "--no-directed"
    assert result in works(f"{solve} {flag} {value}")


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("solve comma_times.csv --times minutes --fire a", "line 2: this row has 4 cells"),
        ("solve comma_chance.csv --chance p --fire a", "line 2: this row has 4 cells"),
        (f"solve connectors_net.tntp {LINKS}", "--least-time"),
        ("solve repeats.csv --fire a --chance p --infectious 1", "50 rows join 'a' and 'b'"),
        ("solve slip.csv --directed --fire 1", "'direction' has 'n/a'"),
        ("info listed.csv", "line 4: 'c2, c3'"),
        ("solve case2.csv --fire Ann", "'bob' and 'Bob'"),
        ("solve alike.csv --fire 1", "'3' and '3.0'"),
    ],
)
def test_a_stop_names_its_cause(stops, command, cause):
    assert cause in stops(command)


@pytest.mark.parametrize("rule", ["zb", "zp", "db", "dp"])
def test_a_wildfire_rule_that_is_not_played_is_refused(stops, rule):
    Path("game.json").write_text(Path("safety_time.json").read_text().replace("zp", rule))
    assert f"'{rule}' is a rule that ffp does not have" in stops("solve game.json")
