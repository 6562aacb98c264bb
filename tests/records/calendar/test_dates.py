"""Dates in the Japanese, Gregorian and Julian calendars."""

import contextlib
import csv
import datetime
import random
from math import asin, cos, degrees, radians, sin, tau

import pytest
from hypothesis import given, strategies as st

from felt_inverse.errors import FeltWarning, InputError
from felt_inverse.records.calendar import eras, hours, lunisolar
from felt_inverse.records.calendar.dates import convert_date, format_time, parse_time

FIRST_JDN, LAST_JDN = 1_883_618, 2_470_000


@pytest.mark.parametrize(
    "text",
    [
        "安政2年10月2日", "安政二年十月二日", "安政２年１０月２日", "安政弐年拾月弐日",
        "安政二卯年十月二日", "安政二乙卯年十月二日", "安政二年乙卯十月二日", "安政乙卯十月二日",
        "安政二年神無月二日", "安政二年十月初二日", "安政2年(1855)10月2日", "安政2.10.2",
        " 安政 2年 10月 2日 ", "旧暦1855年10月2日", "1855-10-02 lunisolar", "1855-11-11",
        "1855/11/11", "18551111", "1855-10-30 Julian", "ユリウス暦1855年10月30日", "JDN 2398899",
    ],
)  # fmt: skip
def test_spellings_of_one_day(text):
    moment = convert_date(text)
    assert (moment.gregorian, moment.julian, moment.notices) == ("1855-11-11", "1855-10-30", ())


@pytest.mark.parametrize(
    ("text", "gregorian"),
    [
        ("文禄5年閏7月13日", "1596-09-05"),
        ("文祿五年後七月十三日", "1596-09-05"),
        ("貞観11年5月26日", "0869-07-13"),
        ("寶永四年十月四日", "1707-10-28"),
        ("嘉永七寅年十一月四日", "1854-12-23"),
        ("安政元年霜月四日", "1854-12-23"),
        ("弘化四年丁未三月廿四日", "1847-05-08"),
        ("安政二年十月廿ニ日", "1855-12-01"),
        ("安政二年十月晦日", "1855-12-08"),
        ("明治5年12月2日", "1872-12-31"),
        ("明治6年1月1日", "1873-01-01"),
        ("㍾24年10月28日", "1891-10-28"),
        ("H16.10.23", "2004-10-23"),
        ("令和元年5月1日", "2019-05-01"),
        ("1582-10-04 Julian", "1582-10-14"),
        ("1700-02-29 Julian", "1700-03-11"),
    ],
)
def test_known_days(text, gregorian):
    assert convert_date(text).gregorian == gregorian


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("安政2年10月30日", "had 29 days"),
        ("安政2年閏10月1日", "no leap month"),
        ("嘉永7年閏6月1日", "閏7月"),
        ("嘉永8年1月1日", "1855 was 安政2年"),
        ("安政二辰年十月二日", "乙卯"),
        ("安政2年13月1日", "no month 13"),
        ("安政2年(1854)10月2日", "not 1854"),
        ("明治5年12月3日", "1873-01-01"),
        ("平成31年5月1日", "ended on 2019-04-30"),
        ("白鳳13年10月14日", "not a Japanese era"),
        ("允恭5年7月14日", "445"),
        ("1700-02-29", "28 days"),
        ("1855-11-11T25:00", "no time"),
        ("1854.5", "not a date"),
        ("", "not a date"),
    ],
)
def test_a_date_that_never_existed_is_refused(text, reason):
    with pytest.raises(InputError, match=reason):
        convert_date(text)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("文政13年7月5日丙申", "庚申"),
        ("1855年11月11日", "read as Gregorian"),
        ("安政2年10月2日丑刻", "next civil date"),
        ("安政2年10月2日四ツ時", "twice a day"),
        ("旧暦447年4月1日", "tables disagree"),
    ],
)
def test_doubtful_dates_warn(text, doubt):
    with pytest.warns(FeltWarning, match=doubt):
        parse_time(text)


