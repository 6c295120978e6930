"""Small maps to write."""

import json
from pathlib import Path

import numpy as np
import rasterio


def write_asc(name, rows, corner=(600000, 4100000), size=30):
    head = f"ncols {len(rows[0])}\nnrows {len(rows)}\nxllcorner {corner[0]}\n"
    head += f"yllcorner {corner[1]}\ncellsize {size}\nNODATA_value -9999\n"
    Path(name).write_text(head + "".join(" ".join(map(str, row)) + "\n" for row in rows))


def write_raster(name, rows, crs, top_left, size, driver="GTiff"):
    cells = np.array(rows, np.uint8)
    height, width = cells.shape
    place = {"crs": crs, "transform": rasterio.Affine(size, 0, top_left[0], 0, -size, top_left[1])}
    with rasterio.open(name, "w", driver, width, height, 1, dtype="uint8", **place) as raster:
        raster.write(cells, 1)


def box(west, south, east, north):
    ring = [[west, south], [east, south], [east, north], [west, north], [west, south]]
    return {"type": "Polygon", "coordinates": [ring]}


def write_geojson(name, shapes, epsg=32610):
    features = [{"type": "Feature", "properties": {}, "geometry": shape} for shape in shapes]
    crs = {"type": "name", "properties": {"name": f"EPSG:{epsg}"}}
    layer = {"type": "FeatureCollection", "crs": crs, "features": features}
    Path(name).write_text(json.dumps(layer))
