"""From reports to counts. All the reports here are made up."""

import math
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from felt_inverse.errors import InputError
from felt_inverse.records.observations.counts import read_counts
from felt_inverse.records.observations.reports import read_reports
from felt_inverse.records.tally.counting import tally
from felt_inverse.records.tally.merging import Shocks, merged

ROOT = Path(__file__).parents[3]


def table(*rows):
    """Rows of site, first day, last day, count, diary and intensity, with days in July 1854."""
    columns = ["site", "time", "time_end", "count", "diary", "intensity"]
    frame = pd.DataFrame([dict(zip(columns, row.split(), strict=False)) for row in rows])
    for column in ("time", "time_end"):
        frame[column] = [day if "-" in day else f"1854-07-{day}" for day in frame[column]]
    return frame


def counts(result):
    return dict(zip(result.counts["site"], map(str, result.counts["count"]), strict=True))


def test_the_window_takes_diary_days_whole_and_doubts_what_straddles_it():
    reports = table("Nara 09T05 10T04 100", "Nara 10T05 11T04 2", "Nara 11T05 12T04 3")
    assert counts(tally(reports, start="1854-07-10", days=2)) == {"Nara": "5"}
    assert counts(tally(reports, start="1854-07-10", days=1.7)) == {"Nara": "2~5"}


def test_the_main_shock_is_not_an_aftershock():
    reports = table(
        "Nara 08T12 08T13 1 a",
        "Nara 09T00 09T01 1 a 5",
        "Nara 08T05 09T04 4 a",
        "Nara 09T03 09T04 1 b 5",
        "Osaka 09 09 7",
        "Edo 09T15 09T15 1",
    )
    result = tally(reports.drop(index=0), main_shock="1854-07-09T02")
    assert counts(result) == {"Nara": "4", "Osaka": "6", "Edo": "1"}
    assert "No report at Edo has the main shock's time" in result.notices[-1]
    assert counts(tally(reports[:2], main_shock="1854-07-09T02")) == {"Nara": "0"}


@pytest.mark.parametrize(
    ("rows", "count"),
    [
        (["京都 10T12 10T13 1 a", "Kyoto 10T14 10T15 1 b"], "1"),
        (["京都 10T12 10T13 1 a", "Kyoto 10T20 10T21 1 b"], "2"),
        (["京都 10T12 10T13 1 a", "京都 10T12 10T13 1 a"], "2"),
        (["京都 10 10 3 a", "京都 10 10 1"], "4"),
        (["京都 10 10 3 a", "京都 11 11 2 b"], "5"),
        (["京都 10 10 3 a", "京都 10T12 10T13 1 b", "京都 10 10 2 c"], "3"),
        (["京都 10T12 10T13 3~10 a", "京都 10 10 5 b"], "5~10"),
        (["京都 10 10 >=3 a", "京都 10 10 >=5 b"], ">=5"),
        (["京都 10 20 9 a", "京都 12 12 2 b", "京都 25 25 1 b"], "10"),
    ],
)
def test_two_diaries_of_one_town(rows, count):
    result = tally(table(*rows), start="1854-07-09")
    assert counts(result) == {"京都": count}
    listed, total = read_reports(result.reports), read_counts(result.counts)
    assert (listed.count_low.sum(), listed.count_high.sum()) == (total.low[0], total.high[0])


MENTIONS = st.lists(
    st.tuples(st.floats(0, 4), st.sampled_from([0.08, 0.5, 1, 3]), st.integers(1, 3)),
    min_size=1,
    max_size=8,
)


@given(MENTIONS, MENTIONS)
def test_merging_pairs_as_many_shocks_as_a_matching_can(first, second):
    diaries = [
        [Shocks(row, start, start + days, n, 0) for row, (start, days, n) in enumerate(mentions)]
        for mentions in (first, second)
    ]
    one, other = (
        np.repeat([each.reach for each in diary], [each.sure for each in diary], axis=0)
        for diary in diaries
    )
    overlaps = (one[:, :1] < other[:, 1]) & (other[:, 0] < one[:, 1:])
    paired = (maximum_bipartite_matching(csr_array(overlaps)) >= 0).sum()
    assert sum(each.sure for each in merged(diaries)) == len(one) + len(other) - paired


def test_coverage_zeros_and_gaps():
    reports = table("Nara 10 10 2", "Nara 14 14 9", "Tsu 10 10 4", "Edo 10 10 1")
    coverage = table("Nara 09 12", "Nara 16 30", "Osaka 01 30", "Tsu 25 30", "Ise-Yamada 01 02")
    result = tally(reports, start="1854-07-09", days=10, coverage=coverage)
    assert counts(result) == {"Nara": "2", "Osaka": "0", "Tsu": ">=4", "Ise-Yamada": "", "Edo": "1"}
    assert read_counts(result.counts).covered[0] == ((0, 4), (7, 10))
    assert result.gaps.values.tolist()[0] == ["Nara", "1854-07-13T00:00", "1854-07-15T23:59"]
    assert [name in " ".join(result.notices) for name in ("for Edo", "counted at Nara")] == [
        True
    ] * 2


def test_a_total_that_runs_past_the_window():
    reports = table("Kochi 01 10 50", "Kochi 11 30 20")
    result = tally(reports, start="1854-07-01", days=15)
    assert (counts(result), result.counts["covered"][0]) == ({"Kochi": "50"}, "0~10")
    assert counts(tally(reports, start="1854-07-01", days=5)) == {"Kochi": "0~50"}


