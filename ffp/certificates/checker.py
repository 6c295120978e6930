"""Checks a certificate for the Firefighter Problem: `python checker.py FILE`.

Read it beside docs/certificate-format.md of the ffp project, which defines each word that is used
here and argues for each step. The parts of this file are those of the page, in the same order.

Every `assert` is a requirement of the page. All numbers are whole, and every index is checked: a
vertex that does not exist, or a proof that outgrows its table, is refused.
"""

import gzip
import io
import sys
import zlib
from array import array
from typing import Any, NamedTuple

import numba
import numpy as np

if not __debug__ or numba.config.BOUNDSCHECK == 0:
    raise RuntimeError("python -O and NUMBA_BOUNDSCHECK=0 would leave checks out")

ONE = 2**24
AHEAD = 8  # the most rounds that a step `a` may look ahead
NEVER = 2**30  # stands for infinity, and for having no time

# With these limits no sum reaches 2**63. Each step that adds things up says why.
MOST_VERTICES = 2**23
MOST_ARCS = 2**28
MOST_DIGITS = 18  # so a number in the file is below 2**60
MOST_PATH_WEIGHT = 2**32
MOST_ROUND_WEIGHTS = 2**35
LARGE = 2**59  # limits each product with a price, the cost, and the sum of all amounts

LONGEST_LINE = 2**24
MOST_NUMBERS = 2**12  # in one step
MOST_FRAMES = 100

# `_nrt=False` turns reference counting off, which is safe as these functions allocate nothing.
compiled: Any = numba.njit(boundscheck=True, _nrt=False, no_cpython_wrapper=True, forceinline=True)
entry_point: Any = numba.njit(boundscheck=True, _nrt=False, nogil=True)


# The file


class Claim(NamedTuple):
    """No strategy in this game saves more than `bound` vertices."""

    n: int
    bound: int
    fires: list[int]
    first: list[int]
    then: list[int]
    out_start: Any  # vertex v passes the fire to heads[out_start[v]:out_start[v + 1]]
    heads: Any


def read_claim(file: Any, at: Any) -> Claim:
    version = read_numbers(file, at, "firefighter-certificate", LARGE)
    assert version == [1], "not of version 1"
    [n] = read_numbers(file, at, "vertices", MOST_VERTICES + 1, count=1)
    [bound] = read_numbers(file, at, "bound", n + 1, count=1)
    fires = read_vertices(file, at, "fires", n)
    first = read_numbers(file, at, "first", n + 1)
    then = read_numbers(file, at, "then", n + 1)
    out_start = array("i", [0])
    heads = array("i")
    for _ in range(n):
        heads.extend(read_vertices(file, at, "to", n))
        assert len(heads) <= MOST_ARCS, "there are too many arcs"
        out_start.append(len(heads))
    return Claim(n, bound, fires, first, then or [0], np.array(out_start), np.array(heads))


def read_vertices(file: Any, at: Any, word: str, n: int) -> list[int]:
    vertices = read_numbers(file, at, word, n)
    assert vertices == sorted(set(vertices)), "the numbers must rise"
    return vertices


def read_numbers(file: Any, at: Any, word: str, limit: int, count: int | None = None) -> list[int]:
    """The next line with words must have this one, and then numbers below `limit`."""
    for _ in range(1000):
        line = file.readline(LONGEST_LINE)
        at.line += 1
        assert line.endswith(b"\n"), "the file ends here, or the line is too long or lacks its LF"
        without_mark = line.removeprefix(b"\xef\xbb\xbf")
        words = without_mark.partition(b"#")[0].split()
        if words:
            break
    assert words[:1] == [word.encode()], f"expected '{word}'"
    assert count in (None, len(words) - 1), f"expected '{word}' and one number"
    numbers = []
    for each in words[1:]:
        is_number = each.isdigit() and len(each) <= MOST_DIGITS
        assert is_number and int(each) < limit, f"expected whole numbers below {limit}"
        numbers.append(int(each))
    return numbers


