"""Mwi, isoseismal magnitudes and the fit, against the papers and known answers."""

import math

import numpy as np
import pandas as pd
import pytest

from felt_inverse.errors import InputError
from felt_inverse.forward.fault_files import get_fault
from felt_inverse.geo import destination
from felt_inverse.magnitudes.estimate import estimate_magnitude
from felt_inverse.magnitudes.ishii import mwi_from_mean
from felt_inverse.magnitudes.isoseismal import isoseismal_magnitudes
from felt_inverse.records.jma.bulletin import read_bulletin
from felt_inverse.records.jma.stations import read_stations
from felt_inverse.relations.registry import get_relation

EPICENTRE = 35.0, 136.0
MATSUZAKI = get_relation("matsuzaki2006")


def synthetic(km, intensity, bearing=None):
    bearing = np.arange(len(km)) * 137.5 if bearing is None else bearing
    latitude, longitude = destination(*EPICENTRE, bearing, np.asarray(km, float))
    place = {"site": range(len(km)), "latitude": latitude, "longitude": longitude}
    return pd.DataFrame({**place, "intensity": intensity})


def estimate(table, **options):
    usual = {"depth_km": 10, "relation": MATSUZAKI}
    return estimate_magnitude(table, *EPICENTRE, **usual | options)


@pytest.mark.parametrize(
    ("mean", "mwi"), [(5.33, 8.61), (5.49, 8.74), (5.51, 8.76), (5.55, 8.79), (4.954, 8.31)]
)
def test_ishiis_table_1_and_tokachi_mean(mean, mwi):
    assert round(mwi_from_mean(mean), 2) == mwi


def test_tokachi_oki_2003_from_the_bulletin(data, tmp_path, run_json):
    bulletin = read_bulletin(data / "jma" / "i2003.zip")
    shock = bulletin.earthquakes.loc[bulletin.earthquakes.magnitude.idxmax()]
    felt = bulletin.records[bulletin.records.earthquake == shock.name]
    felt = felt.join(read_stations(data / "jma" / "code_p.dat"), on="station")
    table = felt[["station", "latitude", "longitude"]].assign(intensity=felt.instrumental)
    table.dropna().to_csv(tmp_path / "tokachi.csv", index=False)
    place = "--epicentre", f"{shock.latitude},{shock.longitude}", "--depth", shock.depth_km
    found = run_json("magnitude", tmp_path / "tokachi.csv", *place)
    assert found["ishii"]["sites"] == 13
    assert round(found["ishii"]["mean_intensity"], 3) == 4.954
    assert round(found["mwi"], 2) == 8.31


@pytest.mark.parametrize(("depth_km", "place"), [(10, "on land"), (40, None), (70, "at sea")])
def test_the_caution_of_ishiis_section_5(run_json, tmp_path, depth_km, place):
    table = synthetic([175] * 12, 4)
    notices = estimate(table, depth_km=depth_km).notices["ishii"]
    assert [place in notice and "過大" in notice.ja for notice in notices] == [True] * bool(place)
    table.to_csv(tmp_path / "synthetic.csv", index=False)
    where = "--epicentre", "35,136", "--depth", depth_km
    assert set(notices) <= set(
        run_json("magnitude", tmp_path / "synthetic.csv", *where)["warnings"]
    )


def test_classes_become_numbers_by_table_5():
    classes = ["1", "2", "3", "4", "5弱", "5+", "6-", "6強", "7", "4", "NF", "F", "7", "7"]
    found = estimate(synthetic([175] * 12 + [149, 201], classes))
    assert found.ring.sites == 10
    assert found.ring.mean_intensity == pytest.approx(4.28)
    assert "leaves out 2 sites" in found.notices["ishii"][0]


@pytest.mark.parametrize(
    ("sites", "sectors", "by_sites", "by_sectors"),
    [
        (10, 5, 0.288, 0.443),
        (50, 6, 0.278, 0.290),
        (149, 14, 0.277, 0.289),
        (300, 18, 0.198, 0.226),
    ],
)
def test_expected_errors_of_tables_2_and_3(sites, sectors, by_sites, by_sectors):
    ring = estimate(synthetic([175] * sites, 4, np.arange(sites) % sectors * 10.0 + 5)).ring
    assert (ring.sectors, ring.error_by_sites, ring.error_by_sectors) == (
        sectors,
        by_sites,
        by_sectors,
    )
    assert ring.expected_error == by_sectors


