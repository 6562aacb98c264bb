"""What a run assumed, on synthetic tables."""

import numpy as np
import pandas as pd
import pytest

import felt_inverse
from felt_inverse.inversion.checks.assumptions import assumptions
from felt_inverse.inversion.inputs import read_inputs
from felt_inverse.inversion.locating import Approach, solve

PLACES = pd.DataFrame(
    {
        "site": list("ABCDEF"),
        "latitude": [35.0, 35.5, 34.5, 35.0, 35.1, 36.2],
        "longitude": [136.0, 136.0, 136.1, 135.3, 136.8, 137.0],
    }
)
COUNTS = PLACES.assign(count=[40, 9, 8, 10, 4, 1])


def assumed(*tables, sensitivity=False, method="posterior", **options):
    problem = read_inputs(*tables, **options).problem
    result = solve(problem, Approach(method, mcmc=False), np.random.default_rng(0))
    given = "relation" in options
    found = assumptions(problem, result, relation_given=given, sensitivity=sensitivity)
    return {each["name"]: each for each in found}


def test_only_what_was_not_given_is_listed():
    bare = assumed(COUNTS)
    assert (bare["window_days"]["value"], bare["threshold"]["value"]) == (30, 2)
    assert {"background", "relation", "prior", "setting", "magnitude", "depth_km"} < set(bare)
    full = COUNTS.assign(threshold=2, background=0.5, site_term=0)
    options = {"relation": "felt-crustal", "prior": "flat", "setting": "crustal"}
    assert assumed(full, window_days=3, magnitude=7, depth_km=10, **options) == {}
    assert "window_days" not in assumed(COUNTS.assign(start_day=0, end_day=2))
    assert set(assumed(COUNTS, method="residual")) == {"threshold", "relation", "depth_km"}


def test_a_trial_is_what_the_user_would_get_by_giving_that_value():
    found, usual = assumed(COUNTS, sensitivity=True), felt_inverse.locate(COUNTS, mcmc=False)
    columns = ("threshold", "background", "site_term")
    for name in (*columns, "window_days", "relation", "magnitude", "depth_km"):
        trial = found[name]["trials"][-1]
        given = {name: 0 if trial["value"] == "average" else trial["value"]}
        in_table = name in columns
        table, options = (COUNTS.assign(**given), {}) if in_table else (COUNTS, given)
        other = felt_inverse.locate(table, mcmc=False, **options)
        km = usual.distance_to_km(other.latitude, other.longitude)
        ratio = other.surface.area_km2(0.9) / usual.surface.area_km2(0.9)
        assert (trial["shift_km"], trial["area_ratio"]) == pytest.approx((km, ratio), abs=0.06)


def test_half_collapsed_houses_matter_where_they_lie_elsewhere():
    north, east = np.mgrid[34.9:35.11:0.1, 135.6:136.41:0.1].reshape(2, -1)

    def ring(longitude, most):
        return np.rint(most * np.exp(-((east - longitude) ** 2 + (north - 35) ** 2) / 0.02))

    villages = pd.DataFrame({"site": range(len(east)), "latitude": north, "longitude": east})
    villages = villages.assign(houses=200, collapsed=ring(135.7, 12), ground_class=2)
    options = {"sensitivity": True, "magnitude": 6.5, "depth_km": 10, "setting": "crustal"}
    for longitude, most, matters in ((136.3, 180, True), (135.7, 1, False)):
        table = villages.assign(half_collapsed=ring(longitude, most))
        (trial,) = assumed(None, None, table, **options)["half_collapsed"]["trials"]
        assert trial["matters"] is matters


def test_a_window_that_is_tried_holds_all_the_reports():
    days = [f"1854-07-{day:02}T12:00" for day in (9, 10, 12, 9, 11)]
    reports = PLACES.iloc[[0, 0, 0, 1, 2]].assign(time=days)
    found = assumed(None, reports, sensitivity=True, setting="crustal", magnitude=6, depth_km=9)
    assert 3 <= found["window_days"]["trials"][0]["value"] <= 4
    assert [trial["value"] for trial in found["threshold"]["trials"]] == [1, 3]
