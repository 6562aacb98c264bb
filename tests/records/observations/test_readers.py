"""The columns of the four kinds of table. The tables written here are synthetic."""

import datetime
from math import inf
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from felt_inverse.errors import FileError
from felt_inverse.records.observations.counts import counts_frame, read_counts
from felt_inverse.records.observations.intensities import read_intensities
from felt_inverse.records.observations.reports import read_reports
from felt_inverse.records.observations.sites import read_sites
from felt_inverse.records.tables.coordinates import parse_degrees
from felt_inverse.records.tables.write import write_table

EDO = 2398899  # 1855-11-11


def table(**columns):
    """The given columns beside as many sites, near Kyoto."""
    rows = np.arange(max(len(cells) for cells in columns.values() if isinstance(cells, list)))
    places = {"site": [f"S{row}" for row in rows], "latitude": 35 + rows / 9, "longitude": 135.7}
    return pd.DataFrame(places | columns)


def notices(rows):
    return "\n".join(getattr(rows, "sites", rows).origin.notices)


@given(st.integers(0, 89), st.integers(0, 59), st.integers(0, 59))
def test_degrees_minutes_and_seconds(degrees, minutes, seconds):
    value = degrees + minutes / 60 + seconds / 3600
    for form, sign in (("{}°{}'{}\"N", 1), ("南緯{}度{}分{}秒", -1), ("-{}:{}:{}", -1)):
        text = form.format(degrees, minutes, seconds)
        assert parse_degrees(text, "latitude") == pytest.approx(sign * value)


@pytest.mark.parametrize(
    ("latitude", "longitude", "notice"),
    [
        ([42.6, 42.9, -42.7, 43.1], [13.2, 13.0, 13.4, 12.8], "row 4: .* latitude may have lost"),
        ([37.1, 37.4, 38.0, 36.8], [-122.1, 121.9, -122.5, -121], "row 3: .* longitude may have"),
        ([13.2, 42.9, 42.7, 43.1], [42.6, 13.0, 13.4, 12.8], "row 2: .* swapped"),
        ([34.6, 35.0, 3.45, 34.8], [135.5, 135.8, 136.5, 136.1], "row 4: very far"),
        (33.01 + np.arange(18) % 4 + np.arange(18) / 32, 130.3 + np.arange(18), "34°41′"),
    ],
)
def test_slips_in_coordinates_are_pointed_out(latitude, longitude, notice):
    sites = read_sites(table(latitude=list(latitude), longitude=list(longitude)))
    assert pd.Series([notices(sites)]).str.contains(notice).all()


def test_a_network_across_180_degrees_or_round_0_is_no_slip():
    sites = read_sites(table(longitude=[179.5, -179.5, 181.0, 178.0]))
    assert (list(sites.longitude), notices(sites)) == ([179.5, -179.5, -179.0, 178.0], "")
    assert not notices(read_sites(table(latitude=[0, 0.5, -0.5], longitude=[0, -0.5, 0.5])))


def test_ground_columns():
    sites = read_sites(
        table(
            地盤種別=["第2種", "IV", None], 地形=["台地", "Soft", None], 沖積層厚=["12 m", 0, None]
        )
    )
    assert_array_equal(sites.ground_class, [2, 4, np.nan])
    assert list(sites.terrain) == ["terrace", "soft", ""]
    assert_array_equal(sites.alluvium_m, [12, 0, np.nan])


def test_names_stand_in_for_keys():
    sites = read_sites(table(name=["大坂", "京都"]).drop(columns="site"))
    assert list(sites.site) == list(sites.label) == ["大坂", "京都"]


def test_window_and_threshold_columns():
    counts = read_counts(
        table(
            count=[1, 2, 3, 4],
            window_days=[30, None, 30, 30],
            start_day=[None, 2, None, None],
            end_day=[0.5, None, None, None],
            covered=[None, None, "5-30;0-3", None],
            days_covered=[None, None, 14, "6日"],
            threshold=[2.0, "5弱", 0.8, None],
        )
    )
    assert counts.window_days == 30
    assert list(counts.covered) == [((0, 0.5),), ((2, 30),), ((0, 3), (5, 30)), ()]
    assert list(counts.share) == [1, 1, 0.5, 0.2]
    assert_array_equal(counts.threshold, [1.5, 4.5, 0.8, np.nan])


