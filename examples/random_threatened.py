"""A method of one's own: defend threatened vertices at random, and keep the best of many tries."""

import random

import ffp


class Settings(ffp.Parameters):
    tries: int = 100


def random_threatened(instance: ffp.Instance, settings: Settings, context: ffp.Context) -> None:
    chance = random.Random(context.seed)
    context.phase("trying")
    for _ in range(settings.tries):
        touched, burning, strategy = set(instance.fires), list(instance.fires), []
        while burning:
            near = {other for vertex in burning for other in instance.graph.neighbours(vertex)}
            threatened = sorted(near - touched)
            chance.shuffle(threatened)
            touched |= near
            strategy.append(threatened[: instance.firefighters])
            burning = threatened[instance.firefighters :]
        context.offer(strategy)  # the referee counts it, and the best one is kept
        if context.finished():
            return
