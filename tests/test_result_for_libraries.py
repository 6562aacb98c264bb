"""A result as GeoDataFrames and as xarray, from a synthetic table."""

from pathlib import Path

import numpy as np
import pytest
import shapely

import felt_inverse

COUNTS = Path(__file__).parent / "records/cases/15-plain-counts.csv"


@pytest.fixture(scope="module")
def result():
    return felt_inverse.locate(COUNTS, mcmc=False, magnitude=(6.5, 7.5))


def test_layers(result):
    sites, regions = result.to_geodataframe(), result.to_geodataframe("regions").set_index("level")
    assert list(sites.geometry.y) == list(result.sites.latitude)
    assert regions.geometry[0.9].contains(shapely.Point(result.longitude, result.latitude))
    assert regions.to_crs(6933).area[0.9] / 1e6 == pytest.approx(regions.area_km2[0.9], rel=0.05)
    with pytest.raises(felt_inverse.InputError, match="is not one of regions, centre, sites"):
        result.to_geodataframe("reference")


def test_the_grid_holds_all_the_probability(result):
    pytest.importorskip("xarray")
    density = result.to_xarray().probability
    total = (density * np.cos(np.radians(density.lat)) * 111.2**2).integrate(["lat", "lon"])
    assert float(total) == pytest.approx(1, abs=0.02)


def test_a_range_of_magnitudes_is_said_to_be_normal(result):
    assert result.provenance["settings"]["magnitude_distribution"] == "normal"
    assert "normal" in result.describe()
