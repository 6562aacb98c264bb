"""DYFI, ShakeMap, EMSC and the fault databases. The files written here are synthetic."""

import json
import re

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given, strategies as st
from numpy.testing import assert_allclose

from felt_inverse import get_fault, read_intensities
from felt_inverse.errors import FileError
from felt_inverse.geo import destination, distance_km
from felt_inverse.inversion.inputs import read_inputs
from felt_inverse.records.formats import shakemap

NORTHWARDS = shapely.LineString([(136, 35), (136, 35.3)])
STATIONS = [
    {"code": "1", "netid": "CI", "lat": 35, "lon": -118, "intensity": 7.7},
    {"code": "2", "netid": "dyfi", "lat": 35.1, "lon": -118, "intensity": 6.1, "nresp": 2},
    {"code": "3", "netid": "MMI", "lat": 35.2, "lon": -118, "intensity": "nan"},
    {"code": "4", "netid": "MMI", "lat": 35.3, "lon": -118, "intensity": 9, "intensity_flag": "M"},
    {"code": "5", "netid": "CIIM", "lat": 35.4, "lon": -118, "intensity": 4.2, "name": "Cañón"},
]


@pytest.fixture(scope="module")
def save(tmp_path_factory):
    def write(text, encoding="utf-8"):
        (path := tmp_path_factory.getbasetemp() / "断層 #1!.json").write_text(
            text, encoding=encoding
        )
        return path

    return write


def station_xml(stations, encoding="US-ASCII"):
    tags = (" ".join(f'{key}="{value}"' for key, value in each.items()) for each in stations)
    return (
        f'<?xml version="1.0" encoding="{encoding}"?>\n<!DOCTYPE stationlist [\n'
        '<!ATTLIST station source CDATA "x">\n]>\n'
        f"<stationlist>{''.join(f'<station {tag}/>' for tag in tags)}</stationlist>"
    )


def station_json(stations):
    features = [
        {
            "geometry": {"type": "Point", "coordinates": [each["lon"], each["lat"]]},
            "properties": {key: each[key] for key in each.keys() - {"lat", "lon", "netid"}}
            | {"network": each["netid"], "commType": "UNK", "channels": [{"name": "mmi"}]},
        }
        for each in stations
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def rupture(*rings, kind="MultiPolygon"):
    shape = {"type": kind, "coordinates": [list(rings)]}
    feature = {
        "type": "Feature",
        "properties": {"rupture type": "rupture extent"},
        "geometry": shape,
    }
    return json.dumps({"type": "FeatureCollection", "features": [feature]})


def fault(line=NORTHWARDS, **attributes):
    frame = geopandas.GeoDataFrame([attributes], geometry=[line], crs=4326)
    return get_fault(frame, depth_km=5)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (station_xml(STATIONS), "utf-8"),
        (station_xml(STATIONS, "ISO-8859-1"), "latin-1"),
        (station_xml(STATIONS, "UTF-16"), "utf-16"),
        (station_json(STATIONS), "utf-8-sig"),
        (f"```json\n// synthetic\n{station_json(STATIONS)}\n```\n", "utf-8"),
    ],
    ids=range(5),
)
def test_a_station_list_gives_only_its_felt_intensities(save, text, encoding):
    felt = read_intensities(save(text, encoding))
    assert (felt.scale, list(felt.sites.site), felt.sites.name[1]) == ("MMI", ["2", "5"], "Cañón")
    assert (list(felt.low), list(felt.extra_sd)) == ([6.05, 4.15], [0.6, 0])
    assert [re.findall(r"row (\d)", warning) for warning in felt.warnings] == [["1"], ["3"], ["4"]]


@pytest.mark.parametrize("write", [station_xml, station_json])
def test_a_list_of_instruments_is_named(save, write):
    with pytest.raises(FileError, match="station list with no felt intensities"):
        read_intensities(save(write(STATIONS[:1])))


def test_emsc_columns_are_found_by_name(save):
    head = "#1\n#thumbnails 1.0\n#Correction\n#longitude,latitude,time,source,iraw,icorr\n"
    text = head + "21,38,2020-01-01 00:01:02,web,5,5.8\n21.1,38,2020-01-01 00:01:09,app,12,NaN\n"
    felt = read_intensities(save(text))
    assert (list(felt.low), "row 6: a report without" in felt.warnings[-1]) == ([5.75], True)
    with pytest.raises(FileError, match="has no column 'intensity'"):
        read_intensities(save("#lon,lat,pga,pgv\n21,38,5,5.8\n"))


