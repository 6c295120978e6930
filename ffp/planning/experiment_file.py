"""Loading an experiment from its TOML file and the flags that override it."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ffp.errors import BadOption, InputError
from ffp.planning.experiment import FORMAT_VERSION, Experiment, as_list, key_for
from ffp.problem.objectives import finds_firefighters
from ffp.problem.rule_options import REPLACED_BY
from ffp.support.text import Source, read_text
from ffp.support.validation import validated


@dataclass(frozen=True)
class Origin:
    """Where an experiment's keys came from: its file, but for those that flags overrode."""

    file: Source | None = None
    overridden: frozenset[str] = frozenset()
    base: Path = Path()  # where the file's paths begin

    def folder_for(self, key: str) -> Path:
        return Path() if key in self.overridden else self.base

    def error(self, key: str, cause: object, value: str | None = None) -> InputError:
        """Names the line that holds `value`, or else the line that sets `key`."""
        if self.file is None or key in self.overridden:
            return InputError(str(cause))
        names = "|".join(
            [key.replace("_", "[-_]"), *(k for k in ("d", "method", "fire") if key_for(k) == key)]
        )
        patterns = [rf"""["']{re.escape(value)}["']"""] if value else []
        patterns.append(rf"""(?i)(?<![\w-])(?:{names})["']?\s*[=\].]""")
        lines = list(enumerate(self.file.text.split("\n"), 1))
        found = (
            number
            for pattern in patterns
            for number, line in lines
            if key and re.search(pattern, line) and not line.lstrip().startswith("#")
        )
        return self.file.error(next(found, None), str(cause))


def load_experiment(path: Path | None, overrides: Mapping[str, Any]) -> tuple[Experiment, Origin]:
    """`overrides` has the same keys as the file. Those that are None are not given."""
    given = {key_for(key): value for key, value in overrides.items() if value is not None}
    source = None if path is None else read_text(path, given.get("encoding"), 2**24)
    origin = Origin(source, frozenset(given))
    keys = {} if origin.file is None else keys_of(origin.file)
    if isinstance(keys.get("version"), int) and keys["version"] > FORMAT_VERSION:
        cause = (
            f"its format version is {keys['version']}, and this ffp reads up to {FORMAT_VERSION}"
        )
        raise origin.error("version", f"{cause}. Upgrade ffp.")
    replaced = {key for flag in given for key in REPLACED_BY.get(flag, ())}
    if all(map(finds_firefighters, as_list(given.get("objective")))):
        replaced.add("firefighters")
    keys = {key: value for key, value in keys.items() if key not in replaced}
    if "methods" in given and "methods" in keys:
        given["methods"] = _picked(as_list(given["methods"]), as_list(keys["methods"]))
    try:
        experiment = validated(Experiment, keys | given, "key")
    except BadOption as error:
        raise origin.error(error.key, error) from None
    if source is None:
        return experiment, origin
    return experiment, replace(
        origin, base=source.path.parent / (experiment.base or Path()).expanduser()
    )


def _picked(names: list[Any], entries: list[Any]) -> list[Any]:
    """A flag that names one of the file's variants, or their method, keeps the file's settings."""
    tables = [entry for entry in entries if isinstance(entry, dict)]
    picked: list[Any] = []
    for name in names:
        named = [table for table in tables if table.get("name") == name]
        plain = [entry for entry in entries if entry == name]
        picked += named or plain + [t for t in tables if t.get("method") == name] or [name]
    return picked


def keys_of(source: Source) -> dict[str, Any]:
    try:
        content = tomllib.loads(source.text.replace("\xa0", " "))
    except (ValueError, RecursionError) as error:
        place = re.search(r" \(at line (\d+), column \d+\)", str(error))
        line = int(place[1]) if place else source.text.count("\n") + 1
        text = source.text.split("\n")[line - 1]
        hint = ""
        if re.search("[“”‘’]", text):
            hint = " Use straight quotes, not curly ones."
        elif "\\" in text:
            hint = " Write paths with forward slashes."
        elif re.search(r"=\s*[^\s\"'\[{]", text):
            hint = ' Text needs quotes, as in time_limit = "n/2".'
        cause = str(error).replace(place[0], "") if place else str(error)
        raise source.error(line, f"not valid TOML: {cause}.{hint}") from None
    keys = {key_for(key): value for key, value in content.items()}
    if len(keys) < len(content):
        raise source.error(None, "a key is given twice, in different spellings")
    return keys
