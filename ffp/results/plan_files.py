"""The plan as a file. Its extension picks the format."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ffp.errors import InputError
from ffp.graphs.coordinates import places_of
from ffp.graphs.geo.extra import check_extra
from ffp.graphs.geo.side_files import side_paths
from ffp.graphs.geo.systems import may_be_degrees
from ffp.graphs.places import grid_of, system_of
from ffp.problem.instance import Instance
from ffp.problem.positions import coordinate_names
from ffp.problem.strategy import LabelledStrategy
from ffp.results.plan import plan_of
from ffp.support.files import replacing, write_text
from ffp.support.overwriting import check_side_file, check_writable
from ffp.support.packing import PACKED_SUFFIXES
from ffp.support.sheets import csv_text

if TYPE_CHECKING:
    import pandas as pd

_RASTERS, _LAYERS = (".tif", ".tiff", ".asc"), (".geojson", ".gpkg")
PLAN_SUFFIXES = (".csv", ".parquet", *_LAYERS, *_RASTERS)
_PICTURES = ".png .jpg .jpeg .gif .svg .pdf .html .htm .vis"
_OTHER_KINDS = (
    ".xlsx .xls .ods .tsv .feather .arrow .pq .shp .dbf .kml .kmz .fgb .gpx .img .nc .h5 .zip .tar "
    ".7z .npy .npz .pkl .rds .mat .sqlite .db .docx .doc .tex .xml .yaml .yml .toml .gml .graphml "
    ".gexf .dot"
)


def is_plan(path: Path) -> bool:
    return path.suffix.lower() in PLAN_SUFFIXES


def check_kind(path: Path) -> None:
    """For a file that gets JSON unless it is a plan. Its name must not promise something else."""
    suffix = path.suffix.lower()
    is_packed_plan = suffix in PACKED_SUFFIXES and is_plan(Path(path.stem))
    if suffix in _PICTURES.split():
        cause = "for a picture, write the solution to a .json file, and give that to `ffp draw`"
        raise InputError.at(path, None, cause)
    if suffix in _OTHER_KINDS.split() or is_packed_plan:
        cause = f"ffp writes no {suffix} files. A plan may be {', '.join(PLAN_SUFFIXES)}"
        raise InputError.at(path, None, f"{cause}, and the solution .json.")


def is_on_map(path: Path) -> bool:
    return path.suffix.lower() in (*_LAYERS, *_RASTERS)


def check_output(instance: Instance, path: Path, inputs: Sequence[Path] = ()) -> None:
    """For any file that is written of an instance, which was made from `inputs` and its own."""
    inputs = [*inputs, *instance.provenance.files]
    check_writable(path, inputs)
    for side in _stale_files(path):
        check_side_file(side, path, inputs)
    suffix = path.suffix.lower()
    if suffix in _LAYERS and coordinate_names(instance.attributes) is None:
        cause = "a plan on the map needs coordinates: a raster, or attributes x, y or lon, lat"
        raise InputError.at(path, None, cause)
    grid = grid_of(instance.attributes)
    if suffix in _RASTERS and (grid is None or len(grid.cells) != instance.n):
        raise InputError.at(path, None, "only a raster has a plan as a raster. Try .gpkg or .csv.")
    if suffix == ".gpkg":
        check_extra(path, "writing a GeoPackage")
    if suffix == ".geojson":
        system = system_of(instance.attributes)
        if not system or (system.is_degrees and not may_be_degrees(places_of(instance))):
            cause = "GeoJSON is in degrees, and the graph's coordinate system is not known"
            raise InputError.at(path, None, f"{cause}. Name it with --crs, or write a .gpkg file.")


def _stale_files(path: Path) -> list[Path]:
    """Those that a GIS would read with a new raster. A GeoTIFF's own place and system win."""
    sides = side_paths(path) if path.suffix.lower() in _RASTERS else []
    return [each for each in sides if path.suffix.lower() == ".asc" or each.stem != path.stem]


def write_plan(instance: Instance, strategy: LabelledStrategy, path: Path) -> None:
    write_as_plan(instance, plan_of(instance, strategy), path)


def write_as_plan(instance: Instance, plan: "pd.DataFrame", path: Path) -> None:
    """In a file, labels are text."""
    from ffp.results import plan_layers, plan_rasters

    check_output(instance, path)
    stale = _stale_files(path)
    plan, suffix = plan.assign(vertex=list(map(str, plan["vertex"].tolist()))), path.suffix.lower()
    if suffix == ".parquet":
        with replacing(path) as draft, draft.open("wb") as file:
            plan.to_parquet(file, index=False)
    elif suffix == ".csv":
        rows = plan.astype(object).where(plan.notna(), None).itertuples(index=False, name=None)
        write_text(path, csv_text([list(plan.columns), *rows]))
    else:
        writers = {
            ".geojson": plan_layers.write_geojson,
            ".gpkg": plan_layers.write_geopackage,
            ".asc": plan_rasters.write_ascii,
        }
        writers.get(suffix, plan_rasters.write_geotiff)(instance.attributes, plan, path)
    for each in stale:
        if each.suffix != ".prj" or not system_of(instance.attributes):  # that one is new
            each.unlink()
