"""Layers of features: shapefiles, GeoPackage, GeoJSON and GeoParquet."""

import io
import json
import re
import warnings
import zipfile
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

import numpy as np
import pyarrow as pa

from ffp.errors import InputError
from ffp.graphs.formats.parquet import geometry_metadata, is_parquet, parquet_table
from ffp.graphs.geo.extra import check_extra
from ffp.graphs.geo.side_files import prj_text, side_files
from ffp.graphs.geo.systems import UNKNOWN, WGS84, System, gdal, may_be_degrees, system_in
from ffp.graphs.parsed import check_size
from ffp.graphs.parts import BY_PART, pick
from ffp.support.packing import Blob
from ffp.support.text import Source, as_text

_GEOJSON = re.compile(rb'"type"\s*:\s*"Feature(Collection)?"')
_OPENS = re.compile(rb"(\xef\xbb\xbf)?\s*\{")
_POLYGONS = (3, 6)  # shapely's numbers for Polygon and MultiPolygon


@dataclass(frozen=True)
class Features:
    table: Any  # of Arrow, without the geometry
    shapes: Any  # an array of shapely's, with None where a feature has none
    system: System | None
    ids: tuple[str, Any] | None = None  # the format's own, if they are no column: a name and cells

    def with_ids(self) -> Any:
        """The table, with those as its last column."""
        return self.table if self.ids is None else self.table.append_column(*self.ids)

    @property
    def are_polygons(self) -> bool:
        import shapely

        kinds = shapely.get_type_id(self.shapes)
        return bool((kinds >= 0).any() and np.isin(kinds[kinds >= 0], _POLYGONS).all())

    def places(self) -> Any:
        """A row (x, y) for each: its centroid, or another point of it if that lies outside."""
        import shapely

        with np.errstate(all="ignore"):
            centroids = shapely.centroid(self.shapes)
            is_inside = shapely.intersects(self.shapes, centroids)
            points = np.where(is_inside, centroids, shapely.point_on_surface(self.shapes))
        points[shapely.is_empty(points)] = None
        return np.column_stack([shapely.get_x(points), shapely.get_y(points)])


def kind_of_layer(blob: Blob) -> str | None:
    """None unless the file holds features."""
    if blob.data.startswith(b"\0\0\x27\x0a"):
        return "shapefile"
    if blob.data.startswith(b"SQLite format 3\0") and blob.data[68:70] == b"GP":
        return "GeoPackage"
    head = blob.data[: 2**16]
    if head.startswith((b"\xff\xfe", b"\xfe\xff")):
        head = head.decode("utf-16", "ignore").encode()
    if (
        _OPENS.match(head)
        and _GEOJSON.search(head)
        and not re.search(rb'"(links|edges)"\s*:\s*\[', head)
    ):
        return "GeoJSON"
    return "GeoParquet" if is_parquet(blob) and geometry_metadata(blob) else None


def may_hold_polygons(blob: Blob) -> bool:
    """Of GeoParquet, by what it says of itself. It need not name its kinds of shape."""
    metadata = geometry_metadata(blob) or {}
    kinds = metadata["columns"].get(str(metadata.get("primary_column")), {}).get("geometry_types")
    return not kinds or "Polygon" in str(kinds)


def read_features(
    blob: Blob, kind: str, layer: str | None, encoding: str | None = None, how: str = BY_PART
) -> Features:
    check_extra(blob.path, f"reading this {kind}")
    import shapely

    try:
        with np.errstate(all="ignore"):
            is_parquet = kind == "GeoParquet"
            found = _in_parquet(blob) if is_parquet else _by_gdal(blob, kind, layer, encoding, how)
            check_size(Source(blob.path, ""), None, len(found.shapes))
            corners = shapely.get_coordinates(found.shapes)
            if not (np.abs(corners) < 1e30).all():
                raise ValueError("a coordinate is out of range")
            shapes = shapely.make_valid(
                shapely.force_2d(found.shapes), method="structure", keep_collapsed=False
            )
    except InputError:
        raise
    except (shapely.errors.ShapelyError, ValueError, TypeError, NotImplementedError) as error:
        raise blob.error(f"its shapes cannot be read: {str(error)[:200]!r}") from None
    # GeoJSON counts as degrees unless it says otherwise, and many a file in metres does not say.
    is_mistaken = found.system == WGS84 and not may_be_degrees(corners)
    return replace(found, shapes=shapes, system=UNKNOWN if is_mistaken else found.system)


def _in_parquet(blob: Blob) -> Features:
    metadata, table = geometry_metadata(blob) or {}, parquet_table(blob)
    column = str(metadata.get("primary_column"))
    about = metadata["columns"].get(column, {})
    shapes = np.full(len(table), None)
    if column in table.column_names:
        shapes = _shapes_in(table[column].combine_chunks(), str(about.get("encoding", "WKB")))
    table = table.drop_columns([name for name in metadata["columns"] if name in table.column_names])
    if about.get("crs") is None:  # without the key, the format says that it is in degrees
        return Features(table, shapes, None if "crs" in about else WGS84)
    if isinstance(about["crs"], str):
        return Features(table, shapes, system_in(about["crs"]))
    with gdal() as rasterio:
        try:
            return Features(table, shapes, System.of(rasterio.CRS.from_dict(about["crs"])))
        except (rasterio.errors.CRSError, ValueError, TypeError):
            raise blob.error("its coordinate system is none that PROJ knows") from None


