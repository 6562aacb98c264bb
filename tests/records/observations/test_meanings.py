"""Flags, ratios, notations, repeats and names. The tables written here are synthetic."""

from math import inf

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from felt_inverse import read_counts, read_intensities, read_reports
from felt_inverse.errors import FileError, InputError
from felt_inverse.inversion.inputs import read_inputs
from felt_inverse.records.observations.intensities import read_damage


def table(**columns):
    rows = np.arange(max(len(cells) for cells in columns.values() if isinstance(cells, list)))
    places = {"site": [f"S{row}" for row in rows], "latitude": 35 + rows / 90, "longitude": 135.7}
    return pd.DataFrame(places | columns)


def said(rows):
    return "\n".join(rows.warnings)


@pytest.mark.parametrize(
    ("columns", "kept", "words"),
    [
        ({"Flag": [0, None, 1]}, 2, "row 4: flagged"),
        ({"intensity_flag": ["", "0", "G"]}, 2, "row 4: flagged"),
        ({"除外": ["○", "○", ""]}, 1, "rows 2, 3: flagged"),
        ({"exclude": [False, True, False]}, 2, "row 3: flagged"),
        ({"flag": [1, 1, 0]}, 3, "flags most of the rows"),
        ({"qc_flag": ["", "", "bad"]}, 3, "looks like flags"),
        ({"use": ["yes", "yes", "no"]}, 3, "looks like flags"),
    ],
)
def test_flags(columns, kept, words):
    felt = read_intensities(table(intensity=[3, 4, 5], **columns))
    assert (len(felt), words in said(felt)) == (kept, True)


def test_counts_say_that_they_take_no_flags_or_weights():
    assert "looks like flags" in said(read_counts(table(count=[1, 2], flag=[0, "M"])))
    assert "信頼度 was not used" in said(read_counts(table(count=[1, 2], 信頼度=["A", "C"])))
    assert "count_max was not used" in said(read_counts(table(count=[1, 2], count_max=[None, 5])))
    assert not said(read_counts(table(count=[1, 2], flag=[0, None], weight=None)))


def test_responses_come_before_an_agencys_deviation_and_after_a_quality():
    felt = table(mmi=[4, 5, 6, 7], 回答数=[1, 10, -1, None], intensity_stddev=[0.1, 0.1, 0.4, None])
    assert_allclose(read_intensities(felt).extra_sd, [0.6, 0, 0.4, 0])
    assert_allclose(read_intensities(felt.assign(quality="B")).extra_sd, 0.3)


@pytest.mark.parametrize(
    ("header", "cells", "collapsed", "is_noted"),
    [
        ("全潰率", [65, 0.5], [130, 1], False),
        ("全壊率（％）", [1, 0.5], [2, 1], False),
        ("全壊(%)", [1, 0.5], [2, 1], False),
        ("倒壊率", ["65%", "３割"], [130, 60], False),
        ("collapse ratio (fraction)", [1, 0.5], [200, 100], False),
        ("collapse_ratio", [1, 0.5], [200, 100], True),
    ],
)
def test_ratios(header, cells, collapsed, is_noted):
    villages = table(戸数=200, **{header: cells})
    felt = read_intensities(villages)
    assert (list(felt.collapsed), "as fractions" in said(felt)) == (collapsed, is_noted)
    assert list(read_damage(villages).collapsed) == collapsed


def test_ratios_never_make_more_houses_than_there_are():
    felt = read_intensities(table(戸数=[3], 全潰率=50, 半潰率=50))
    assert (felt.collapsed[0], felt.half_collapsed[0]) == (2, 1)
    for columns, words in (
        ({"戸数": [10], "全潰率": 120}, "not a ratio"),
        ({"戸数": [10], "全潰率": 80, "半潰率": 40}, "more collapsed and half"),
        ({"全潰率": [30]}, "needs a column 'houses'"),
    ):
        with pytest.raises(FileError, match=words):
            read_intensities(table(**columns))


@pytest.mark.parametrize(
    ("cell", "interval", "words"),
    [
        ("Ｅ", (3.5, inf), "Usami"),
        ("ｅ", (0.5, 3.5), "Usami"),
        ("震度５弱以上未入電", (4.5, inf), "JMA's estimate"),
        ("5弱以上(未入電)", (4.5, inf), "JMA's estimate"),
        ("Ⅴ弱～Ⅴ強", (4.5, 5.5), ""),
        ("震度5程度", (4.5, 5.5), ""),
        ("（５）", (4.5, 5.5), "question mark"),
        ("5-6?", (4.5, 6.5), "question mark"),
        ("04-mag", (3.5, 5.5), "into a date"),
        ("03. Mrz", None, ""),
        ("5,5", (5.45, 5.55), "write 5-6"),
    ],
)
def test_notations(cell, interval, words):
    written = table(intensity=[cell, "4"])
    if interval is None:
        with pytest.raises(FileError, match="turned into a date"):
            read_intensities(written)
        return
    felt = read_intensities(written)
    assert (felt.low[0], felt.high[0]) == interval
    assert words in said(felt) if words else not said(felt)


