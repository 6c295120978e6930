"""A second checker, in plain Python, that follows docs/certificate-format.md word by word."""

from collections import Counter
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import accumulate, chain, cycle, islice, pairwise
from math import inf

ONE = 2**24


@dataclass
class Node:
    time: dict
    by: dict
    now: int = 1
    walls: set = field(default_factory=set)


@dataclass
class Frame:
    free: int
    slack: dict
    owners: dict = field(default_factory=dict)  # each path is (weight, {vertex: round})
    assumed: int | None = None

    def fits(self, paths):
        return all(sum(end(p) <= t for p in paths) <= slack for t, slack in self.slack.items())


def end(path):
    return max(path[1].values())


def accepts(text):
    lines = [words for line in text.splitlines() if (words := line.partition("#")[0].split())]
    try:
        Checker([(word, [*map(int, numbers)]) for word, *numbers in lines])
    except (AssertionError, IndexError, KeyError, TypeError, ValueError):
        return False
    return True


class Checker:
    def __init__(self, lines):
        words = [word for word, _ in lines]
        version, [n], [bound], fires, first, then = (numbers for _, numbers in lines[:6])
        names = ["firefighter-certificate", "vertices", "bound", "fires", "first", "then"]
        assert words[: 6 + n] == names + ["to"] * n and version == [1]
        self.to, self.z = dict(enumerate(numbers for _, numbers in lines[6 : 6 + n])), bound + 1
        assert all(row == sorted(set(row) & set(self.to)) for row in [fires, *self.to.values()])
        assert max(bound, *first, *then, 0) <= n
        arriving = islice(chain([0], first, cycle(then or [0])), n + 17)
        self.total = [min(n, each) for each in accumulate(arriving)]
        time = {v: 1 for fire in fires for v in self.to[fire]} | dict.fromkeys(fires, 0)
        self.node = Node(time, dict.fromkeys(self.to, inf) | time)
        self.assumed, self.frames, self.ended = [], [], False
        self.level, self.goal, self.cost = None, 0, 0
        self.held, self.received, self.passed = Counter(), Counter(), Counter()
        for letter, numbers in lines[6 + n :]:
            assert not self.ended and letter in list("knbmcapusrf")
            self.frames = self.frames if letter in "pus" else []
            getattr(self, letter)(*numbers)
        assert self.ended

    def learn(self, v, t):
        self.node.by[v] = min(self.node.by[v], t)

    def sources(self, v):
        node = self.node
        assert v in self.to and v not in node.time
        return {w for w, t in node.time.items() if t == node.now and v in self.to[w]} - node.walls

    def credit(self, t):
        return self.total[t] - len(self.node.walls)

    def timeless(self):
        return [v for v in self.to if v not in self.node.time]

    def keepable(self):
        now = self.node.now
        affordable = (v for v in self.timeless() if 0 < len(self.sources(v)) <= self.credit(now))
        return [v for v in affordable if self.node.by[v] > now + 1]

    def close(self):
        self.ended = not self.assumed
        if self.assumed:
            v, self.node = self.assumed.pop()
            self.learn(v, self.node.now + 1)

    def k(self, v):
        assert 0 < len(self.sources(v)) <= self.credit(self.node.now)
        self.assumed.append((v, deepcopy(self.node)))
        self.node.walls |= self.sources(v)

    def n(self):
        assert not self.keepable()
        for v in [v for v in self.timeless() if self.sources(v)]:
            self.node.time[v] = self.node.now + 1
            self.learn(v, self.node.now + 1)
        self.node.now += 1

    def b(self, v):
        assert self.node.by[v] <= self.node.now + 1
        [source] = self.sources(v)
        for other in self.to[source]:
            self.learn(other, self.node.now + 1)

    def m(self, v):
        assert self.node.by[v] <= self.node.now + 1 and not self.sources(v)
        self.close()

    def c(self, price):
        now, times, load = self.node.now, self.node.time.values(), Counter()
        lacking = self.z - self.total[now + 1] - sum(not self.sources(v) for v in self.timeless())
        for v in self.keepable():
            load.update(dict.fromkeys(self.sources(v), -(-ONE // len(self.sources(v)))))
        most = self.credit(now) * price + sum(max(0, each - price) for each in load.values())
        past = (self.total[t] + len(self.to) - sum(x <= t for x in times) for t in range(now + 1))
        assert min(past) < self.z or len(self.keepable()) < lacking or most < lacking * ONE
        self.close()

    def a(self, last):
        now, self.last, self.declared = self.node.now, last, set()
        assert now < last <= now + 8
        free = sum(by > last for by in self.node.by.values())
        self.frames = [Frame(free, {t: self.credit(t) for t in range(now, now + 8)})]

    def p(self, v, *numbers):
        [frame], paths, seen = self.frames, [], []
        assert v not in self.declared
        self.declared.add(v)
        while numbers:
            weight, start, length = numbers[:3]
            cells, numbers = numbers[3 : 3 + length], numbers[3 + length :]
            assert 0 < weight <= 2**32 and len(cells) == length > 0
            assert max(self.node.now, self.node.by[cells[0]]) <= start <= self.last - length
            assert all(head in self.to[tail] for tail, head in pairwise([*cells, v]))
            paths.append((weight, {cell: start + place for place, cell in enumerate(cells)}))
            seen += cells
        assert len(set(seen) - self.node.walls) == len(seen)
        frame.free += (not paths) - (self.node.by[v] > self.last)
        if not frame.fits(paths):
            self.learn(v, self.last)
        elif paths:
            frame.owners[v] = paths

    def u(self, v):
        old = self.frames[-1]
        paid = old.owners.pop(v)
        slack = {t: slack - sum(end(p) <= t for p in paid) for t, slack in old.slack.items()}
        new = Frame(old.free + 1, slack, assumed=v)
        for owner, paths in old.owners.items():
            kept = [p for p in paths if not any(p[1].keys() & q[1].keys() for q in paid)]
            new.free += not kept
            if kept and new.fits(kept):
                new.owners[owner] = kept
        self.frames.append(new)

    def s(self, *prices):
        frame, load, due = self.frames.pop(), Counter(), Counter()
        for paths in frame.owners.values():
            for weight, rounds in paths:
                share = -(-ONE * weight // sum(weight for weight, _ in paths))
                load.update(dict.fromkeys(rounds, share))
                due |= Counter(rounds)
        now, lacking = self.node.now, self.z - self.total[self.last] - frame.free
        most = sum(price * frame.slack[t] for t, price in enumerate(prices, now))
        most += sum(max(0, load[w] - sum(prices[due[w] - now :])) for w in load)
        assert len(frame.owners) < lacking or most < lacking * ONE
        if not self.frames:
            self.close()
        elif len(self.frames) == 1:
            self.learn(frame.assumed, self.last)

    def r(self, t, weight, price):
        assert t >= 1 and self.level in (None, t + 1)
        self.level, self.goal = t, self.goal + weight * (self.z - self.total[t])
        self.held += self.received + Counter(dict.fromkeys(self.to, weight))
        self.received.clear()
        self.cost += (self.total[t] - self.total[t - 1]) * price
        self.cost += sum(max(0, each - price) for each in self.passed.values())
        if t == 1:
            self.cost += sum(self.held[v] for v in self.to if self.node.time.get(v, 2) > 1)
            assert self.cost < self.goal
            self.ended = True

    def f(self, w, v, amount):
        assert v in self.to[w] and amount <= self.held[v]
        self.held[v] -= amount
        self.received[w] += amount
        self.passed[w] += amount