# The state


class State(NamedTuple):
    out_start: Any
    heads: Any
    in_start: Any  # vertex v gets the fire from tails[in_start[v]:in_start[v + 1]]
    tails: Any
    available: Any  # a(t)
    known: Any  # KNOWN, for each vertex
    history: Any  # a CHANGE before each change to `known`
    levels: Any  # LEVEL: the first has no assumption, and each `k` in force adds one
    listed: Any  # the vertices that the levels point to
    frames: Any  # FRAME
    slack: Any  # for each frame, of the rounds now, now + 1, and so on
    paths: Any  # PATH, for each that was given since the last `a`
    path_vertices: Any
    frame_paths: Any  # the numbers of each frame's paths. Those of one owner stand together
    tally: Any  # TALLY, for each vertex
    at: Any  # one AT


# The columns of those tables.
KNOWN = ("time", "by", "is_wall", "need")  # `need` means nothing once there is a time
CHANGE = ("vertex", *KNOWN)
LEVEL = (
    "now",
    "walls",  # how many are known
    "unreached",  # how many vertices have no time
    "least_saved",  # the least of u(t) + a(t), for t up to now
    "this_round",  # listed[this_round:next_round] are the vertices with the time now
    "next_round",  # listed[next_round:end] are their neighbours without a time
    "end",
    "kept",  # the vertex of the `k` that led on from this level,
    "changes",  # and the length of `history` before it
)
FRAME = (
    "start",  # frame_paths[start:end] are its paths
    "end",
    "owners",  # how many
    "free",
    "assumed",  # the vertex of the `u` that led on from this frame
)
PATH = ("owner", "weight", "start", "length")  # `start` is its first round, less now
TALLY = (
    "load",  # these three are 0 between steps
    "due",  # less now
    "total",  # of the weights of its paths
    "mark",  # equals at.mark if the step under way has marked the vertex
    "has_paths",  # equals at.looks if it has had a `p` since the last `a`
    "held",
    "received",
    "passed",
)
AT = (
    "line",
    "z",
    "level",  # the top one; -1 once the proof has ended
    "changes",  # in `history`
    "frame",  # the top one; -1 if there is none
    "last",  # L
    "looks",  # the steps `a` so far
    "mark",
    "paths",
    "weighed",  # the round of the last `r`, or 0
    "weights",  # of all steps `r`
    "amounts",  # of all steps `f`
    "goal",
    "cost",
)


def table(rows: int, columns: tuple[str, ...], kind: str = "int64") -> Any:
    """Of zeros. A row is a reference, so assigning to `row.column` changes the table."""
    row = np.dtype([(name, kind) for name in columns], align=True)
    return np.zeros(rows, np.dtype((np.record, row)))


def state_for(claim: Claim, at: Any) -> State:
    """As of a round -1, in which the fires are about to be reached. `take_steps` goes on to 1."""
    n = claim.n
    m = len(claim.heads)
    arriving = np.concatenate([[0, *claim.first], np.resize(claim.then, n + 2 * AHEAD)])
    tails = np.repeat(np.arange(n, dtype="int32"), np.diff(claim.out_start))
    in_degrees = np.bincount(claim.heads, minlength=n)
    s = State(
        out_start=claim.out_start,
        heads=claim.heads,
        in_start=np.concatenate([[0], in_degrees.cumsum()]),
        tails=tails[np.argsort(claim.heads)],
        available=np.minimum(arriving.cumsum(), n),
        known=table(n, KNOWN, "int32"),
        history=table(2 * m + 12 * n, CHANGE, "int32"),
        levels=table(n + 1, LEVEL),
        listed=np.zeros(2 * n + m + 1, "int32"),
        frames=table(MOST_FRAMES, FRAME),
        slack=np.zeros((MOST_FRAMES, AHEAD), "int64"),
        paths=table(m + 100, PATH),
        path_vertices=np.zeros((m + 100, AHEAD), "int32"),
        frame_paths=np.zeros(6 * m + 2**17, "int32"),
        tally=table(n, TALLY),
        at=at,
    )
    s.known["time"] = NEVER
    s.known["by"] = NEVER
    s.known["need"][claim.fires] = 1
    s.listed[: len(claim.fires)] = claim.fires
    level = s.levels[0]
    level.now = -1
    level.unreached = n
    level.least_saved = n
    level.end = len(claim.fires)
    at.z = claim.bound + 1
    at.frame = -1
    return s


