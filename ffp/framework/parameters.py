"""The base class of every method's parameters."""

from pydantic import BaseModel, ConfigDict


class Parameters(BaseModel):
    """The base class of a method's settings. Give a subclass typed fields with defaults.

    Values from `--set`, an experiment file or `params` are checked against it, and every row
    records them. It is a pydantic model, so `pydantic.Field` can state limits.

    Examples:
        >>> class Settings(ffp.Parameters):
        ...     vertex: int = 0
        >>> def defend_one(instance, settings: Settings, context):
        ...     return [[settings.vertex]]
        >>> ffp.solve(ffp.generate("grid", side=3), method=defend_one, params={"vertex": 1}).params
        '{"vertex": 1}'
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class AnyParameters(Parameters):
    """What a method gets if it declares no class of its own: each setting as an attribute."""

    model_config = ConfigDict(extra="allow")
