"""The base class of every method's parameters."""

from pydantic import BaseModel, ConfigDict


class Parameters(BaseModel):
    """Subclass this with typed fields and defaults. Unknown names are refused."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class AnyParameters(Parameters):
    """What a method gets if it declares no class of its own: each setting as an attribute."""

    model_config = ConfigDict(extra="allow")
