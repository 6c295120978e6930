"""Certificates straight from the search and the relaxation, and the checker's answer to them."""

import io

import numpy as np

from ffp.bounds.paths_in_rounds import PathsInRounds
from ffp.bounds.position import SearchPosition
from ffp.bounds.relaxation import Relaxation
from ffp.bounds.relaxation_steps import steps_of
from ffp.certificates.checking import cached_checker
from ffp.certificates.writing import certificate_of
from ffp.methods.branch.search import FOUND, REFUTED, search
from ffp.methods.branch.steps import Tree


def never_looks_ahead(tree):
    tree.budget.spent[:] = np.inf


def always_looks_ahead(tree):
    tree.budget.subtree[:] = tree.budget.income[:] = 1e15


def text_of(instance, bound, steps):
    return b"".join(certificate_of(instance, bound, steps)).decode()


def by_search(instance, *prepare):
    """The optimum and its certificate. The target is raised from 0 on the way."""
    tree, steps = Tree.of(instance, logging=True), []
    for each in prepare:
        each(tree)
    while (answer := search(tree, 2**60)) != REFUTED:
        tree.counts.target += answer == FOUND
        steps.append(tree.position.log.take_text())
    bound = int(tree.counts.target) - 1
    return bound, text_of(instance, bound, [*steps, tree.position.log.take_text()])


def by_relaxation(instance, answers):
    """None where it is no better than the first round's bound."""
    relaxation = Relaxation(PathsInRounds(SearchPosition.of(instance), instance.n, logging=True))
    first, bound = relaxation.bound, relaxation.improve(answers)
    return (bound, text_of(instance, bound, steps_of(relaxation.paths))) if bound < first else None


def refusal(text):
    """None if the checker accepts it."""
    try:
        cached_checker().check(
            io.BufferedReader(io.BytesIO(text.encode() if isinstance(text, str) else text))
        )
    except ValueError as error:
        return str(error)
    return None
