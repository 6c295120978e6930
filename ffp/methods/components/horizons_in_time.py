"""Bounds and proofs for a game with time, by M-FFM at ever later horizons."""

from dataclasses import replace

import numpy as np

from ffp.framework.context import Context
from ffp.methods.components.solver_calls import merit_allowed_by, with_licence
from ffp.mip.model import SolverAnswer, SolverSettings
from ffp.mip.solve import solve_model
from ffp.mip.solvers import MOST_GUROBI_TICKS
from ffp.mip.timed import TimedFormulation

_FIRST_SIZE, _GROWTH = 40, 1.4  # the vertices in the first model, and from each to the next
_FIRST_SECONDS = 0.05
_ROWS_PER_SECOND, _MOST_ROWS = 20_000, 100_000
_NEAR = (
    3  # a proof is in sight while the whole game has at most so many times a solved model's size
)


class HorizonProver:
    """Each model asks only for a better strategy than the best. One that fails gets longer next."""

    def __init__(self, context: Context) -> None:
        self._context, self._size, self._patience = context, _FIRST_SIZE, _FIRST_SECONDS
        instance = context.instance
        self._arrivals = np.sort(instance.unchecked[instance.unchecked < instance.clock.horizon])
        self._plan()

    @property
    def near(self) -> bool:
        return len(self._arrivals) <= _NEAR * self._size

    def _plan(self) -> None:
        """Sets the next model's horizon, the `seconds` that it needs, and whether it is `spent`."""
        instance = self._context.instance
        self._is_whole = self._size >= len(self._arrivals)
        self._horizon = instance.clock.horizon
        if not self._is_whole:
            self._horizon = int(self._arrivals[self._size]) + 1
        model = TimedFormulation(self._horizon)
        rows = model.estimated_rows(instance)
        self.seconds = max(self._patience, rows / _ROWS_PER_SECOND)
        self.spent = rows > _MOST_ROWS or not model.fits_in_64_bits(instance)

    def run(self) -> None:
        context, instance, merit = self._context, self._context.instance, self._context.merit
        context.phase("short-horizon model")
        most_cost = int(instance.weights.sum()) - merit - 1
        model = TimedFormulation(self._horizon, most_cost)

        def solve(settings: SolverSettings) -> SolverAnswer:
            if model.horizon > MOST_GUROBI_TICKS:
                settings = replace(settings, solver="cpsat")
            return solve_model(instance, model, settings, context.offer, context.stop)

        outcome = with_licence(context, solve)
        # The model leaves out what burns as much as the best, so its bound reaches no further.
        context.prove_merit(max(merit, merit_allowed_by(outcome, instance)))
        if outcome.solved and self._is_whole:
            self.spent = True
            return
        if outcome.solved:
            self._size = int(_GROWTH * self._size)
        else:
            self._patience = 2 * self.seconds
        self._plan()
        if not (outcome.solved or self.near):  # and a proof of this model would tell nothing new?
            lost = instance.weights[instance.unchecked < self._horizon].sum()
            self.spent |= bool(instance.weights.sum() - lost >= (context.merit_bound or 0))