def test_many_halves_do_not_make_whole_classes_measurements():
    felt = read_intensities(table(震度=[5, *[4.5] * 9]))
    assert ((felt.low[0], felt.high[0]), "write 5-6" in said(felt)) == ((4.5, 5.5), True)
    assert not said(read_intensities(table(計測震度=[5, 4.5])))


@pytest.mark.parametrize(
    ("latitude", "longitude", "is_abroad"),
    [
        (37.5, 127, True),
        (24, 121, True),
        (42.8, 13, True),
        (24.4, 124.2, False),
        (27.1, 142.2, False),
    ],
)
def test_bare_intensities_abroad(latitude, longitude, is_abroad):
    felt = read_intensities(table(intensity=[4], latitude=latitude, longitude=longitude))
    assert ("--scale" in said(felt)) == is_abroad


def test_a_scale_in_a_header_is_used_and_one_in_a_title_pointed_out(tmp_path):
    for header in ("intensity_mmi", "MMI intensity", "Intensity (Modified Mercalli)"):
        felt = read_intensities(table(**{header: [4]}))
        assert (felt.scale, felt.warnings) == ("MMI", ())
    assert "Rossi-Forel" in said(read_intensities(table(**{"intensity (Rossi-Forel)": [4]})))
    (path := tmp_path / "a.csv").write_text("MSK-64 values\nlat,lon,intensity\n35,136,4")
    assert "--scale MSK" in said(read_intensities(path))


def test_a_list_of_earthquakes_is_pointed_out():
    shocks = table(震度=[3, 2], M=[4.1, 3.5], time="1923-09-02", site="A")
    assert "list of earthquakes" in said(read_intensities(shocks))
    assert "list of earthquakes" in said(read_reports(shocks))
    assert not said(read_reports(shocks.assign(latitude=35)))
    assert not said(read_intensities(table(震度=[3, 2], M=6.8)))


def test_one_place_twice():
    twice = table(count=[5, 5, 7], latitude=35.123)
    assert [w.split(": ")[1:3][0] for w in read_counts(twice).warnings] == ["row 3", "row 4"]
    assert not said(read_counts(twice.assign(covered=["0~1", "1~2", "2~3"])))
    days = [f"1855-11-{day}" for day in range(11, 19)]
    assert "remove any copy" in said(read_reports(pd.DataFrame({"site": "A", "time": days * 2})))
    assert not said(read_reports(pd.DataFrame({"site": "A", "time": days + days[:3]})))


def test_names_stand_for_coordinates():
    counts = pd.DataFrame({"地点": ["京都", "架空村"], "回数": [9, 4]})
    reports = pd.DataFrame({"地点": ["架空村", "大坂"], "日時": "1854-07-09"})
    own = pd.DataFrame({"site": ["架空村"], "lat": [34.8], "lon": [136.1]})
    inputs = read_inputs(counts, reports, gazetteer=own)
    assert_allclose(inputs.problem.counts.sites.latitude, [35.0, 34.8], atol=0.05)
    assert_allclose(inputs.problem.reports.sites.longitude, [136.1, 135.5], atol=0.05)
    assert sum("Placed by name" in warning for warning in inputs.notices) == 2
    assert "gazetteer" in inputs.origins
    assert np.isnan(read_reports(reports).sites.latitude).all()
    with pytest.raises(InputError, match=r"row 3.*'架空村' is not a known place"):
        read_inputs(counts)
    with pytest.raises(InputError, match="may be Ise-Kameyama"):
        read_counts(counts.assign(地点=["京都", "亀山"]))


def test_a_name_never_overrides_or_hides_coordinates():
    towns = pd.DataFrame({"site": ["京都", "大坂"], "count": 3})
    sites = read_counts(towns.assign(**{"lat (dd.mm)": [34.3, None], "lon": [136, None]})).sites
    assert_array_equal(sites.latitude, [34.5, read_counts(towns).sites.latitude[1]])
    for columns in ({"latitdue": 34, "longtiude": 136}, {"lat": 34}, {"lat": "x", "lon": "y"}):
        with pytest.raises(FileError, match=r"itude"):
            read_counts(towns.assign(**columns))
