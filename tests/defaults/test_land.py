"""Rasters and polygons: what burns, where the map ends, and how layers lie on it."""

from pathlib import Path

import numpy as np
import pytest

import ffp
from ffp.graphs.read import read_graph
from ffp.graphs.read_options import ReadOptions
from tests.defaults.maps import box, write_asc, write_geojson, write_raster

pytestmark = pytest.mark.filterwarnings("ignore::ffp.InputWarning")
FLAT = "flat.asc --edge closed --fire 5"


@pytest.mark.parametrize(
    ("name", "code"), [("river98.asc", "98"), ("fill.asc", "-9999"), ("own.asc", "255")]
)
def test_several_codes_stop_until_it_is_said_which_burn(works, stops, name, code):
    write_asc("own.asc", [[1, 1, 1, 1, 1, 255, 1, 1, 1]] * 5)
    error = stops(f"solve {name} --fire 20")
    assert all(each in error for each in (code, "--unburnable CODES", "none", "--speed"))
    assert code in works(f"info {name}")
    solve = f"solve {name} --fire 20 --edge closed --method nothing --unburnable"
    assert "burned 25" in works(f"{solve}={code}") and "burned 45" in works(f"{solve} none")


def test_the_land_goes_on_beyond_a_raster_file_but_not_beyond_an_array(works):
    said = works("solve plain9.asc --fire 21 -D 3")
    assert "infeasible" in said and "--edge closed" in said
    assert "saved 67" in works("solve plain9.asc --fire 21 -D 3 --edge closed")
    land = np.ones((9, 9), int)
    assert ffp.solve(land, 3, fires=21, format="raster").saved == 67
    assert ffp.solve(land, 3, fires=21, format="raster", edge="open").status == "infeasible"


def test_an_enclosed_hole_is_no_edge_and_a_bay_is(works):
    assert "saved 79" in works("solve lake.asc --fire 41 -D 8 --protect edge")
    cells = np.ones((7, 7), int)
    cells[:3, 3] = -9999
    write_asc("bay.asc", cells.tolist())
    instance = ffp.read_instance("bay.asc", fires=40)
    protected = {instance.graph.labels[vertex] for vertex in instance.rules.protect}
    assert 25 in protected and 32 not in protected


def test_values_are_laid_on_the_map_by_place(stops):
    assert "such as '1'" in stops("solve towns.asc --fire 4 --values towns_values_shifted.asc")
    write_asc("wide.asc", [[7, 7, 1, 2, 3, 4, 5, 6, 90, 7]], corner=(-200, 0), size=100)
    instance = ffp.read_instance("towns.asc", fires=4, values="wide.asc")
    assert instance.rules.values.numbers.tolist() == [1, 2, 3, 4, 5, 6, 90]


def test_a_wind_on_a_larger_or_coarser_grid_is_the_wind(unchecked):
    write_asc("coarse.asc", [[270, 270]] * 2, corner=(599990, 4099990), size=60)
    rules = f"{FLAT} --speed 10 --ellipse 2 --wind"
    steady = unchecked(f"{rules} 270")["time"]
    for layer in ("wind_buffered.asc", "coarse.asc"):
        assert unchecked(f"{rules} {layer}")["time"].equals(steady)


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ("--speed rate_fill.asc", "32767, which is a fill value"),
        ("--speed 10 --ellipse 2 --wind calm.asc", "from 0 to 360 degrees, not -1"),
        ("--speed zeros.asc", "7 of the 9"),
        ("--speed holes.asc", "7 of the 9"),
    ],
)
def test_a_layer_s_fill_is_no_measurement(stops, rules, cause):
    write_asc("calm.asc", [[270, 270, -1]] * 3)
    for name, fill in (("zeros.asc", 0), ("holes.asc", -9999)):
        write_asc(name, [[fill] * 3, [5, 5, fill], [fill] * 3])
    assert cause in stops(f"solve {FLAT} {rules} --method nothing")


def test_a_table_by_code_is_read_by_code_for_every_flag(works):
    cover = "solve cover.asc --unburnable none --edge closed --fire 1 --method nothing"
    assert "total value of 162" in works(f"{cover} --values worth_by_code.csv")
    Path("towns.csv").write_text("code\n3\n")
    for flag in ("protect", "undefendable", "immune"):
        instance = ffp.read_instance(
            "cover.asc", fires=1, unburnable="none", edge="closed", **{flag: "@towns.csv"}
        )
        assert [instance.graph.labels[v] for v in getattr(instance.rules, flag)] == [5, 6, 9]


def test_a_speed_needs_the_pace_of_the_crews(works, stops):
    solve = "solve plain9.asc --fire 41 --speed 10 --method greedy"
    error = stops(solve)
    assert "--round-length" in error and "--releases" in error
    assert "burned 1" in works(f"{solve} --releases 1:8")


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("grass_null.asc", "9 vertices"),
        ("from_r.asc", "9 vertices"),
        ("rounded.asc", "2 vertices"),
        ("tinyskew.tif", "25 vertices"),
        ("raster.gpkg", "6 vertices"),
        ("native.parquet", "4 vertices, 3 edges"),
        ("multisurface.gpkg", "4 vertices, 3 edges"),
        ("hairline.geojson", "4 vertices, 3 edges"),
        ("gap_one.geojson", "4 vertices, 3 edges"),
    ],
)
def test_a_map_as_programs_save_it_is_read(works, name, size):
    head = "ncols 3\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 100\n"
    Path("rounded.asc").write_text(f"{head}NODATA_value -3.4028235e+38\n1 1 -3.40282347e+38\n")
    write_raster("raster.gpkg", [[1] * 3] * 2, "EPSG:32610", (500000, 4200000), 30, "GPKG")
    assert size in works(f"info {name}")


def test_a_hairline_is_no_firebreak_and_a_road_is():
    stands = [box(0, 0, 100, 100), box(100.002, 0, 200, 100), box(205, 0, 300, 100)]
    write_geojson("stands.geojson", stands)
    assert read_graph("stands.geojson").graph.edges().tolist() == [[0, 1]]


def test_a_layer_names_the_cells_under_its_features(works):
    assert "fire        5\n" in works("info flat.asc --crs EPSG:32610 --fire @ignition.shp")
    write_geojson("east.geojson", [box(600061, 4100001, 600089, 4100089)])
    for flag in ("protect", "undefendable", "immune"):
        instance = ffp.read_instance(
            "flat.asc", fires=1, crs="EPSG:32610", edge="closed", **{flag: "@east.geojson"}
        )
        assert [instance.graph.labels[v] for v in getattr(instance.rules, flag)] == [3, 6, 9]


def test_features_keep_their_ids(unchecked):
    assert unchecked("int_ids.geojson --fire 3").loc["3", "x"] == pytest.approx(10.015)
    by_fid = read_graph("multisurface.gpkg", ReadOptions(node_id="fid"))
    assert list(by_fid.graph.labels) == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("slip", "cause"),
    [(('"Feature"', '"feature"'), "entry 1 of"), (("[[[0,", "[[[null,"), "of feature 1 is")],
)
def test_a_damaged_feature_is_no_firebreak(stops, slip, cause):
    write_geojson("stands.geojson", [box(x, 0, x + 1, 1) for x in range(4)])
    Path("stands.geojson").write_text(Path("stands.geojson").read_text().replace(*slip, 1))
    assert cause in stops("info stands.geojson")