def test_least_and_most_columns():
    counts = read_counts(table(count_min=[7, 10, None], count_max=[8, None, None]))
    assert (list(counts.low), list(counts.high)) == ([7, 10, 0], [8, inf, inf])


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_counts_are_written_and_read_back(tmp_path, suffix):
    counts = read_counts(
        table(
            site=["007", "=A1", "江戸", "D"],
            count=["7-8", "十余度", None, 0],
            background=[0.25, None, 1, 0],
            threshold=[">=2.0", 3, None, 1.2],
            window_days=30,
            covered=["0-3;5-30", "0.00001-2", None, None],
            days_covered=[7, None, None, 15],
            terrain=["hill", None, None, None],
        )
    )
    assert_array_equal(counts.threshold, [2, 2.5, np.nan, 1.2])
    write_table(counts_frame(counts), path := tmp_path / f"counts{suffix}")
    again = read_counts(path)
    for column in ("low", "high", "background", "threshold", "covered", "share", "window_days"):
        assert_array_equal(getattr(again, column), getattr(counts, column))
    for column in ("site", "terrain"):
        assert_array_equal(getattr(again.sites, column), getattr(counts.sites, column))
    assert_allclose(again.sites.latitude, counts.sites.latitude, rtol=1e-15)
    assert not notices(again)


@pytest.mark.parametrize(
    ("reader", "columns", "message"),
    [
        (read_sites, {"ground_class": [5]}, "not a ground class"),
        (read_sites, {"terrain": ["bog"]}, "not a known terrain"),
        (read_sites, {"site": ["A", "A"]}, "duplicate of row 2"),
        (read_sites, {"latitude": [135, 136], "longitude": 35}, "two columns are swapped"),
        (read_sites, {"latitude": ["34°61′"]}, "not a latitude"),
        (read_sites, {"latitude": ["13°E"]}, "swapped"),
        (read_counts, {"count": [1.5]}, "not a count"),
        (read_counts, {"count": [1, 1], "window_days": [7, 30]}, "differs from row 2"),
        (read_counts, {"count": [1], "days_covered": 3}, "needs a window_days"),
        (read_counts, {"count": [1], "days_covered": 9, "window_days": 7}, "more than the 7"),
        (read_counts, {"count": [1], "covered": "0-3;2-5"}, "overlap"),
        (read_counts, {"count": [1], "start_day": 3, "end_day": 3}, "end after it starts"),
        (read_counts, {"count": [1], "end_day": 9, "window_days": 7}, "past the window"),
        (read_counts, {"count": [1], "threshold": 0}, "not a threshold"),
        (read_counts, {"count": [1], "background": -9}, "leave it blank"),
        (read_counts, {"count": [1, 2], "event": ["a", "b"]}, "2 earthquakes"),
        (read_intensities, {"intensity": ["5弱", "VIII"]}, "Use one scale"),
        (read_intensities, {"intensity": [5, 6], "scale": ["JMA", "MMI"]}, "mixes the scales"),
        (read_intensities, {"intensity": [9], "scale": "JMA"}, "not an intensity on the JMA"),
        (read_intensities, {"intensity": [5], "quality": "Z"}, "not a quality"),
        (read_intensities, {"戸数": [10], "全壊": 11}, r"more collapsed houses \(11\)"),
        (read_intensities, {"戸数": [10], "全壊": 6, "半壊": 6}, "collapsed and half-collapsed"),
        (read_intensities, {"全壊": [6]}, "needs a column 'houses'"),
        (read_reports, {"time": ["01/02/1855"]}, "day or the month first"),
        (read_reports, {"time": ["1855-02-29"]}, "has 28 days"),
        (read_reports, {"time": ["1855-11-11 25:00"]}, "no time"),
        (read_reports, {"year": [1855], "month": 11}, "needs the columns month and day"),
        (read_reports, {"year": [1855], "month": None, "day": 2}, "column year: is empty"),
        (read_reports, {"time": [43831.5]}, "not a whole date"),
        (read_reports, {"time": ["2004-10-23T09:00Z", "2004-10-23T18:00"]}, "has no offset"),
        (read_reports, {"time": ["1855-11-11"], "time_end": "1855-11-10"}, "before"),
        (read_reports, {"time": ["1855-11-11"], "intensity": "VI"}, "only JMA"),
    ],
)
def test_what_cannot_be_right_is_refused(reader, columns, message):
    with pytest.raises(FileError, match=message):
        reader(table(**columns))