def test_refusals(tmp_path, run, run_json):
    assert (
        "shallower than 100" in estimate(synthetic([175] * 10, 4), depth_km=100).refusals["ishii"]
    )
    assert set(estimate(synthetic([175] * 10, "VI")).refusals) == {"ishii", "isoseismal", "fit"}
    assert "do not bound it" in estimate(synthetic([50, 60], "F")).refusals["fit"]
    synthetic([175] * 9, 4).to_csv(tmp_path / "nine.csv", index=False)
    command = "magnitude", tmp_path / "nine.csv", "--epicentre", "35,136"
    found = run_json(*command)
    assert (found["mwi"], found["fit"]["sites"]) == (None, 9)
    assert any("ring holds 9" in warning for warning in found["warnings"])
    assert "ring holds 9" in run(*command, "--method", "ishii", status=2).stderr
    assert "--epicentre" in run(*command[:2], status=2).stderr


@pytest.mark.parametrize(
    ("intensity", "rule", "log_area", "log_radius"),
    [
        (4, 0, 0.82 * 7 - 1.0, 0.41 * 7 - 0.75),
        (5, 0, 7 - 3.2, 0.5 * 7 - 1.85),
        (6, 0, 1.36 * 7 - 6.66, 0.68 * 7 - 3.58),
        (7, 0, 1.25 * 7 - 6.88, 0.625 * 7 - 3.69),
        (7, 1, 1.44 * 7 - 8.40, 0.720 * 7 - 4.45),
    ],
)
def test_equations_13_to_22(intensity, rule, log_area, log_radius):
    by_area = isoseismal_magnitudes(intensity, area_km2=10**log_area)[rule]
    by_radius = isoseismal_magnitudes(intensity, radius_km=10**log_radius)[rule]
    assert (by_area.magnitude, by_radius.magnitude) == pytest.approx((7, 7))
    assert by_area.radius_km == pytest.approx(by_radius.radius_km, rel=0.01)


def test_areas_from_the_users_own_map(run, run_json):
    found = run_json("magnitude", "--class-area", "5,100", "--class-radius", "6,15.14")
    assert [rule["magnitude"] for rule in found["isoseismal"]] == pytest.approx([5.2, 7], abs=0.001)
    assert ["extrapolation" in warning for warning in found["warnings"]] == [True]
    assert "no rule for class 3" in run("magnitude", "--class-area", "3,100", status=2).stderr
    with pytest.raises(InputError, match="not an isoseismal's size"):
        isoseismal_magnitudes(5, area_km2=-1)


def test_an_area_needs_sites_on_both_sides():
    km = np.arange(1, 100, 2)
    (rule,) = estimate(synthetic(km, np.where(km < 40, 5, 4))).isoseismal
    assert (rule.intensity, rule.area_km2) == (5, pytest.approx(math.pi * 40**2))


def test_the_fits_interval_is_honest_when_only_felt_sites_are_listed():
    rng, km = np.random.default_rng(0), np.linspace(10, 300, 60)
    fits = []
    for _ in range(60):
        shaking = MATSUZAKI.intensity(5.8, np.hypot(km, 10), 10) + rng.normal(0, 0.36)
        classes = np.rint(shaking + rng.normal(0, 0.6, km.size)).astype(int)
        fits.append(estimate(synthetic(km[classes > 0], classes[classes > 0])).fit)
    assert np.mean([fit.magnitude for fit in fits]) == pytest.approx(5.8, abs=0.08)
    assert 0.8 <= np.mean([fit.low <= 5.8 <= fit.high for fit in fits]) < 1


def test_a_great_earthquake_needs_its_fault():
    fault, table = get_fault("tonankai-1944"), synthetic(np.linspace(10, 200, 30), 0)
    rupture_km = fault.distance_km("rupture", table.latitude, table.longitude)
    table["intensity"] = MATSUZAKI.intensity(7.9, rupture_km, 20).round(1)
    options = {"depth_km": 20, "relation": MATSUZAKI}
    from_fault = estimate_magnitude(table, 33.6, 136.2, fault=fault, **options)
    from_point = estimate_magnitude(table, 33.6, 136.2, **options)
    assert from_fault.fit.magnitude == pytest.approx(7.9, abs=0.03)
    assert from_point.fit.magnitude > 8.1
    assert "give --fault" in from_point.notices["fit"][-1]