def test_background_is_the_rate_on_covered_days():
    reports = table("Nara 1854-01-05 1854-01-05 2~4", "Nara 10 10 9", "Tsu 01 01 1")
    coverage = table("Nara 1854-01-01 1854-03-01", "Nara 09 30", "Tsu 01 30")
    found = read_counts(tally(reports, start="1854-07-09", days=20, coverage=coverage).counts)
    assert found.background[0] == pytest.approx(3 / 60 * 20)
    assert math.isnan(found.background[1])
    told = tally(reports, start="1854-07-09", days=20, background=("1854-01", "1854-04-10"))
    assert told.counts["background"].tolist() == [0.6, 0]


def test_reports_below_the_threshold_are_not_counted():
    result = tally(table("Nara 10 10 5 a 1", "Nara 10 10 2 a 1~2"), start="1854-07-09")
    assert counts(result) == {"Nara": "2"}


def test_places():
    reports = table("某村 10 10 1", "八幡 10 10 1")
    with pytest.raises(InputError, match=r"(?s)某村.*not a known place.*Omi-Hachiman"):
        tally(reports, start="1854-07-09")
    own = pd.DataFrame({"site": ["某村", "八幡"], "lat": [36, 34.9], "lon": [137, 135.7]})
    assert tally(reports, start="1854-07-09", sites=own).counts["latitude"].tolist() == [36, 34.9]
    namesakes = table("高田 10 10 1", "高田 11 11 1").assign(lat=[37.11, 34.5], lon=[138.25, 135.7])
    with pytest.raises(InputError, match="different names"):
        tally(namesakes, start="1854-07-09")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "either"),
        ({"start": "1854-07-09", "main_shock": "1854-07-09"}, "either"),
        ({"main_shock": "1854-07"}, "main shock's day"),
        ({"start": "1854-07-09", "days": math.nan}, "must last"),
        ({"start": "1854-07-09", "background": ("1854-07-01", "1854-07-20")}, "outside the window"),
        ({"start": "1855-07-09", "coverage": table("Nara 09 12")}, "Check the date"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        tally(table("Nara 10 10 1"), **options)


def test_real_reports_add_up_to_their_counts(data):
    folder = data / "sequences" / "kanto-1923"
    reports, expected = read_reports(folder / "reports.csv"), read_counts(folder / "counts.csv")
    first = pd.read_csv(folder / "reports.csv")["time"].min()
    found = tally(folder / "reports.csv", start=first, sites=folder / "counts.csv")
    assert found.counts["count"].sum() == reports.count_low.sum()
    felt = {
        site: f"{n:.0f}" for site, n in zip(expected.sites.site, expected.low, strict=True) if n
    }
    assert counts(found) == felt


def test_tables_saved_by_an_earlier_release(run_json, tmp_path):
    saved = sorted((ROOT / "tests" / "saved").glob("diary-v1*.csv"))
    options = [
        "--main-shock",
        "天保11年3月10日辰刻",
        "--days",
        10,
        "--out",
        tmp_path / "counts.csv",
    ]
    (row,) = run_json("tally", *saved, *options)["sites"]
    assert (row["site"], row["count"], row["covered"].count(";")) == ("Nara", "12~13", 1)


def test_from_diaries_to_counts(run, run_json, tmp_path):
    """The synthetic Kyoto diaries were written from 14 aftershocks, 8 of them in both."""
    for name in ("court", "merchant"):
        page = ROOT / "examples" / f"synthetic-diary-kyoto-{name}.txt"
        out = tmp_path / f"{name}.csv"
        run("diary", page, "--site", "京都", "--start", "天保11年3月10日", "--out", out)
    tables, out = sorted(tmp_path.glob("*.csv")), tmp_path / "counts.xlsx"
    options = ["--main-shock", "天保11年3月10日", "--out"]
    assert run_json("tally", *tables, *options, out)["sites"][0]["count"] == 14
    assert read_counts(out).window_days == 30
    assert "is an input" in run("tally", *tables, *options, tables[-1], status=2).stderr
    assert "not a table of reports" in run("tally", tables[0], *options, out, status=2).stderr


def test_every_mention_is_accounted_for():
    first = table(
        "Nara 09 09 3", "Nara 10 10 2", "Nara 11 11 1 - 1", "Nara 13 13 5", "Nara 25 25 1"
    ).drop(columns="diary")
    days = table("Nara 01 12")[["site", "time", "time_end"]]
    records = [
        SimpleNamespace(reports=first, coverage=days),
        SimpleNamespace(reports=table("南都 10T12 10T12 1"), coverage=days.iloc[:0]),
    ]
    result = tally(records, main_shock="1854-07-09", window_days=10)
    assert result.mentions.drop(columns="site").values.tolist() == [
        [0, 0, "2", "main shock"],
        [0, 1, "1", "merged"],
        [0, 2, "0", "weak"],
        [0, 3, "0", "gap"],
        [0, 4, "0", "outside"],
        [1, 0, "1", ""],
    ]
    assert counts(result) == {"Nara": "4"}
    assert result.warnings == result.notices
    assert counts(tally(records[0], start="1854-07-09", days=10)) == {"Nara": "5"}


def test_coordinates_in_any_table_outrank_a_look_up_of_the_name():
    placed = table("高田 10 10 1").assign(latitude=34.52, longitude=135.74)
    tables = [table("高田 11 11 1", "丹波国亀山 11 11 1"), placed]
    sites = tally(tables, start="1854-07-09").counts
    assert sites[["latitude", "position_source"]].values.tolist() == [
        [34.52, "table"],
        [35.01, "bundled"],
    ]