@pytest.mark.parametrize(
    ("reader", "columns", "notice"),
    [
        (read_counts, {"count": [3, 999]}, "row 3: a count of all nines"),
        (read_counts, {"count": [3, 45481]}, "row 3: the count may be a spreadsheet's"),
        (read_counts, {"count": 3, "background": [1, 999]}, "row 3: a background of all nines"),
        (read_counts, {"count": 3, "site": ["A", "#B"]}, "row 3: the site begins with #"),
        (read_intensities, {"震度": ["Ⅳ"]}, "read as JMA"),
        (read_reports, {"年": [1855], "月": 10, "日": 2}, "row 2: the year, month and day were"),
        (read_counts, {"count": [3], "days": 7}, "Call it window_days"),
        (read_intensities, {"site": ["A", "A"], "intensity": 3}, "row 3: a duplicate"),
        (read_reports, {"site": ["Edo", "edo"], "time": "1855-11-11"}, "row 3: the site differs"),
        (read_reports, {"time": ["2004-10-23T09:00Z"]}, "converted to JST"),
    ],
)
def test_what_is_doubtful_is_pointed_out(reader, columns, notice):
    assert notice in notices(reader(table(**columns)))


@pytest.mark.parametrize(
    ("columns", "scale", "low"),
    [
        ({"intensity": [4.0, None, 5.0]}, None, [3.5, -inf, 4.5]),
        ({"intensity": ["4", "5-"]}, "JMA", [3.5, 4.5]),
        ({"intensity": ["Ⅲ", "F"]}, "12-degree", [2.5, 1.5]),
        ({"intensity": [8, 6.5]}, "12-degree", [7.5, 5.5]),
        ({"Intensity (EMS-98)": [4, 6.5]}, "EMS", [3.5, 5.5]),
        ({"intensity": ["IV", "V"], "scale": ["JMA", None]}, "JMA", [3.5, 4.5]),
        ({"震度": ["Ⅳ", "Ⅴ～Ⅵ", "不明"]}, "JMA", [3.5, 4.5, -inf]),
        ({"震度": ["Ⅳ", "Ⅷ"]}, "12-degree", [3.5, 7.5]),
        ({"mmi": ["6.000e+00", "1.0E+01"]}, "MMI", [5.5, 9.5]),
        ({"計測震度": [4.0, 4.7]}, "JMA", [3.95, 4.65]),
        ({"intensity": [4, *[4.7] * 6]}, None, [3.95, *[4.65] * 6]),
        ({"houses": [10], "collapsed": 2}, None, [-inf]),
    ],
)
def test_the_scale_and_the_classes(columns, scale, low):
    intensities = read_intensities(table(**columns))
    assert (intensities.scale, list(intensities.low)) == (scale, low)


def test_a_scale_given_by_the_caller():
    assert read_intensities(table(intensity=[1]), scale="msk").high == [1.5]
    assert "12-degree" in notices(read_intensities(table(intensity=["V"]), scale="JMA"))
    with pytest.raises(FileError, match="on the MMI scale, where JMA"):
        read_intensities(table(mmi=[4]), scale="JMA")


def test_quality_and_weight_become_extra_doubt():
    by_quality = read_intensities(table(intensity=4, quality=["A", "b", 3.0, None]))
    assert_allclose(by_quality.extra_sd, [0, 0.3, 0.6, 0])
    assert_allclose(read_intensities(table(intensity=4, weight=[4, 2])).extra_sd, [0, 0.5])


def hours(reports):
    return (24 * (np.stack([reports.start_day, reports.end_day], 1) - EDO)).round(4).tolist()


@pytest.mark.parametrize(
    ("times", "span"),
    [
        (["1855-11-11", "1855/11/11", "11.11.1855", "11 Nov 1855", "18551111"], [0, 24]),
        (["安政二年十月二日", "1855-10-30 Julian", datetime.date(1855, 11, 11)], [0, 24]),
        (["1855-11-11T22", "1855-11-11 10 pm", "1855-11-11T22+09:00"], [22, 23]),
        (["1855-11-11 22:30", "１８５５／１１／１１ ２２：３０"], [22.5, 22.5167]),
        (["1855/11/11 午後10:30", "1855/11/11(日) 22:30"], [22.5, 22.5167]),
        (["Nov 11, 1855 10:30 PM", "1855-11-11T13:30Z"], [22.5, 22.5167]),
        ([pd.Timestamp("1855-11-11 22:30"), "1855-11-11 22:30:00"], [22.5, 22.5167]),
        ([pd.Timestamp("1855-11-11")], [0, 24]),
        (["1855-11-11 22:30:36"], [22.51, 22.5103]),
    ],
)
def test_a_time_lasts_for_its_last_unit(times, span):
    for time in times:
        assert hours(read_reports(table(time=[time]))) == [span], time