def _shapes_in(column: Any, encoding: str) -> Any:
    """From WKB, or from GeoArrow's nested lists of points."""
    import shapely

    if encoding.upper() not in shapely.GeometryType.__members__:
        return shapely.from_wkb(np.array(column.to_pylist(), object), "fix")
    inner, offsets = getattr(column, "storage", column), list[Any]()
    while not pa.types.is_struct(inner.type):
        if not hasattr(inner, "offsets"):
            raise ValueError(f"they are not stored as {encoding}")
        inner, offsets = inner.values, [inner.offsets.to_numpy(), *offsets]
    points = np.column_stack([axis.to_numpy(zero_copy_only=False) for axis in inner.flatten()[:2]])
    kind = shapely.GeometryType[encoding.upper()]
    return shapely.from_ragged_array(kind, points, tuple(offsets) or None)


def _by_gdal(blob: Blob, kind: str, layer: str | None, encoding: str | None, how: str) -> Features:
    """From bytes in memory, which GDAL cannot take for an address."""
    import pyogrio
    import shapely

    data, source, has_ids = blob.data, Source(blob.path, ""), kind == "GeoPackage"
    listed: list[dict[str, Any]] = []
    if kind == "shapefile":
        data = _zipped(blob)
    elif kind == "GeoJSON":
        data, listed = _plain_geojson(as_text(blob, encoding))
        numbers = {each["id"] for each in listed if type(each.get("id")) is int and each["id"] >= 0}
        has_ids = len(numbers) == len(listed)
    damage = (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, pa.ArrowException)
    try:
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            names = [str(name) for name, _ in pyogrio.list_layers(data)]
            index = pick(source, names, layer, "layer", how)
            code_page = encoding if kind == "shapefile" else None
            # Only this reader turns curves into straight lines, and only the next keeps types.
            wkb = pyogrio.raw.read(data, layer=index, columns=[])[2]
            about, table = pyogrio.read_arrow(
                data, layer=index, encoding=code_page, return_fids=True
            )
            table.validate(full=True)
    except InputError:
        raise
    # pyogrio raises UnboundLocalError for a coordinate system whose text is not UTF-8.
    except (*damage, ValueError, OSError, NotImplementedError, UnboundLocalError):
        raise blob.error(f"the {kind} is damaged or cut short") from None
    shapes = np.full(len(table), None) if wkb is None else shapely.from_wkb(wkb, "fix")
    for number, (feature, shape) in enumerate(zip(listed, shapes, strict=False), 1):
        if shape is None and feature.get("geometry") is not None:
            raise blob.error(f"the geometry of feature {number:,} is damaged")
    geometry, system = about["geometry_name"] or "wkb_geometry", system_in(about["crs"] or "")
    table = table.drop_columns([geometry] * (geometry in table.column_names))
    if kind == "GeoPackage" and table.column_names[0] not in ("fid", "OGC_FID"):
        return Features(table, shapes, system)
    ids, table = ("fid" if kind == "GeoPackage" else "id", table.column(0)), table.remove_column(0)
    return Features(
        table, shapes, system, ids if has_ids and ids[0] not in table.column_names else None
    )


def _zipped(blob: Blob) -> bytes:
    files = {PurePath(name).suffix.lower(): data for name, data in side_files(blob).items()}
    if missing := [ending for ending in (".shx", ".dbf") if ending not in files]:
        raise blob.error(f"a shapefile needs its {' and '.join(missing)} beside it")
    if ".prj" in files:  # pyogrio takes only UTF-8
        files[".prj"] = prj_text(files[".prj"]).encode()
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for ending, data in {".shp": blob.data, **files}.items():
            archive.writestr(f"layer{ending}", data)
    return packed.getvalue()


def _plain_geojson(source: Source) -> tuple[bytes, list[dict[str, Any]]]:
    """Only its features and a named system, since GDAL would fetch one that is given as a link.

    Also returns those features. GDAL would pass over a damaged one in silence.
    """

    def without_links(members: dict[str, Any]) -> dict[str, Any]:
        for crs in (each for key, each in members.items() if key.lower() == "crs"):
            if isinstance(crs, dict) and (crs.get("type") != "name" or "/" in json.dumps(crs)):
                raise source.error(None, "its `crs` must be a name, such as EPSG:32611")
        return members

    try:
        content = json.loads(source.text, object_hook=without_links)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise source.error(
            getattr(error, "lineno", None), "the GeoJSON is not valid JSON"
        ) from None
    if content.get("type") == "Feature":
        content = {"features": [content], "crs": content.get("crs")}
    kept = {key: content[key] for key in ("crs", "features") if content.get(key) is not None}
    features = kept["features"] if isinstance(kept.get("features"), list) else []
    for number, feature in enumerate(features, 1):
        if not isinstance(feature, dict) or feature.get("type") != "Feature":
            raise source.error(None, f'entry {number:,} of its features lacks "type": "Feature"')
    return json.dumps({"type": "FeatureCollection", **kept}).encode(), features
