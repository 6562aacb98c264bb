"""The invented files of cases/, each against the plain way of writing the same thing."""

from math import inf
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from felt_inverse import get_fault, read_counts, read_intensities, read_sites
from felt_inverse.errors import FileError
from felt_inverse.geo import distance_km
from felt_inverse.inversion.inputs import read_inputs
from felt_inverse.records.observations.ground import read_ground

CASES = Path(__file__).with_name("cases")


def case(number):
    (path,) = CASES.glob(f"{number}-*")
    return path


def rows(number, **options):
    return pd.read_csv(case(number), **options)


@pytest.mark.parametrize(
    ("number", "reader", "words"),
    [
        ("01", read_intensities, "outside Japan.*--scale"),
        ("02", read_intensities, "read from column icorr, and not from iraw"),
        ("05", read_intensities, "rows 3, 5, 7: .*write 5-6"),
        ("07", read_counts, r"may be minutes.*\(dd.mmss\)"),
        ("08", read_intensities, "rows 12, 13: flagged in column FLAG"),
        ("10", read_counts, "from the Tokyo datum .* 456 m"),
        ("11b", read_intensities, "Usami's E .* our assumption"),
        ("11c", read_intensities, "row 3: .*JMA's estimate"),
        ("19a", read_intensities, "rows 12, .* and 2 more: a duplicate"),
        ("19b", read_counts, "rows 12, .* and 2 more: a duplicate"),
        ("21", get_fault, "dip opposite ways"),
        ("22a", read_ground, "the short way"),
        ("24", read_intensities, "turned a range into a date"),
    ],
)
def test_one_warning_names_the_cause(number, reader, words):
    (warning,) = reader(case(number)).warnings
    assert pd.Series([warning]).str.contains(words).all()
    assert warning.ja != warning


@pytest.mark.parametrize(
    ("number", "reader", "words"),
    [
        ("03b", read_counts, "makes it a rate"),
        ("03c", read_counts, "makes it a rate"),
        ("06a", read_intensities, "is the epicentre's, and there is no latitude"),
        ("06b", read_intensities, "is the epicentre's, and there is no latitude"),
        ("13b", read_counts, "ShakeMap station list format, which only --intensities takes"),
        ("13c", read_intensities, "rupture.json: a fault"),
    ],
)
def test_refusals(number, reader, words):
    with pytest.raises(FileError, match=words):
        reader(case(number))


def test_a_named_scale_settles_bare_intensities_abroad():
    assert read_intensities(case("01"), scale="MMI").warnings == ()
    assert not any(
        "Japan" in w for w in read_inputs(None, None, case("01"), relation="allen2012").notices
    )


def test_emsc_gives_its_corrected_intensity_and_no_weights():
    felt = read_intensities(case("02"))
    assert_allclose((felt.low + felt.high) / 2, rows("02", skiprows=3)["icorr"], atol=0.01)
    assert (felt.scale, felt.extra_sd.any()) == ("EMS", False)


def test_a_threshold_in_the_header():
    counts = read_counts(case("03a"))
    assert (set(counts.threshold), counts.warnings) == ({0.5}, ())


def test_minutes_are_read_once_the_header_says_so():
    table = rows("07").rename(columns={"latitude": "lat (dd.mm)"})
    counts = read_counts(table)
    assert counts.warnings == ()
    assert_allclose(counts.sites.latitude[0], 36 + 56.74 / 60)
    assert_allclose(counts.sites.longitude[0], 140 + 53.18 / 60)


def test_flagged_rows_are_left_out():
    table = rows("08")
    assert list(read_intensities(case("08")).sites.site) == list(table.STATION[table.FLAG == "0"])


def test_a_table_of_both_kinds_says_which_was_not_used():
    path = case("09")
    assert any("震度 was not used" in w and "--intensities" in w for w in read_inputs(path).notices)
    assert any("回数 was not used" in w for w in read_inputs(intensities=path).notices)
    assert read_inputs(path, intensities=path).notices == ()


def test_the_tokyo_datum_agrees_with_the_usual_approximation():
    sites, table = read_counts(case("10")).sites, rows("10")
    lat, lon = table.iloc[:, 1], table.iloc[:, 2]
    north = lat - 0.00010695 * lat + 0.000017464 * lon + 0.0046017
    east = lon - 0.000046038 * lat - 0.000083043 * lon + 0.010040
    assert distance_km(sites.latitude, sites.longitude, north, east).max() < 0.01
    assert (sites.latitude[0].round(4), sites.longitude[0].round(4)) == (35.2744, 136.2485)


@pytest.mark.parametrize(
    ("number", "intervals"),
    [
        ("11a", [(5.5, 6.5), (5, 5.5), (4.5, 5), (3.5, 4.5)]),
        ("11b", [(5.5, 6.5), (4.5, 6.5), (4.5, 5.5), (3.5, inf)]),
        ("11c", [(5.5, 6), (4.5, inf), (4.5, 5), (3.5, 4.5)]),
        ("24", [(5.5, 6.5), (4.5, 6.5), (3.5, 5.5), (3.5, 4.5)]),
    ],
)
def test_notations(number, intervals):
    felt = read_intensities(case(number))
    assert list(zip(felt.low, felt.high, strict=True))[:4] == intervals
    assert felt.scale in (None, "JMA")


def test_collapse_ratios_become_houses():
    assert list(read_intensities(case("12")).collapsed[:4]) == [78, 36, 76, 9]


def test_dyfi_boxes_and_shakemap_stations_of_one_earthquake_agree():
    boxes, stations = (read_intensities(case(number)) for number in ("13a", "13b"))
    assert (boxes.scale, stations.scale, boxes.warnings + stations.warnings) == ("MMI", "MMI", ())
    assert_array_equal(boxes.low, stations.low)
    assert_array_equal(boxes.sites.name, stations.sites.name)
    here, there = boxes.sites, stations.sites
    assert distance_km(here.latitude, here.longitude, there.latitude, there.longitude).max() < 7.1
    assert (list(boxes.extra_sd[:4]), set(stations.extra_sd)) == ([0, 0, 0.3, 0.3], {0.3})


@pytest.mark.parametrize("number", ["14a", "14b"])
def test_other_workbooks(number):
    counts, plain = read_counts(case(number)), read_counts(case("15"))
    assert_array_equal(counts.high, plain.high)
    assert_array_equal(counts.sites.latitude, plain.sites.latitude)
    assert counts.warnings == ()


def test_responses_grade_any_column_of_intensities():
    responses = rows("20")["nresp"]
    expected = np.select([responses >= 10, responses >= 3], [0, 0.3], 0.6)
    assert_allclose(read_intensities(case("20")).extra_sd, expected)


@pytest.mark.parametrize("number", ["04a", "04b", "13c"])
def test_a_fault_that_dips_west(number):
    fault, sites = get_fault(case(number), depth_km=7.5), read_sites(case("04"))
    west, *_, east = fault.distance_km("rupture", sites.latitude, sites.longitude)
    assert_allclose([west, east], [20 * np.sin(np.radians(35)), 20], atol=0.1)
    assert_allclose(fault.rectangles[0].bottom_km, 15, atol=0.15)
    assert fault.warnings == ()


def test_each_ring_of_a_rupture_is_a_plane():
    fault = get_fault(case("13d"))
    assert [(part.top_km, part.bottom_km, part.dip_deg) for part in fault.rectangles] == [
        (0, 15, 90)
    ] * 2
    assert fault.magnitude == 7


def test_ground_across_180():
    classes = read_ground(case("22a")).fill(read_sites(case("22c"))).ground_class
    assert_array_equal(classes, [4, 4, np.nan, np.nan])
