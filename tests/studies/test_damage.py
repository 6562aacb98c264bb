"""Damage estimates against the paper's numbers, and against one source at a time."""

from dataclasses import replace
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from scipy.stats import norm

import felt_inverse
from felt_inverse.errors import InputError
from felt_inverse.forward.collapse import collapse_percent
from felt_inverse.forward.faults import Fault, Rectangle
from felt_inverse.geo import area_km2, destination
from felt_inverse.relations.registry import get_relation
from felt_inverse.studies.damage.study import estimate_damage

EXAMPLES = Path(__file__).parents[2] / "examples"
TRACE = shapely.LineString([(135.7, 34.97), (135.7, 35.03)])


def east_of_trace(km, **columns):
    latitude, longitude = destination(35.0, 135.7, 90.0, np.array(km, float))
    place = {"site": range(len(km)), "latitude": latitude, "longitude": longitude}
    return pd.DataFrame(place | columns)


def scenario(source=TRACE, **options):
    return estimate_damage(source, **{"magnitude": 6.5, "depth_km": 5, "cells": 8} | options)


def says(notices, words):
    return any(words in notice for notice in notices)


@pytest.fixture(scope="module")
def from_counts():
    synthetic = pd.DataFrame(
        {
            "site": list("ABCDE"),
            "latitude": [35.0, 35.5, 34.5, 35.0, 35.0],
            "longitude": [135.7, 135.7, 135.7, 135.1, 136.3],
            "count": [40, 9, 8, 10, 7],
        }
    )
    return felt_inverse.locate(synthetic, mcmc=False)


def test_check_values_at_sites():
    found = scenario(sites=east_of_trace([0, 10, 10, 3, 2], ground_class=[4, 4, 3, 2, 1])).sites
    assert found.collapse_percent.tolist() == pytest.approx([84.4, 53.6, 33.4, 51.5, 0], abs=0.06)
    corrections = found.intensity - found.standard_intensity
    assert corrections.tolist() == pytest.approx([0.3, 0.3, 0.15, 0, -0.3], abs=0.002)


def test_ansei_tokai_gives_figure_4s_value_in_south_kyoto():
    fushimi = pd.DataFrame({"site": ["Fushimi"], "latitude": [34.935], "longitude": [135.762]})
    trace = EXAMPLES / "ansei-tokai-fault.geojson"
    found = scenario(trace, magnitude=8.4, depth_km=20, sites=fushimi)
    assert found.sites.standard_intensity[0] == pytest.approx(5.72, abs=0.1)
    assert says(found.warnings, "stated for M 5.8-7.5")


def test_the_grid_agrees_with_sites_at_its_cells():
    options = {"ground": EXAMPLES / "synthetic-kyoto-ground.geojson", "relation": "matsuzaki2006"}
    mapped = scenario(area=(34.85, 135.6, 35.1, 135.85), **options)
    lon, lat = np.meshgrid(mapped.longitude, mapped.latitude)
    cells = pd.DataFrame({"site": range(lon.size), "lat": lat.ravel(), "lon": lon.ravel()})
    listed = scenario(sites=cells, **options).sites
    assert set(listed.ground_class) == {1, 2, 3, 4}
    for name, grid in mapped.grids.items():
        np.testing.assert_allclose(grid.ravel(), listed[name], atol=0.001)
    assert not says(mapped.warnings, "is assumed")


def test_a_cell_exactly_at_a_level_gives_no_broken_contour():
    chance = np.full((8, 8), 0.375)
    chance[0], chance[4, 4] = 0.0, 0.25
    contours = replace(scenario(), grids={"collapse_chance": chance}).contours("collapse_chance")
    assert len(contours[0.25].geoms) == 1


def test_the_map_of_a_great_offshore_fault_reaches_the_coast():
    miyako = shapely.Point(141.96, 39.64)
    assert shapely.box(*estimate_damage("sanriku-1933", cells=4).bounds).contains(miyako)