@compiled
def to_change(s: State, vertex: int) -> Any:
    """What is known of the vertex, after noting it for `close`."""
    known = s.known[vertex]
    change = s.history[s.at.changes]
    change.vertex = vertex
    change.time = known.time
    change.by = known.by
    change.is_wall = known.is_wall
    change.need = known.need
    s.at.changes += 1
    return known


@compiled
def learn(s: State, vertex: int, time: int) -> None:
    if time < s.known[vertex].by:
        to_change(s, vertex).by = time


@compiled
def credit(s: State, level: Any, time: int) -> int:
    return s.available[time] - level.walls


@compiled
def is_open(s: State, level: Any, vertex: int) -> bool:
    known = s.known[vertex]
    return (known.time == level.now) & (known.is_wall == 0)


@compiled
def is_keepable(s: State, level: Any, vertex: int) -> bool:
    """For a vertex without a time."""
    known = s.known[vertex]
    is_affordable = (known.need > 0) & (known.need <= credit(s, level, level.now))
    return is_affordable & (known.by > level.now + 1)


@compiled
def has_arc(s: State, tail: int, head: int) -> bool:
    return head in s.heads[s.out_start[tail] : s.out_start[tail + 1]]


@compiled
def priced(count: int, price: int) -> int:
    assert count == 0 or price <= LARGE // count, "a price is too large"
    return count * price


@compiled
def close(s: State) -> None:
    s.at.level -= 1
    if s.at.level < 0:
        return
    level = s.levels[s.at.level]
    while s.at.changes > level.changes:
        s.at.changes -= 1
        change = s.history[s.at.changes]
        known = s.known[change.vertex]
        known.time = change.time
        known.by = change.by
        known.is_wall = change.is_wall
        known.need = change.need
    learn(s, level.kept, level.now + 1)


# Steps within a round


@compiled
def keep(s: State, level: Any, vertex: int) -> None:
    """`k v`"""
    need = s.known[vertex].need
    assert s.known[vertex].time == NEVER and need > 0, "the vertex needs no wall"
    assert need <= credit(s, level, level.now), "too many walls"
    level.kept = vertex
    level.changes = s.at.changes
    s.at.level += 1
    s.levels[s.at.level] = level  # a copy
    s.levels[s.at.level].walls += need
    for wall in s.tails[s.in_start[vertex] : s.in_start[vertex + 1]]:
        if is_open(s, level, wall):
            to_change(s, wall).is_wall = 1
            for other in s.heads[s.out_start[wall] : s.out_start[wall + 1]]:
                if s.known[other].time == NEVER:
                    to_change(s, other).need -= 1


@compiled
def end_round(s: State, level: Any) -> None:
    """`n`"""
    for vertex in s.listed[level.next_round : level.end]:
        assert not is_keepable(s, level, vertex), "a vertex is still keepable"
    advance(s, level)


@compiled
def advance(s: State, level: Any) -> None:
    """Each vertex with a need gets its time, and the needs of the new round are counted."""
    neighbours = s.listed[level.next_round : level.end]
    level.now += 1
    level.this_round = level.end
    for vertex in neighbours:
        if s.known[vertex].need > 0:
            to_change(s, vertex).time = level.now
            learn(s, vertex, level.now)
            level.unreached -= 1
            s.listed[level.end] = vertex
            level.end += 1
    level.least_saved = min(level.least_saved, level.unreached + s.available[level.now])
    level.next_round = level.end
    for vertex in s.listed[level.this_round : level.next_round]:
        for other in s.heads[s.out_start[vertex] : s.out_start[vertex + 1]]:
            if s.known[other].time == NEVER:
                if s.known[other].need == 0:
                    s.listed[level.end] = other
                    level.end += 1
                to_change(s, other).need += 1


