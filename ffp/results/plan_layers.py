"""The plan as features: in GeoJSON, which is in degrees, or in a GeoPackage."""

import json
import sqlite3
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ffp.errors import StorageError
from ffp.graphs.geo.systems import WGS84, System, gdal
from ffp.graphs.grid import Grid
from ffp.graphs.places import grid_of, shapes_of, system_of
from ffp.problem.graph import Attributes
from ffp.problem.positions import as_coordinate, coordinate_names
from ffp.results.plan_rasters import on_grid
from ffp.support.files import write_bytes, write_text

if TYPE_CHECKING:
    import pandas as pd

MOST_CELLS_AS_POINTS = 1000
_DECIMALS = 7  # of a degree: a centimetre
Geometry = dict[str, Any] | None


def write_geojson(attributes: Attributes, plan: "pd.DataFrame", path: Path) -> None:
    """A large raster has points only for its fires and defences, and areas for what burns."""
    grid, system, areas = grid_of(attributes), system_of(attributes), []
    if grid is not None and len(grid.cells) == len(plan) > MOST_CELLS_AS_POINTS:
        areas = list(_burned_areas(grid, plan))
        plan = plan[plan["state"].isin(["fire", "defended"])]
    rows = plan.astype(object).where(plan.notna(), None).to_dict("records")
    features = [*areas, *zip(_geometries(attributes, plan), rows, strict=True)]
    geometries = _in_degrees([geometry for geometry, _ in features], system, path)
    listed = ",\n".join(
        json.dumps({"type": "Feature", "geometry": geometry, "properties": row}, ensure_ascii=False)
        for geometry, (_, row) in zip(geometries, features, strict=True)
    )
    # The columns x and y stay in the input's system.
    own = f'"input_crs": {json.dumps(system.text)}, ' if system and system != WGS84 else ""
    write_text(path, f'{{"type": "FeatureCollection", {own}"features": [\n{listed}\n]}}\n')


def _places(attributes: Attributes, plan: "pd.DataFrame") -> Any:
    pair = coordinate_names(attributes) or ()
    return np.column_stack([plan[name].map(as_coordinate).to_numpy(float) for name in pair])


def _shapes(attributes: Attributes, plan: "pd.DataFrame") -> list[Any] | None:
    by_text = {str(label): shape for label, shape in (shapes_of(attributes) or {}).items()}
    return [by_text.get(label) for label in plan["vertex"]] if by_text else None


def _geometries(attributes: Attributes, plan: "pd.DataFrame") -> list[Geometry]:
    if (shapes := _shapes(attributes, plan)) is not None:
        import shapely

        return [shape and shape.__geo_interface__ for shape in shapely.orient_polygons(shapes)]
    return [
        None if np.isnan(place).any() else {"type": "Point", "coordinates": place}
        for place in _places(attributes, plan).tolist()
    ]


def _burned_areas(grid: Grid, plan: "pd.DataFrame") -> Iterator[tuple[Geometry, dict[str, Any]]]:
    """One for all that burns, or one for each tenth of `burn_chance`, which is rounded up."""
    from rasterio import features

    has_chances = "burn_chance" in plan
    classes = np.ceil(10 * plan["burn_chance"] - 1e-9) if has_chances else plan["state"] == "burned"
    band = on_grid(grid, plan, classes, np.int16)
    polygons: dict[int, list[Any]] = {}
    with gdal():
        for shape, value in features.shapes(band, band > 0, transform=grid.transform):
            polygons.setdefault(int(value), []).append(shape["coordinates"])
    for value, rings in sorted(polygons.items()):
        about = {"burn_chance": value / 10} if has_chances else {}
        state, cells = "untouched" if has_chances else "burned", int((band == value).sum())
        yield (
            {"type": "MultiPolygon", "coordinates": rings},
            {"state": state, **about, "cells": cells},
        )


