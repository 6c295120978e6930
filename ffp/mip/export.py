"""FFM and M-FFM as LP and MPS files, which any solver reads."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from ffp.errors import InputError, unknown
from ffp.mip.formulation import MODELLED
from ffp.mip.model import TRUE
from ffp.mip.solvers import AnyFormulation, check_size, whole_model
from ffp.mip.timed import TimedBuilt, TimedFormulation
from ffp.problem.graph import Ints
from ffp.problem.instance import Instance
from ffp.problem.merit import score_of
from ffp.problem.objectives import FIREFIGHTERS, ROUNDS, SAVED, VALUE, Objective
from ffp.problem.rules import TIMED, flags_of
from ffp.problem.summary import firefighters_in_words
from ffp.support.files import replacing

FORMULATIONS = ("ffm", "mffm")
_TERMS_ON_A_LINE = 8  # some readers stop at 255 characters
_LABEL_WIDTH = 200
_MEANINGS = {
    SAVED: "The objective counts the vertices unburned in the last round.",
    VALUE: "The objective is the value of the vertices unburned in the last round.",
    ROUNDS: "The objective counts the rounds played. x_t: round t is played.",
    FIREFIGHTERS: "The objective is D. x_k: the kth binary digit of D - 1, from the lowest.",
}


@dataclass(frozen=True)
class Program:
    """Optimise gains·x over x with matrix·x ≤ limits. The first variable is always 1."""

    notes: list[str]
    names: list[str]
    objective: Objective
    gains: Any
    matrix: Any
    limits: Ints
    highest: list[int]  # of the last variables, which are numbers from 0 and not binary

    @property
    def binaries(self) -> list[str]:
        return self.names[: len(self.names) - len(self.highest)]

    @property
    def ranges(self) -> Iterator[tuple[str, int]]:
        return zip(self.names[len(self.binaries) :], self.highest, strict=True)


def write_model(
    instance: Instance, path: Path, formulation: str = "mffm", horizon: int | None = None
) -> Program:
    """The file's extension picks its format."""
    lines = {".lp": _lp, ".mps": _mps}.get(path.suffix.lower())
    if lines is None:
        raise InputError.at(path, None, "a model is written to a file that ends in .lp or .mps")
    if formulation not in FORMULATIONS:
        raise InputError(unknown("formulation", formulation, FORMULATIONS))
    if horizon is not None and horizon < 1:
        raise InputError(f"the horizon must be at least 1 round, not {horizon}")
    if formulation == "ffm" and (timed := instance.in_force & TIMED):
        raise InputError(f"FFM has no constraints for {flags_of(timed)}. Use --formulation mffm.")
    if others := instance.to_honour - MODELLED - TIMED:
        raise InputError(f"the models have no constraints for {flags_of(others)}")
    program = _program(instance, whole_model(instance, horizon, formulation == "mffm"))
    with replacing(path) as draft, draft.open("w", encoding="ascii", newline="\n") as file:
        file.writelines(f"{line}\n" for line in lines(program))
    return program


def _program(instance: Instance, formulation: AnyFormulation) -> Program:
    check_size(instance, formulation, "cpsat")
    built = formulation.build(instance)
    model, names = built.model, ["one"] * built.model.variables
    variables = {"b": built.b, "d": built.d} | (
        {"a": built.a} if isinstance(built, TimedBuilt) else {}
    )
    for letter, literals in variables.items():
        for *round_, column in np.argwhere(literals > TRUE).tolist():
            name = "_".join(map(str, [letter, built.vertices[column], *round_]))
            names[literals[(*round_, column)] - 1] = name
    objective = instance.objective
    costs = np.zeros(model.variables, np.int64)
    costs[model.objective.variables - 1] = model.objective.weights
    costs[0] = model.objective.constant - instance.weights.sum()
    gains = np.array([score_of(instance, -cost) for cost in costs.tolist()], dtype=object)
    if objective.is_minimised:
        for number, variable in enumerate(model.objective.variables.tolist(), 1):
            names[variable - 1] = f"x_{number}"
    notes = [
        *_about(instance, formulation),
        *(
            f"vertex {v}: {json.dumps(instance.graph.name(v))[:_LABEL_WIDTH]}"
            for v in built.vertices
        ),
    ]
    return Program(notes, names, objective, gains, *model.matrix(), model.highest.tolist())


