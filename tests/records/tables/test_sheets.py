"""GeoDataFrames, GeoJSON, .xls, .ods, and files that are no tables. All is synthetic."""

import datetime
import io
import json
import zipfile

import geopandas
import pandas as pd
import pytest
import shapely
import xlwt
from numpy.testing import assert_allclose

from felt_inverse import read_counts, read_intensities, read_reports, read_sites
from felt_inverse.errors import FileError
from felt_inverse.records.observations.candidates import read_candidates
from felt_inverse.records.tables import limits

LATITUDE, LONGITUDE = [35.75, 35.25], [136.25, 135.75]
POINTS = geopandas.GeoDataFrame(
    {"site": ["A", "B"], "count": [6, 3], "震度": ["5弱", "3"], "time": "1855-11-11"},
    geometry=geopandas.points_from_xy(LONGITUDE, LATITUDE),
    crs=4326,
)


@pytest.fixture
def save(tmp_path):
    def write(content):
        path = tmp_path / "表 #1!.dat"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


def zipped(**members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name.replace("__", "/").replace("_", "."), content)
    return stream.getvalue()


def ods(*rows, before=""):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    body = f'{before}<table:table table:name="data">{"".join(rows)}</table:table>'
    content = f"<office:document-content {spaces}>{body}</office:document-content>"
    return zipped(mimetype="application/vnd.oasis.opendocument.spreadsheet", content_xml=content)


def row(*cells, times=1):
    cells = (each if each[:1] == "<" else cell(each) for each in cells)
    return (
        f'<table:table-row table:number-rows-repeated="{times}">{"".join(cells)}</table:table-row>'
    )


def cell(shown, attributes="", note=""):
    return f"<table:table-cell {attributes}>{note}<text:p>{shown}</text:p></table:table-cell>"


def xls(rows, hidden=()):
    book = xlwt.Workbook()
    for title, cells in (("old", hidden), ("data", rows)):
        sheet = book.add_sheet(title)
        sheet.visibility = int(title == "old")
        for y, values in enumerate(cells):
            for x, value in enumerate(values):
                value, style = value if isinstance(value, tuple) else (value, "General")
                sheet.write(y, x, value, xlwt.easyxf(num_format_str=style))
    book.save(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize("crs", [4326, 4301, 6674, 3857])
@pytest.mark.parametrize("reader", [read_counts, read_intensities, read_reports, read_sites])
def test_a_geodataframe_in_any_crs(reader, crs):
    frame = POINTS.to_crs(crs).rename_geometry("shape").set_index("site")
    rows = reader(frame)
    sites = getattr(rows, "sites", rows)
    assert_allclose([sites.latitude, sites.longitude], [LATITUDE, LONGITUDE], atol=1e-6)
    assert (list(sites.site), rows.warnings, frame.crs) == (["A", "B"], (), crs)


def test_points_outrank_columns_and_columns_outrank_polygons():
    stale = POINTS.assign(lat=[35.75, 34.0], lon=LONGITUDE)
    sites = read_sites(stale)
    assert list(sites.latitude) == LATITUDE
    assert ["row 3: column lat differs" in warning for warning in sites.warnings] == [True]
    villages = POINTS.to_crs(6674).buffer(500)
    assert list(read_sites(stale.set_geometry(villages)).latitude) == [35.75, 34.0]
    assert_allclose(read_sites(POINTS.set_geometry(villages)).latitude, LATITUDE, atol=1e-5)
    assert list(read_sites(stale.set_crs(None, allow_override=True)).latitude) == [35.75, 34.0]


def test_sites_come_back_from_their_own_geodataframe():
    sites = read_sites(read_sites(POINTS.assign(ground_class=[1, None])).to_geodataframe())
    assert (list(sites.longitude), sites.ground_class[0], sites.warnings) == (LONGITUDE, 1, ())


def test_candidates_keep_their_radius_in_a_geodataframe():
    found, _ = read_candidates(POINTS.assign(radius_km=[5, None]).to_crs(6674))
    assert [(each.name, each.radius_km) for each in found] == [("A", 5), ("B", 10)]


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (POINTS.set_crs(None, allow_override=True), "no coordinate reference system"),
        (POINTS.set_geometry([None, shapely.Point(136, 35)], crs=4326), "row 2.*no coordinates"),
        (POINTS.set_geometry([shapely.box(0, 0, 1, 1).boundary] * 2, crs=4326), "LineString"),
    ],
)
def test_shapes_that_place_no_site(frame, words):
    with pytest.raises(FileError, match=words):
        read_counts(frame)


def test_geojson_is_a_table_in_any_crs(save):
    for frame in (POINTS, POINTS.to_crs(6674)):
        counts = read_counts(save(frame.to_json()))
        assert_allclose(counts.sites.latitude, LATITUDE, atol=1e-7)
        assert list(counts.high) == [6, 3]
    with pytest.raises(FileError, match="row 2, column count"):
        read_counts(save(POINTS.assign(count=[1, "x"]).to_json()))


def test_a_box_across_180_has_its_centre_there(save):
    ring = [[179.9, -17], [-179.95, -17], [-179.95, -16.9], [179.9, -16.9]]
    box = {"properties": {"cdi": 4}, "geometry": {"type": "Polygon", "coordinates": [ring]}}
    sites = read_intensities(save(json.dumps({"features": [box]}))).sites
    assert (sites.latitude[0], sites.longitude[0]) == (-16.95, 179.975)