@compiled
def require_reached_next(s: State, level: Any, vertex: int, need: int) -> None:
    known = s.known[vertex]
    assert known.time == NEVER, "the fire has reached the vertex already"
    assert known.by <= level.now + 1, "the fire need not reach the vertex next"
    assert known.need == need, "the vertex has another number of open neighbours"


@compiled
def burn(s: State, level: Any, vertex: int) -> None:
    """`b v`"""
    require_reached_next(s, level, vertex, 1)
    for source in s.tails[s.in_start[vertex] : s.in_start[vertex + 1]]:
        if is_open(s, level, source):
            for other in s.heads[s.out_start[source] : s.out_start[source + 1]]:
                learn(s, other, level.now + 1)


@compiled
def miss(s: State, level: Any, vertex: int) -> None:
    """`m v`"""
    require_reached_next(s, level, vertex, 0)
    close(s)


@compiled
def count_next_round(s: State, level: Any, price: int) -> None:
    """`c price`. Each arc adds at most ONE to a load, so the sum is at most LARGE + 2**52."""
    needy = 0
    keepable = 0
    for vertex in s.listed[level.next_round : level.end]:
        need = np.int64(s.known[vertex].need)
        if need > 0:
            needy += 1
        if is_keepable(s, level, vertex):
            keepable += 1
            share = (ONE + need - 1) // need
            for source in s.tails[s.in_start[vertex] : s.in_start[vertex + 1]]:
                s.tally[source].load += share * is_open(s, level, source)  # or nothing
    total = priced(credit(s, level, level.now), price)
    for vertex in s.listed[level.this_round : level.next_round]:
        total += max(0, s.tally[vertex].load - price)
        s.tally[vertex].load = 0
    lacking = s.at.z - s.available[level.now + 1] - (level.unreached - needy)
    falls_short = level.least_saved < s.at.z or keepable < lacking or total < lacking * ONE
    assert falls_short, "the count does not fall short"
    close(s)


# Steps that look ahead. Their rounds are counted from now, as `ahead`.


@compiled
def look_ahead(s: State, level: Any, last: int) -> None:
    """`a L`"""
    assert level.now < last <= level.now + AHEAD, "the round is not one of the next eight"
    s.at.last = last
    s.at.looks += 1
    s.at.paths = 0
    s.at.frame = 0
    free = 0
    for vertex in range(len(s.known)):
        free += s.known[vertex].by > last
    frame = s.frames[0]
    frame.end = 0
    frame.owners = 0
    frame.free = free
    for ahead in range(AHEAD):
        s.slack[0, ahead] = credit(s, level, level.now + ahead)


@compiled
def give_paths(s: State, level: Any, numbers: Any) -> None:
    """`p v weight round length w ...`"""
    owner = numbers[0]
    assert s.tally[owner].has_paths != s.at.looks, "the vertex has its paths already"
    s.tally[owner].has_paths = s.at.looks
    frame = s.frames[0]
    if s.known[owner].by > s.at.last:
        frame.free -= 1
    s.at.mark += 1
    first = frame.end
    place = 1
    while place < len(numbers):
        place = read_path(s, level, numbers, place)
        s.frame_paths[frame.end] = s.at.paths - 1
        frame.end += 1
    if not admit(s, level, frame, first):
        learn(s, owner, s.at.last)


