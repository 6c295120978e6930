"""How far apart places are, and in which direction: in metres and from true north, if known."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ffp.graphs.geo.systems import WGS84, System
from ffp.problem.graph import Ints

Numbers = NDArray[np.float64]
Steps = tuple[Numbers, Numbers, Numbers]  # lengths, and the east and north parts of directions
EARTH_RADIUS = 6_371_008.8  # metres, the mean
_EQUATOR, _ECCENTRICITY_SQUARED = 6_378_137.0, 0.00669437999014  # of WGS84's ellipsoid
_LATTICE = 33  # places along each side of a map, at which its distortion is measured
_PROBE = 50  # metres to each side of those
_DECIMALS = 6  # so that the last bits of PROJ, which differ between machines, change no time


def steps_among(places: Numbers, system: System | None) -> Callable[[Ints, Ints], Steps]:
    """Gives the steps from some rows of `places` to others. Without a system, in map units."""
    if system is None:
        return lambda tails, heads: _on_plane(*(places[heads] - places[tails]).T)
    if system.is_degrees:
        return lambda tails, heads: _on_globe(places[tails], places[heads])
    distortion = distortion_at(places, system)

    def on_ground(tails: Ints, heads: Ints) -> Steps:
        across, up = (places[heads] - places[tails]).T
        mean = (distortion[:, :, tails] + distortion[:, :, heads]) / 2
        return _on_plane(*(mean[0] * across + mean[1] * up))

    return on_ground


def distortion_at(places: Numbers, system: System) -> Numbers:
    """Entry [i, j, v]: the metres east (j = 0) or north that a unit along axis i covers at v."""
    from scipy.ndimage import map_coordinates

    low, high = np.nanmin(places, axis=0), np.nanmax(places, axis=0)
    axes = np.linspace(low, high, _LATTICE).T
    lattice = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, 2)
    measured = [_ground_along(lattice, axis, system) for axis in np.eye(2)]
    positions = np.nan_to_num((places - low) / (high - low).clip(1e-300)).T * (_LATTICE - 1)
    bands = np.reshape(measured, (4, _LATTICE, _LATTICE)).round(_DECIMALS)
    parts = [map_coordinates(band, positions, order=1, mode="nearest") for band in bands]
    return np.reshape(parts, (2, 2, -1))


def _ground_along(places: Numbers, axis: Numbers, system: System) -> tuple[Numbers, Numbers]:
    """By the ellipsoid's two radii of curvature."""
    units = _PROBE / (system.metres or 1)
    start, end = (system.converted(places + side * units * axis, WGS84) for side in (-1, 1))
    across, up = _angles_between(start, end)
    latitude = np.radians(start[:, 1] + end[:, 1]) / 2
    flatness = 1 - _ECCENTRICITY_SQUARED * np.sin(latitude) ** 2
    east = across * _EQUATOR * np.cos(latitude) / np.sqrt(flatness)
    north = up * _EQUATOR * (1 - _ECCENTRICITY_SQUARED) / flatness**1.5
    return east / (2 * units), north / (2 * units)


def _angles_between(start: Numbers, end: Numbers) -> tuple[Numbers, Numbers]:
    across, up = np.radians(end - start).T
    return (across + np.pi) % (2 * np.pi) - np.pi, up


def _on_plane(east: Numbers, north: Numbers) -> Steps:
    length = np.sqrt(east * east + north * north)
    return length, east / length.clip(1e-300), north / length.clip(1e-300)


def _on_globe(start: Numbers, end: Numbers) -> Steps:
    """Along the great circle, by the haversine formula. The direction is that halfway."""
    across, up = _angles_between(start, end)
    first, second = np.radians(start[:, 1]), np.radians(end[:, 1])
    haversine = np.sin(up / 2) ** 2 + np.cos(first) * np.cos(second) * np.sin(across / 2) ** 2
    length = 2 * EARTH_RADIUS * np.arcsin(np.sqrt(haversine.clip(0, 1)))
    return length, *_on_plane(across * np.cos((first + second) / 2), up)[1:]
