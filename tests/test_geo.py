import numpy as np
import pytest
import shapely
from hypothesis import given, strategies as st
from pyproj import Geod

from felt_inverse import geo
from felt_inverse.errors import InputError
from felt_inverse.geo import across_180, checked_box

latitudes, longitudes = st.floats(-89, 89), st.floats(-180, 180)


@given(latitudes, longitudes, st.floats(0, 360), st.floats(0.1, 2000))
def test_fast_offsets_are_geodesic_anywhere(latitude, longitude, azimuth, km):
    lon, lat, _ = Geod(ellps="WGS84").fwd(longitude, latitude, azimuth, km * 1000)
    east, north = geo.offsets_km(*(np.array([x]) for x in (latitude, longitude, lat, lon)))
    assert np.hypot(east, north).item() == pytest.approx(km, rel=1e-4)
    wanted = km * np.exp(1j * np.radians(azimuth))
    assert abs(complex(north.item(), east.item()) - wanted) < 2e-4 * km


@given(latitudes, longitudes, st.floats(-900, 900), st.floats(-900, 900))
def test_a_plane_round_trips(latitude, longitude, east, north):
    plane = geo.Plane(latitude, longitude)
    assert plane.to_km(*plane.to_degrees(east, north)) == pytest.approx((east, north), abs=1e-5)


def test_a_region_over_180_degrees_is_cut_in_two_and_keeps_its_area():
    disc = geo.Plane(-17.0, 179.9).unproject(shapely.Point(0, 0).buffer(100, quad_segs=64))
    assert len(disc.geoms) == 2
    assert disc.covers(shapely.Point(-179.8, -17)) and disc.covers(shapely.Point(179.5, -17))
    assert not disc.covers(shapely.Point(0, -17))
    assert geo.area_km2(disc) == pytest.approx(np.pi * 100**2, rel=1e-3)


def test_the_mean_point_of_sites_either_side_of_180_degrees_is_between_them():
    latitude, longitude = geo.mean_point(np.array([10.0, 10.0]), np.array([179.0, -179.0]))
    assert (latitude, abs(longitude)) == pytest.approx((10, 180), abs=0.01)


def test_azimuthal_gap():
    assert geo.azimuthal_gap_deg(0, 0, np.array([1.0, 0]), np.array([0, 1.0])) == pytest.approx(270)


@pytest.mark.parametrize(
    "edges",
    [
        (35, 135, 34, 136),
        (34, 136, 35, 135),
        (0, 0, 1, 91),
        (0, 0, 91, 1),
        (1, 2, 3),
        "1234",
        (0, 0, 1, np.nan),
    ],
)
def test_what_is_no_box(edges):
    with pytest.raises(InputError, match="south, west, north, east"):
        checked_box(edges)


def test_only_edges_that_jump_are_turned():
    cut = shapely.MultiPolygon([shapely.box(179, 0, 180, 1), shapely.box(-180, 0, -179, 1)])
    polar = shapely.Polygon([(0, 80), (120, 81), (-120, 82)])
    for shape in (
        cut,
        polar,
        shapely.box(-180, -90, 180, 90),
        shapely.box(-170, 0, 170, 1).segmentize(90),
    ):
        assert across_180(shape) is shape
    outer, hole = ([(w, s), (-w, s), (-w, -s), (w, -s)] for w, s in ((178, -2), (179, -1)))
    assert across_180(shapely.Polygon(outer, [hole])).area == 16 - 4