@given(st.datetimes(datetime.datetime(445, 1, 1), datetime.datetime(2100, 1, 1)))
def test_times_agree_with_numpy(moment):
    minute = np.datetime64(moment, "m")
    expected = 2440588 + minute.astype(int) / 1440
    for column in ([str(minute)], np.array([minute], dtype="datetime64[s]")):
        start = read_reports(pd.DataFrame({"site": "A", "time": column})).start_day
        assert_allclose(start, expected, rtol=0, atol=1e-7)


def test_other_columns_on_time():
    assert hours(read_reports(table(time=["12/11/1855", "13/11/1855"]))) == [[24, 48], [48, 72]]
    apart = table(日付=["1855-11-11"] * 2, 時刻=[datetime.time(22), None], time_end=["23:59", None])
    assert hours(read_reports(apart)) == [[22, 24], [0, 24]]
    assert hours(read_reports(table(time=["1855-11-11T22"], precision_minutes=30))) == [
        [21.5, 23.5]
    ]


def test_a_date_spread_over_columns():
    parts = table(
        年=[1855, 1855, "安政2年"],
        月=[11, 11, "十"],
        日=[11, 12, 2],
        時=[22, 7, None],
        分=[6, None, None],
    )
    assert hours(read_reports(parts)) == [[22.1, 22.1167], [31, 32], [0, 24]]


def test_a_shock_is_one_however_its_number_is_written():
    reports = read_reports(table(time="1855-11-11", shock=["1", "1.0", "１", "1.10", "n/a"]))
    assert list(reports.shock) == ["1", "1", "1", "1.10", ""]


def test_coordinates_given_once_hold_for_a_site_that_does_not_move():
    places = {"latitude": [None, 35, 34, 36, None], "longitude": [None, 135, 135, 135, None]}
    reports = read_reports(table(site=list("AABBB"), time="1855-11-11", **places))
    assert_array_equal(reports.sites.latitude, [35, 35, 34, 36, np.nan])
    assert_array_equal(reports.sites.longitude, [135, 135, 135, 135, np.nan])


def test_old_hours_follow_each_site():
    reports = read_reports(table(time="安政二年五月十日暮六ツ", latitude=[31, 43]))
    assert 0.3 < 24 * (reports.start_day[1] - reports.start_day[0]) < 1.2


def test_reports_take_their_places_from_a_table_of_sites():
    sites = read_sites(table(site=[5310700, "B"], name=["", "江戸"], latitude=[35, 36]))
    frame = pd.DataFrame(
        {"id": [1, 2, 3], "place": ["5310700", "江戸", "Z"], "count": [None, "二三度", 1]}
    )
    reports = read_reports(frame.assign(time="1855-11-11"), sites=sites)
    assert list(reports.sites.site) == ["5310700", "B", "Z"]
    assert_array_equal(reports.sites.latitude, [35, 36, np.nan])
    assert (list(reports.count_low), list(reports.count_high)) == ([1, 2, 1], [1, 3, 1])
    with pytest.raises(FileError, match=r"row 4, .*: has no coordinates here or in .*'Z'"):
        read_counts(frame.drop(columns="id"), sites=sites)


def test_no_reports_is_a_table_too():
    assert len(read_reports(pd.DataFrame(columns=["site", "time", "intensity"]))) == 0


def test_real_tables_read_as_pandas_reads_them_with_no_alarm(data):
    paths = [*data.glob("sequences/*/counts.csv"), *data.glob("hamadori-2011/*.csv")]
    assert len(paths) >= 25
    for path in paths:
        counts, plain = read_counts(path), pd.read_csv(path, dtype={"site": str})
        assert_array_equal(counts.sites.site, plain["site"])
        assert_array_equal(counts.high, plain["count"])
        assert_allclose(counts.sites.longitude, plain["longitude"], rtol=1e-14)
        assert not notices(counts)
        if (felt := path.with_name("reports.csv")).exists():
            reports = read_reports(felt, sites=counts.sites)
            assert np.isfinite(reports.sites.latitude + reports.start_day).all()
            assert not notices(reports) + notices(
                read_intensities(path.with_name("intensities.csv"))
            )


def test_the_example_spreadsheet():
    counts = read_counts(Path(__file__).parents[3] / "examples/synthetic-counts-ja.csv")
    assert list(counts.sites.site[:3]) == ["大坂", "京都", "奈良"]
    assert_allclose(counts.sites.latitude[:2], [34 + 41 / 60, 35 + 1 / 60])
    assert list(counts.low) == [24, 30, 62, 40, 12, 7, 2, 0, 0]
    assert list(counts.high) == [25, inf, 62, 40, 13, 8, 3, 0, inf]
