"""A genetic algorithm over orders of the vertices, with ffp's local search on its best child."""

import numpy as np

import ffp


class Settings(ffp.Parameters):
    population: int = 40
    mutation: float = 0.05  # the share of a child's keys that are drawn anew
    evaluations: int = 2000  # of the local search, in each generation; 0 for none


def genetic(instance: ffp.Instance, settings: Settings, context: ffp.Context) -> None:
    """Each member has a key for each vertex, and defends the least keys first."""
    random, evaluator = np.random.default_rng(context.seed), ffp.Evaluator(instance)
    shape = (settings.population, instance.n)

    def drawn() -> np.ndarray:
        return instance.distances + random.random(shape)  # nearest to the fire first

    keys = drawn()
    while not context.finished():
        began, before = context.elapsed(), max(0, context.saved)
        keys = keys[np.argsort(-evaluator.scores(keys.argsort()), kind="stable")]
        parents = keys[random.integers(1 + len(keys) // 4, size=(2, len(keys)))]
        children = np.where(random.random(shape) < 0.5, *parents)
        children = np.where(random.random(shape) < settings.mutation, drawn(), children)

        best = evaluator.scores(children.argsort()).argmax()
        found = context.improve(evaluator.strategy(children[best].argsort()), settings.evaluations)
        defended = [vertex for each in found.strategy for vertex in each]
        children[best, defended] = np.linspace(0, 0.99, len(defended))  # it inherits the gain
        children[best - 1] = keys[0]  # the best parent lives on
        keys = children
        if context.saved > before:
            duration, gain = context.elapsed() - began, context.saved - before
            context.record("better generation", duration=duration, gain=gain)
