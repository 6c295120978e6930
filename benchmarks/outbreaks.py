"""Uncertain spread. Needs `ffp fetch networks`. The cases' results are kept in outputs/."""

import json
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import networkx as nx
import numpy as np
import pandas as pd

import ffp
from benchmarks.measuring import ROOT
from benchmarks.networks import graph_of
from ffp.planning.quantities import available_cores
from ffp.problem.rule_options import TrialOptions
from ffp.results.estimates import mean_over_graphs
from ffp.runner.simulation import MethodSettings, simulations

CASES = pd.read_csv(ROOT / "benchmarks/outbreaks.csv", dtype={"fires": str})
_OTHER_GRAPHS = (
    "erdos-renyi -n 800 --degree 8 --seed 1",
    "barabasi-albert -n 1500 --degree 6 --seed 1",
    "geometric -n 1500 --degree 10 --seed 1",
    "astro-ph.graph",
    "ChicagoRegional_net.tntp",
    "out.sociopatterns-infectious",
)
_HELD_OUT = (
    "wiki-Vote.txt",
    "4elt.graph",
    "erdos-renyi -n 2000 --degree 5 --seed 7",
    "barabasi-albert -n 3000 --degree 4 --seed 7",
    "geometric -n 3000 --degree 14 --seed 7",
)


def _instance(graph: str, fires: list[str], firefighters: int, **rules: object) -> ffp.Instance:
    made = graph_of(graph)
    vertices = [made.degrees.argmax()] if fires == ["degree"] else map(made.vertex, fires)
    return ffp.Instance(made, tuple(map(int, vertices)), firefighters).with_rules(**rules)


def _compared(instance: ffp.Instance, trials: int, rules=("hubs", "ring")) -> dict[str, float]:
    """`low` and `high` are of how many more burn under auto than under the best of the `rules`."""

    def sizes(method: str, count: int) -> np.ndarray:
        arguments = ([method], TrialOptions(count), 0, MethodSettings(600), lambda *_: None)
        return simulations(instance, None, *arguments)[-1].tally.sizes

    simple, _ = {rule: sizes(rule, trials) for rule in rules}, sizes("auto", 1)
    began = time.process_time()
    auto = sizes("auto", trials)
    seconds = (time.process_time() - began) / trials
    more = mean_over_graphs(auto - min(simple.values(), key=np.mean))
    return {
        **{rule: each.mean() for rule, each in simple.items()},
        "auto": auto.mean(),
        "error": auto.std(ddof=1) / trials**0.5,
        "low": more.low,
        "high": more.high,
        "seconds": seconds,
    }


def _kept(name: str, function, number: int) -> dict:
    path = ROOT / "outputs" / name / f"{number}.json"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(function(number)))
    return json.loads(path.read_text())


def _table(name: str, function, count: int) -> pd.DataFrame:
    with ProcessPoolExecutor(available_cores(), get_context("fork")) as pool:
        return pd.DataFrame(pool.map(partial(_kept, name, function), range(count)))


def _listed(number: int) -> dict:
    case = CASES.iloc[number]
    rules = case[["chance", "infectious", "margin", "seen_after", "efficacy"]].to_dict()
    instance = _instance(case.graph, case.fires.split(";"), int(case.firefighters), **rules)
    return _compared(instance, 400)


def outbreaks() -> None:
    """auto, hubs and ring in 400 trials of each case of outbreaks.csv"""
    table = pd.concat([CASES["graph"], _table("outbreaks", _listed, len(CASES))], axis=1)
    print(table.round(2).to_string())