@compiled
def read_path(s: State, level: Any, numbers: Any, place: int) -> int:
    """Add the path that begins at this place to `paths`. Returns the place after it."""
    weight = numbers[place]
    start = numbers[place + 1]
    length = numbers[place + 2]
    first = place + 3
    assert 0 < weight <= MOST_PATH_WEIGHT, "a path's weight is out of range"
    assert length > 0, "a path's length is out of range"
    assert level.now <= start <= s.at.last - length, "a path starts too early or ends too late"
    assert s.known[numbers[first]].by <= start, "the fire need not reach a path's start"
    for step in range(length):
        vertex = numbers[first + step]
        onward = numbers[first + step + 1] if step + 1 < length else numbers[0]
        assert has_arc(s, vertex, onward), "no such arc"
        assert not s.known[vertex].is_wall, "a path passes a wall"
        assert s.tally[vertex].mark != s.at.mark, "the paths pass a vertex twice"
        s.tally[vertex].mark = s.at.mark
        s.path_vertices[s.at.paths, step] = vertex
    path = s.paths[s.at.paths]
    path.owner = numbers[0]
    path.weight = weight
    path.start = start - level.now
    path.length = length
    s.at.paths += 1
    return first + length


@compiled
def admit(s: State, level: Any, frame: Any, first: int) -> bool:
    """The top frame's paths from `first` on are one vertex's. Returns whether they fit."""
    if first == frame.end:
        frame.free += 1
        return True
    for ahead in range(s.at.last - level.now):
        ended = 0
        for number in s.frame_paths[first : frame.end]:
            ended += ends_by(s.paths[number], ahead)
        if ended > s.slack[s.at.frame, ahead]:
            frame.end = first
            return False
    frame.owners += 1
    return True


@compiled
def ends_by(path: Any, ahead: int) -> bool:
    return path.start + path.length - 1 <= ahead


@compiled
def assume_unreached(s: State, level: Any, vertex: int) -> None:
    """`u v`"""
    old = s.frames[s.at.frame]
    s.at.frame += 1
    new = s.frames[s.at.frame]
    for ahead in range(AHEAD):
        s.slack[s.at.frame, ahead] = s.slack[s.at.frame - 1, ahead]
    pay_for_paths(s, old, vertex)
    old.assumed = vertex
    new.start = old.end
    new.end = old.end
    new.owners = 0
    new.free = old.free + 1
    first = new.end
    for place in range(old.start, old.end):
        number = s.frame_paths[place]
        if not is_marked(s, number):
            s.frame_paths[new.end] = number
            new.end += 1
        owner = s.paths[number].owner
        if place + 1 == old.end or s.paths[s.frame_paths[place + 1]].owner != owner:
            admit(s, level, new, first)
            first = new.end


@compiled
def pay_for_paths(s: State, old: Any, owner: int) -> None:
    """Its paths leave the old frame, lower the new one's slack, and have their vertices marked."""
    s.at.mark += 1
    before = s.frame_paths[old.start : old.end]
    old.end = old.start
    for number in before:
        path = s.paths[number]
        if path.owner != owner:
            s.frame_paths[old.end] = number
            old.end += 1
            continue
        for step in range(path.length):
            s.tally[s.path_vertices[number, step]].mark = s.at.mark
        for ahead in range(AHEAD):
            s.slack[s.at.frame, ahead] -= ends_by(path, ahead)
    assert old.end - old.start < len(before), "the vertex has no paths here"
    old.owners -= 1


@compiled
def is_marked(s: State, number: int) -> bool:
    """Whether the path has a marked vertex."""
    found = False
    for step in range(s.paths[number].length):
        found |= s.tally[s.path_vertices[number, step]].mark == s.at.mark
    return found


@compiled
def add_up(s: State, prices: Any) -> None:
    """`s price ...`"""
    frame = s.frames[s.at.frame]
    lacking = s.at.z - s.available[s.at.last] - frame.free
    total = 0  # eight terms of at most LARGE, and loads of at most 8 * 2**29 * ONE in all
    for ahead in range(len(prices)):
        total += priced(s.slack[s.at.frame, ahead], prices[ahead])
    if frame.owners >= lacking:
        load_paths(s, frame)
        total += loads_beyond(s, frame, prices)
        assert total < lacking * ONE, "the sum does not fall short"
    s.at.frame -= 1
    if s.at.frame == 0:
        learn(s, s.frames[0].assumed, s.at.last)
    elif s.at.frame < 0:
        close(s)