def _about(instance: Instance, formulation: AnyFormulation) -> list[str]:
    game = f"for the Firefighter Problem, with {firefighters_in_words(instance)[:140]}"
    game = game.encode("ascii", "replace").decode().replace("\n", " ")
    if isinstance(formulation, TimedFormulation):
        return [
            f"M-FFM {game}.",
            _MEANINGS[instance.objective].replace("in the last round", "at the horizon"),
            "b_v: vertex v burns. d_v_k: it is defended by the kth round that has firefighters.",
            "a_v: the fire is there at least so much later than without any defence, in units of "
            f"{instance.clock.unit}.",
        ]
    return [
        f"{'M-FFM' if formulation.modified else 'FFM'} {game} and {formulation.horizon} rounds.",
        _MEANINGS[instance.objective],
        "b_v_t: vertex v has burned by round t. d_v_t: it is defended by round t.",
    ]


def _lp(program: Program) -> Iterator[str]:
    names, matrix = program.names, program.matrix

    def total(columns: list[int], weights: list[int]) -> str:
        terms = [f"{w:+} {names[c]}" for c, w in zip(columns, weights, strict=True)] or ["0 one"]
        starts = range(0, len(terms), _TERMS_ON_A_LINE)
        return "\n  ".join(" ".join(terms[i : i + _TERMS_ON_A_LINE]) for i in starts)

    yield from (f"\\ {note}" for note in program.notes)
    gaining = np.flatnonzero(program.gains)
    yield "Minimize" if program.objective.is_minimised else "Maximize"
    yield f" {program.objective.name}: {total(gaining.tolist(), program.gains[gaining].tolist())}"
    yield "Subject To"
    for row, (first, end) in enumerate(pairwise(matrix.indptr.tolist())):
        terms = total(matrix.indices[first:end].tolist(), matrix.data[first:end].tolist())
        yield f" c{row}: {terms} <= {program.limits[row]}"
    if program.highest:
        yield "Bounds"
        yield from (f" 0 <= {name} <= {highest}" for name, highest in program.ranges)
    yield "Binary"
    yield from (f" {name}" for name in program.binaries)
    yield "End"


def _mps(program: Program) -> Iterator[str]:
    """Free MPS, whose names may be longer than eight characters."""
    matrix = program.matrix.tocsc()
    yield from (f"* {note}" for note in program.notes)
    yield "NAME firefighter"
    if not program.objective.is_minimised:
        # CBC cannot maximise from MPS. On two lines it would minimise in silence; this it refuses.
        yield "OBJSENSE MAX"
    yield f"ROWS\n N  {program.objective.name}"
    yield from (f" L  c{row}" for row in range(len(program.limits)))
    yield "COLUMNS\n    MARKER 'MARKER' 'INTORG'"
    for column, (first, end) in enumerate(pairwise(matrix.indptr.tolist())):
        name = program.names[column]
        yield f"    {name} {program.objective.name} {program.gains[column]}"
        cells = zip(
            matrix.indices[first:end].tolist(), matrix.data[first:end].tolist(), strict=True
        )
        yield from (f"    {name} c{row} {weight}" for row, weight in cells)
    yield "    MARKER 'MARKER' 'INTEND'\nRHS"
    yield from (f"    limit c{row} {program.limits[row]}" for row in np.flatnonzero(program.limits))
    yield "BOUNDS"
    yield from (f" BV bound {name}" for name in program.binaries)
    yield from (f" UP bound {name} {highest}" for name, highest in program.ranges)
    yield "ENDATA"