def test_assumptions_are_stated():
    found = scenario(sites=east_of_trace([1, 2], ground_class=[1, None]), ground_class=3)
    assert found.sites.ground_class.tolist() == [1, 3]
    assert says(found.warnings, "Ground class 3 is assumed over the whole map and at 1 site.")
    assert not says(found.warnings, "Japanese houses")
    assert says(scenario(shapely.LineString([(13, 42), (13.1, 42.1)])).warnings, "Japanese houses")
    deep = scenario(depth_km=38)
    assert deep.grid("collapse_percent").max() == 0
    assert says(deep.warnings, "no collapse for sources below 37 km")


def test_a_range_of_magnitudes_is_spread_evenly():
    site = east_of_trace([20], ground_class=4)
    threshold = float(collapse_percent(6.75, 5, 20, 4))
    (row,) = scenario(magnitude=(6, 7), sites=site, collapse_threshold=threshold).sites.itertuples()
    expected = collapse_percent(np.array([6.05, 6.5, 6.95]), 5, 20, 4)
    assert [row.collapse_low, row.collapse_percent, row.collapse_high] == pytest.approx(
        expected, abs=0.1
    )
    assert row.collapse_chance == pytest.approx(0.25, abs=0.003)


def test_the_formulas_own_errors():
    site = east_of_trace([10], ground_class=4, houses=1000)
    plain = scenario(sites=site)
    wide = scenario(sites=site, intensity_sd=0.7, collapse_sd=10, intensity_threshold=6.5)
    (row,) = wide.sites.itertuples()
    assert row.intensity == plain.sites.intensity[0]
    assert row.intensity_chance == pytest.approx(norm.sf(6.5, row.intensity, 0.7), abs=0.003)
    assert row.collapse_high - row.collapse_percent == pytest.approx(16.4, abs=0.2)
    assert wide.collapsed_houses["high"] > plain.collapsed_houses["high"]
    assert says(plain.warnings, "leave out the formulas' own error")


def test_collapsed_houses_follow_a_beta_binomial():
    found = scenario(sites=east_of_trace([10, 90, 10], ground_class=4, houses=[1000, 50, None]))
    total = found.collapsed_houses
    assert (total["houses"], total["expected"]) == (1050, pytest.approx(536, abs=0.5))
    assert total["low"] < 536 - 60 < 536 + 60 < total["high"] < 1000
    np.testing.assert_array_equal(found.sites.collapsed_houses_high[1:], [0, np.nan])


def test_observed_collapse_in_both_conventions():
    villages = east_of_trace([1, 2], 戸数=[200, 80], 全壊=[50, None], 半壊=[20, None])
    found = scenario(sites=villages).sites[["observed_percent", "observed_with_half_percent"]]
    np.testing.assert_array_equal(found, [[25, 30], [np.nan, np.nan]])


def test_the_posterior_against_one_fault_at_a_time(from_counts):
    rng = np.random.default_rng(0)
    names = [
        "latitude",
        "longitude",
        "length_km",
        "width_km",
        "strike_deg",
        "depth_km",
        "magnitude",
    ]
    values = rng.normal([35, 135.7, 30, 10, 40, 10, 7], [0.05, 0.05, 5, 1, 25, 2, 0.2], (41, 7))
    draws = pd.DataFrame(values, columns=names)
    sites = east_of_trace([-20, 3, 30], ground_class=[4, 2, 4])
    ratios, intensities = [], []
    for draw in draws.itertuples():
        end = destination(draw.latitude, draw.longitude, draw.strike_deg + 180, draw.length_km / 2)
        fault = Fault((Rectangle(*map(float, end), 0, draw.strike_deg, 90, draw.length_km, 1),))
        km = fault.distance_km("trace", sites.latitude, sites.longitude)
        ratios.append(
            collapse_percent(draw.magnitude, draw.depth_km, km, sites.ground_class.values)
        )
        standard = get_relation("ozawa").intensity(draw.magnitude, km, 0)
        intensities.append(np.add(standard, [0.3, 0, 0.3]))
    result = replace(from_counts, draws=draws, magnitude=7.0)
    options = {"collapse_threshold": 35, "intensity_threshold": 6.75, "relation": "ozawa"}
    found = estimate_damage(result, sites=sites, cells=4, **options).sites
    band = found[["collapse_low", "collapse_percent", "collapse_high"]].T
    np.testing.assert_allclose(band, np.percentile(ratios, (5, 50, 95), axis=0), atol=0.5)
    for name, passed in (
        ("collapse_chance", np.greater_equal(ratios, 35)),
        ("intensity_chance", np.greater_equal(intensities, 6.75)),
    ):
        np.testing.assert_allclose(found[name], passed.mean(axis=0), atol=0.03)


