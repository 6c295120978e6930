"""Where the answer of `ffp solve` goes: to the terminal, and to solution files and plans."""

import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from ffp.certificates.writing import bound_claimed_in
from ffp.cli.result_text import describe
from ffp.cli.terminal import complain, say
from ffp.errors import StorageError
from ffp.execution.interrupts import StopRequests
from ffp.graphs.read_options import ReadOptions
from ffp.problem.instance import Instance
from ffp.results.plan_files import is_plan, write_plan
from ffp.results.result import Result
from ffp.results.solution import solution_json
from ffp.results.standing import Standing, standing_in, standing_of
from ffp.support.files import is_stream, write_text


def _stored_options(options: ReadOptions, graph: Path) -> ReadOptions:
    """A solution has the node table's path from the graph's folder, so both can move."""
    if options.nodes is None:
        return options
    nodes = Path(options.nodes).expanduser().resolve()
    return replace(options, nodes=os.path.relpath(nodes, graph.resolve().parent))


@dataclass
class Outputs:
    """A run that is interrupted, fails or finds nothing replaces no file that holds more.

    Nor does any run replace its own `start` by less.
    """

    instance: Instance
    graph: Path
    options: ReadOptions
    files: list[Path]
    certificate: Path | None
    start: Path | None
    json: bool
    stop: StopRequests
    keeps_old_certificate: bool = False
    _written: set[Path] = field(default_factory=set)

    def keep(self, result: Result) -> bool:
        """Write the solution before its certificate is made. Returns whether to make that."""
        better = self._better_files(result, None)
        for path in self._solution_files():
            if path not in better and not is_stream(path):
                with suppress(StorageError):  # `deliver` tries again, and tells
                    self._write_solution(result, None, path)
        if self.certificate is None or not self.certificate.is_file():
            return True
        if (better or not self._is_complete(result)) and result.bound is not None:
            old = bound_claimed_in(self.certificate, self.instance)
            self.keeps_old_certificate = old is not None and old < result.bound
        return not self.keeps_old_certificate

    def deliver(self, result: Result) -> None:
        """Each file is tried, and the terminal gets the answer whatever becomes of them."""
        proof = None if result.certified is False else self.certificate
        has_answer = result.error is None or result.strategy is not None
        failures: list[StorageError] = []
        try:
            for write in self._writers(result, proof) if has_answer else ():
                try:
                    write()
                except StorageError as error:
                    failures.append(error)
        finally:
            if failures and not self._written and result.strategy is not None:
                self._rescue(result, proof)
            if self.json:
                say(self._as_json(result, proof, Path.cwd()).rstrip())
            elif has_answer:
                say(describe(result, self.instance))
        if proof is not None and not self.json:
            say(f"The proof of the bound is in {proof}")
        if self.keeps_old_certificate:
            complain(f"{self.certificate} is left as it was, since it has a better bound.")
        if failures:
            raise StorageError("\nerror: ".join(map(str, failures)))

    def _writers(self, result: Result, proof: Path | None) -> list[Callable[[], None]]:
        """The solutions come first: they are quick to write, and a plan can be made of them."""
        better = self._better_files(result, proof)
        own = standing_of(result, self.instance, proof is not None)
        has_better_strategy = any(old.merit > own.merit for old in better.values())
        writers: list[Callable[[], None]] = []
        for path in sorted(self.files, key=is_plan):
            if path in better or (has_better_strategy and is_plan(path) and path.is_file()):
                complain(f"{path} is left as it was, since this run's result is no better.")
            elif not is_plan(path):
                writers.append(partial(self._write_solution, result, proof, path))
            elif result.strategy is None:
                complain(f"{path} was not written, as there is no strategy to make a plan of.")
            else:
                writers.append(partial(self._write_plan, result, path))
        return writers

    def _better_files(self, result: Result, proof: Path | None) -> dict[Path, Standing]:
        own = standing_of(result, self.instance, proof is not None)
        better = {}
        for path in self._solution_files():
            if path in self._written or not path.is_file():
                continue
            is_start = self.start is not None and self.start.exists() and path.samefile(self.start)
            if is_start or not self._is_complete(result):
                old = standing_in(path, self.instance)
                if old > own or (result.strategy is None and self.stop.is_set()):
                    better[path] = old
        return better

    def _is_complete(self, result: Result) -> bool:
        return not self.stop.is_set() and result.status not in ("error", "no_solution")

    def _solution_files(self) -> list[Path]:
        return [path for path in self.files if not is_plan(path)]

    def _write_solution(self, result: Result, proof: Path | None, path: Path) -> None:
        write_text(path, self._as_json(result, proof, path.resolve().parent))
        self._written.add(path)

    def _write_plan(self, result: Result, path: Path) -> None:
        write_plan(self.instance, result.strategy or [], path)
        self._written.add(path)

    def _rescue(self, result: Result, proof: Path | None) -> None:
        """No file has taken the strategy, of which the terminal shows only the beginning."""
        try:
            path = Path(tempfile.mkdtemp(prefix="ffp-"), "solution.json")
            self._write_solution(result, proof, path)
            complain(f"The solution is in {path} instead.")
        except OSError:
            complain(f"Here is the solution instead:\n{self._as_json(result, proof, Path.cwd())}")

    def _as_json(self, result: Result, proof: Path | None, folder: Path) -> str:
        place = None if proof is None else os.path.relpath(proof.resolve(), folder)
        options = _stored_options(self.options, self.graph)
        return solution_json(result, options, self.instance, place, self.graph.resolve().parent)