@compiled
def load_paths(s: State, frame: Any) -> None:
    """A weight times ONE is at most 2**56."""
    numbers = s.frame_paths[frame.start : frame.end]
    for number in numbers:
        s.tally[s.paths[number].owner].total += s.paths[number].weight
    for number in numbers:
        path = s.paths[number]
        total = s.tally[path.owner].total
        share = (ONE * path.weight + total - 1) // total
        for step in range(path.length):
            passed = s.tally[s.path_vertices[number, step]]
            passed.load += share
            passed.due = max(passed.due, path.start + step)


@compiled
def loads_beyond(s: State, frame: Any, prices: Any) -> int:
    """The sum of max(0, load(w) - P(due(w))). It clears the tally, so each w counts once."""
    for ahead in range(len(prices) - 2, -1, -1):
        prices[ahead] += prices[ahead + 1]  # now it is P, which is below 8 * 10**18 < 2**63
    total = 0
    for number in s.frame_paths[frame.start : frame.end]:
        s.tally[s.paths[number].owner].total = 0
        for step in range(s.paths[number].length):
            passed = s.tally[s.path_vertices[number, step]]
            price = prices[passed.due] if passed.due < len(prices) else 0
            total += max(0, passed.load - price)
            passed.load = 0
            passed.due = 0
    return total


# Steps that weigh all rounds at once


@compiled
def weigh_round(s: State, time: int, weight: int, price: int) -> None:
    """`r t weight price`

    The goal, and all that is held or received, are each at most 2**35 * (n + 1) < LARGE. The cost
    was below LARGE, and each of its three additions is at most LARGE.
    """
    assert time > 0 and s.at.weighed in (0, time + 1), "the rounds do not count down to 1"
    assert s.at.weights + weight <= MOST_ROUND_WEIGHTS, "the weights are too large"
    s.at.weighed = time
    s.at.weights += weight
    s.at.goal += weight * (s.at.z - s.available[time])
    s.at.cost += priced(s.available[time] - s.available[time - 1], price)
    for vertex in range(len(s.tally)):
        tally = s.tally[vertex]
        tally.held += weight + tally.received
        tally.received = 0
        s.at.cost += max(0, tally.passed - price)
        if time == 1 and s.known[vertex].time > 1:
            s.at.cost += tally.held
    if time == 1:
        assert s.at.cost < s.at.goal, "the sum does not fall short"
        s.at.level = -1
    else:
        assert s.at.cost < LARGE, "the sum does not fall short"


@compiled
def hand_back(s: State, tail: int, head: int, amount: int) -> None:
    """`f w v amount`"""
    assert has_arc(s, tail, head), "no such arc"
    assert amount <= s.tally[head].held, "the amount is too large"
    assert s.at.amounts + amount <= LARGE, "the amount is too large"
    s.at.amounts += amount
    s.tally[head].held -= amount
    s.tally[tail].received += amount
    s.tally[tail].passed += amount


# Reading the steps


@compiled
def take_step(s: State, letter: int, numbers: Any) -> None:
    assert s.at.level >= 0, "the proof has ended already"
    level = s.levels[s.at.level]
    count = len(numbers)
    if letter not in (ord("p"), ord("u"), ord("s")):
        s.at.frame = -1
    if letter == ord("k") and count == 1:
        keep(s, level, numbers[0])
    elif letter == ord("n") and count == 0:
        end_round(s, level)
    elif letter == ord("b") and count == 1:
        burn(s, level, numbers[0])
    elif letter == ord("m") and count == 1:
        miss(s, level, numbers[0])
    elif letter == ord("c") and count == 1:
        count_next_round(s, level, numbers[0])
    elif letter == ord("a") and count == 1:
        look_ahead(s, level, numbers[0])
    elif letter == ord("p") and count >= 1 and s.at.frame == 0:
        give_paths(s, level, numbers)
    elif letter == ord("u") and count == 1 and s.at.frame >= 0:
        assume_unreached(s, level, numbers[0])
    elif letter == ord("s") and count <= AHEAD and s.at.frame >= 0:
        add_up(s, numbers)
    elif letter == ord("r") and count == 3:
        weigh_round(s, numbers[0], numbers[1], numbers[2])
    elif letter == ord("f") and count == 3:
        hand_back(s, numbers[0], numbers[1], numbers[2])
    else:
        raise AssertionError("no such step can stand here")


