"""Files from planners and epidemiologists. Those in gis/ each show one trap."""

import gzip
import json
import re
import shutil
import sqlite3
import sys
import warnings
import zipfile
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest

import ffp
from tests.support import ROOT

HERE = Path(__file__).parent


@pytest.fixture(autouse=True)
def files(in_own_folder):
    shutil.copytree(HERE / "gis", ".", dirs_exist_ok=True)


def with_all_burning(arguments):
    return [*arguments.split(), *["--unburnable", "none"] * ("--unburnable" not in arguments)]


@pytest.fixture
def without_the_extra(monkeypatch):
    for name in ("pyogrio", "shapely"):
        monkeypatch.setitem(sys.modules, name, None)


@pytest.mark.parametrize(
    ("arguments", "n", "m", "said"),
    [
        ("float_nodata.asc", 9, 13, "^$"),
        ("sidecar_nodata.tif", 9, 13, "^$"),
        ("sidecar_mask.tif", 9, 13, "^$"),
        ("null_nodata.asc", 9, 13, "^$"),
        ("float_code.tif --unburnable 0.1", 9, 13, "^$"),
        ("plain.asc --unburnable 7", 12, 29, "no cell of a raster has"),
        ("second_fill.tif --unburnable=-9999", 9, 13, "^$"),
        ("grass.asc", 12, 29, "^$"),
        ("decimal_comma.asc", 12, 29, "^$"),
        ("south_up.tif", 12, 29, "^$"),
        ("bands.tif::fuel", 12, 29, "^$"),
        ("infector_header.csv --directed", 5, 4, "^$"),
        ("unknown_infector.csv --skip-missing", 8, 2, "stood for no vertex"),
        ("two_infectors.csv --labels exact --directed", 6, 4, "^$"),
        ("bare_net.tntp", 3, 2, "^note[^\n]*\n$"),
        ("long_ids_net.tntp", 3, 2, "^note[^\n]*\n$"),
        ("flag_one.gwt", 3, 2, "^note[^\n]*\n$"),
        ("chain.csv --nodes no_header_people.txt --node-id 1", 5, 4, "^$"),
        ("stands.shp", 5, 4, "labelled by 'id'"),
        ("stands.gpkg", 5, 4, "labelled by 'id'"),
        ("stands.geojson", 5, 4, "labelled by 'id'"),
        ("stands.parquet", 5, 4, "labelled by 'id'"),
        ("roads.parquet", 4, 3, "^note"),
        ("with_prj.asc --crs EPSG:32610", 12, 29, "^$"),
    ],
)
def test_a_file_is_read_as_gdal_or_its_own_field_reads_it(cli, arguments, n, m, said):
    ran = cli("info", *with_all_burning(arguments), "--json")
    assert [json.loads(ran.out)[key] for key in "nm"] == [n, m]
    assert re.search(said, ran.err), ran.err


