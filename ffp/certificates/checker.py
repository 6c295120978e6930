"""Checks a certificate for the Firefighter Problem: `python checker.py FILE`.

docs/certificates.md in the ffp project defines the terms, and argues for each step by its letter.
All numbers are whole. Every `assert` is a check, and numba checks every index.
"""

import gzip
import sys
import zlib
from array import array
from typing import Any, NamedTuple

import numba
import numpy as np

if not __debug__ or numba.config.BOUNDSCHECK == 0:
    raise RuntimeError("python -O and NUMBA_BOUNDSCHECK=0 would leave checks out")
ONE, AHEAD, NEVER, LARGE = 2**24, 8, 2**30, 2**59
MOST_VERTICES, MOST_ARCS, LONGEST_LINE, MOST_NUMBERS = 2**23, 2**28, 2**24, 2**12
TIME, BY, WALL, NEED = range(4)  # the rows of `State.facts`
# `_nrt=False` turns reference counting off, which is safe as these functions allocate nothing.
compiled: Any = numba.njit(boundscheck=True, _nrt=False, no_cpython_wrapper=True)
entry_point: Any = numba.njit(boundscheck=True, _nrt=False, nogil=True, cache=True)


class State(NamedTuple):
    out_start: Any  # vertex v passes the fire to heads[out_start[v]:out_start[v + 1]]
    heads: Any
    in_start: Any  # and gets it from tails[in_start[v]:in_start[v + 1]]
    tails: Any
    available: Any  # a(t)
    facts: Any
    trail: Any  # (row, vertex, former value) of each change to `facts`
    nodes: Any  # the root, and one for each open `k`
    lists: Any  # each node's threatened vertices, and after them its exposed ones
    frames: Any  # the last `a`, and one for each open `u`
    slack: Any  # for each frame and round from now on. The last row is scratch
    live: Any  # each frame's paths, grouped by their owners
    paths: Any
    cells: Any  # each path's vertices
    vertices: Any  # their part in sums. `load`, `due` and `weight` are 0 between steps
    at: Any  # single numbers


@compiled
def assign(s: State, row: int, vertex: int, value: int) -> None:
    entry = s.trail[s.at.changes]
    entry[0], entry[1], entry[2] = row, vertex, s.facts[row, vertex]
    s.facts[row, vertex], s.at.changes = value, s.at.changes + 1


@compiled
def learn(s: State, vertex: int, time: int) -> None:
    if time < s.facts[BY, vertex]:
        assign(s, BY, vertex, time)


@compiled
def is_open(s: State, node: Any, vertex: int) -> bool:
    return (s.facts[TIME, vertex] == node.now) & (s.facts[WALL, vertex] == 0)


@compiled
def is_keepable(s: State, node: Any, vertex: int) -> bool:
    need, credit = s.facts[NEED, vertex], s.available[node.now] - node.walls
    return (need > 0) & (need <= credit) & (s.facts[BY, vertex] > node.now + 1)


@compiled
def times(first: int, second: int) -> int:
    assert first == 0 or second <= LARGE // first, "a price is too large"
    return first * second


@compiled
def next_round(s: State, node: Any) -> None:  # step n
    exposed, node.threatened = s.lists[node.exposed : node.end], node.end
    for vertex in exposed:
        assert node.now < 1 or not is_keepable(s, node, vertex), "a vertex is still keepable"
        if s.facts[NEED, vertex]:
            assign(s, TIME, vertex, node.now + 1)
            learn(s, vertex, node.now + 1)
            s.lists[node.end], node.end, node.unreached = vertex, node.end + 1, node.unreached - 1
    node.now, node.exposed = node.now + 1, node.end
    node.least = min(node.least, node.unreached + s.available[node.now])
    for vertex in s.lists[node.threatened : node.exposed]:
        for other in s.heads[s.out_start[vertex] : s.out_start[vertex + 1]]:
            if s.facts[TIME, other] == NEVER:
                s.lists[node.end], node.end = other, node.end + (s.facts[NEED, other] == 0)
                assign(s, NEED, other, s.facts[NEED, other] + 1)