@entry_point
def take_steps(tables: Any, lines: Any, numbers: Any) -> None:
    """`lines` are whole lines, as bytes. `numbers` has room for those of one step."""
    s = State(*tables)
    while s.levels[0].now < 1:
        advance(s, s.levels[0])
    letter = 0
    count = 0
    number = 0
    digits = 0
    is_comment = False
    for each in lines:
        byte: Any = np.int64(each)
        is_digit = ord("0") <= byte <= ord("9")
        if is_digit and letter and not is_comment and digits < MOST_DIGITS:
            number = 10 * number + byte - ord("0")
            digits += 1
            continue
        if digits:
            numbers[count] = number
            count += 1
            number = 0
            digits = 0
        if byte == ord("\n"):
            if letter:
                take_step(s, letter, numbers[:count])
            s.at.line += 1
            letter = 0
            count = 0
            is_comment = False
        elif byte == ord("#"):
            is_comment = True
        elif not is_comment and byte not in (ord(" "), ord("\t"), ord("\r")):
            assert not letter and ord("a") <= byte <= ord("z"), "expected a letter and numbers"
            letter = byte


def check(file: Any, take: Any = take_steps) -> Claim:
    """Of a buffered binary file. Raises ValueError, with the line, unless its claim is proved."""
    at = table(1, AT)[0]
    numbers = np.zeros(MOST_NUMBERS, "int64")
    try:
        if file.peek(2)[:2] == b"\x1f\x8b":
            file = gzip.GzipFile(fileobj=file)
        claim = read_claim(file, at)
        at.line += 1
        state = state_for(claim, at)
        while text := file.read(2**20):
            rest_of_line = file.readline(LONGEST_LINE)
            assert len(rest_of_line) < LONGEST_LINE, "a line from here on is too long"
            lines = (text + rest_of_line).removesuffix(b"\n") + b"\n"
            take(tuple(state), np.frombuffer(lines, "uint8"), numbers)
        assert at.level < 0, "the file ends before the proof does"
    except (AssertionError, OSError, EOFError, zlib.error) as error:
        raise ValueError(f"line {at.line}: {error}") from None
    except (IndexError, MemoryError):
        raise ValueError(f"line {at.line}: a number is missing or out of range") from None
    return claim


# The command

ONE_FIRE = b"firefighter-certificate 1\nvertices 1\nbound 0\nfires 0\nfirst\nthen\nto\nc 0\n"


def cached_take_steps() -> Any:
    """`take_steps` from numba's cache, which spares compiling it, unless that cannot be used."""
    try:
        cached = entry_point(take_steps.py_func)
        cached.enable_caching()
        check(io.BufferedReader(io.BytesIO(ONE_FIRE)), cached)
    except Exception:  # a cache that is damaged or cannot be written may raise anything
        return take_steps
    return cached


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        with open(sys.argv[1], "rb") as file:
            claim = check(file, cached_take_steps())
    except (ValueError, OSError) as refusal:
        sys.exit(f"REFUSED {sys.argv[1]!a}: {refusal}")
    print(f"OK: {claim.n} vertices, {len(claim.heads)} arcs, bound {claim.bound}")
    print(f"fires {claim.fires}; firefighters first {claim.first}, then {claim.then} for ever")
    print("See that these, and the file's lines `to`, are the game that you mean.")


if __name__ == "__main__":
    main()
