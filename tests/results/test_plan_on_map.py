"""GDAL reads each kind of plan back at the input's own places."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyogrio
import pytest
import rasterio
import shapely
from rasterio.warp import transform

import ffp
from ffp.results.plan_rasters import STATE_CODES

SIDE = 40
PLACES = {
    "EPSG:32611": rasterio.Affine(30, 0, 400_000, 0, -30, 3_800_000),
    "EPSG:4269": rasterio.Affine(0.001, 0, -150, 0, -0.0005, 60),
}


def write_raster(crs, name="fuel.tif"):
    """With a corner of NODATA, and a lake of the code 9."""
    codes = np.ones((SIDE, SIDE), np.uint8)
    codes[:5, :5], codes[10:14, 25:30] = 0, 9
    settings = {"crs": crs, "transform": PLACES[crs], "dtype": "uint8", "nodata": 0}
    with rasterio.open(name, "w", "GTiff", SIDE, SIDE, 1, **settings) as file:
        file.write(codes, 1)


def layer_in(path):
    about, table = pyogrio.read_arrow(path)
    column = about["geometry_name"] or "wkb_geometry"
    frame = table.drop_columns(column).to_pandas()
    return about["crs"], frame, shapely.from_wkb(table[column].to_pylist())


def middles_in(crs, shapes, wanted):
    x, y = shapely.get_coordinates(shapely.centroid(shapes)).T
    return np.column_stack(transform(crs, wanted, x, y))


@pytest.mark.parametrize("crs", PLACES)
def test_each_plan_of_a_raster_lies_on_it(cli, crs):
    write_raster(crs)
    names = [f"plan.{ending}" for ending in ("csv", "tif", "asc", "gpkg", "geojson")]
    flags = ["--unburnable", 9, "--fire", 821, "-D", 3, "--method", "greedy", "--edge", "closed"]
    assert cli("solve", "fuel.tif", *flags, *(f"--out={name}" for name in names)).status == 0
    plan, cell = pd.read_csv("plan.csv"), PLACES[crs].a
    for name in ("plan.tif", "plan.asc"):
        with rasterio.open(name) as file:
            assert file.crs.to_epsg() == int(crs[5:]) and file.transform.almost_equals(PLACES[crs])
            states = [each[0] for each in file.sample(plan[["x", "y"]].to_numpy())]
            assert states == plan["state"].map(STATE_CODES).tolist()
            assert file.read(1, masked=True).count() == len(plan)
    for name in ("plan.gpkg", "plan.geojson"):
        system, rows, shapes = layer_in(name)
        assert system == (crs if name == "plan.gpkg" else "EPSG:4326")
        is_cell = rows["vertex"].notna().to_numpy()
        rows = rows[is_cell].astype({"vertex": int})[["vertex", "state"]].merge(plan)
        assert (
            abs(middles_in(system, shapes[is_cell], crs) - rows[["x", "y"]]).max().max() < cell / 20
        )
        assert (rows["state"] == "defended").sum() == (plan["state"] == "defended").sum() > 0
    (area,) = shapes[~is_cell]
    holds = shapely.contains_xy(area, *transform(crs, "EPSG:4326", plan["x"], plan["y"]))
    assert holds.tolist() == (plan["state"] == "burned").tolist()
    assert Path("plan.geojson").stat().st_size < 40_000


def test_each_raster_of_a_simulation_holds_the_chances(cli):
    write_raster("EPSG:32611")
    flags = ["--fire", 821, "--chance", 0.3, "--infectious", 1, "--trials", 8]
    flags += ["--unburnable", 9, "--edge", "closed"]
    outs = [f"--out=chances.{ending}" for ending in ("csv", "tif", "asc")]
    assert cli("simulate", "fuel.tif", *flags, *outs).status == 0
    plan = pd.read_csv("chances.csv")
    assert plan["burn_chance"].nunique() > 2
    for name in ("chances.tif", "chances.asc"):
        with rasterio.open(name) as file:
            chances = [bands[-1] for bands in file.sample(plan[["x", "y"]].to_numpy())]
        assert chances == plan["burn_chance"].tolist()


def write_stands(name):
    """Three rows of three squares. The last is in two parts, and shares only a corner."""
    squares = [shapely.box(x, y, x + 100, y + 100) for y in (0, 100, 200) for x in (0, 100, 200)]
    squares.append(shapely.multipolygons([shapely.box(x, 300, x + 50, 350) for x in (300, 400)]))
    shapes = shapely.transform(squares, lambda places: places + np.array([400_000, 3_800_000]))
    columns = {"stand_id": list("abcdefghij"), "X": range(10), "geometry": shapely.to_wkb(shapes)}
    settings = {"geometry_name": "geometry", "geometry_type": "Unknown", "crs": "EPSG:32611"}
    pyogrio.write_arrow(pa.table(columns), name, **settings)
    return dict(zip("abcdefghij", shapes, strict=True))


@pytest.mark.parametrize("name", ["stands.gpkg", "stands.shp", "stands.geojson"])
def test_polygons_that_share_a_border_are_neighbours_and_their_plan_has_their_shapes(cli, name):
    given = write_stands(name)
    assert [ffp.read_instance(name, fires="a", neighbours=k).m for k in (None, 8)] == [12, 21]
    outs = ("--out", "plan.gpkg", "--out", "plan.geojson", "--out", "s.json")
    assert cli("solve", name, "--fire-at", "400010,3800010", "-D", 2, *outs).status == 0
    for plan in ("plan.gpkg", "plan.geojson"):
        system, rows, shapes = layer_in(plan)
        wanted = middles_in("EPSG:32611", [given[label] for label in rows["vertex"]], "EPSG:32611")
        assert abs(middles_in(system, shapes, "EPSG:32611") - wanted).max() < 0.1
        assert set(rows.loc[rows["state"] == "defended", "vertex"]) == {"b", "d"}
    assert cli("draw", name, "s.json", "--out", "map.svg").status == 0
    assert ">50 m<" in Path("map.svg").read_text() or ">100 m<" in Path("map.svg").read_text()


def test_geojson_without_a_system_is_refused_and_crs_names_one(cli):
    Path("g.csv").write_text("from,to\na,b\n")
    Path("n.csv").write_text("id,x,y\na,500000,0\nb,500010,0\n")
    flags = ("solve", "g.csv", "--nodes", "n.csv", "--fire", "a", "--out", "p.geojson")
    assert "Name it with --crs" in cli(*flags).err
    assert cli(*flags, "--crs", "EPSG:32611", "--out", "s.json").status == 0
    cli("plan", "g.csv", "s.json", "--out", "again.geojson")
    for name in ("p.geojson", "again.geojson"):
        first = json.loads(Path(name).read_text())["features"][0]
        assert first["geometry"]["coordinates"] == [-117, 0]  # the zone's central meridian


def test_distances_in_degrees_are_true_distances_whatever_the_columns_are_called():
    Path("g.csv").write_text("from,to\nnorth,east\n")
    Path("n.csv").write_text("id,x,y\nnorth,10,61\neast,11.5,60\n")
    keywords = {"nodes": "n.csv", "fire_at": (10, 60), "crs": "EPSG:4269", "speed": 1}
    instance = ffp.read_instance("g.csv", **keywords)
    assert instance.graph.name(instance.fires[0]) == "east"  # 83 km away, against 111
    assert instance.rules.times.numbers[0] == pytest.approx(138_300, rel=0.005)


def test_a_plan_holds_the_fire_on_the_map_as_with_protect_edge(cli):
    write_raster("EPSG:32611")
    flags = ("solve", "fuel.tif", "--unburnable", 9, "--fire", 821, "--neighbours", 4, "-D", 2)
    assert "No strategy was found" in cli(*flags, "--method", "nothing").out
    instance = ffp.read_instance("fuel.tif", fires=821, unburnable=9, protect="edge", edge="closed")
    assert (
        instance.fingerprint == ffp.read_instance("fuel.tif", fires=821, unburnable=9).fingerprint
    )
    assert len(instance.rules.protect) == 4 * (SIDE - 1)  # the corner moves the rim, and no more
    held = cli(*flags, "--out", "s.json", "--time-limit", 1)
    assert (held.status, "156 protected" in held.out, "saved" in held.out) == (0, True, True)
    cli("draw", "fuel.tif", "s.json", "--out", "map.svg")
    assert all(words in Path("map.svg").read_text() for words in ("cannot burn", "no data", " m<"))


def test_an_outbreak_s_picture_speaks_of_infection():
    instance = ffp.generate("grid", side=3).with_rules(immune=0)
    ffp.draw(instance, [[1]], "map.svg")
    assert "vaccinated" in Path("map.svg").read_text()
    assert "burn" not in Path("map.svg").read_text()