def test_ods_repeats_comments_and_hidden_sheets(save):
    header = row("site", "lat", "lon", "count", "background", "share")
    hidden = (
        '<style:style style:name="h"><style:table-properties table:display="false"/></style:style>'
        f'<table:table table:name="old" table:style-name="h">{header}</table:table>'
    )
    number = 'office:value-type="float" office:value='
    note = "<office:annotation><text:p>9</text:p></office:annotation>"
    content = ods(
        row(cell(""), times=2),
        header,
        row(
            cell("007", f'{number}"7"'),
            cell("35,8", f'{number}"35.75"'),
            cell("136.25", note=note),
            cell("4", f'{number}"4" table:number-columns-repeated="2"'),
            cell("50 %", 'office:value-type="percentage" office:value="0.5"'),
            cell("", 'table:number-columns-repeated="16000"'),
        ),
        row(
            "B",
            "35",
            "136",
            cell("8. Jul", 'office:value-type="date" office:date-value="2024-07-08"'),
        ),
        row(cell("", 'table:number-columns-repeated="16384"'), times=1_048_000),
        before=hidden,
    )
    counts = read_counts(save(content))
    assert (counts.sites.site[0], counts.sites.latitude[0]) == ("007", 35.75)
    assert (list(counts.high), counts.background[0], counts.share[0]) == ([4, 8], 4, 0.5)
    assert ["row 5: a spreadsheet" in warning for warning in counts.warnings] == [True]


def test_xls_codes_dates_percentages_and_hidden_sheets(save):
    header = ["地点", "緯度", "経度", "震度", "戸数", "全潰率(%)"]
    first = [(7, "000"), 35.75, 136.25, (datetime.date(2024, 5, 6), "m/d"), 200, (0.005, "0.0%")]
    felt = read_intensities(save(xls([header, first], hidden=[header])))
    assert (felt.sites.site[0], felt.low[0], felt.high[0], felt.collapsed[0]) == (
        "007",
        4.5,
        6.5,
        1,
    )


@pytest.mark.parametrize(
    ("limit", "value", "content"),
    [
        ("MAX_ROWS", limits.MAX_ROWS, ods(row("x", times=10**12))),
        ("MAX_ROWS", limits.MAX_ROWS, ods(row(cell(""), times=10**12), row("x"))),
        (
            "MAX_ROWS",
            limits.MAX_ROWS,
            ods(row(cell("x", f'table:number-columns-repeated="{10**12}"'))),
        ),
        ("MAX_ROWS", limits.MAX_ROWS, ods(row("x" * 1000, times=400_000))),
        ("MAX_TABLE_CELLS", 8, xls([["x"] * 4] * 4)),
        ("MAX_FILE_BYTES", 30_000, xls([["x" * 9000] * 4])),
        ("MAX_JSON_VALUES", 10, POINTS.to_json()),
        ("MAX_ROWS", 1, POINTS.to_json()),
    ],
    ids=range(8),
)
def test_limits(save, monkeypatch, limit, value, content):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(FileError, match="which is the limit"):
        read_counts(save(content))


@pytest.mark.parametrize("reader", [read_counts, read_intensities])
@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ("<html><body><table><tr><td>site,lat", "HTML"),
        ("<table border=1>\n<tr><td>site", "HTML"),
        ("<!DOCTYPE html>\n<html>", "HTML"),
        ('<?xml version="1.0"?><?mso-application progid="Excel.Sheet"?><Workbook/>', "Excel 2003"),
        ('<?xml version="1.0"?>\n<kml xmlns="k"><Document/></kml>', "KML"),
        ('<?xml version="1.0"?>\n<shakemap_grid event_id="x"/>', "grid.xml"),
        ('<earthquake id="x" lat="35" lon="136"/>', "event.xml"),
        ('[{"site": "A", "lat": 35}]', "JSON"),
        ('{"type": "Topology"}', "JSON"),
        ('{"features": [{"type": "Fea', "not readable JSON"),
        (b"SQLite format 3\0" + bytes(80), "GeoPackage"),
        (b"\0\0\x27\x0a" + bytes(96), "shapefile"),
        (b"PAR1\x15\x04", "Parquet"),
        (b"\x89HDF\r\n", "HDF5"),
        (b"%PDF-1.7", "PDF"),
        (zipped(word__document_xml="<a/>"), "Word"),
        (zipped(xl__workbook_bin="", xl__styles_xml=""), "xlsb"),
        (zipped(counts_csv="site"), r"zip archive \(counts.csv\)"),
        (zipped(i2004_dat=""), "jma counts"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage\0".encode("utf-16-le"), "password"),
        (
            "A2004102317560030 010 371755 020 1385203 030 130805068D   5117" + " " * 34 + "\n",
            "jma counts",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 15 else "",
)
def test_a_file_that_is_not_read_is_named(save, reader, content, kind):
    with pytest.raises(FileError, match=kind) as caught:
        reader(save(content))
    assert "no column" not in str(caught.value)


def test_a_title_in_angle_brackets_is_no_markup(save):
    assert (
        len(
            read_counts(save("<Table 1>\n" + pd.DataFrame(POINTS).assign(lat=35, lon=136).to_csv()))
        )
        == 2
    )
