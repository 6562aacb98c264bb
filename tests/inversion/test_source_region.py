"""The map of the source region itself."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy.special import ndtr

import felt_inverse
from felt_inverse.errors import InputError
from felt_inverse.forward.rates import expected_counts
from felt_inverse.forward.source import Source
from felt_inverse.geo import area_km2
from felt_inverse.relations.registry import get_relation

TRUE = Source(36, 38, 110, 25, 125)


@pytest.fixture(scope="module")
def long(network, frame):
    sites = network(250, radius_km=120)
    mean = expected_counts(get_relation(), TRUE, sites, productivity=300)
    table = frame(sites, count=np.random.default_rng(0).poisson(mean))
    return felt_inverse.locate(table, mcmc=False)


def test_it_overlaps_a_known_source(long):
    found, true = long.source_region(0.5), TRUE.outline()
    assert area_km2(found & true) / area_km2(found | true) > 0.5
    assert "km long" in long.describe()


def test_surer_regions_lie_within_less_sure_ones(long):
    wide, middle, narrow = (long.source_region(level) for level in (0.1, 0.5, 0.7))
    assert wide.contains(middle) and middle.contains(narrow)


def test_the_probabilities_add_up_to_the_mean_area(long):
    field = long.source_probability
    mean_km2 = (long.draws.length_km * long.draws.width_km).mean()
    assert (field.values * field.cell_km2).sum() == pytest.approx(mean_km2, rel=0.05)


def test_a_normal_centre_gives_the_product_of_two_normal_intervals(long):
    plane, (east, north) = long.surface.plane, np.random.default_rng(0).normal(0, 15, (2, 1200))
    latitude, longitude = plane.to_degrees(east, north)
    draws = long.draws.sample(1200, replace=True, random_state=0).assign(
        latitude=latitude, longitude=longitude, length_km=40.0, width_km=20.0, strike_deg=90.0
    )
    x, y = np.array([0.0, 20, 0, 40]), np.array([0.0, 0, 20, 10])
    plain = (ndtr((x + 20) / 15) - ndtr((x - 20) / 15)) * (
        ndtr((y + 10) / 15) - ndtr((y - 10) / 15)
    )
    field = replace(long, draws=draws).source_probability
    assert field.at(*plane.to_degrees(x, y)) == pytest.approx(plain, abs=0.03)


def test_few_sites_make_no_place_sure_and_do_not_headline_a_length(counts):
    result = felt_inverse.locate(counts(5, productivity=15), mcmc=False)
    assert result.source_region(0.5).is_empty
    text = result.describe()
    assert "length is not measured" in text and "km long" not in text
    assert "strike is not known" in text


def test_it_survives_saving_and_is_in_every_export(long, tmp_path):
    import geopandas
    import pandas as pd
    from scipy.io import netcdf_file

    long.save(tmp_path)
    result, region = felt_inverse.load(tmp_path), long.source_region(0.5)
    assert result.source_region(0.5).equals(region)
    result.export(tmp_path, time="1854-07-09T00:00Z")
    for layer in (
        geopandas.read_file(tmp_path / "result-source_region.geojson"),
        geopandas.read_file(tmp_path / "result.gpkg", layer="source_region"),
    ):
        (shape,) = layer.geometry[layer.probability == 0.5]
        assert area_km2(shape) == pytest.approx(area_km2(region), rel=1e-3)
    cells = pd.read_csv(tmp_path / "result-source_region.csv")
    assert cells.cell_km2[cells.probability >= 0.5].sum() == pytest.approx(
        area_km2(region), rel=0.05
    )
    with netcdf_file(tmp_path / "probability.nc", mmap=False) as file:
        x, y, inside = (file.variables[name][:] for name in ("lon", "lat", "source_probability"))
    assert (shapely.contains_xy(region, x, y[:, None]) == (inside >= 0.5)).mean() > 0.995
    assert "probability of 0.5 or more: POLYGON" in (tmp_path / "event.xml").read_text("utf-8")


def test_bad_requests_are_refused(long, counts):
    with pytest.raises(InputError, match=r"fraction, such as 0\.5"):
        long.source_region(50)
    with pytest.raises(InputError, match="gives a point"):
        felt_inverse.locate(counts(), method="residual").source_region()
