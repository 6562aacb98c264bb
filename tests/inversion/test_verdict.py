"""The first sentence of the answer owns up to what the data cannot do."""

import numpy as np
import pandas as pd
import pytest

import felt_inverse
from felt_inverse.geo import Plane, distance_km
from felt_inverse.inversion.evidence import table as tables
from felt_inverse.inversion.inputs import read_inputs
from felt_inverse.relations.registry import get_relation


def locate(*tables, **options):
    return felt_inverse.locate(*tables, mcmc=False, **options)


def first_sentence(result):
    return result.describe().removeprefix("Where: ").split(". ")[0]


def test_good_data_get_no_reservation(counts):
    assert first_sentence(locate(counts())).startswith("The best estimate")


def test_a_region_like_the_priors_is_not_called_a_location(counts):
    result = locate(counts(6).assign(count=">=1"))
    assert first_sentence(result).startswith("These data cannot locate the source")
    assert "It would help to have exact counts" in result.describe()
    assert result.describe("ja").startswith("位置：このデータでは震源域の位置は決まりません")
    assert "cannot locate" in result.warnings[0]


def test_one_sided_sites_are_named_first_with_the_side_that_would_help(counts, network):
    result = locate(counts(productivity=600, sites=network(centre=(36.0, 36.8), radius_km=60)))
    assert first_sentence(result).startswith("All the sites lie to one side")
    assert "a record from the east" in result.describe()


def intensities_about(sites, latitude, longitude):
    km = np.hypot(distance_km(latitude, longitude, sites.latitude, sites.longitude), 10)
    return np.rint(get_relation().intensity(6.5, km, 10.0)).astype(int)


@pytest.mark.parametrize(
    ("east", "contradict"), [(38.0, False), (39.5, True), (None, True)], ids=["same", "apart", "NF"]
)
def test_counts_and_intensities_that_disagree_are_said_to(counts, network, frame, east, contradict):
    sites = network(30, radius_km=150)
    effects = frame(sites, intensity="NF" if east is None else intensities_about(sites, 36.0, east))
    result = locate(counts(sites=sites, productivity=150), intensities=effects)
    assert ("contradict each other" in first_sentence(result)) == contradict
    assert any("contradict each other" in each for each in result.warnings) == contradict


def table(east, north, count):
    latitude, longitude = Plane(36.0, 38.0).to_degrees(
        np.array(east, float), np.array(north, float)
    )
    names = [f"S{n}" for n in range(len(count))]
    return pd.DataFrame(
        {"site": names, "latitude": latitude, "longitude": longitude, "count": count}
    )


def test_one_busy_town_among_quiet_ones_is_where_the_source_is():
    east, north = [0, 45, -50, 10, -20, 90, -95, 60], [0, 10, 20, -60, 70, -40, -30, 90]
    result = locate(table(east, north, [40, 3, 1, 3, 0, 2, 0, 3]))
    assert result.distance_to_km(36, 38) < 15
    assert not result.sites.odd.any()


def test_a_lone_busy_site_is_not_put_down_to_a_slip_and_no_sequence(network, frame, monkeypatch):
    """A sum over thrice as wide a range of productivity finds no such mode either."""
    sites = network(25, radius_km=330)
    sites.latitude[0], sites.longitude[0] = 36.0, 38.0
    felt = frame(sites, count=[25] + [0] * 24, background=0.3)
    usual = read_inputs(felt).problem.solve().surface.area_km2(0.9)
    monkeypatch.setattr(tables, "NODES", 48)
    monkeypatch.setattr(tables, "_OFFSETS", np.arange(-24, 24, dtype=np.float32))
    monkeypatch.setattr(tables, "_interleaving", tables._interleaving.__wrapped__)
    wide = read_inputs(felt).problem.solve().surface.area_km2(0.9)
    assert wide == pytest.approx(usual, rel=0.3)
    assert wide < 10_000


def test_both_sides_of_a_line_of_sites_are_named():
    east = np.linspace(-150, 150, 21)
    count = np.rint(400 * (np.hypot(east, 70) / 70) ** -2.6 / 4).astype(int)
    result = locate(table([*east, 0], [*np.zeros(21), 0.1], [*count, count[10]]), depth_km=8)
    assert "Or else: The data also allow a source near" in result.describe()
