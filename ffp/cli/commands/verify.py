"""`ffp verify`."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from ffp.cli import options as shared
from ffp.cli.flags import ReadingFlags
from ffp.cli.terminal import say
from ffp.errors import InputError
from ffp.problem.objectives import ROUNDS, SAVED

if TYPE_CHECKING:
    from ffp.results.check import Verification


def verify(
    target: Annotated[Path, Argument(metavar="GRAPH | OUTPUT_DIR | RECORDS.csv")],
    solution: Annotated[
        Path | None,
        Argument(metavar="[SOLUTION.json]", help="With a graph: what `ffp solve --out` wrote."),
    ] = None,
    firefighters: shared.Firefighters = None,
    instances: shared.Benchmark = None,
    certificate: Annotated[
        Path | None, Option(help="Check that this file proves the solution's bound.")
    ] = None,
    *,
    reading: ReadingFlags,
) -> None:
    """Replay a solution, a result folder, records or best known values with the referee."""
    from ffp.cli.reading import checked_solution
    from ffp.results.check import check_folder, fault_in_certificate, replayed
    from ffp.results.solution import read_solution

    if solution is None and certificate is not None:
        raise InputError("--certificate goes with GRAPH SOLUTION.json")
    if solution is None:
        if firefighters is not None or any(each is not None for each in vars(reading).values()):
            raise InputError("-D and the flags of reading go with GRAPH SOLUTION.json")
        _tell(check_folder(target) if target.is_dir() else _records(target, instances))
        return
    stored = read_solution(solution)
    instance, fault = checked_solution(target, stored, firefighters, reading)
    if certificate is None and stored.certificate is not None and stored.certificate.exists():
        certificate = stored.certificate
    if fault is None and certificate is not None:
        fault = fault_in_certificate(stored.claim, instance, certificate)
    if fault is None and stored.claim.status == "infeasible":
        say("OK: it says that the goals are infeasible, which no replay can check")
        return
    if fault is not None or stored.claim.strategy is None:
        say(f"WRONG {solution}: {fault or 'it holds no strategy'}")
        raise Exit(1)
    if (verdict := replayed(stored.claim, instance)) is None:
        say("OK: its first round can be played. The rest is an estimate, which no replay can check")
        return
    objective = instance.objective
    score = "" if objective in (SAVED, ROUNDS) else f", {objective.name} {verdict.score}"
    say(f"OK: saved {verdict.saved}, burned {verdict.burned}, rounds {verdict.rounds}{score}")
    if certificate is not None:
        say(f"OK: {certificate} proves that no strategy saves more than {stored.claim.bound}")
    elif stored.certificate is not None:
        say(f"The bound was not checked, as its certificate {stored.certificate} is missing.")


def _records(path: Path, instances: Path | None) -> Iterable["Verification"]:
    from ffp.published.best_known import check_table, is_table
    from ffp.published.catalogue import find_benchmark
    from ffp.published.records import check_records
    from ffp.published.wildfire import check_wildfire_table, find_wildfire, is_wildfire_table

    if not path.exists():
        raise InputError.at(path, None, "no such file or folder. Check the path.")
    if not {".csv", ".tsv"} & {suffix.lower() for suffix in path.suffixes}:
        raise InputError("verify takes GRAPH SOLUTION.json, a result folder, or RECORDS.csv")
    if is_wildfire_table(path):
        return check_wildfire_table(path, find_wildfire(instances, path))
    benchmark = find_benchmark(instances, near=[path])
    if benchmark is None:
        raise InputError("records are replayed on the published graphs. Run `ffp fetch` first.")
    return (check_table if is_table(path) else check_records)(path, benchmark)


def _tell(checks: Iterable["Verification"]) -> None:
    right = wrong = empty = 0
    for checked in checks:
        if checked.fault is not None:
            wrong += 1
            say(f"WRONG {checked.name}: {checked.fault}")
        elif checked.replayed:
            right += 1
        else:
            empty += 1
    without = f", {empty:,} without a strategy" if empty else ""
    say(f"{'FAILED' if wrong else 'OK'}: {right:,} verified, {wrong:,} wrong{without}")
    if wrong:
        raise Exit(1)
