"""Solution files: one run's row as JSON."""

import json
import os
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, StrictInt

from ffp.compatibility import FORMER_READERS, needs_version_3, stored_rule_options
from ffp.errors import InputError
from ffp.graphs.read_options import ReadOptions
from ffp.problem.applying_rules import options_of
from ffp.problem.instance import Instance
from ffp.problem.rule_options import RuleOptions
from ffp.results.csv_rows import Line
from ffp.results.manifest import read_json_object
from ffp.results.result import Result
from ffp.results.schema import check_version
from ffp.support.validation import validated

FORMAT_VERSION = 3  # a solution is written in the oldest version that holds it


class Claim(BaseModel):
    """What a solution file or a row says about a strategy. Only the strategy is needed."""

    model_config = ConfigDict(frozen=True, coerce_numbers_to_str=True)

    strategy: list[list[str]] | None
    firefighters: StrictInt | None = Field(None, ge=1)
    fires: list[str] | None = None
    fingerprint: str | None = None
    status: str | None = None
    saved: int | None = None
    burned: int | None = None
    bound: int | None = None
    rounds: int | None = None
    score: float | None = None
    score_bound: float | None = None
    certified: bool | None = None
    trial: StrictInt | None = None
    trial_seed: StrictInt | None = None


@dataclass(frozen=True)
class SolutionFile:
    claim: Claim
    read_options: ReadOptions  # how the graph was read when the solution was found
    rule_options: RuleOptions
    certificate: Path | None = None
    may_be_misread: bool = False  # its release read some graphs otherwise


def solution_json(
    result: Result,
    read_options: ReadOptions | None = None,
    instance: Instance | None = None,
    certificate: str | None = None,
    graph_folder: Path = Path(),
) -> str:
    """Other rules need the `instance`. `certificate` is a path from the solution's folder.

    Files of speeds and wind are named by their path from the graph's folder, so that all can move.
    """
    content: dict[str, Any] = {"format_version": 1, **result.record()}
    if instance is not None and instance.in_force:
        options = vars(options_of(instance.rules, instance.graph))
        for name, source in (instance.rules.times.stated if instance.rules.times else {}).items():
            is_file = isinstance(source, Path)
            options[name] = _from(graph_folder, source) if is_file else source
        content["format_version"] = 3 if needs_version_3(instance.in_force) else 2
        content["rule_options"] = stored_rule_options(options)
    content["started_at"] = result.started_at.isoformat()
    content["read_options"] = asdict(read_options or ReadOptions())
    if certificate is not None:
        content["certificate"] = certificate
    return json.dumps(content) + "\n"


def _from(folder: Path, file: Path) -> str:
    """It begins with a dot, so as not to be taken for a number or an attribute."""
    path = os.path.relpath(file.resolve(), folder.resolve())
    return path if path.startswith("../") else f"./{path}"


class _Stored(BaseModel):
    read_options: ReadOptions = ReadOptions()
    rule_options: RuleOptions = RuleOptions()
    certificate: str | None = None


def read_solution(path: Path) -> SolutionFile:
    content = read_json_object(path)
    check_version(path, content.get("format_version", 1), FORMAT_VERSION)
    try:
        claim, stored = validated(Claim, content, "key"), validated(_Stored, content, "key")
    except InputError as error:
        raise InputError.at(path, None, f"not a solution: {error}") from None
    certificate = None if stored.certificate is None else path.parent / stored.certificate
    is_old = content.get("version") in FORMER_READERS and claim.fingerprint is not None
    return SolutionFile(claim, stored.read_options, stored.rule_options, certificate, is_old)


def claim_on(line: Line, has_d: bool = True) -> Claim:
    """From a line of a records file."""
    text = line.text("strategy")
    numbers = {"burned": line.whole("burned")}
    if has_d:
        numbers["firefighters"] = line.whole("firefighters", 1)
    try:
        claim = validated(Claim, {"strategy": json.loads(text), **numbers}, "column")
    except (InputError, ValueError, RecursionError):
        raise line.error("the strategy must be JSON: a list of rounds, each a list") from None
    return claim