def test_months_against_an_independent_table(data):
    with (data / "calendar" / "months.csv").open(encoding="utf-8") as lines:
        theirs = {
            (int(row["year"]), int(row["month"]), row["leap"] == "1"): (
                int(row["first_day_jdn"]),
                int(row["days"]),
            )
            for row in csv.DictReader(lines)
        }
    ours = {(m.year, m.number, m.leap): m for m in lunisolar.months()}
    differing = [
        key
        for key in theirs
        if key not in ours or (ours[key].first_jdn, ours[key].days) != theirs[key]
    ]
    assert (len(theirs), len(ours), len(differing), max(differing)[0]) == (17662, 17662, 322, 1434)
    doubted = [*(key for key in differing if key in ours), *(ours.keys() - theirs.keys())]
    assert all(lunisolar.caveats(ours[key]) for key in doubted)
    assert not any(lunisolar.caveats(month) for month in ours.values() if month.year > 1434)


def test_eras_against_an_independent_table(data):
    with (data / "calendar" / "eras.csv").open(encoding="utf-8") as lines:
        for row in csv.DictReader(lines):
            assert eras.era_year(eras.fold(row["era"]), 1) == int(row["first_lunar_year"])


@given(st.integers(FIRST_JDN, LAST_JDN))
def test_every_form_reads_back(jdn):
    moment = convert_date(f"JDN {jdn}")
    forms = (moment.japanese, moment.gregorian, f"{moment.julian} Julian")
    assert [convert_date(form).jdn for form in forms] == [jdn] * 3
    since_2000 = datetime.date.fromisoformat(moment.gregorian) - datetime.date(2000, 1, 1)
    assert since_2000.days == jdn - 2_451_545


@given(st.integers(FIRST_JDN, LAST_JDN), st.integers(0, 86_399))
def test_times_read_back(jdn, second):
    start, end = parse_time(format_time(jdn + second / 86_400))
    assert (round((start - jdn) * 86_400), round((end - start) * 86_400)) == (second, 1)


def _sun_depression_deg(day, latitude, longitude):
    """From the sun's declination and the equation of time in Spencer's Fourier series."""
    date = datetime.datetime.fromisoformat(format_time(day))
    g = tau * (date.timetuple().tm_yday - 1 + (date.hour - 21) / 24) / 365
    declination = 0.006918 - 0.399912 * cos(g) + 0.070257 * sin(g) - 0.006758 * cos(2 * g)
    declination += 0.000907 * sin(2 * g) - 0.002697 * cos(3 * g) + 0.00148 * sin(3 * g)
    ahead = 0.001868 * cos(g) - 0.032077 * sin(g) - 0.014615 * cos(2 * g) - 0.040849 * sin(2 * g)
    angle, north = tau * (day % 1 - 0.5) + radians(longitude - 135) + ahead, radians(latitude)
    height = sin(north) * sin(declination) + cos(north) * cos(declination) * cos(angle)
    return -degrees(asin(height))


@given(st.integers(2_380_000, 2_405_000), st.floats(26, 45), st.floats(127, 145))
def test_dawn_and_dusk_follow_the_sun(jdn, latitude, longitude):
    for phase in (hours.DAWN, hours.DUSK):
        day = hours.clock(jdn, phase, latitude, longitude)
        assert _sun_depression_deg(day, latitude, longitude) == pytest.approx(7.36, abs=0.7)


def test_hours_tile_the_day_and_stretch_with_the_season():
    def spans(day):
        return [
            convert_date(f"{day}{branch}の刻", 40, 140) for branch in "卯辰巳午未申酉戌亥子丑寅"
        ]

    summer, winter = spans("安政2年5月8日"), spans("安政2年11月14日")
    assert [one.end_day for one in summer[:-1]] == pytest.approx(
        [one.start_day for one in summer[1:]], rel=0, abs=1e-6
    )
    noon_hours = [24 * (day[3].end_day - day[3].start_day) for day in (summer, winter)]
    assert noon_hours == pytest.approx([2.75, 1.77], abs=0.05)


