"""One made-up page for each kind of misreading. Their readings are model-labelled."""

from pathlib import Path

import pytest

from felt_inverse import convert_date, read_diary, tally

CASES = Path(__file__).parent / "cases"
# Each day's total, as month.day=count, in 天保11年 unless a later year is given.
TOTALS = {
    "01-date-inside-entry.txt": "3.10=1 3.11=2",
    "02-month-heading.txt": "3.10=1 4.12=2 4.13=1",
    "03-year-heading.txt": "3.10=1 12.4.2=2",
    "04-overnight-span.txt": "3.10=8 3.13=4",
    "05-prayer.txt": "",
    "06-quoted-elsewhere.txt": "",
    "07-total-and-breakdown.txt": "3.10=6 3.11=3 3.12=8",
    "08-hours-lost.txt": "3.10=1 3.11=1 3.12=1",
    "09-ditto-covered-zero.txt": "3.10=1 3.11=1 3.12=1 3.13=1",
    "11-three-year-diary.txt": "3.10=1 12.1.5=2 13.2.8=1",
    "12-tei.txt": "3.10=3 3.12=1",
    "13-page-order": "3.10=1 3.12=2 3.28=3",
    "14-counts-before-word.txt": "3.10=3 3.11=3",
    "15-list-of-dates.txt": "3.10=1 3.12=1 3.18=1 4.3=1 4.9=1",
    "16-negative-missed.txt": "",
    "17-incessant.txt": "3.10=10~50 3.11=10~50",
    "18-reference-counted.txt": "3.10=1",
    "19-letter-dated-at-end.txt": "3.10=4 3.11=5 3.12=1",
    "20-count-of-something-else.txt": "3.10=1",
    "21-count-without-unit.txt": "3.10=3~4 3.11=5~6",
    "22-modern-hours.txt": "3.10=1 3.11=1",
    "23-month-total-dropped.txt": "3.1=35 3.10=3 3.11=2 4.1=12",
}


def case(number):
    (path,) = CASES.glob(f"{number:02d}-*")
    return read_diary(path, "奈良", f"天保11年3月{12 if number == 19 else 10}日")


def totals(reports):
    def total(counts):
        return counts.iloc[0] if len(counts) == 1 else str(counts.astype(int).sum())

    return {date: total(counts) for date, counts in reports.groupby("date")["count"]}


def expected(text):
    pairs = (item.split("=") for item in text.split())
    return {
        convert_date("天保" + "11." * (day.count(".") == 1) + day).gregorian: n for day, n in pairs
    }


def covered_days(diary):
    ends = (
        diary.coverage[side].str[:10].map(lambda d: convert_date(d).jdn)
        for side in ("time", "time_end")
    )
    return sum(end - start for start, end in zip(*ends, strict=True))


@pytest.mark.parametrize("name", TOTALS)
def test_each_days_total(name):
    diary = case(int(name[:2]))
    assert totals(diary.reports) == expected(TOTALS[name])
    assert set(diary.reports["site"]) <= {"奈良"}


@pytest.mark.parametrize(("number", "days"), [(1, 2), (9, 4), (11, 6), (15, 5), (16, 3), (19, 3)])
def test_covered_days(number, days):
    assert covered_days(case(number)) == days


@pytest.mark.parametrize(
    ("number", "times"),
    [
        (4, ["12T19 13T08", "15T17 16T10"]),
        (8, ["12T06 12T10", "14T00 14T02", "14T21 14T23"]),
        (14, ["12T04 12T10", "12T16 12T19", "13T06 13T08", "13T15 13T17"]),
        (22, ["12T14 12T15", "13T08 13T09"]),
    ],
)
def test_hours(number, times):
    """天保11年3月10日 is 1840-04-12."""
    reports = case(number).reports
    assert list(reports["time"].str[8:13] + " " + reports["time_end"].str[8:13]) == times


@pytest.mark.parametrize(("number", "reason"), [(5, "reference"), (6, "copied"), (16, "negative")])
def test_what_is_left_out_says_why(number, reason):
    assert set(case(number).review["why"].str.partition(":")[0]) == {reason}


def test_each_extract_of_a_compilation_is_its_own_diary_and_place():
    diary = case(10)
    found = {key: totals(rows) for key, rows in diary.reports.groupby(["diary", "site"])}
    assert found == {
        ("山里日記", "奈良"): expected("3.10=1 3.11=2"),
        ("浜屋覚帳", "大坂"): expected("3.10=1 3.11=3"),
        ("城下留書", "彦根"): expected("3.10=1"),
    }
    assert list(diary.coverage["diary"]) == list(diary.reports["book"].unique())


def test_pages_in_a_shells_order_are_put_in_their_own():
    diary = read_diary(sorted((CASES / "13-page-order").iterdir()), "奈良", "天保11年3月10日")
    assert list(diary.pages) == ["1.txt", "2.txt", "10.txt"]
    assert "2 before 10" in diary.notices[0]


def test_a_months_total_takes_in_its_dated_shocks(tmp_path):
    table = case(23).save(tmp_path / "nara.csv")[0]
    assert tally(table, start="天保11年3月1日", days=29).counts["count"].tolist() == [40]
