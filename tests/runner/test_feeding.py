"""Runs that are chosen by the results of earlier ones."""

from dataclasses import replace

import pytest

import ffp
from ffp.runner.batch import plan_of
from ffp.runner.feeding import open_runner

pytestmark = pytest.mark.usefixtures("ray_of_the_caller")


def first_neighbours(instance, parameters, context):
    import os

    context.record("process", id=os.getpid())
    return [instance.graph.neighbours(instance.fires[0])[: instance.firefighters]]


def fewest_that_hold_a_grid():
    """Raises D until only the fire burns. Returns the batch, and the rows that were taken out."""
    keys = {"instances": {"generate": "grid", "side": 5}, "methods": first_neighbours}
    plan, taken = plan_of(None, keys | {"out": "out", "cores": 1}), []
    (first,) = plan.runs
    with open_runner(plan) as runner:
        runner.submit([first, first])
        for result in runner.results():
            taken.append(result)
            more = first.instance.with_firefighters(result.firefighters + 1)
            runner.submit([first, *[replace(first, instance=more)] * (result.burned > 1)])
    return runner.batch, taken


def test_runs_are_handed_in_while_one_worker_stays_up(cli):
    batch, taken = fewest_that_hold_a_grid()
    assert [result.firefighters for result in taken] == [1, 2, 3, 4]
    assert (len(batch.runs), batch.finished, batch.interrupted) == (4, 4, False)
    assert ffp.load_results(batch)["events"].str.extract(r'"id": ?(\d+)')[0].nunique() == 1
    assert cli("verify", "out").out == "OK: 4 verified, 0 wrong\n"
    assert "4 done, 0 failed, 0 running, 0 left" in cli("status", "out").out
    batch, taken = fewest_that_hold_a_grid()
    assert (batch.skipped, taken) == (1, [])


def test_a_runner_that_has_run_dry_takes_more():
    keys = {"instances": {"generate": "grid", "side": 3}, "methods": "greedy", "seeds": "0-3"}
    plan = plan_of(None, keys | {"out": "out"})
    with open_runner(plan) as runner:
        for runs in (plan.runs[:1], plan.runs[1:]):
            runner.submit(runs)
            assert {each.run_id for each in runner.results()} == {run.run_id for run in runs}
            assert len(ffp.load_results("out")) == runner.batch.finished
