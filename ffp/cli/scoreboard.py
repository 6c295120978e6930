"""Totals by method for a batch, against the published values where they have been fetched."""

from collections import Counter

from rich.table import Table

from ffp.cli.terminal import duration, table
from ffp.planning.plan import Plan
from ffp.published.catalogue import find_benchmark
from ffp.published.wildfire import published_values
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

    def compare(self, fingerprint: str, firefighters: int | None, burned: int | None) -> str | None:
        """Against the best published value, if there is one. No solution is worse."""
        published = self._published.get((fingerprint, firefighters or 0))
        if fingerprint in published_values():
            published = published_values()[fingerprint].burned
        if published is None:
            return None
        if burned is None or burned > published:
            return "worse"
        return "equal" if burned == published else "better"

    def summary(self) -> Table:
        """Of all the experiment's runs in the folder, whichever invocation made them."""
        names = {run.run_id: run.variant.name for run in self._plan.runs}
        totals = {variant.name: Counter[str]() for variant in self._plan.variants}
        seconds = dict.fromkeys(totals, 0.0)
        columns = ["run_id", "status", "fingerprint", "firefighters", "saved", "burned", "seconds"]
        for row in read_runs(self._plan.folder, [*columns, "cut_off", "certified"]).to_pylist():
            if name := names.get(row["run_id"]):
                comparison = self.compare(row["fingerprint"], row["firefighters"], row["burned"])
                totals[name].update(filter(None, ["runs", row["status"], comparison]))
                totals[name].update(saved=row["saved"] or 0, cut_off=int(row["cut_off"]))
                totals[name].update(certified=int(bool(row["certified"])))
                seconds[name] += row["seconds"]
        seen = sum(totals.values(), Counter[str]())
        shown = ["runs", "saved", "optimal"] + ["certified"] * bool(self._plan.experiment.certify)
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
