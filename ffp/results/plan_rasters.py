"""The plan on a raster's own grid."""

import io
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ffp.graphs.geo.systems import gdal
from ffp.graphs.grid import Grid
from ffp.graphs.places import grid_of
from ffp.problem.graph import Attributes
from ffp.support.files import write_bytes, write_text

if TYPE_CHECKING:
    import pandas as pd

STATE_CODES = {"fire": 1, "burned": 2, "defended": 3, "saved": 4, "untouched": 5}
NODATA = -9999
_BANDS = ("round", "time", "slack", "burn_chance")  # after the state, those that the plan has


def on_grid(grid: Grid, plan: "pd.DataFrame", cells: Any, kind: Any = np.float32) -> Any:
    """`cells` has a number for each row of the plan."""
    band = np.full(grid.codes.size, NODATA, kind)
    band[plan["vertex"].to_numpy(np.int64) - 1] = cells.astype(float).fillna(NODATA).to_numpy()
    return band.reshape(grid.codes.shape)


def write_geotiff(attributes: Attributes, plan: "pd.DataFrame", path: Path) -> None:
    grid = grid_of(attributes)
    assert grid is not None
    bands = {"state": plan["state"].map(STATE_CODES)}
    bands |= {name: plan[name] for name in _BANDS if name in plan.select_dtypes("number")}
    with gdal() as rasterio, rasterio.MemoryFile() as memory:
        settings = {
            "driver": "GTiff",
            "height": grid.codes.shape[0],
            "width": grid.codes.shape[1],
            "count": len(bands),
            "dtype": "float32",
            "nodata": NODATA,
            "crs": grid.system.text if grid.system else None,
            "transform": grid.transform,
            "compress": "deflate",
        }
        with memory.open(**settings) as file:
            for number, (name, cells) in enumerate(bands.items(), 1):
                file.write(on_grid(grid, plan, cells), number)
                file.set_band_description(number, name)
            file.update_tags(1, **STATE_CODES)
        write_bytes(path, memory.read())


def write_ascii(attributes: Attributes, plan: "pd.DataFrame", path: Path) -> None:
    """The format has one band: `burn_chance` if the plan has that, and otherwise the states."""
    grid = grid_of(attributes)
    assert grid is not None
    (height, width), (left, bottom) = grid.codes.shape, grid.corners[0].tolist()
    header = {"ncols": width, "nrows": height, "xllcorner": left, "yllcorner": bottom}
    if np.isclose(grid.cell_width, grid.cell_height, rtol=1e-12, atol=0):
        header["cellsize"] = grid.cell_width
    else:
        header |= {"dx": grid.cell_width, "dy": grid.cell_height}
    text = io.StringIO()
    text.writelines(
        f"{key} {value}\n" for key, value in (header | {"NODATA_value": NODATA}).items()
    )
    if "burn_chance" in plan:
        np.savetxt(text, on_grid(grid, plan, plan["burn_chance"]), "%.6g")
    else:
        np.savetxt(text, on_grid(grid, plan, plan["state"].map(STATE_CODES), np.int16), "%d")
    write_text(path, text.getvalue())
    if grid.system:
        with gdal() as rasterio:
            system = rasterio.CRS.from_string(grid.system.text).to_wkt()
        write_text(path.with_suffix(".prj"), system)
