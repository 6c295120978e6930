"""pydantic's findings, in our own words."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from ffp.errors import BadOption, quoted, unknown

Schema = TypeVar("Schema", bound=BaseModel)


def validated(schema: type[Schema], values: Mapping[str, Any], noun: str) -> Schema:
    """`noun` says what a field is called to the user: a key, a parameter."""
    try:
        return schema.model_validate(dict(values))
    except ValidationError as error:
        problems = error.errors()
    problem = next((p for p in problems if p["type"] == "extra_forbidden"), problems[0])
    if isinstance(inner := problem.get("ctx", {}).get("error"), BadOption):
        raise inner
    key = str(problem["loc"][0]) if problem["loc"] else ""
    cause = problem["msg"].removeprefix("Value error, ")
    if problem["type"] == "extra_forbidden":
        cause = unknown(noun, key, [f.alias or n for n, f in schema.model_fields.items()])
    elif problem["type"] == "missing":
        cause = f"the {noun} {key!r} is missing"
    elif key and problem["type"] != "value_error":
        cause = f"{noun} {key} = {quoted(problem['input'])}: {cause[0].lower()}{cause[1:]}"
    elif key:
        cause = f"{noun} {key}: {cause}"
    raise BadOption(cause, key)