@pytest.mark.parametrize(
    ("arguments", "fire", "said"),
    [
        ("world_file.tif --fire-at 500015,4200075", "1", "^$"),
        ("lake.asc --unburnable 102 --fire-at 450,450", "23", "unburnable .* 200 map units away"),
        ("padded_net.tntp --fire-at 2.5,2.25", "2", "^note[^\n]*\n$"),
        ("shifted_net.tntp --fire-at 150.1,-27.1", "1", "^note[^\n]*\n$"),
        ("chain.csv --nodes capitals.csv --fire test=positive", "2", "joined on the column 'ID'"),
        ("chain.csv --nodes stands.shp --fire-at 0.95,0.5", "1", "^note[^\n]*\n$"),
    ],
)
def test_the_fire_starts_where_it_is_meant_to(cli, arguments, fire, said):
    ran = cli("info", *with_all_burning(arguments), "--json")
    assert json.loads(ran.out)["fires"] == [fire]
    assert re.search(said, ran.err), ran.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("chain.csv --nodes row_number_id.csv", "'id' and 'case_no' could each"),
        ("by_position.gal --nodes by_position.csv", "'state_code' holds only 3"),
        ("plain.asc --fire @ignitions.csv", "one label a line"),
        ("plain.asc --fire-at 4200075,500015", "off the map.*Give x first"),
        ("with_prj.asc --fire-at 499990,4200075", "off the map"),
        ("with_prj.asc --fire 1 --crs EPSG:32611", "names a system of its own"),
        ("lake.asc --unburnable 102 --fire 41", "cell 41 cannot burn"),
        ("null_nodata.asc --fire 3", "cell 3 is NODATA"),
        ("bands.tif --part fuel --fire 1 --values bands.tif", "FILE::NAME_OR_NUMBER"),
        ("with_prj.asc --fire 1 --values local_albers.tif", "does not overlap the landscape"),
        ("plain.asc --crs EPSG:1", "--crs takes"),
        ("chain.csv --fire 1 --protect edge", "needs a raster"),
        ("plain.asc --fire 1 --out plan.xlsx", "writes no .xlsx"),
        ("plain.asc --fire 1 --out plan.png", "ffp draw"),
        ("chain.csv --fire 1 --out plan.tif", "only a raster"),
        ("sidecar_mask.tif --fire 1 --out sidecar_mask.tif.msk", "this is the input"),
    ],
)
def test_what_is_doubtful_is_refused_before_solving(cli, arguments, cause):
    ran = cli("solve", *with_all_burning(arguments))
    assert (ran.status, ran.out, bool(re.search(cause, ran.err))) == (2, "", True), ran.err


def test_layers_come_from_bands_and_bare_grids_and_coarser_grids():
    def total(values):
        return ffp.read_instance(
            "plain.asc", fires=1, unburnable="none", values=values
        ).rules.values.numbers.sum()

    Path("saved.csv").write_text('"5","2","9","8",\n\n3,5,8,1,\n4,4,7,6,\n')
    assert total("grid_values.csv") == total("saved.csv") == 62
    assert total("bands.tif::worth") == total("bands.tif::3") != total("bands.tif::fuel")
    assert total("coarse_values.asc") == 12  # the map lies under its first two cells


def test_side_files_are_found_in_archives_and_beside_packed_files_and_are_no_graphs():
    for name, members in (("r.zip", "sidecar_mask.tif*"), ("s.zip", "stands.[sdpc]??")):
        with zipfile.ZipFile(name, "w") as archive:
            for path in Path().glob(members):
                archive.write(path, f"data/{path}")
    Path("sidecar_nodata.tif.gz").write_bytes(
        gzip.compress(Path("sidecar_nodata.tif").read_bytes())
    )
    sizes = [
        ffp.read_instance(name, fires=1, unburnable="none").n
        for name in ("r.zip", "s.zip", "sidecar_nodata.tif.gz")
    ]
    assert sizes == [9, 5, 9]
    assert (
        len(
            ffp.run_experiment(
                instances="gis_folder", fires="degree", unburnable="none", dry_run=True
            ).runs
        )
        == 1
    )
    Path("stands.dbf").unlink()
    with pytest.raises(ffp.InputError, match=r"needs its \.dbf"):
        ffp.read_instance("stands.shp", fires=1)


def test_a_polygon_without_its_shape_is_noted():
    content = json.loads(Path("stands.geojson").read_text())
    content["features"][0]["geometry"] = None
    Path("stands.geojson").write_text(json.dumps(content))
    with pytest.warns(ffp.InputWarning, match="without a shape, and so isolated: 1, such as '1'"):
        assert ffp.read_instance("stands.geojson", fires=2).m == 3


def test_a_system_that_gdal_would_fetch_is_refused():
    content = json.loads(Path("stands.geojson").read_text())
    content["crs"] = {"type": "link", "properties": {"href": "http://127.0.0.1:1/crs"}}
    Path("stands.geojson").write_text(json.dumps(content))
    with pytest.raises(ffp.InputError, match="must be a name"):
        ffp.read_instance("stands.geojson", fires=1)


def in_a_local_system_named_in_latin_1():
    text = Path("stands.prj").read_text().replace("-123.0", "-122.5")
    return text.replace("WGS_1984_UTM_Zone_10N", "Forêt").encode("latin-1")


