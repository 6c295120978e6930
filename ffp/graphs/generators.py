"""Seeded graphs: the benchmark's three families, grids and trees."""

import math
from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import Literal, Never, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, model_validator

from ffp.graphs.fires import choose_fires
from ffp.graphs.graph_file import GraphFile
from ffp.graphs.making import on_fire
from ffp.graphs.parsed import MAX_EDGES, MAX_VERTICES
from ffp.problem.graph import Graph, Ints
from ffp.problem.instance import Instance
from ffp.support.validation import validated

_OWN_SETTING = {"erdos-renyi": "p", "barabasi-albert": "attach", "geometric": "radius"}
_USUAL_DEGREE = 8.0


class Recipe(BaseModel):
    """A random family takes its own setting, or the mean `degree` to aim for."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    model: Literal["erdos-renyi", "barabasi-albert", "geometric", "grid", "tree"]
    n: int | None = Field(None, ge=2, le=MAX_VERTICES)
    degree: float | None = Field(None, gt=0)
    p: float | None = Field(None, ge=0, le=1)
    attach: int | None = Field(None, ge=1)
    radius: float | None = Field(None, gt=0, le=2)
    side: int | None = Field(None, ge=2, le=math.isqrt(MAX_VERTICES))
    seed: int = Field(0, ge=0, lt=2**63)

    @model_validator(mode="after")
    def _fits_the_model(self) -> Self:
        own = _OWN_SETTING.get(self.model)
        size = "side" if self.model == "grid" else "n"
        allowed = [size, *([own, "degree"] if own else [])]
        if extra := [name for name in self._settings() if name not in allowed]:
            raise ValueError(f"{self.model} takes {', '.join(allowed)}, and not {extra[0]}")
        if getattr(self, size) is None:
            raise ValueError(f"{self.model} needs its size, {size}")
        if own and self.degree is not None and getattr(self, own) is not None:
            raise ValueError(f"give {own} or degree, not both")
        if self.model == "barabasi-albert" and self._attach() >= self.vertices:
            raise ValueError(f"each new vertex would attach to {self._attach()}: n must be larger")
        if own and self.vertices * self._mean_degree() / 2 > MAX_EDGES:
            raise ValueError(f"that would be more than the limit of {MAX_EDGES:,} edges")
        return self

    @property
    def vertices(self) -> int:
        return self.n or (self.side or 0) ** 2

    @property
    def name(self) -> str:
        settings = [f"{name}{value:.10g}" for name, value in self._settings().items()]
        return "_".join([self.model, *settings, f"seed{self.seed}"])

    def graph(self, fires: Sequence[Hashable] = ()) -> GraphFile:
        """It marks the highest degree, or a grid's middle. Other `fires` are put in its name."""
        graph = Graph.from_edges(range(self.vertices), self._edges())
        usual = [(self.side + 1) * (self.side // 2)] if self.side else ["degree"]
        name = "_".join([self.name, *(str(fire).replace(":", "") for fire in fires)])
        return GraphFile(
            None, graph, choose_fires(graph, usual).vertices, name=name, set_name=self.model
        )

    def instance(self, fires: Sequence[Hashable] = (), fire_seed: int | None = None) -> Instance:
        seed = self.seed if fire_seed is None else fire_seed
        return on_fire(
            self.graph(fires), {"fires": list(fires), "fire_seed": seed}, lambda _: Path()
        )

    def _settings(self) -> dict[str, float]:
        return self.model_dump(exclude={"model", "seed"}, exclude_none=True)

    def _attach(self) -> int:
        return self.attach or max(1, round((self.degree or _USUAL_DEGREE) / 2))

    def _mean_degree(self) -> float:
        if self.p is not None:
            return self.p * (self.vertices - 1)
        if self.radius is not None:
            return min(1.0, math.pi * self.radius**2) * (self.vertices - 1)
        return min(2 * self.attach if self.attach else self.degree or _USUAL_DEGREE, self.vertices)

    def _edges(self) -> Ints:
        n = self.vertices
        if self.side:
            cells = np.arange(n).reshape(self.side, self.side)
            steps = ((cells[:, :-1], cells[:, 1:]), (cells[:-1], cells[1:]))
            return np.concatenate([np.column_stack([a.ravel(), b.ravel()]) for a, b in steps])
        if self.model == "geometric":
            from scipy.spatial import KDTree

            radius = self.radius or math.sqrt(self._mean_degree() / (math.pi * (n - 1)))
            points = np.random.default_rng(self.seed).random((n, 2))
            return KDTree(points).query_pairs(radius, output_type="ndarray")
        import networkx

        if self.model == "erdos-renyi":
            p = self._mean_degree() / (n - 1) if self.p is None else self.p
            graph = networkx.fast_gnp_random_graph(n, min(1.0, p), self.seed)
        elif self.model == "barabasi-albert":
            graph = networkx.barabasi_albert_graph(n, self._attach(), self.seed)
        else:
            graph = networkx.random_labeled_tree(n, seed=self.seed)
        return np.array(list(graph.edges()), dtype=np.int64)


def generate(
    model: str,
    firefighters: int = 1,
    *,
    fires: Sequence[Hashable] = (),
    n: int | None = None,
    degree: float | None = None,
    p: float | None = None,
    attach: int | None = None,
    radius: float | None = None,
    side: int | None = None,
    seed: int = 0,
    **unknown: Never,
) -> Instance:
    """Make an instance on a random or regular graph, whose labels are 0 to n − 1.

    Args:
        model: `"erdos-renyi"`, `"barabasi-albert"`, `"geometric"`, `"grid"` or `"tree"`.
        firefighters: D.
        fires: Labels, `"degree"` or `"random:3"`. By default the highest degree, or a grid's
            middle.
        n: The number of vertices, for all but a grid.
        degree: The mean degree to aim for in the first three; 8 unless their own setting is given.
        p: The chance of each edge, for `erdos-renyi`.
        attach: The edges of each new vertex, for `barabasi-albert`.
        radius: Within which points of the unit square are joined, for `geometric`.
        side: Of a grid.
        seed: For the graph, and for random fires.
        **unknown: Any other keyword is an `InputError` that suggests the right one.

    Returns:
        The instance.

    Raises:
        InputError: If a setting is missing, or does not fit the model.

    Examples:
        >>> tree = ffp.generate("tree", 2, n=50, seed=1, fires=["random:3"])
        >>> tree.m, len(tree.fires)
        (49, 3)
    """
    settings = {key: value for key, value in locals().items() if key in Recipe.model_fields}
    recipe = validated(Recipe, settings | unknown, "setting")
    return recipe.instance([fires] if isinstance(fires, str) else fires).with_firefighters(
        firefighters
    )
