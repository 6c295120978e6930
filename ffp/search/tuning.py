"""The settings of the restarts. docs/search.md has the terms, and docs/benchmarks.md the cases.

No one value suits every graph, so each restart draws most of its settings from a range. A setting
decides only how fast good strategies are found: the referee checks every one of them.
"""

import math
from typing import NamedTuple

import numpy as np


class Range(NamedTuple):
    low: float
    high: float

    def draw(self, random: np.random.Generator) -> float:
        """Evenly on a logarithmic scale."""
        low, high = math.log(self.low), math.log(max(self))
        return math.exp(random.uniform(low, high))


class SweepSettings(NamedTuple):
    smallest_window: int = 1000  # vertices
    most_lost: float = 1.5  # a sweep gives up when it has lost so many times what the best set does
    noise: Range = Range(0.05, 2)  # the most that is added at random to a priority, in rounds
    trials: int = 6  # walls that a careful sweep tries before it concedes one
    target_priority: int = 1000  # added in any other sweep, so that its target is conceded last
    # Added to a wall's priority for each round that it is due before the late one. With time, for
    # each edge that the fire has gone since.
    per_round: float = 8
    per_edge: Range = Range(0.01, 1)
    most_targets: int = 20  # such a sweep gives up when it has conceded so many of them


class LandmarkSettings(NamedTuple):
    largest_window: int = 10  # in times the vertices that the best set lets burn
    window_growth: int = 3  # from each smaller window to the next,
    smaller_windows: int = 10  # and how many there are at most
    small_window_share: float = 0.06  # of each of those, beside 1 for the largest
    depth_weight: Range = Range(0.1, 7)  # of distance from the fire, in the choice of the target
    depth_in_priority: float = 0.25  # the chance that it counts for concessions too
    least_saved: Range = Range(0.03, 0.6)  # the share of the window, if the best set saves less
    target_size: Range = Range(0.25, 1)  # as a part of that share
    # A wall joins the target when it is so many rounds old, plus this part of the window's depth.
    least_age: int = 8
    age: Range = Range(0.1, 0.8)


class DangerSettings(NamedTuple):
    first_window: int = 20_000  # vertices. It grows with the run,
    windows_per_run: int = 20  # so that the work so far would pay for so many sweeps of the rest
    largest_window: int = 100  # in times the vertices that the best set lets burn
    most_lost: float = 0.25  # of the window
    noise: Range = Range(0.03, 0.5)  # in standard deviations of the priorities
    weight: Range = Range(0.3, 3)  # of one such deviation, against one more wall in the cut
    target_share: tuple[float, float] = (0.1, 0.7)  # of the window, drawn evenly between these


class EncircleSettings(NamedTuple):
    growth: Range = Range(1.5, 50)  # what one more wall weighs, in edges from the landmark
    trials: Range = Range(6, 30)
    refined: float = 0.6  # the chance of going on from the guide that has done best,
    tilt: Range = Range(10, 200)  # with another landmark that counts like such a growth
    age: Range = Range(3, 300)  # periods, after which a wall stays where it is


class ShiftSettings(NamedTuple):
    """Distances are in rounds. The reach is that from the fires to the far side of the old cut."""

    most_lost: float = 1.2  # in times what the old cut loses
    advance: Range = Range(1 / 25, 1 / 2)  # of the reach: how far the cut moves towards the fire
    retreat: Range = Range(0.3, 2.5)  # in times that: how far it may give way elsewhere
    margin: int = 4  # of the window, beyond that
    at_a_wall: float = 0.7  # the chance that it advances around a wall. Or else it saves an island
    widest_advance: float = 2  # the radius around that wall, in times the reach
    island: Range = Range(1 / 10, 1 / 2)  # the island's radius, as a part of the reach
    island_retreat: float = 1 / 3  # the part of the retreat that is then allowed
    least_unconceded: int = 3  # what lies deeper in the old fire than the retreat and this is lost
    careful: float = 0.25  # the chance of a sweep with trials