@compiled
def keep(s: State, parent: Any, vertex: int) -> None:  # step k
    assert s.facts[TIME, vertex] == NEVER and s.facts[NEED, vertex], "the vertex needs no wall"
    assert s.facts[NEED, vertex] <= s.available[parent.now] - parent.walls, "too many walls"
    parent.kept, parent.changes, s.at.depth = vertex, s.at.changes, s.at.depth + 1
    s.nodes[s.at.depth] = parent
    s.nodes[s.at.depth].walls += s.facts[NEED, vertex]
    for wall in s.tails[s.in_start[vertex] : s.in_start[vertex + 1]]:
        if is_open(s, parent, wall):
            assign(s, WALL, wall, 1)
            for other in s.heads[s.out_start[wall] : s.out_start[wall + 1]]:
                assign(s, NEED, other, s.facts[NEED, other] - (s.facts[TIME, other] == NEVER))


@compiled
def close(s: State) -> None:  # the last open `k` is refuted, or else the claim is proved
    s.at.depth -= 1
    if s.at.depth >= 0:
        while s.at.changes > s.nodes[s.at.depth].changes:
            entry, s.at.changes = s.trail[s.at.changes - 1], s.at.changes - 1
            s.facts[entry[0], entry[1]] = entry[2]
        learn(s, s.nodes[s.at.depth].kept, s.nodes[s.at.depth].now + 1)


@compiled
def burn_or_miss(s: State, node: Any, vertex: int, need: int) -> None:  # steps b and m
    assert s.facts[TIME, vertex] == NEVER, "the fire has reached the vertex already"
    assert s.facts[BY, vertex] <= node.now + 1, "the fire need not reach the vertex next"
    assert s.facts[NEED, vertex] == need, "the vertex has another number of open neighbours"
    for source in s.tails[s.in_start[vertex] : s.in_start[vertex + 1]]:
        if is_open(s, node, source):
            for other in s.heads[s.out_start[source] : s.out_start[source + 1]]:
                learn(s, other, node.now + 1)
    if need == 0:
        close(s)


@compiled
def count_next_round(s: State, node: Any, price: int) -> None:  # step c
    lacking, keepable = s.at.bound + 1 - s.available[node.now + 1] - node.unreached, 0
    for vertex in s.lists[node.exposed : node.end]:
        lacking += s.facts[NEED, vertex] > 0
        if is_keepable(s, node, vertex):
            keepable, share = keepable + 1, (ONE - 1) // s.facts[NEED, vertex] + 1
            for wall in s.tails[s.in_start[vertex] : s.in_start[vertex + 1]]:
                s.vertices[wall].load += share * is_open(s, node, wall)
    total = times(s.available[node.now] - node.walls, price)
    for wall in s.lists[node.threatened : node.exposed]:
        total, s.vertices[wall].load = total + max(0, s.vertices[wall].load - price), 0
    short = node.least <= s.at.bound or keepable < lacking or total < lacking * ONE
    assert short, "the count does not fall short"
    close(s)


@compiled
def look_ahead(s: State, node: Any, last: int) -> None:  # step a
    assert node.now < last <= node.now + AHEAD, "the round is not one of the next eight"
    s.at.last, s.at.looks, s.at.frame, s.at.paths, free = last, s.at.looks + 1, 0, 0, 0
    for time in s.facts[BY]:
        free += time > last
    s.frames[0].end, s.frames[0].owners, s.frames[0].free = 0, 0, free
    for step in range(AHEAD):
        s.slack[0, step] = s.available[node.now + step] - node.walls


