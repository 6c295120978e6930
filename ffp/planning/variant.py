"""A method with its parameters settled."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ffp.compatibility import unrecorded_parameters
from ffp.errors import InputError
from ffp.framework.method import Method
from ffp.framework.registry import MethodRef
from ffp.support.validation import validated


@dataclass(frozen=True)
class Variant:
    """A method with its parameters settled, under the name that tables show."""

    name: str
    method: MethodRef
    params: str  # JSON, with the defaults filled in
    solver: str | None


def parameters_json(
    method: Method, reference: MethodRef, name: str, settings: Mapping[str, Any]
) -> str:
    """`name` is what the user calls the method."""
    try:
        parameters = validated(method.parameters, settings, "parameter")
    except InputError as error:
        raise InputError(f"method {name}: {error}") from None
    unused = unrecorded_parameters(reference.name, parameters)
    return json.dumps(parameters.model_dump(mode="json", exclude=unused), sort_keys=True)
