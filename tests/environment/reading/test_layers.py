"""Shapefiles and GeoPackages."""

import importlib
import json
import math
import struct

import pytest
from pyproj import CRS
from table_files import geopackage, shapefile_parts, zipped

from larrey.environment.reading.formats import processes
from larrey.runners import api

ROWS = [["id", "name", "lat", "lon", "ALS"], ["007", "Łódź Śródmieście", 47.5, -7.25, 2], ["8", "Est", 47.6, -7.3, 0]]
DEPOTS = [
    {"id": "007", "name": "Łódź Śródmieście", "lat": 47.5, "lon": -7.25, "stock": {"ALSAmbulance": 2}},
    {"id": "8", "name": "Est", "lat": 47.6, "lon": -7.3, "stock": {"ALSAmbulance": 0}},
]
ON_GRID = [["id", "lon", "lat"], ["D", 500_000, 5_538_631]]


@pytest.fixture(autouse=True)
def _in_this_process(monkeypatch):
    """A process for each file would be slow. The server's tests read both formats through one."""

    def ask(module, content, _):
        return json.loads(json.dumps(importlib.import_module(module).layers(content), default=str))

    monkeypatch.setattr(processes, "ask", ask)


@pytest.mark.parametrize(
    ("encoding", "stated"), [("utf-8", ""), ("cp1250", "ANSI 1250"), ("iso8859-2", "88592"), ("cp1250", "UTF-8")]
)
def test_a_zipped_shapefile_is_read_in_its_code_page_and_a_guess_is_stated(read, encoding, stated):
    table = read("depots", zipped(**shapefile_parts(ROWS, "data/list", encoding, cpg=stated), readme_csv="a,b"))

    assert table.records == DEPOTS
    assert any("was read as cp1250" in note for note in table.notes) == (stated == "UTF-8")


@pytest.mark.parametrize("given", ["SHP", "DBF"])
def test_the_parts_of_a_shapefile_are_found_side_by_side(write, given):
    parts = shapefile_parts(ROWS)
    paths = {suffix: write(f"list.{suffix}", parts[f"list_{suffix.lower()}"]) for suffix in ("SHP", "DBF")}

    assert api.import_table("depots", paths[given]).records == DEPOTS


def test_positions_are_converted_from_the_grid_that_the_file_names(read):
    projection = CRS("EPSG:25832").to_wkt("WKT1_ESRI")

    for content in (zipped(**shapefile_parts(ON_GRID, prj=projection)), geopackage(25832, list=ON_GRID)):
        [depot] = read("depots", content).records
        assert (depot["lat"], depot["lon"]) == pytest.approx((50, 9), abs=1e-5)
    with pytest.raises(api.InputError, match="--crs"):
        read("depots", zipped(**shapefile_parts(ON_GRID)))


def test_a_deleted_row_takes_its_shape_with_it_and_one_with_no_shape_is_listed(read):
    parts = shapefile_parts([ROWS[0], ["old", "", 40, 3, 1], *ROWS[1:], ["new", "", None, None, 1]])
    parts["list_dbf"] = parts["list_dbf"].replace(b" old", b"*old")

    table = read("depots", zipped(**parts))

    assert table.records == DEPOTS
    assert [(where.partition(", ")[2], why) for where, why in table.left_out] == [
        ("feature 4 (new)", "without a position")
    ]


def _outline(x, y):
    corners = [(x - 1, y - 1), (x + 1, y - 1), (x + 1, y + 1), (x - 1, y + 1), (x - 1, y - 1)]
    return struct.pack("<BIIBIII", 1, 6, 1, 1, 3, 1, 5) + b"".join(struct.pack("<2d", *each) for each in corners)


@pytest.mark.parametrize("shape", [_outline, lambda x, y: struct.pack(">BI4d", 0, 3001, x, y, 300, 0)])
def test_a_geopackages_shape_stands_for_its_centre(read, shape):
    [depot] = read("depots", zipped(list_gpkg=geopackage(shape=shape, list=ROWS[:2]))).records

    assert depot == DEPOTS[0]


@pytest.mark.parametrize(
    ("shape", "why"), [(struct.pack("<BI2d", 1, 1, math.nan, math.nan), "without a position"), (b"\1\3", "damaged")]
)
def test_an_empty_or_damaged_shape_is_a_bad_row(read, shape, why):
    content = geopackage(shape=lambda x, y: struct.pack("<BI2d", 1, 1, x, y) if y == 47.5 else shape, list=ROWS)

    assert why in read("depots", content).left_out[0][1]


def test_of_several_layers_the_one_titled_for_the_kind_is_read_or_one_is_asked_for(read):
    assert read("depots", geopackage(schools=ON_GRID, fire_stations_2026=ROWS)).records == DEPOTS
    two = zipped(**shapefile_parts(ROWS, "a"), **shapefile_parts(ON_GRID, "b"))
    with pytest.raises(api.InputError, match="layers 'a' and 'b'; give --set sheet=TITLE"):
        read("depots", two)
    assert read("depots", two, sheet="a").records == DEPOTS


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: geopackage(list=ROWS)[:5000], "not a GeoPackage, or a damaged one"),
        (lambda: zipped(**shapefile_parts(ROWS, shp="cut")), "the shapefile is damaged"),
        (lambda: zipped(**shapefile_parts(ROWS, dbf=shapefile_parts(ON_GRID)["list_dbf"])), "2 shapes, but .* 1 rows"),
        (lambda: zipped(**shapefile_parts(ON_GRID, prj="PROJCS[")), "no known coordinate system"),
    ],
    ids=range(4),
)
def test_a_damaged_file_is_refused_with_the_cause(read, make, cause):
    with pytest.raises(api.InputError, match=cause):
        read("depots", make())