def test_scattered_sources_do_not_cancel_in_the_headline(from_counts):
    """Two like earthquakes, 100 km apart: every cell's median is 0, and each fells 84.4 %."""
    alike = {"length_km": 20.0, "width_km": 5.0, "strike_deg": 0.0, "depth_km": 5.0}
    draws = pd.DataFrame({"latitude": 35.0, "longitude": [134.6, 135.7, 136.8], **alike})
    result = replace(from_counts, draws=draws, magnitude=6.5, latitude=35.0, longitude=135.7)
    found = estimate_damage(result, sites=east_of_trace([0]), cells=20)
    answer = found.to_dict()
    assert answer["highest"]["collapse_percent"] == 0
    assert answer["peak"]["collapse_percent"] == pytest.approx(84.4, abs=0.05)
    assert list(answer["peak_collapse_percent"].values()) == pytest.approx([84.4] * 3, abs=0.05)
    (site,) = found.sites.itertuples()
    assert [site.best_collapse_percent, site.collapse_mean] == pytest.approx([84.4, 28.1], abs=0.1)
    assert found.best.peak_intensity >= site.best_intensity > site.intensity
    soft = found.areas.query("ground_class == 4 and percent == 30").iloc[0]
    km = 27.43 - 0.325 * 30
    assert [soft.best_km2, soft.high_km2] == pytest.approx([km * (40 + np.pi * km)] * 2, rel=0.005)


@pytest.mark.parametrize("fault", ["kobe-1995", TRACE])
def test_areas_against_counting_cells(fault):
    soft = geopandas.GeoDataFrame({"ground_class": [4]}, geometry=[shapely.box(130, 30, 140, 40)])
    found = scenario(fault, magnitude=(6.2, 7), draws=21, ground=soft.set_crs(4326), cells=120)
    counted, exact = (found.areas[rows].iloc[:, 1:] for rows in (slice(2), slice(-2, None)))
    np.testing.assert_allclose(counted, exact, rtol=0.02)
    assert area_km2(found.zones(4)[10]) == pytest.approx(exact.best_km2.iloc[0], rel=0.01)
    assert found.to_dict()["areas"][0]["ground_class"] is None


def test_the_best_source_is_of_the_likeliest_setting(from_counts):
    draws = from_counts.draws[:9].assign(
        setting=[0] * 4 + [1] * 2 + [2] * 3, depth_km=[8] * 4 + [30] * 2 + [80] * 3
    )
    found = estimate_damage(replace(from_counts, draws=draws), magnitude=7, cells=4)
    assert (found.best.depth_km, found.settings.depth_km.median) == (8, 30)
    assert says(found.warnings[:1], "33 % of the possible sources lie below about 50 km")


def test_an_unmeasured_length_follows_the_magnitude_given(from_counts):
    small, large = (estimate_damage(from_counts, magnitude=m, cells=4).best for m in (6, 7))
    assert large.length_km / small.length_km == pytest.approx(10**0.5, rel=0.15)