def test_a_prj_need_not_be_utf_8(cli):
    system = in_a_local_system_named_in_latin_1()
    Path("stands.prj").write_bytes(system.decode("latin-1").encode())
    clean = cli("info", "stands.shp", "--json")
    Path("stands.prj").write_bytes(system)
    ran = cli("info", "stands.shp", "--json")
    assert (ran.status, ran.out, ran.err) == (0, clean.out, clean.err)


def test_a_geopackage_whose_system_is_not_utf_8_is_damaged(cli):
    with closing(sqlite3.connect("stands.gpkg")) as database, database:
        database.execute(
            "UPDATE gpkg_spatial_ref_sys SET organization = 'NONE', definition = CAST(? AS TEXT)",
            [in_a_local_system_named_in_latin_1()],
        )
    ran = cli("info", "stands.gpkg")
    assert (ran.status, "the GeoPackage is damaged" in ran.err) == (2, True)


def test_without_the_extra_a_file_says_what_it_needs(cli, without_the_extra):
    for name in ("stands.shp", "stands.gpkg", "stands.geojson", "stands.parquet"):
        ran = cli("info", name)
        assert (ran.status, "extra `geo`" in ran.err) == (2, True)
    assert cli("info", "roads.parquet").status == 0
    flags = ("solve", *with_all_burning("with_prj.asc --fire 1 --edge closed --method greedy"))
    assert "extra `geo`" in cli(*flags, "--out", "plan.gpkg").err
    assert cli(*flags, *(f"--out=plan.{each}" for each in ("tif", "asc", "geojson"))).status == 0


@pytest.mark.parametrize(
    "header",
    ["case_id,infector", "Case,Infected by", "ID,source", "patient_no,source_case", "who,infector"],
)
def test_the_infector_is_the_source_whichever_column_comes_first(header):
    Path("list.csv").write_text(f"{header}\nc1,?\nc2,c1\nc3,c1\nc4,c3\n")
    keywords = {"fires": "c1", "directed": True, "skip_missing": True}
    wanted = {("c1", "c2"), ("c1", "c3"), ("c3", "c4")}
    assert set(ffp.read_instance("list.csv", **keywords).to_networkx().edges) == wanted
    assert ffp.solve(pd.read_csv("list.csv"), method="nothing", **keywords).burned == 4
    turned = ffp.read_instance("list.csv", columns=header, **keywords).to_networkx()
    assert set(turned.reverse().edges) == wanted


@pytest.mark.parametrize("word", ["unknown", "Unknown", "?", "-99", "N/A", "none"])
def test_a_placeholder_never_becomes_a_hub_in_silence(word):
    Path("list.csv").write_text(f"from,to\n{word},1\n{word},2\n2,3\n")
    with pytest.raises(ffp.InputError, match=r"line 2: .*--skip-missing.*--no-skip-missing"):
        ffp.read_instance("list.csv", fires=1)
    assert ffp.read_instance("list.csv", fires=1, skip_missing=False).m == 3
    assert ffp.read_instance("list.csv", fires=1, skip_missing=True).m == 1


def test_a_negative_label_among_others_is_no_placeholder():
    Path("g.csv").write_text("from,to\n-1,-2\n-1,0\n")
    with warnings.catch_warnings(action="error"):
        assert ffp.read_instance("g.csv", fires=0, skip_missing=True).m == 2


@pytest.mark.parametrize(
    "graph",
    ["float_nodata.asc", "sidecar_mask.tif", "grass.asc", "infector_second.csv", "chain.csv"],
)
def test_a_solution_of_a_file_that_was_misread_loads_and_must_be_solved_again(cli, graph):
    shutil.copy(ROOT / "tests/results/release_0_4/misread" / f"{graph}.json", "old.json")
    ran = cli("verify", graph, "old.json")
    assert ran.status != 0
    assert re.search(
        "from ffp 0.4.0, which read some files otherwise.*solve it again", ran.out + ran.err
    )
