"""Finite faults against brute force, and the catalogues against the bulletin."""

import json
import math

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given, strategies as st

from felt_inverse.errors import InputError
from felt_inverse.files import bundled
from felt_inverse.forward.fault_files import catalogued_faults, get_fault
from felt_inverse.forward.faults import Fault, Rectangle
from felt_inverse.geo import Plane, destination, distance_km
from felt_inverse.records.jma.bulletin import read_bulletin

LINE = [[135.0, 35.0], [135.0, 35.3]]


def mesh(part):
    """Latitude, longitude and depth of points over a plane; the first row is its upper edge."""
    along = np.linspace(0, part.length_km, 61)
    down = np.linspace(0, part.width_km, 31)[:, None]
    right = down * math.cos(math.radians(part.dip_deg))
    bearing = part.strike_deg + np.degrees(np.arctan2(right, along))
    latitude, longitude = destination(
        part.latitude, part.longitude, bearing, np.hypot(along, right)
    )
    return latitude, longitude, part.top_km + down * math.sin(math.radians(part.dip_deg))


@given(
    st.builds(
        Rectangle,
        st.floats(-60, 60),
        st.sampled_from([135.0, 179.9, -70.0]),
        st.floats(1, 30),
        st.floats(0, 360),
        st.floats(5, 110),
        st.floats(5, 60),
        st.floats(5, 30),
    ),
    st.floats(0, 360),
    st.floats(0, 150),
)
def test_distances_match_a_mesh(part, bearing, km):
    site = destination(part.latitude, part.longitude, bearing, km)
    latitude, longitude, depth = mesh(part)
    level = distance_km(*site, latitude, longitude)
    fault = Fault((part,))
    assert fault.distance_km("trace", *site) == pytest.approx(level[0].min(), abs=0.51)
    assert fault.distance_km("rupture", *site) == pytest.approx(
        np.hypot(level, depth).min(), abs=0.3
    )
    equivalent = np.mean(1 / (level**2 + fault.depth_km**2)) ** -0.5
    assert fault.distance_km("hypocentral", *site) == pytest.approx(equivalent, rel=0.15)


def test_a_plane_dips_to_the_right_of_its_strike():
    fault = Fault((Rectangle(35.0, 135.0, 0.0, 0.0, 30.0, 40.0, 40.0),))
    east, west = (destination(35.18, 135.0, bearing, 20.0) for bearing in (90.0, 270.0))
    found = [fault.distance_km("rupture", *site) for site in (east, west)]
    assert found == pytest.approx([10.0, 20.0], abs=0.05)
    assert fault.outline().contains(shapely.Point(east[::-1]))


def test_only_a_plane_that_hangs_from_another_has_no_trace():
    shallow = Rectangle(35.0, 135.0, 0.0, 0.0, 90.0, 20.0, 5.0)
    under, apart = (Rectangle(35.0, lon, 5.0, 0.0, 60.0, 20.0, 5.0) for lon in (135.0, 135.5))
    assert under.continues(shallow)
    assert Fault((shallow, apart)).distance_km("trace", 35.1, 135.5) < 0.01
    assert get_fault("sanriku-haruka-oki-1994").trace().bounds[0] > 143.9


def write_trace(folder, geometry=None, **properties):
    geometry = geometry or {"type": "LineString", "coordinates": LINE}
    path = folder / "fault.geojson"
    path.write_text(json.dumps({"type": "Feature", "properties": properties, "geometry": geometry}))
    return path


@pytest.mark.parametrize(
    ("properties", "depth_km", "plane"),
    [
        ({}, 5, (0, 90, 10)),
        ({}, 30, (20, 90, 20)),
        ({"Depth": "8"}, None, (0, 90, 16)),
        ({"dip": 30, "top_km": 2}, 7, (2, 30, 20)),
        ({"dip_deg": 45, "top_km": 3, "width_km": 12}, None, (3, 45, 12)),
    ],
)
def test_the_plane_under_a_trace(tmp_path, properties, depth_km, plane):
    (part,) = get_fault(write_trace(tmp_path, **properties), depth_km=depth_km).rectangles
    assert (part.top_km, part.dip_deg, part.width_km) == pytest.approx(plane)
    assert (part.strike_deg, part.length_km) == pytest.approx((0, 33.28), abs=0.01)


def test_a_bent_trace_is_followed():
    fault = get_fault(shapely.LineString([*LINE, [135.4, 35.3]]), depth_km=5)
    assert fault.distance_km("trace", [35.15, 35.3], [135.0, 135.2]).max() < 0.05


@pytest.mark.parametrize(
    ("geometry", "properties", "words"),
    [
        ({"type": "Point", "coordinates": LINE[0]}, {}, "is a Point"),
        ({"type": "LineString", "coordinates": [LINE[0]]}, {}, "no usable geometry"),
        ({"type": "LineString", "coordinates": [LINE[0]] * 2}, {}, "not valid geometry"),
        (
            {"type": "LineString", "coordinates": [[35, 135], [36, 135]]},
            {},
            "longitude comes first",
        ),
        (None, {}, "depth is needed"),
        (None, {"depth": "deep"}, "row 1, column depth: .DEEP"),
        (None, {"depth": 5, "dip": 200}, "dip: 200 is not"),
        (None, {"depth": 5, "magnitude": 65}, "magnitude: 65 is not"),
    ],
)
def test_bad_traces(tmp_path, geometry, properties, words):
    with pytest.raises(InputError, match=f"fault.geojson.*{words}"):
        get_fault(write_trace(tmp_path, geometry, **properties))


def test_names():
    assert get_fault("ozawa-tottori-1943").rectangles == get_fault(" Tottori-1943").rectangles
    assert get_fault("ozawa-tottori-1943").magnitude == 7.4
    with pytest.raises(InputError, match="Try kobe-1995"):
        get_fault("kobe")
    with pytest.raises(InputError, match="neither table has its coordinates"):
        get_fault("ozawa-nobi-1891")


def test_each_fault_lies_at_its_epicentre(data):
    table = pd.read_csv(bundled("catalogs") / "matsuzaki2006-faults.csv").drop_duplicates("name")
    assert set(table.number) == set(range(1, 36)) - {21}
    table = table[table.epicentre_from == "bulletin"]
    files = {data / "jma" / f"i{date[:4]}.zip" for date in table.date}
    quakes = read_bulletin(sorted(files)).earthquakes
    for row in table.itertuples():
        shock = quakes[quakes.time.dt.normalize() == row.date].nlargest(1, "magnitude").iloc[0]
        outline = Plane(shock.latitude, shock.longitude).project(
            catalogued_faults()[row.name].outline()
        )
        assert outline.distance(shapely.Point(0, 0)) == pytest.approx(row.epicentre_off_km, abs=0.6)
        assert shock.magnitude == pytest.approx(row.magnitude, abs=0.11)
