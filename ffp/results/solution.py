"""Solution files: one run's row as JSON."""

import json
import os
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, StrictInt

from ffp.compatibility import reading_of_version_3, rules_of_version_3
from ffp.errors import InputError
from ffp.graphs.read_options import ReadOptions
from ffp.problem.applying_rules import options_of
from ffp.problem.draws.weather import CERTAIN
from ffp.problem.instance import Instance
from ffp.problem.rule_options import RuleOptions
from ffp.results.csv_rows import Line
from ffp.results.manifest import read_json_object
from ffp.results.result import Result
from ffp.results.schema import check_version
from ffp.support.validation import validated

FORMAT_VERSION = 4


class StoredResult(BaseModel):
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
    claim: StoredResult
    read_options: ReadOptions  # how the graph was read when the solution was found
    rule_options: RuleOptions
    certificate: Path | None = None
    earlier_release: str | None = None  # that wrote it, if that read some files otherwise

    @property
    def crews(self) -> dict[str, Any]:
        """The options that say how many firefighters it has, and when."""
        rules = self.rule_options
        if rules.releases:
            return {"releases": rules.releases}
        if rules.budget:
            return {"budget": rules.budget, "cycle": rules.cycle}
        return {"firefighters": self.claim.firefighters}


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
    content: dict[str, Any] = {"format_version": FORMAT_VERSION, **result.record()}
    if instance is not None and instance.in_force:
        options = dict(vars(options_of(instance.rules, instance.graph)))
        for name, source in (instance.rules.times.stated if instance.rules.times else {}).items():
            is_file = isinstance(source, Path)
            options[name] = _from(graph_folder, source) if is_file else source
        if options["speed"] is not None and instance.rules.draw is None:
            options |= CERTAIN.stated
        content["rule_options"] = {key: each for key, each in options.items() if each is not None}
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
    check_version(path, version := content.get("format_version", 1), FORMAT_VERSION)
    if is_earlier := int(version) < 4 and isinstance(content.get("read_options"), dict):
        content["read_options"] = reading_of_version_3(content["read_options"])
    if isinstance(rules := content.get("rule_options"), dict):
        content["rule_options"] = rules_of_version_3(rules) if int(version) < 4 else rules
    try:
        claim, stored = validated(StoredResult, content, "key"), validated(_Stored, content, "key")
    except InputError as error:
        raise InputError.at(path, None, f"not a solution: {error}") from None
    certificate = None if stored.certificate is None else path.parent / stored.certificate
    earlier = str(content.get("version")) if is_earlier else None
    return SolutionFile(claim, stored.read_options, stored.rule_options, certificate, earlier)


def claim_on(line: Line, has_d: bool = True) -> StoredResult:
    """From a line of a records file."""
    text = line.text("strategy")
    numbers = {"burned": line.whole("burned")}
    if has_d:
        numbers["firefighters"] = line.whole("firefighters", 1)
    try:
        claim = validated(StoredResult, {"strategy": json.loads(text), **numbers}, "column")
    except (InputError, ValueError, RecursionError):
        raise line.error("the strategy must be JSON: a list of rounds, each a list") from None
    return claim