def test_the_ansei_edo_shock_came_in_its_hour():
    """It struck at about 22:00 on 1855-11-11, which the sources call 夜四ツ時."""
    moment = convert_date("安政二年十月二日夜四ツ時", 35.69, 139.77)
    assert format_time(moment.start_day) < "1855-11-11T22:00" < format_time(moment.end_day)


PIECES = [
    *"年月日閏元正朔晦刻時半ツの夜暁巳丑乙卯()0123456789一二三十廿百千-/.:T ,²٣\0",
    *(
        "安政",
        "明治",
        "令和",
        "H",
        "Julian",
        "旧暦",
        "JDN ",
        "1855",
        "9999",
        "午後",
        "+09:00",
        "分",
    ),
]


def test_fuzzing_gives_a_date_or_a_refusal():
    chance = random.Random(0)
    seeds = [
        "安政二卯年閏十月二日夜八ツ半",
        "1855-11-11T22:00:30",
        "H16.10.23",
        "大正12年9月1日午前11時5分",
    ]
    read = 0
    for _ in range(6000):
        text = list(chance.choice(seeds))
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(text) + 1)
            text[at : at + chance.randint(0, 3)] = chance.choices(PIECES, k=chance.randint(0, 2))
        with contextlib.suppress(InputError):
            moment = convert_date("".join(text))
            assert moment.start_day < moment.end_day
            read += bool(moment.gregorian and moment.julian)
    assert read > 50


def test_command(run, run_json):
    answer = run_json("date", "貞観11年5月26日")
    assert (answer["julian"], answer["gregorian"], answer["jdn"]) == (
        "0869-07-09",
        "0869-07-13",
        2038650,
    )
    assert run_json("date", "1596-09-05")["lunisolar"] == {
        "year": 1596,
        "month": 7,
        "leap": True,
        "day": 13,
    }
    assert "安政2年10月2日" in run("date", "1855-10-30", "Julian").stdout
    assert "29 days" in run("date", "安政2年10月30日", status=2).stderr


@pytest.mark.parametrize(
    ("text", "gregorian"),
    [
        ("安政2年10月2日（1855年11月11日）", "1855-11-11"),
        ("1855年11月11日（安政2年10月2日）", "1855-11-11"),
        ("安政二年十月二日(1855-11-11)夜四ツ時", "1855-11-11"),
        ("1855/11/11 [安政2年10月2日]", "1855-11-11"),
        ("貞観11年5月26日（869年7月9日）", "0869-07-13"),
        ("貞観11年5月26日（869年7月13日）", "0869-07-13"),
        ("1891（明治24）年10月28日", "1891-10-28"),
    ],
)
def test_a_date_in_both_calendars(text, gregorian):
    moment = convert_date(text)
    assert (moment.gregorian, moment.notices) == (gregorian, ())
    assert (moment.end_day - moment.start_day < 0.2) == ("時" in text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("安政2年10月2日（1855年11月12日）", "1855-11-11 and 1855-11-12"),
        ("安政2年10月2日（1855年10月30日）", "differ"),
        ("1892（明治24）年10月28日", "1891, not 1892"),
    ],
)
def test_two_calendars_must_agree(text, message):
    with pytest.raises(InputError, match=message):
        convert_date(text)


def test_fuzzing_pieces_of_dates():
    """Any text gives an interval that can be written out, or a clear refusal."""
    slots = [
        "安政 明治 令和 天武 旧暦 julian JDN H 1855 0001 9999 445 同 _",
        "元年 2年 二卯年 九九年 0年 乙卯 年 - (明治24)年 (1855)年 _",
        "10月 閏7月 正月 十三月 0月 12- 12月 _",
        "2日 晦日 卅日 朔 31 31日 〇日 _",
        "夜四ツ時 午後13時 T24:00 23:59Z 甲子 (1855年11月11日) (0000-1-1) (安政2年10月2日) _ _ _",
    ]
    chance, read = random.Random(0), 0
    for _ in range(4000):
        text = "".join(chance.choice(slot.split()) for slot in slots).replace("_", "")
        try:
            moment = convert_date(text)
        except InputError:
            continue
        assert moment.start_day < moment.end_day and moment.gregorian, text
        read += 1
    assert read > 50
