"""Metres on the ground and true north. Distances and bearings come from points in space."""

import json
from pathlib import Path

import numpy as np
import pytest
import rasterio
from rasterio.warp import transform

from tests.defaults.maps import write_asc, write_raster


def seen_from_the_fire(plan, crs):
    """The bearing and the distance of each vertex, by its geocentric coordinates."""
    x, y = plan[["x", "y"]].to_numpy().T
    points = np.array(transform(crs, "EPSG:4978", x, y, np.zeros(len(plan)))).T
    east = np.cross([0, 0, 1], points[0])
    north = np.cross(points[0], east)
    steps = points - points[0]
    across, along = (steps @ axis / np.linalg.norm(axis) for axis in (east, north))
    bearings = np.degrees(np.arctan2(across, along))
    return plan.assign(bearing=bearings, metres=np.linalg.norm(steps, axis=1))


EDGES = "--spread edges"  # so that each step has the very time of its direction


def test_a_graph_s_own_system_is_heeded(unchecked):
    times = unchecked("streets.graphml --fire 1 --speed 10")["time"]
    assert times[["2", "3"]].tolist() == pytest.approx([16.7, 22.2], abs=0.05)


def test_degrees_are_never_metres(works, stops):
    solve = "solve degrees.asc --edge closed --fire 25 --speed 10 --until 10 --method nothing"
    solve += " --spread edges"
    assert "--crs" in stops(solve)
    assert "burned 3 " in works(f"{solve} --crs EPSG:4326")
    assert "burned 49 " in works(f"{solve} --crs none")


def test_metres_are_never_degrees(unchecked, stops):
    stands = "utm_no_crs.geojson --fire 1 --speed 10"
    assert "--crs" in stops(f"solve {stands} --method nothing")
    assert unchecked(f"{stands} --crs EPSG:32610")["time"]["2"] == pytest.approx(10, rel=1e-3)


@pytest.mark.parametrize("name", ["mercator_alberta.tif", "feet_california.tif", "polar.tif"])
def test_a_speed_is_in_metres_on_the_ground(unchecked, name):
    write_raster("polar.tif", np.ones((21, 21)), "EPSG:3413", (-2_500_000, -3_000_000), 100)
    with rasterio.open(name) as raster:
        crs = raster.crs.to_wkt()
    plan = seen_from_the_fire(unchecked(f"{name} --edge closed --fire 221 --speed 10 {EDGES}"), crs)
    in_line = plan.loc[["211", "231", "11", "431", "1", "441"]]
    assert (in_line["metres"] / in_line["time"]).tolist() == pytest.approx([10] * 6, rel=1e-3)


@pytest.mark.parametrize("name", ["conus.asc", "yukon.tif"])
def test_a_wind_is_from_true_north(unchecked, name):
    """From its focus, an ellipse grows at (1 - e) / (1 - e cos a) of its head's speed."""
    write_raster("yukon.tif", np.ones((3, 3)), "EPSG:3978", (-2_000_000, 2_200_000), 30)
    crs = Path("conus.prj").read_text() if name == "conus.asc" else "EPSG:3978"
    plan = unchecked(f"{name} --edge closed --fire 5 --speed 10 --wind 0 --ellipse 3 {EDGES}")
    plan, e = seen_from_the_fire(plan, crs)[1:], np.sqrt(1 - 1 / 3**2)
    speeds = 10 * (1 - e) / (1 - e * np.cos(np.radians(plan["bearing"] - 180)))
    assert plan["time"].tolist() == pytest.approx((plan["metres"] / speeds).tolist(), rel=0.01)


def test_across_cells_too_a_wind_is_from_true_north(unchecked):
    write_raster("yukon.tif", np.ones((41, 41)), "EPSG:3978", (-2_000_000, 2_200_000), 30)
    plan = unchecked("yukon.tif --edge closed --fire 841 --speed 10 --wind 0 --ellipse 3")
    plan, e = seen_from_the_fire(plan, "EPSG:3978")[1:], np.sqrt(1 - 1 / 3**2)
    speeds = 10 * (1 - e) / (1 - e * np.cos(np.radians(plan["bearing"] - 180)))
    shares = plan["time"] * speeds / plan["metres"]
    assert shares.max() < 1.01 and shares[speeds > 9.9].min() > 0.85


def test_the_coordinates_of_gmns_are_coordinates(unchecked):
    times = unchecked("link.csv --nodes node.csv --fire 1 --speed 10")["time"]
    assert times.to_dict() == {"1": 0, "2": 50, "3": 60}


def test_geojson_needs_a_system_and_has_longitudes_within_180(works, stops):
    assert "--crs" in stops("solve utm.asc --fire 13 -D 8 --out utm.geojson")
    assert not Path("utm.geojson").exists()
    write_asc("east.asc", [[1] * 3] * 3, corner=(238, 38), size=0.001)
    works("solve east.asc --crs EPSG:4326 --fire 5 -D 8 --out east.geojson")
    for feature in json.loads(Path("east.geojson").read_text())["features"]:
        longitudes = np.reshape(feature["geometry"]["coordinates"], (-1, 2))[:, 0]
        assert longitudes == pytest.approx(-122, abs=0.004)


def test_a_system_is_written_as_it_was_given(works):
    works('solve utm.asc --crs "+proj=utm +zone=33 +ellps=intl" --fire 13 -D 8 --out plan.tif')
    with rasterio.open("plan.tif") as raster:
        written = raster.crs.to_wkt()
    assert "International" in written and "ED50" not in written and "23033" not in written