def _other(number: int) -> dict:
    """R0 is the chance to pass at all, times the mean excess degree. The last six are likely."""
    name, random = _OTHER_GRAPHS[number % 6], np.random.default_rng(200 + number)
    graph, infectious = graph_of(name), int(random.integers(1, 5))
    excess = (graph.degrees**2).mean() / graph.degrees.mean() - 1
    chance = 1 - (1 - min(0.99, (1.5, 2.5, 4, 6, 6)[number // 6] / excess)) ** (1 / infectious)
    chance = float(random.choice([0.5, 0.8, 1])) if number >= 24 else round(chance, 4)
    fires = random.choice(
        graph.n, random.integers(1, 4), False, graph.degrees / graph.degrees.sum()
    )
    firefighters = int(random.integers(1, 5))
    rules = {"chance": chance, "infectious": infectious}
    instance = _instance(name, list(map(graph.name, fires)), firefighters, **rules)
    return {
        "graph": name.split()[0],
        "D": firefighters,
        **rules,
        **_compared(instance, 80, ["ring"]),
    }


def other_outbreaks() -> None:
    """auto against ring in 80 trials of 30 other fires and settings on its tuning graphs"""
    table = _table("other-outbreaks", _other, 30)
    print(table.round(2).to_string())
    share = np.exp(np.log(table["auto"] / table["ring"]).mean())
    better, worse = (table["high"] < 0).sum(), (table["low"] > 0).sum()
    print(f"  better in {better}, worse in {worse}; {share:.0%} of ring's")


def _held_out(
    number: int, firefighters: int | None, fires: object, **rules: object
) -> ffp.Instance:
    """R0 is 1.5 to 4."""
    graph, infectious = graph_of(_HELD_OUT[number % len(_HELD_OUT)]), 2 + number % 3
    excess = (graph.degrees**2).mean() / graph.degrees.mean() - 1
    passing = min(0.95, (4, 2.5, 1.5)[number // len(_HELD_OUT) % 3] / excess)
    chance = round(1 - (1 - passing) ** (1 / infectious), 4)
    network = ffp.Instance(graph, (0,)).to_networkx()
    rules |= {"chance": chance, "infectious": infectious}
    return ffp.Instance.from_networkx(network, fires, firefighters, **rules)


def _two_fires(number: int, is_slow: bool) -> ffp.Instance:
    random = np.random.default_rng(300 + number)
    graph = graph_of(_HELD_OUT[number % len(_HELD_OUT)])
    fires = random.choice(graph.n, 2, False, graph.degrees / graph.degrees.sum())
    rules = {"margin": int(random.integers(1, 4)), "seen_after": int(random.integers(3))}
    rules["efficacy"] = float(random.choice([0.7, 0.9, 1]))
    labels, doses = [graph.labels[fire] for fire in fires], int(random.integers(2, 7))
    return _held_out(number, doses, labels, **rules if is_slow else {})


def _held_out_row(is_slow: bool, number: int) -> dict:
    return _compared(_two_fires(number, is_slow), 30)


def held_out_outbreaks() -> None:
    """auto against the better of hubs and ring on held-out networks, with either response"""
    for name, is_slow in (("slow", True), ("prompt", False)):
        table = _table(f"{name}-outbreaks", partial(_held_out_row, is_slow), 30)
        print(table.round(2).to_string())
        share = np.exp(np.log(table["auto"] / table[["hubs", "ring"]].min(axis=1)).mean())
        better, worse = (table["high"] < 0).sum(), (table["low"] > 0).sum()
        print(f"  {name}: better in {better}, worse in {worse}; {share:.0%} of the better rule's")


def _ahead(number: int) -> dict:
    return _compared(_held_out(number, None, "random", in_advance=20), 1000)


def in_advance() -> None:
    """20 doses before one random fire, by auto and by hubs, on held-out networks"""
    print(_table("in-advance", _ahead, len(_HELD_OUT)).round(2).to_string())


def certain_outbreaks() -> None:
    """at chance 1, the saved by auto as a policy and by the plain game's auto in the same time"""
    for number, name in enumerate(_OTHER_GRAPHS):
        graph = graph_of(name)
        plain = _instance(name, [graph.name(graph.n // 2)], 2 + number % 3)
        ffp.solve(plain, time_limit=0.1)
        began = time.monotonic()
        burned = ffp.simulate(plain, methods="auto", chance=1, trials=1, time_limit=600)["burned"][
            1
        ]
        seconds = time.monotonic() - began
        saved = ffp.solve(plain, time_limit=seconds).saved
        print(f"  {name}: {plain.n - burned:,.0f} and {saved:,}, in {seconds:.1f} s")


def against_eon() -> None:
    """with nobody defended, sizes and speed beside EoN's discrete SIR. Needs `pip install EoN`"""
    import EoN

    for case in CASES.iloc[[0, 2, 4, 5]].itertuples():
        chance = 1 - (1 - case.chance) ** case.infectious
        instance = _instance(case.graph, case.fires.split(";"), 1, chance=chance, infectious=1)
        graph: nx.Graph = instance.to_networkx()
        fires = [instance.graph.labels[fire] for fire in instance.fires]
        ffp.simulate(instance, trials=1)
        began = time.monotonic()
        theirs = [
            EoN.basic_discrete_SIR(graph, chance, initial_infecteds=fires)[3][-1]
            for _ in range(3000)
        ]
        between = time.monotonic()
        ours = ffp.simulate(instance, trials=10_000).iloc[0]
        ratio = (between - began) / 3000 / ((time.monotonic() - between) / 10_000)
        _, low, high = mean_over_graphs(theirs)
        print(
            f"  {case.graph}: {ours['burned']:.1f}, and {low:.1f} to {high:.1f} by EoN; "
            f"{ratio:.0f} times as fast"
        )
