"""JSON with errors that name a line."""

import json
import re
from dataclasses import dataclass
from itertools import islice
from typing import Any

from ffp.support.memory import check_room
from ffp.support.text import Source

_OPENER = re.compile(r'"(?:[^"\\]++|\\.)*+"|([\[{])')


@dataclass(frozen=True)
class Json:
    source: Source
    content: Any

    @classmethod
    def of(cls, source: Source) -> "Json":
        check_room(source.path, 70 * sum(map(source.text.count, "[{")))
        try:
            return cls(source, json.loads(source.text))
        except json.JSONDecodeError as error:
            raise source.error(error.lineno, f"bad JSON: {error.msg}") from None
        except (RecursionError, ValueError):
            cause = "the JSON is nested too deeply, or has a huge number"
            raise source.error(None, cause) from None

    def line_of(self, wanted: object) -> int | None:
        """Where a list or an object of the content begins: at the bracket of the same rank."""
        waiting, rank = [self.content], 0
        while waiting and waiting[-1] is not wanted:
            inner = waiting.pop()
            inner = inner.values() if isinstance(inner, dict) else inner
            waiting += [each for each in reversed(inner) if isinstance(each, dict | list)]
            rank += 1
        openers = (found for found in _OPENER.finditer(self.source.text) if found[1])
        found = next(islice(openers, rank, None), None) if waiting else None
        return None if found is None else self.source.line_at(found.start())
