"""What a method notes of its own work, with `Context.record`. It becomes the column `events`."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ffp.errors import InputError

MOST_EVENTS, MOST_CHARACTERS = 1000, 200_000  # of one run


@dataclass(frozen=True)
class Events:
    """Once one event does not fit, it and all after it are only counted."""

    kept: tuple[str, ...] = ()  # each as JSON
    characters: int = 0
    dropped: int = 0
    seconds: float = 0.0  # of the last

    def with_event(self, event: str, seconds: float, values: Mapping[str, Any]) -> "Events":
        if "seconds" in values:
            raise InputError("an event's `seconds` is the run's clock. Call yours `duration`.")
        if not self.dropped and len(self.kept) < MOST_EVENTS - 1:
            text = _as_json(str(event), seconds, values)
            characters = self.characters + len(text)
            if characters <= MOST_CHARACTERS:
                return Events((*self.kept, text), characters, seconds=seconds)
        return replace(self, dropped=self.dropped + 1, seconds=seconds)

    def as_json(self) -> str:
        last = [_as_json("dropped", self.seconds, {"count": self.dropped})] if self.dropped else []
        return f"[{','.join([*self.kept, *last])}]"


def _as_json(event: str, seconds: float, values: Mapping[str, Any]) -> str:
    content = {"event": event, "seconds": round(seconds, 6), **_plain(values)}
    return json.dumps(content, separators=(",", ":"))


def _plain(value: Any) -> Any:
    """What JSON cannot hold becomes null if it is a number, and otherwise text."""
    if hasattr(value, "tolist"):  # numpy's arrays and numbers
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {str(key): _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple | set | frozenset | range):
        return [_plain(each) for each in value]
    return value if value is None or isinstance(value, int | str) else str(value)