@compiled
def declare(s: State, node: Any, numbers: Any) -> None:  # step p
    owner, frame, place, first = numbers[0], s.frames[0], 1, s.frames[0].end
    assert s.vertices[owner].owns != s.at.looks, "the vertex has its paths already"
    s.vertices[owner].owns, s.at.mark = s.at.looks, s.at.mark + 1
    frame.free -= s.facts[BY, owner] > s.at.last
    while place < len(numbers):
        weight, time, length = numbers[place], numbers[place + 1], numbers[place + 2]
        assert 0 < weight <= 2**32 and length > 0, "a path's weight or length is out of range"
        assert node.now <= time <= s.at.last - length, "a path starts too early or ends too late"
        assert s.facts[BY, numbers[place + 3]] <= time, "the fire need not reach a path's start"
        for step in range(length):
            vertex = s.cells[s.at.paths, step] = numbers[place + 3 + step]
            onward = numbers[place + 4 + step] if step + 1 < length else owner
            assert onward in s.heads[s.out_start[vertex] : s.out_start[vertex + 1]], "no such arc"
            assert not s.facts[WALL, vertex], "a path passes a wall"
            assert s.vertices[vertex].mark != s.at.mark, "the paths pass a vertex twice"
            s.vertices[vertex].mark = s.at.mark
        path, place = s.paths[s.at.paths], place + 3 + length
        path.owner, path.weight, path.start, path.length = owner, weight, time - node.now, length
        s.live[frame.end], frame.end, s.at.paths = s.at.paths, frame.end + 1, s.at.paths + 1
    if not admit(s, frame, first):
        learn(s, owner, s.at.last)


@compiled
def admit(s: State, frame: Any, first: int) -> bool:  # the frame's last owner, if its paths fit
    due, fits, ending = 0, True, s.slack[-1]
    for path in s.live[first : frame.end]:
        ending[s.paths[path].start + s.paths[path].length - 1] += 1
    for step in range(s.at.last - s.nodes[s.at.depth].now):
        due, ending[step] = due + ending[step], 0
        fits &= due <= s.slack[s.at.frame, step]
    frame.free, frame.owners = frame.free + (due == 0), frame.owners + (fits & (due > 0))
    frame.end = frame.end if fits else first
    return fits


@compiled
def assume_unreached(s: State, owner: int) -> None:  # step u
    parent, frame, slack = s.frames[s.at.frame], s.frames[s.at.frame + 1], s.slack[s.at.frame + 1]
    for step in range(AHEAD):
        slack[step] = s.slack[s.at.frame, step]
    before, parent.end, s.at.mark = s.live[parent.start : parent.end], parent.start, s.at.mark + 1
    for number in before:
        path = s.paths[number]
        s.live[parent.end], parent.end = number, parent.end + (path.owner != owner)
        if path.owner == owner:
            for vertex in s.cells[number, : path.length]:
                s.vertices[vertex].mark = s.at.mark
            for step in range(path.start + path.length - 1, AHEAD):
                slack[step] -= 1
    assert parent.end - parent.start < len(before), "the vertex has no paths here"
    parent.assumed, parent.owners, s.at.frame = owner, parent.owners - 1, s.at.frame + 1
    frame.start = frame.end = first = parent.end
    frame.free, frame.owners = parent.free + 1, 0
    for place in range(parent.start, parent.end):
        number, avoids = s.live[place], True
        for vertex in s.cells[number, : s.paths[number].length]:
            avoids &= s.vertices[vertex].mark != s.at.mark
        s.live[frame.end], frame.end = number, frame.end + avoids
        if place + 1 == parent.end or s.paths[s.live[place + 1]].owner != s.paths[number].owner:
            admit(s, frame, first)
            first = frame.end


@compiled
def add_up_paths(s: State, prices: Any) -> None:  # step s
    frame, total = s.frames[s.at.frame], 0
    lacking = s.at.bound + 1 - s.available[s.at.last] - frame.free
    live = s.live[frame.start : frame.end if frame.owners >= lacking else 0]
    for number in live:
        s.vertices[s.paths[number].owner].weight += s.paths[number].weight
    for number in live:
        path = s.paths[number]
        share = (path.weight * ONE - 1) // s.vertices[path.owner].weight + 1
        for step in range(path.length):
            each = s.vertices[s.cells[number, step]]
            each.load, each.due = each.load + share, max(each.due, path.start + step)
    for step in range(len(prices) - 1, -1, -1):  # each price becomes the sum from it on
        total += times(s.slack[s.at.frame, step], prices[step])
        prices[step] += prices[step + 1] if step + 1 < len(prices) else 0
    for number in live:
        s.vertices[s.paths[number].owner].weight = 0
        for vertex in s.cells[number, : s.paths[number].length]:
            each = s.vertices[vertex]
            total += max(0, each.load - (prices[each.due] if each.due < len(prices) else 0))
            each.load = each.due = 0
    assert frame.owners < lacking or total < lacking * ONE, "the sum does not fall short"
    s.at.frame -= 1
    if s.at.frame == 0:
        learn(s, s.frames[0].assumed, s.at.last)
    elif s.at.frame < 0:
        close(s)


