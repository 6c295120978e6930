"""Seeded mutations of small files in every format. Each is read, or refused with its name."""

import gzip
import io
import random
import time
import warnings
import zipfile
from functools import cache
from pathlib import Path

import pandas as pd
from PIL import Image

import ffp
from ffp.graphs.detect import FORMATS
from ffp.graphs.geo.side_files import side_paths
from ffp.graphs.read import read_graph
from ffp.graphs.read_options import ReadOptions
from tests.graphs.samples import FILES

PIECES = [
    *'\n\n\n  ,,;\t|""\'#%*-<>[]{}()&:=/\\~?01279e.\0é٣²\x85\u2028',
    *("99999999999999999999", "1e999", "-1", "NaN", "null", "true", "", "\\ud800", "sep="),
    *(
        "*Edges",
        "*Vertices 3 2",
        "*Matrix",
        "*Network",
        "graph [",
        "node [",
        "<graph>",
        "->",
        " {}",
    ),
]
OPTIONS = {
    "format": list(FORMATS),
    "columns": ["1,2", "2,3", "source,target", "9,1"],
    "header": [True, False],
    "comments": [True, False],
    "directed": [True, False],
    "labels": ["exact"],
    "edges": ["all"],
    "delimiter": [",", ";", "tab", "space"],
    "skip_missing": [True, False],
    "neighbours": [4],
    "unburnable": ["1-2", "none"],
    "crs": ["EPSG:32611", "none"],
    "part": ["1", "2", "x::1"],
}


@cache
def seeds():
    files = [(name, text.encode()) for name, (_, text) in FILES.items()]
    files += [
        (path.name, path.read_bytes())
        for folder in ("graphs/awkward", "graphs/misread", "graphs/gis", "defaults/inputs")
        for path in sorted((Path(__file__).parents[1] / folder).glob("*.*"))
    ]
    book = io.BytesIO()
    pd.DataFrame({"from": ["a", 2], "to": [2, 3.5]}).to_excel(book, index=False)
    tiff = io.BytesIO()
    Image.new("L", (4, 3), 7).save(tiff, "tiff", compression="tiff_lzw")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:  # so that side files are mutated too
        for name, data in files:
            if name.startswith(("stands.s", "stands.d", "stands.pr", "sidecar_", "with_prj")):
                archive.writestr(name, data)
    files += [("layers.zip", packed.getvalue())] * 5
    files += [("book.xlsx", book.getvalue()), ("cells.tif", tiff.getvalue())]
    return [*files, ("p.gz", gzip.compress(files[1][1], mtime=0))]


def mutated(data, rng):
    for _ in range(rng.choice([1, 1, 2, 3, 6])):
        at, lines = rng.randrange(len(data) + 1), data.split(b"\n")
        match rng.randrange(8):
            case 0:
                data = data[:at]
            case 1:
                data = data[:at] + bytes([rng.randrange(256)]) + data[at + 1 :]
            case 2:
                lines.insert(
                    rng.randrange(len(lines)), rng.choice(rng.choice(seeds())[1].split(b"\n"))
                )
                data = b"\n".join(lines)
            case 3:
                del lines[rng.randrange(len(lines))]
                data = b"\n".join(lines)
            case 4:
                run = data[at : at + rng.randint(1, 8)]
                data = (
                    data[:at]
                    + run * rng.choice([2, 5, 3000 if len(data) < 3000 else 2])
                    + data[at:]
                )
            case _:
                data = data[:at] + rng.choice(PIECES).encode() + data[at + rng.randrange(6) :]
    return data


def with_a_mutated_member(data, rng):
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(packed, "w") as new:
        chosen = rng.choice(old.namelist())
        for name in old.namelist():
            new.writestr(name, mutated(old.read(name), rng) if name == chosen else old.read(name))
    return packed.getvalue()


def try_one(seed, folder):
    """Returns whether it was read, and the seconds that it took."""
    rng = random.Random(seed)
    name, data = rng.choice(seeds())
    inside = data.startswith(b"PK") and rng.random() < 0.7
    path = Path(folder, name)
    path.write_bytes(with_a_mutated_member(data, rng) if inside else mutated(data, rng))
    options = {key: rng.choice(values) for key, values in OPTIONS.items() if rng.random() < 0.12}
    if name == "layers.zip":
        options["part"] = rng.choice(["stands.shp", "sidecar_mask.tif", "with_prj.asc"])
    graph = path
    if rng.random() < 0.15:  # as the node table of a sound graph
        graph, options = Path(folder, "sound.txt"), {"nodes": str(path)}
        graph.write_text("oak elm\nelm 1\n1 a\na c1\n")
    began = time.monotonic()
    try:
        with warnings.catch_warnings(action="error"):
            warnings.simplefilter("ignore", ffp.InputWarning)
            was_read = read_graph(graph, ReadOptions(**options)).graph.n > 0
    except ffp.InputError as error:
        # It names the file, or a side file that an earlier seed left in the folder.
        assert str(error).startswith(tuple(map(str, [path, *side_paths(path)]))), seed
        was_read = False
    except Exception as error:
        error.add_note(f"seed {seed}: {name}, {options}")
        raise
    return was_read, time.monotonic() - began
