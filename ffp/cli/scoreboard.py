"""Totals by method for a batch, against the published values where they have been fetched."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from rich.table import Table

from ffp.cli.terminal import duration, table
from ffp.planning.plan import Plan
from ffp.published.catalogue import find_benchmark
from ffp.published.wildfire import published_values
from ffp.results.in_time import best_in_time
from ffp.results.parts import read_runs

COMPARISONS = ("better", "equal", "worse")


class Scoreboard:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._published: dict[tuple[str, int], int] = {}
        folder = find_benchmark(near=(loaded.path for loaded in plan.instances if loaded.path))
        if folder is not None:
            from ffp.published.values import best_burned, load_published

            self._published = best_burned(load_published(folder))

    def compare(self, row: Mapping[str, Any]) -> str | None:
        """Against the best published value, if there is one and the run had no start."""
        fingerprint, saved = row["fingerprint"], best_in_time(row)["saved"]
        published = self._published.get((fingerprint, row["firefighters"] or 0))
        if fingerprint in published_values():
            published = published_values()[fingerprint].burned
        if published is None or row["start"]:
            return None
        if saved is None or row["n"] - saved > published:
            return "worse"
        return "equal" if row["n"] - saved == published else "better"

    def summary(self) -> Table:
        """Of all the experiment's runs in the folder, whichever invocation made them."""
        names = {run.run_id: run.variant.name for run in self._plan.runs}
        totals = {variant.name: Counter[str]() for variant in self._plan.variants}
        seconds = dict.fromkeys(totals, 0.0)
        for row in self._rows():
            if name := names.get(row["run_id"]):
                comparison = self.compare(row)
                totals[name].update(filter(None, ["runs", row["status"], comparison]))
                saved = best_in_time(row)["saved"] or 0
                if row["start"] and row["trace"]:
                    totals[name].update(started=1, added=saved - row["trace"][0]["saved"])
                totals[name].update(saved=saved, cut_off=int(row["cut_off"]))
                totals[name].update(certified=int(bool(row["certified"])))
                seconds[name] += row["seconds"]
        seen = sum(totals.values(), Counter[str]())
        shown = ["runs", "saved", "optimal"] + ["certified"] * bool(self._plan.experiment.certify)
        shown += ["added"] * bool(seen["started"])
        shown += [key for key in ("infeasible", "no_solution", "cut_off", "error") if seen[key]]
        compared = any(seen[key] for key in COMPARISONS)
        shown += COMPARISONS if compared else ()
        return table(
            "Totals" + (", and against the best published value" if compared else ""),
            ["method", *(key.replace("_", " ") for key in shown), "time"],
            (
                [name, *(total[key] for key in shown), duration(seconds[name])]
                for name, total in totals.items()
            ),
        )

    def _rows(self) -> Iterator[dict[str, Any]]:
        columns = ["run_id", "status", "fingerprint", "firefighters", "n", "m", "start", "saved"]
        columns += ["time_limit", "seconds", "seconds_to_best", "trace", "cut_off", "certified"]
        for part in read_runs(self._plan.folder, columns).to_batches(1000):
            yield from part.to_pylist()
