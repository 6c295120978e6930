"""Small landscapes with speeds."""

import numpy as np
from scipy.ndimage import gaussian_filter

from ffp.runner.solve import instance_for

VILLAGE = (
    *("site/fuel.asc", "--fire", 1158, "--speed", "site/speeds.csv", "--wind", 270, "--ellipse", 2),
    *("-D", 3, "--round-length", 20, "--protect", "code=3"),
)


def land(speeds, firefighters=1, **rules):
    middle = speeds.size // 2 + 1
    given = {"format": "raster", "fires": [middle], "speed": speeds, "round_length": 1} | rules
    return instance_for(np.ones(speeds.shape), firefighters, given)


def patchy(seed, side=25):
    field = gaussian_filter(np.random.default_rng(seed).normal(size=(side, side)), 1)
    return np.array([0.04, 0.1, 0.19, 0.25])[np.digitize(field / field.std(), [-0.7, 0, 0.7])]