def _in_degrees(geometries: list[Geometry], system: System | None, path: Path) -> list[Geometry]:
    assert system is not None
    if system == WGS84 or not any(geometries):
        return list(map(_within_180, geometries))
    with gdal():
        from rasterio._err import CPLE_BaseError
        from rasterio.warp import transform_geom

        try:
            placed = list(filter(None, geometries))
            turned = iter(transform_geom(system.text, WGS84.text, placed, precision=_DECIMALS))
        except (CPLE_BaseError, ValueError, TypeError):
            raise StorageError(f"{path}: the graph's places are not in {system.name}") from None
    return [geometry and _within_180(next(turned)) for geometry in geometries]


def _within_180(geometry: Geometry) -> Geometry:
    """238° east is 122° west."""

    def turned(nested: Any) -> Any:
        if not nested or not isinstance(nested[0], float):
            return list(map(turned, nested))
        longitude, *rest = nested
        return (
            nested if abs(longitude) <= 180 else [round((longitude + 180) % 360 - 180, 10), *rest]
        )

    return geometry and geometry | {"coordinates": turned(geometry["coordinates"])}


def write_geopackage(attributes: Attributes, plan: "pd.DataFrame", path: Path) -> None:
    """In the input's system: its polygons, a square for each cell, or else points.

    The file's other layers stay.
    """
    import pyarrow as pa
    import pyogrio
    import shapely

    grid, system, places = grid_of(attributes), system_of(attributes), _places(attributes, plan)
    shapes: Any = _shapes(attributes, plan)
    if shapes is not None:
        kind = "Polygon"
        if any(each is not None and each.geom_type != kind for each in shapes):
            kind = "MultiPolygon"
            shapes = [each and shapely.multipolygons(shapely.get_parts(each)) for each in shapes]
    elif grid is not None:
        half = np.array([grid.cell_width, grid.cell_height]) / 2
        kind, shapes = "Polygon", shapely.box(*(places - half).T, *(places + half).T)
    else:
        kind, shapes = "Point", np.where(np.isnan(places).any(axis=1), None, shapely.points(places))
    table = pa.Table.from_pandas(plan.set_axis(_field_names(plan), axis=1), preserve_index=False)
    table = table.append_column("geom", pa.array(shapely.to_wkb(shapes), pa.binary()))
    settings = {"geometry_name": "geom", "geometry_type": kind, "crs": system and system.text}
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        draft, has_layers = Path(folder, "plan.gpkg"), path.is_file() and path.stat().st_size > 0
        try:
            if has_layers:
                _copy_database(path, draft)
            pyogrio.write_arrow(table, draft, layer="plan", driver="GPKG", **settings)
            if not has_layers:
                write_bytes(path, draft.read_bytes())
            elif _contents(path) <= _contents(draft):  # pyogrio replaces a file that it cannot open
                _copy_database(draft, path)
            else:
                raise StorageError(f"{path}: no layer can be added to it. Name another file.")
        except (
            sqlite3.Error,
            pyogrio.errors.DataSourceError,
            pyogrio.errors.DataLayerError,
        ) as error:
            raise StorageError(f"{path}: cannot be written: {error}") from None


def _copy_database(source: Path, target: Path) -> None:
    """In one transaction, which a GIS that has the file open takes part in."""

    def give_up_if_busy(status: int, *_: int) -> None:
        if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            raise sqlite3.OperationalError("another program is using it")

    with closing(sqlite3.connect(source)) as old, closing(sqlite3.connect(target)) as new:
        old.backup(new, progress=give_up_if_busy)


def _contents(path: Path) -> set[str]:
    with closing(sqlite3.connect(path)) as database:
        return {name for (name,) in database.execute("SELECT table_name FROM gpkg_contents")}


def _field_names(plan: "pd.DataFrame") -> list[str]:
    """A GeoPackage tells no letter case, and has two columns of its own."""
    names, taken = [], {"fid", "geom"}
    for name in plan.columns:
        while name.casefold() in taken:
            name += "_attribute"
        taken.add(name.casefold())
        names.append(name)
    return names