@compiled
def weigh_round(s: State, time: int, weight: int, price: int) -> None:  # step r
    assert time > 0 and s.at.level in (0, time + 1), "the rounds do not count down to 1"
    assert s.at.weight + weight <= 2**35, "the weights are too large"
    s.at.level, s.at.weight = time, s.at.weight + weight
    s.at.goal += weight * (s.at.bound + 1 - s.available[time])
    s.at.cost += times(s.available[time] - s.available[time - 1], price)
    for vertex, each in enumerate(s.vertices):
        each.held, each.received = each.held + each.received + weight, 0
        s.at.cost += max(0, each.passed - price) + each.held * (time == 1 < s.facts[TIME, vertex])
    assert s.at.cost < (s.at.goal if time == 1 else LARGE), "the sum does not fall short"
    s.at.depth = -1 if time == 1 else s.at.depth


@compiled
def hand_back(s: State, tail: int, head: int, amount: int) -> None:  # step f
    assert head in s.heads[s.out_start[tail] : s.out_start[tail + 1]], "no such arc"
    assert amount <= min(s.vertices[head].held, LARGE - s.at.moved), "the amount is too large"
    giver, taker, s.at.moved = s.vertices[head], s.vertices[tail], s.at.moved + amount
    giver.held -= amount
    taker.received, taker.passed = taker.received + amount, taker.passed + amount


@compiled
def take_step(s: State, letter: int, numbers: Any) -> None:
    assert s.at.depth >= 0, "the proof has ended already"
    node, count = s.nodes[s.at.depth], len(numbers)
    s.at.frame = s.at.frame if letter in (ord("p"), ord("u"), ord("s")) else -1
    if letter == ord("n") and count == 0:
        next_round(s, node)
    elif letter == ord("k") and count == 1:
        keep(s, node, numbers[0])
    elif letter in (ord("b"), ord("m")) and count == 1:
        burn_or_miss(s, node, numbers[0], int(letter == ord("b")))
    elif letter == ord("c") and count == 1:
        count_next_round(s, node, numbers[0])
    elif letter == ord("a") and count == 1:
        look_ahead(s, node, numbers[0])
    elif letter == ord("p") and count >= 1 and s.at.frame == 0:
        declare(s, node, numbers)
    elif letter == ord("u") and count == 1 and s.at.frame >= 0:
        assume_unreached(s, numbers[0])
    elif letter == ord("s") and count <= AHEAD and s.at.frame >= 0:
        add_up_paths(s, numbers)
    elif letter == ord("r") and count == 3:
        weigh_round(s, numbers[0], numbers[1], numbers[2])
    else:
        assert letter == ord("f") and count == 3, "no such step can stand here"
        hand_back(s, numbers[0], numbers[1], numbers[2])


@entry_point
def take_steps(arrays: Any, lines: Any, numbers: Any) -> None:
    s, letter, count, digits, number, is_comment = State(*arrays), 0, 0, 0, 0, False
    while s.nodes[0].now < 1:  # the fires begin as the exposed vertices of a round -1
        next_round(s, s.nodes[0])
    for byte in lines:
        if ord("0") <= byte <= ord("9") and letter and not is_comment and digits < 18:
            number, digits = 10 * number + byte - ord("0"), digits + 1
            continue
        numbers[count], count, digits, number = number, count + (digits > 0), 0, 0
        is_comment |= byte == ord("#")
        if byte == ord("\n"):
            if letter:
                take_step(s, letter, numbers[:count])
            letter, count, is_comment, s.at.line = 0, 0, False, s.at.line + 1
        elif not (is_comment or byte in (ord(" "), ord("\t"), ord("\r"))):
            assert not letter and ord("a") <= byte <= ord("z"), "expected a letter and numbers"
            letter = byte


def records(count: int, *fields: str) -> Any:
    return np.zeros(count, np.dtype([(name, "i8") for name in " ".join(fields).split()], True))


