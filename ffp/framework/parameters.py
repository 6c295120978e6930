"""The base class of every method's parameters."""

from typing import Any

from pydantic import BaseModel, ConfigDict

# Marks a field that stored rows may lack. At its default it is no part of a run's id.
LATER: dict[str, Any] = {"later": True}


def formerly(default: Any) -> dict[str, Any]:
    """Marks a field that stored rows may lack, and that had another default when they were made."""
    return {"formerly": default}


class Parameters(BaseModel):
    """Subclass this with typed fields and defaults. Unknown names are refused."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class AnyParameters(Parameters):
    """What a method gets if it declares no class of its own: each setting as an attribute."""

    model_config = ConfigDict(extra="allow")