def test_a_dipping_source_shakes_as_the_same_fault_does(from_counts):
    plane = Rectangle(35.0, 135.7, 5.0, 20.0, 25.0, 80.0, 50.0)
    centre = Fault((plane,)).outline().centroid
    size = {"length_km": 80.0, "width_km": plane.breadth_km, "depth_km": Fault((plane,)).depth_km}
    draws = pd.DataFrame([{"latitude": centre.y, "longitude": centre.x, **size}] * 2)
    draws = draws.assign(strike_deg=[20.0, 200.0], dip_deg=[25.0, 155.0])
    result = replace(from_counts, draws=draws, magnitude=7.5, latitude=centre.y, longitude=centre.x)
    options = {"sites": east_of_trace([-30, 10, 50, 90]), "relation": "matsuzaki2006", "cells": 4}
    located = estimate_damage(result, **options).sites
    fault = estimate_damage(Fault((plane,)), magnitude=7.5, **options).sites
    for name in ("intensity_low", "intensity_high"):
        np.testing.assert_allclose(located[name], fault.intensity, atol=0.02)


def test_smoothing_keeps_the_total_and_the_edges_of_the_ground():
    rng, classes = np.random.default_rng(0), np.repeat([[1.0] * 4 + [4.0] * 4], 8, axis=0)
    noisy = (classes == 4) * rng.uniform(0.4, 0.6, (8, 8))
    grids = {"collapse_chance": noisy, "ground_class": classes}
    smooth = replace(scenario(), grids=grids, smoothing_km=10.0).smoothed("collapse_chance")
    assert not smooth[:, :4].any()
    assert smooth[:, 4:].std() < noisy[:, 4:].std() / 3
    assert smooth.sum() == pytest.approx(noisy.sum(), rel=0.02)


def test_sites_and_grids_go_out_to_geopandas_and_xarray():
    found = scenario(sites=east_of_trace([1, 40]))
    inside = found.to_geodataframe().sjoin(found.to_geodataframe("zones"), rsuffix="zone")
    assert set(inside.site) == {"0"}
    cell = found.to_xarray().sel(latitude=found.latitude[2], longitude=found.longitude[5])
    assert cell.intensity == found.grid("intensity")[2, 5]
    assert found.notices == found.warnings


def test_a_magnitude_is_never_made_up(from_counts, tmp_path, run, run_json):
    from_counts.save(tmp_path / "located")
    command = "damage", "--result", tmp_path / "located", "--out", tmp_path / "out"
    assert "--magnitude LOW,HIGH" in run(*command, status=2).stderr
    assert not (tmp_path / "out").exists()
    found = run_json(*command, "--magnitude", "6.5,7.5", "--cells", 10, "--no-grids")
    assert found["settings"]["magnitude"] == pytest.approx(
        {"median": 7.0, "low": 6.55, "high": 7.45}, abs=0.01
    )
    assert found["settings"]["magnitude_distribution"] == "uniform"
    assert "M 6.5–7.5 (uniform)" in (tmp_path / "out" / "report.html").read_text("utf-8")
    saved = [scenario(tmp_path / "located" / name).grids for name in ("", "result.json")]
    np.testing.assert_array_equal(saved[0]["collapse_high"], saved[1]["collapse_high"])


def test_a_located_sources_report_is_not_lost(from_counts, tmp_path, run):
    from_counts.save(tmp_path)
    report = tmp_path / "report.html"
    report.write_text("the result's own")
    options = "--magnitude", 7, "--cells", 10, "--no-grids", "--out", tmp_path
    for source in (("--fault", "fukui-1948"), ("--result", tmp_path)):
        run("damage", *source, *options)
        assert report.read_text() == "the result's own"
    assert "The best source brings down" in (tmp_path / "damage-report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"magnitude": None}, "has no magnitude"),
        ({"magnitude": (7, 6)}, "The magnitude is 7,6"),
        ({"magnitude": float("nan")}, "The magnitude is nan"),
        ({"depth_km": -5}, "The depth is -5"),
        ({"cells": 10**6}, "cells is 1000000"),
        ({"area": (135, 34, 136, 35)}, "not south, west, north, east"),
        ({"ground_class": 5}, "5 is not a ground class"),
        ({"sites": east_of_trace([1], ground_class=7)}, "ground_class: '7' is not a ground class"),
        (
            {"sites": east_of_trace([1], houses=10, collapsed=12)},
            r"more collapsed houses \(12\) than houses \(10\)",
        ),
    ],
)
def test_bad_input(options, words):
    with pytest.raises(InputError, match=words):
        scenario(**options)