def read_numbers(file: Any, at: Any, word: str, limit: int, count: int | None = None) -> list[int]:
    for _ in range(1000):
        line, at["line"] = file.readline(LONGEST_LINE), at["line"] + 1
        assert line.endswith(b"\n"), "the file ends here, or the line is too long or lacks its LF"
        if words := line.removeprefix(b"\xef\xbb\xbf").partition(b"#")[0].split():
            break
    assert words[:1] == [word.encode()] and count in (None, len(words) - 1), f"expected '{word}'"
    numbers = [int(each) if each.isdigit() and len(each) <= 18 else limit for each in words[1:]]
    assert max(numbers, default=0) < limit, f"expected whole numbers below {limit}"
    assert word in ("first", "then") or numbers == sorted(set(numbers)), "the numbers must rise"
    return numbers


def read_claim(file: Any, at: Any) -> State:
    assert read_numbers(file, at, "firefighter-certificate", LARGE) == [1], "not of version 1"
    [n] = read_numbers(file, at, "vertices", MOST_VERTICES + 1, count=1)
    [at["bound"]] = read_numbers(file, at, "bound", n + 1, count=1)
    fires = read_numbers(file, at, "fires", n)
    first, then = read_numbers(file, at, "first", n + 1), read_numbers(file, at, "then", n + 1)
    arriving = np.concatenate([[0, *first], np.resize(then or [0], n + 2 * AHEAD)])
    starts, heads = array("i", [0]), array("i")
    for _ in range(n):
        heads.extend(read_numbers(file, at, "to", n))
        assert len(heads) <= MOST_ARCS, "there are too many arcs"
        starts.append(len(heads))
    m, facts, lists = len(heads), np.zeros((4, n), "i4"), np.zeros(2 * n + len(heads) + 1, "i4")
    facts[[TIME, BY]], facts[NEED, fires], lists[: len(fires)] = NEVER, 1, fires
    nodes = records(n + 1, "now walls unreached least threatened exposed end kept changes")
    nodes[0], at["frame"], at["line"] = (-1, 0, n, n, 0, 0, len(fires), 0, 0), -1, at["line"] + 1
    return State(
        *(np.array(starts), np.array(heads), np.bincount(np.add(heads, 1), None, n + 1).cumsum()),
        np.repeat(np.arange(n, dtype="i4"), np.diff(starts))[np.argsort(heads)],
        *(arriving.cumsum().clip(0, n), facts, np.zeros((2 * m + 12 * n, 3), "i4"), nodes, lists),
        *(records(100, "start end owners free assumed"), np.zeros((101, AHEAD), "i8")),
        *(np.zeros(6 * m + 2**17, "i4"), records(m + 100, "owner weight start length")),
        np.zeros((m + 100, AHEAD), "i4"),
        *(records(n, "load due weight mark owns held received passed"), at),
    )


def check(file: Any) -> State:
    """Of a buffered binary file. Raises ValueError, with the line, unless its claim is proved."""
    names = ("line bound depth changes frame last looks mark paths", "level weight goal cost moved")
    at, numbers = records(1, *names)[0], np.zeros(MOST_NUMBERS + 1, "i8")
    try:
        file = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
        state = read_claim(file, at)
        while text := file.read(2**20) + (rest := file.readline(LONGEST_LINE)):
            assert len(rest) < LONGEST_LINE, "a line from here on is too long"
            take_steps(tuple(state), np.frombuffer(text.removesuffix(b"\n") + b"\n", "u1"), numbers)
        assert at["depth"] < 0, "the file ends before the proof does"
    except (AssertionError, OSError, EOFError, zlib.error) as error:
        raise ValueError(f"line {at['line']}: {error}") from None
    except (IndexError, MemoryError):
        raise ValueError(f"line {at['line']}: a number is missing or out of range") from None
    return state


if __name__ == "__main__":
    try:
        with open(sys.argv[1], "rb") if len(sys.argv) == 2 else sys.exit(__doc__) as given:
            end = check(given)
    except (ValueError, OSError) as refusal:
        sys.exit(f"REFUSED {sys.argv[1]!a}: {refusal}")
    print(f"OK: {len(end.vertices)} vertices, {len(end.heads)} arcs, bound {end.at['bound']}")
