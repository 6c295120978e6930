"""The matheuristic's parameters. The defaults are the paper's (its Table 1).

`relinking` and `assisted` add to the paper's algorithm, and are off unless they are asked for.
"""

from typing import Literal

from pydantic import Field, field_validator

from ffp.framework.parameters import Parameters


class GraspParameters(Parameters):
    alpha: float = Field(
        default=0.3, ge=0, le=1, description="share of the candidates that may be drawn"
    )
    eta: int = Field(default=11_000, ge=1, le=100_000_000, description="constructions")
    k: int = Field(default=2, ge=0, le=1_000_000, description="depth of a solution's neighbourhood")
    rho: int = Field(default=4, ge=1, description="solutions in the pool")
    sigma: float = Field(
        default=0.5, ge=0, le=1, description="first share of the neighbourhood searched"
    )
    epsilon: float = Field(
        default=0.5, ge=0, le=1000, description="how much longer a model's horizon is"
    )
    criterion: Literal["descendants", "degree", "random"] = Field(
        default="descendants", description="f, which ranks the vertices of a neighbourhood"
    )
    construction_share: float = Field(
        default=0.5, gt=0, le=1, description="most of the time that construction may take"
    )
    pool_share: float = Field(
        default=0.5, ge=0, le=1, description="share of the rest for local search on the pool"
    )
    relinking: bool = Field(default=False, description="walk between the pool's members")
    assisted: bool = Field(
        default=False, description="search each model with anneal and branch before the solver"
    )

    @field_validator("sigma")
    @classmethod
    def _in_tenths(cls, sigma: float) -> float:
        if abs(sigma * 10 - round(sigma * 10)) > 1e-9:
            raise ValueError("sigma moves in tenths, so it must be one of 0, 0.1, ..., 1")
        return sigma