def test_the_agencies_own_files(data):
    """Against a count of their rows, and the catalogue's epicentre."""
    marks = {"txt": r'\n["-]', "xml": "<station ", "geojson": '"cdi"'}
    for event in pd.read_csv(data / "feltreports/index.csv").itertuples():
        path = data / "feltreports" / event.file
        felt, text = read_intensities(path), path.read_text(encoding="utf-8")
        assert len(felt) == len(re.findall(marks[path.suffix[1:]], text)) - text.count(",nan")
        assert felt.scale == ("EMS" if "EMSC" in event.format else "MMI")
        km = distance_km(event.latitude, event.longitude, felt.sites.latitude, felt.sites.longitude)
        assert np.median(km[felt.high > np.percentile(felt.high, 90)]) < np.median(
            km[felt.high < np.percentile(felt.high, 30)]
        )


@given(st.floats(0, 360), st.floats(5, 89), st.sampled_from([136.0, 179.95]), st.booleans())
def test_a_rupture_gives_back_the_plane_that_made_it(save, strike, dip, longitude, backwards):
    top = [(35.0, longitude), destination(35.0, longitude, strike, 30)]
    across, down = 15 * np.cos(np.radians(dip)), 15 * np.sin(np.radians(dip))
    bottom = [destination(*corner, strike + 90, across) for corner in top]
    order = slice(None, None, -1 if backwards else 1)
    ring = [[float(lon), float(lat), 2.0] for lat, lon in top[order]]
    ring += [[float(lon), float(lat), 2 + down] for lat, lon in bottom[order][::-1]]
    read = get_fault(save(rupture([*ring, ring[0]])))
    (plane,) = read.rectangles
    assert_allclose(
        [plane.dip_deg, plane.top_km, plane.length_km, plane.width_km], [dip, 2, 30, 15], atol=0.05
    )
    assert abs((plane.strike_deg - strike + 180) % 360 - 180) < 0.1
    assert read.warnings == ()


def test_ruptures_that_are_no_rectangles(save, monkeypatch):
    ring = [[136, 35, 0], [136, 35.3, 8], [136.1, 35.3, 25], [136.1, 35, 10], [136, 35, 0]]
    assert "not rectangles" in get_fault(save(rupture(ring))).warnings[0]
    assert read_inputs(
        pd.DataFrame({"site": ["京都"], "count": 3}), faults=save(rupture(ring))
    ).problem.faults
    for text, words in (
        (rupture([each[:2] for each in ring]), "a depth at every vertex"),
        (rupture(ring[2:]), "a depth at every vertex"),
        (rupture(136, kind="Point"), "point source"),
        (rupture(ring)[:-1] + ",}", "not readable JSON"),
    ):
        with pytest.raises(FileError, match=words):
            get_fault(save(text))
    monkeypatch.setattr(shakemap, "MAX_RUPTURE_VERTICES", 4)
    with pytest.raises(FileError, match="which is the limit"):
        get_fault(save(rupture(ring)))


@pytest.mark.parametrize(
    "attributes",
    [
        {"dip": 35, "DIP_DIR": "west"},
        {"average_di": "(35,,)", "dip_dir": "NW"},
        {"average_dip": "(,30,40)", "dip_direction": 265},
        {"dip": "35°W"},
        {"dip": 35, "strike": 180},
        {"傾斜角": "３５度", "傾斜方向": "西"},
        {"傾斜": "西傾斜30～40度"},
    ],
)
@pytest.mark.parametrize("line", [NORTHWARDS, NORTHWARDS.reverse()])
def test_the_dip_direction_outranks_the_way_a_line_is_drawn(line, attributes):
    read = fault(line, **attributes)
    (plane,) = read.rectangles
    assert (plane.dip_deg, plane.strike_deg, read.warnings) == (35, 180, ())


def test_a_dip_direction_turns_every_part_one_way():
    parts = [
        [(136, 35), (136, 35.1)],
        [(136.02, 35.1), (136, 35.1)],
        [(136.02, 35.3), (136.02, 35.1)],
    ]
    read = fault(shapely.MultiLineString(parts), dip=35, dip_dir="E")
    assert ([round(part.strike_deg) for part in read.rectangles], read.warnings) == ([0, 90, 0], ())
    assert fault(shapely.MultiLineString(parts)).warnings == ()


@pytest.mark.parametrize(
    ("attributes", "words"),
    [
        ({"dip_dir": "W"}, "taken as vertical"),
        ({"MinDip": 30, "MaxDip": 40}, "MinDip was not used"),
        ({"dip": 35, "dip_dir": "S"}, "runs along the line"),
    ],
)
def test_a_dip_that_cannot_be_used_is_pointed_out(attributes, words):
    assert words in "\n".join(fault(**attributes).warnings)


def test_a_search_area_across_180_is_the_box():
    counts = pd.DataFrame({"site": ["A"], "lat": -17, "lon": 179.9, "count": 5})
    drawn = shapely.Polygon([(179, -18), (-179, -18), (-179, -16), (179, -16)])
    box, *polygons = (
        read_inputs(counts, area=area).problem.polygon
        for area in (
            (-18, 179, -16, -179),
            drawn,
            geopandas.GeoSeries([drawn], crs=4326).to_crs(3460),
        )
    )
    assert all(box.symmetric_difference(polygon).area < 1e-6 for polygon in polygons)
