"""One case of the problem: a graph, where it burns, the firefighters, and any other rules."""

import hashlib
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Integral
from pathlib import Path
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from ffp.errors import BadOption, InputError
from ffp.keywords import RuleKeywords
from ffp.problem.applying_rules import changed_rules
from ffp.problem.clock import Clock
from ffp.problem.graph import Attributes, Graph, Ints
from ffp.problem.objectives import SAVED, Objective, objective_named
from ffp.problem.rule_options import MAX_FIREFIGHTERS, RuleOptions
from ffp.problem.rules import RESPONSE, TIMED, Rules
from ffp.support.declarations import check_keywords, with_keywords


def checked_firefighters(count: object) -> int:
    if isinstance(count, bool) or not isinstance(count, Integral) or int(count) < 1:
        raise InputError(
            f"D, the firefighters per round, must be a whole number, at least 1, not {count!r}"
        )
    if int(count) > MAX_FIREFIGHTERS:
        raise InputError(f"D, the firefighters per round, may be at most {MAX_FIREFIGHTERS:,}")
    return int(count)


@dataclass(frozen=True)
class Provenance:
    """The files that an instance was made from."""

    files: tuple[Path, ...] = ()
    encoding: str | None = None  # of those that are not Unicode


@dataclass(frozen=True, eq=False)
class Instance:
    """One case of the problem: a graph, where it burns, the firefighters, and any other rules.

    Make one with `read_instance`, `generate` or `Instance.from_networkx`. It never changes. Inside
    it, vertices are the numbers 0 to n − 1, and `graph.labels` holds your own names for them.

    Attributes:
        graph: The graph.
        fires: The vertices that burn at the start, by number. The literature calls them B.
        firefighters: D. Under a budget or releases it is the largest number, and where D is to be
            found it is 1.
        name: What tables and pictures call it.
        set_name: The group that it belongs to, such as its folder.
        rules: `budget`, `cycle`, `values`, `undefendable`, `protect`, `save`, `objective`,
            `times`, `round_length`, `releases`, `until`, `delay`, `margin`, `chance`,
            `infectious`, `seen_after`, `efficacy`, `in_advance` and `immune`.
        attributes: Of the vertices, by name and then by label. A batch does not pass them to
            methods.
        edge_columns: What a networkx graph said of its edges, from which `times` can be taken.
        drawn: Those of the fires that were drawn at random, and are drawn anew in each trial.
        provenance: The `files` that it was made from, which no output may replace.

    Raises:
        InputError: If there is no fire, or `firefighters` is less than 1.

    Examples:
        >>> grid = ffp.generate("grid", 2, side=15)
        >>> grid.n, grid.fires, grid.with_firefighters(3).firefighters
        (225, (112,), 3)
    """

    graph: Graph
    fires: tuple[int, ...]
    firefighters: int = 1
    name: str = "graph"
    set_name: str = ""
    rules: Rules = field(default_factory=Rules)
    attributes: Attributes = field(default_factory=dict, repr=False)
    edge_columns: Any = field(default=None, repr=False)
    drawn: tuple[int, ...] = field(default=(), repr=False)
    provenance: Provenance = field(default=Provenance(), repr=False)

    def __post_init__(self) -> None:
        fires = tuple(sorted({int(fire) for fire in self.fires}))
        if not fires:
            raise InputError("at least one vertex must be on fire")
        if fires[0] < 0 or fires[-1] >= self.n:
            raise InputError(f"a fire is outside the graph's vertices 0..{self.n - 1}")
        object.__setattr__(self, "fires", fires)
        count = checked_firefighters(self.firefighters)
        if not self.has_firefighters:
            count = max(1, *self.rules.by_round or [1])
        object.__setattr__(self, "firefighters", count)

    @classmethod
    @with_keywords(RuleOptions)
    def from_networkx(
        cls,
        graph: Any,
        fires: Hashable | Iterable[Hashable],
        firefighters: int | None = None,
        *,
        name: str = "graph",
        directed: bool | None = None,
        **options: Unpack[RuleKeywords],
    ) -> "Instance":
        """Make an instance of a networkx graph. Loops and repeated edges are dropped.

        Args:
            graph: Of any networkx class. Its nodes become the labels.
            fires: The node where the fire starts, or several.
            firefighters: D; 1 by default.
            name: What tables and pictures call it.
            directed: Whether the fire follows an edge from its first endpoint only. By
                default it does in a `DiGraph`.
            **options: The rules, as for `solve`.

        Returns:
            The instance, with the graph's node attributes.

        Raises:
            InputError: If a fire or a rule names a node that the graph lacks.

        Examples:
            >>> import networkx as nx
            >>> ffp.Instance.from_networkx(nx.cycle_graph(6), fires=0).m
            6
        """
        from ffp.graphs.objects import instance_from_networkx

        check_keywords(cls.from_networkx, options)
        given = {**options, "fires": fires, "directed": directed}
        return instance_from_networkx(graph, name, firefighters, given)

    def to_networkx(self) -> Any:
        """The graph alone, as a networkx `Graph` or `DiGraph` whose nodes are the labels."""
        import networkx

        labels = self.graph.labels
        graph = networkx.DiGraph() if self.graph.directed else networkx.Graph()
        graph.add_nodes_from(labels)
        graph.add_edges_from((labels[u], labels[v]) for u, v in self.graph.edges().tolist())
        return graph

    @with_keywords(RuleOptions)
    def with_rules(self, **options: Unpack[RuleKeywords]) -> "Instance":
        """A copy under other rules. Those that are not given stay as they are.

        Args:
            **options: The rules, as for `solve`.

        Returns:
            The copy.

        Raises:
            InputError: If the rules contradict each other, or name a label that the graph lacks.

        Examples:
            >>> ffp.generate("grid", side=5).with_rules(budget=[3, 0]).firefighters_in(2)
            0
        """
        from ffp.graphs.making import with_rules

        check_keywords(self.with_rules, options)
        return with_rules(self, options)

    def firefighters_in(self, round_: int) -> int:
        """How many vertices may be defended in a round, counting from 1. Round 0 is in advance."""
        budget = self.rules.by_round
        if round_ == 0:
            return self.rules.in_advance or 0
        if budget is None:
            return self.n if self.objective.finds_firefighters else self.firefighters
        place = (round_ - 1) % len(budget) if self.rules.cycle else min(round_, len(budget)) - 1
        return budget[place]

    def with_firefighters(self, firefighters: int) -> "Instance":
        """A copy with another D."""
        return replace(self, firefighters=firefighters)

    @property
    def objective(self) -> Objective:
        """What its strategies are judged by. `rules.objective` is the name of that."""
        return objective_named(self.rules.objective)

    @property
    def has_firefighters(self) -> bool:
        """Whether D is given: nothing takes its place, and it is not to be found."""
        return not self.rules.by_round and not self.objective.finds_firefighters

    @property
    def n(self) -> int:
        """The number of vertices."""
        return self.graph.n

    @property
    def m(self) -> int:
        """The number of edges, or of arcs in a directed graph."""
        return self.graph.m

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the labels, edges, fires and other rules. D and the name are not in it."""
        fires = np.array(self.fires, dtype="<i4").tobytes()
        return hashlib.sha256(self.graph.digest + fires + self.rules.digest).hexdigest()[:16]

    @property
    def problem(self) -> Hashable:
        """Equal for instances that ask the same question, whatever their names."""
        return self.fingerprint, self.firefighters

    @property
    def in_force(self) -> frozenset[str]:
        """The names of the rules in which it differs from the plain game."""
        return self.rules.in_force | ({"directed"} if self.graph.directed else set())

    @property
    def to_honour(self) -> frozenset[str]:
        """Those that a method must heed. The immune have no edges, so every method heeds them.

        Times that trials draw are no matter for a method, which plans against the forecast.
        """
        return self.in_force - {"immune", "draw"} - (RESPONSE if self.is_uncertain else set())

    @property
    def draws_scenarios(self) -> bool:
        """Whether each trial has times of its own."""
        return self.is_uncertain or self.rules.draw is not None

    @property
    def has_luck(self) -> bool:
        """Whether trials differ, in their times or their fires."""
        return self.draws_scenarios or bool(self.drawn)

    @property
    def is_uncertain(self) -> bool:
        """Whether the fire spreads by chance. A strategy then has a verdict only in a trial."""
        return self.rules.chance is not None

    @cached_property
    def is_timed(self) -> bool:
        """Whether any rule of time is in force."""
        return not self.is_uncertain and not TIMED.isdisjoint(self.rules.in_force)

    @cached_property
    def clock(self) -> Clock:
        """The rules of time in whole ticks: `unit`, each arc's `ticks`, `horizon` and `delay`."""
        return Clock.of(self.graph, self.rules)

    @cached_property
    def unchecked(self) -> NDArray[np.int64]:
        """The tick at which the fire reaches each vertex if nobody is defended, or the horizon."""
        return self.clock.arrivals(self.graph, self.fires, self.flags(()))

    @property
    def out_of_reach(self) -> NDArray[np.bool_]:
        """For each vertex, whether it does not burn even if nobody is defended."""
        return self.unchecked == self.clock.horizon

    @cached_property
    def is_counting(self) -> bool:
        """Whether only the number saved matters, and any vertex serves as well as another."""
        harmless = self.to_honour <= {"directed", "budget", "values", "save", *TIMED}
        return harmless and bool((self.weights == 1).all())

    @cached_property
    def weights(self) -> NDArray[np.int64]:
        """What saving each vertex adds to the merit of a strategy, if anything."""
        if self.objective.by_value and self.rules.values is not None:
            return self.rules.values.weights
        return np.full(self.n, int(not self.objective.is_minimised), np.int64)

    @property
    def merit_is_saved(self) -> bool:
        """Whether the merit of every strategy is the number that it saves."""
        return self.objective is SAVED or self.is_counting

    @cached_property
    def defendable(self) -> NDArray[np.bool_]:
        """For each vertex, whether it may be defended."""
        fires = () if self.rules.in_advance else self.fires
        return ~self.flags([*fires, *self.rules.undefendable])

    def flags(self, vertices: Iterable[int]) -> NDArray[np.bool_]:
        """For each vertex, whether it is among `vertices`."""
        flags = np.zeros(self.n, np.bool_)
        flags[list(vertices)] = True
        return flags

    @cached_property
    def distances(self) -> Ints:
        """d(v, B), in edges: the round in which v burns in the plain game; n if it never does."""
        from ffp.problem.distances import distances_from

        return distances_from(self.graph, self.fires)


def under_rules(instance: Instance, options: RuleOptions, firefighters: int | None) -> Instance:
    """`firefighters` is None unless the user has given D."""
    graph, attributes = instance.graph, instance.attributes
    rules, count = changed_rules(instance.rules, options, graph, attributes, firefighters)
    count = instance.firefighters if count is None else count
    changed = replace(instance, firefighters=count, rules=rules)
    if rules.in_advance and set(instance.fires) != set(instance.drawn):
        cause = "--in-advance is for a start that is unknown, as with --fire random"
        raise BadOption(f"{cause}. For a known one, give the doses as --budget N,0.", "in_advance")
    if rules.delay:
        _ = changed.clock  # it may be refused
    return changed


def bare(instance: Instance) -> Instance:
    """Without what only files and pictures need, so that it travels light."""
    if instance.attributes or instance.edge_columns or instance.provenance.files:
        return replace(instance, attributes={}, edge_columns=None, provenance=Provenance())
    return instance


def with_firefighters_given(instance: Instance, firefighters: int) -> Instance:
    """For an instance whose D is to be found: the same goals, with this D."""
    rules = replace(instance.rules, objective=SAVED.name)
    return replace(instance, firefighters=firefighters, rules=rules)
