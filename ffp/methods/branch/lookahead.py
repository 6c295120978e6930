"""Trying the bounds from paths at a node, for as many rounds ahead as seems to pay."""

from ffp.bounds.paths.certificate_steps import write_shortfall
from ffp.bounds.paths.sharing import most_unreached
from ffp.bounds.paths.sheltering import refute
from ffp.bounds.position import AHEAD
from ffp.certificates.log import is_on
from ffp.methods.branch.lookahead_budget import allowance, settle
from ffp.methods.branch.steps import FULL_LOG, Tree, class_here, work_of
from ffp.support.compiled import inlined

NOTHING, SHORT, PAUSED = range(3)
_PASSES = 3
_LONG = 50_000_000  # work after which a node is left, so that the clock can be looked at


@inlined
def look_ahead(tree: Tree, wanted: int, least_width: int) -> int:
    """SHORT if a later round falls short. The widths that have paid best are tried first.

    Each is tried once at a node, however often that is paused, so that no node holds the search.
    """
    kind, pause_at = class_here(tree), work_of(tree) + _LONG
    for _ in range(AHEAD):
        width = _best_width(tree, wanted, kind, tree.counts.tried | (1 << least_width) - 1)
        tree.counts.tried |= 1 << width
        began = work_of(tree)
        allowed = allowance(tree.budget, kind, width, began)
        if width == 0 or allowed == 0:
            break
        is_short, shared = _falls_short(tree, wanted, width, began + allowed)
        settle(tree.budget, kind, width, shared - began, work_of(tree) - began, is_short)
        if is_short or work_of(tree) > pause_at or tree.position.log.state.used > FULL_LOG:
            return SHORT if is_short else PAUSED
    return NOTHING


@inlined
def _falls_short(tree: Tree, wanted: int, width: int, until_work: int) -> tuple[bool, int]:
    """And the work done once the paths were shared."""
    position, routes, loads = tree.position, tree.ahead.routes, tree.ahead.loads
    enough = wanted - position.available[position.counts.now + width]
    written = position.log.state.used
    is_short = most_unreached(position, routes, loads, width, enough, _PASSES) < enough
    shared = work_of(tree)
    if not is_short:
        is_short = refute(position, tree.ahead, enough, until_work)
    elif is_on(position.log):
        write_shortfall(position, routes, loads, enough)
    if position.log.state.used == written + 2:  # only the step that begins a look ahead
        position.log.state.used = written
    return is_short, shared


@inlined
def _best_width(tree: Tree, wanted: int, kind: int, tried: int) -> int:
    """Of the untried widths whose round asks for something, the one that has spent least, or 0."""
    spent, best = tree.budget.spent[kind], 0
    for width in range(1, AHEAD + 1):
        if wanted <= tree.position.available[tree.position.counts.now + width]:
            break
        if not tried >> width & 1 and (best == 0 or spent[width] < spent[best]):
            best = width
    return best