class WalkSettings(NamedTuple):
    fewest_steps: int = 2000
    # A walk has at most this part of the run's steps so far, and a number that suits the fire.
    most_of_run: float = 0.25
    most_steps: int = 50_000
    most_steps_per_burned: int = 600
    shortest: float = 0.1  # as a part of that most
    crowded: int = 35  # vertices for each firefighter, up to which SHELTER or BALANCED is usual
    pocket: int = 4  # vertices saved by each wall, from which `polish` uses the POLISH schedule
    pockets_heat: Range = Range(0.5, 2)  # the temperature, in times what one wall saves
    hottest_polish: int = 30  # in vertices, if one wall saves more
    polish_steps_per_wall: int = 100  # beside the fewest steps,
    polish_length: Range = Range(1, 8)  # and a factor for both
    lines_heat: Range = Range(0.6, 3)  # with time: in times what one wall saves
    until_heat: Range = Range(0.35, 2.2)  # the same with `until`, where lines may be open or nested
    lines_length: Range = Range(1, 8)
    until_length: Range = Range(0.9, 2.5)
    shielded: float = 0.7  # the chance of starting with the protected vertices walled in


class PeriodSettings(NamedTuple):
    """Of a game with time."""

    reach: int = 2  # periods are cut further up to so many times the unchecked fire's last arrival
    most_added: int = 128
    least_spans: int = 1024  # of the table in which a tick's period is looked up


class EliteSettings(NamedTuple):
    """Sizes are parts of the burned vertices, or of the saved if those are fewer."""

    members: int = 16  # from sweeps, and as many from walks
    alike: float = 0.2  # two sets are one shape if their fires differ by no more
    small_gain: float = 0.01  # a set that gains less on its like inherits the count of its tries
    tries_in_advance: int = 3  # added to each count, so that a new poor shape does not come first


class SharingSettings(NamedTuple):
    """How the kinds of restart, and the cores, share the work."""

    long_fire: int = 8  # rounds, by which a long fire has not reached nine tenths of its vertices
    small_graph: int = 300  # vertices, up to which a short fire gets more polish, and no sweeps
    sharpness: int = 4  # a kind that has a fraction of the best gain keeps it to this power
    impatience: int = 20  # one that improves sets loses half after failing for 1/20 of the run
    least_kept: float = 0.05  # of its share
    apart: float = 0.6  # of the run, in which the cores keep their own shapes, lest all take one


class SliceSettings(NamedTuple):
    """A chain of restarts runs for a slice of time, and then reports its best. In seconds."""

    first: float = 0.004
    growth: float = 1.5
    longest: float = 0.6
    # A slice begins and ends with passes over the whole graph, and must be long beside them.
    least_per_item: float = 1e-8  # for each vertex and edge
    least_per_offer: int = 12  # in times what the referee took for the last strategy


class WorkEstimates(NamedTuple):
    """Work is counted in arcs scanned. These stand for what the kernels do not count themselves."""

    per_second: int = 400_000_000  # turns a slice into work, where a run has to repeat exactly
    between_looks: int = 3_000_000  # at the clock: a few milliseconds
    longest_turn: int = 50  # a walk is put down after that, and one part in so many of the run
    least_turn_per_burned: int = 30  # what the scheduler expects of any restart
    setup: int = 100_000  # of a sweep or a walk
    sweep_per_vertex: int = 100  # what a sweep is expected to take, for each vertex of its window
    sweep_setup_per_item: int = 3  # for each vertex and arc of its window
    most_sweep_per_item: int = 60  # likewise; it is then given up
    valuation_per_vertex: int = 30  # to set a walk up, under other rules than the plain game's
    relink_per_vertex: int = 10
    referee: int = 200_000
    referee_per_item: int = 10  # for each vertex and edge


SWEEP, LANDMARK, DANGER = SweepSettings(), LandmarkSettings(), DangerSettings()
SHIFT, WALK, ELITE = ShiftSettings(), WalkSettings(), EliteSettings()
SHARING, SLICE, WORK = SharingSettings(), SliceSettings(), WorkEstimates()
PERIODS, ENCIRCLE = PeriodSettings(), EncircleSettings()


class GameSettings(NamedTuple):
    """Those that differ between rounds and time."""

    landmark: LandmarkSettings
    long_shares: str  # the field of `Shares` for a long fire
    small_graph: int  # vertices, up to which a short fire has the `small` shares
    balances: bool  # where firefighters are many, and only the count matters
    follows_lines: bool  # a walk from a set moves its lines, and a sweep weighs a wall's age
    turn_per_burned: int  # the work that a walk needs to be taken up again


IN_ROUNDS = GameSettings(
    LANDMARK, "long", SHARING.small_graph, balances=True, follows_lines=False, turn_per_burned=0
)
IN_TIME = GameSettings(
    # Where the fire comes late says more of what can be saved.
    LandmarkSettings(depth_weight=Range(0.5, 20), target_size=Range(0.4, 1.4), age=Range(0.2, 3)),
    long_shares="timed",
    small_graph=0,
    balances=False,
    follows_lines=True,
    turn_per_burned=300,
)
