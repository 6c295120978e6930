"""Where the answer of `ffp solve` goes: to the terminal, and to solution files and plans."""

import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ffp.cli.result_text import describe
from ffp.cli.terminal import complain, say

if TYPE_CHECKING:
    from ffp.graphs.options import ReadOptions
    from ffp.problem.instance import Instance
    from ffp.results.result import Result


def stored_options(options: "ReadOptions", graph: Path) -> "ReadOptions":
    """A solution has the node table's path from the graph's folder, so both can move."""
    if options.nodes is None:
        return options
    nodes = Path(options.nodes).expanduser().resolve()
    return replace(options, nodes=os.path.relpath(nodes, graph.resolve().parent))


def deliver(
    result: "Result",
    instance: "Instance",
    options: "ReadOptions",
    files: list[Path],
    certificate: Path | None,
    json: bool,
) -> None:
    """The terminal gets the answer even if a file cannot be written."""
    from ffp.results.plan import PLAN_SUFFIXES, write_plan
    from ffp.results.solution import solution_json
    from ffp.support.files import write_text

    def as_json(folder: Path) -> str:
        place = None if certificate is None else os.path.relpath(certificate.resolve(), folder)
        return solution_json(result, options, instance, place)

    has_answer = result.error is None or result.strategy is not None
    try:
        for path in files if has_answer else ():
            if path.suffix.lower() not in PLAN_SUFFIXES:
                write_text(path, as_json(path.resolve().parent))
            elif result.strategy is not None:
                write_plan(instance, result.strategy, path)
            else:
                complain(f"{path} was not written, as there is no strategy to make a plan of.")
    finally:
        if json or has_answer:
            say(as_json(Path.cwd()).rstrip() if json else describe(result, instance))
    if certificate is not None and not json:
        say(f"The proof of the bound is in {certificate}")
