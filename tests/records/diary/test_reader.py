"""Whole diaries: days, coverage, moves and files. Pages written here are made up."""

import contextlib
import math
import random
import runpy
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, strategies as st

from felt_inverse.errors import InputError
from felt_inverse.records.calendar import lunisolar
from felt_inverse.records.calendar.dates import convert_date
from felt_inverse.records.diary.reader import read_diary
from felt_inverse.records.observations.reports import read_reports
from felt_inverse.records.places.gazetteer import Gazetteer
from felt_inverse.records.tally.counting import tally

ROOT = Path(__file__).parents[3]


def days(diary):
    return " ".join(date.rpartition("年")[2].lstrip(")") for date in diary.reports["japanese_date"])


def covered(diary):
    return [(row.site, row.time[5:10], row.time_end[5:10]) for row in diary.coverage.itertuples()]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("十五日地震/十六日晴/廿ニ日地震/晦日地震/朔日地震", "6月15日 6月22日 6月30日 7月1日"),
        ("朝地震/十六日地震", "6月15日 6月16日"),
        ("大地震之記/六月十五日地震", "6月15日"),
        ("十五日晴/七月廿九日地震/後七月朔日地震/八月二日地震", "7月29日 閏7月1日 8月2日"),
        ("十五日晴/極月廿八日地震/正月二日地震", "12月28日 1月2日"),
        ("十五日晴/七月/三日地震", "7月3日"),
        ("一十五日 地震/一同十六日 地震/一、十八日 地震", "6月15日 6月16日 6月18日"),
        ("十五日地震十六日地震同十八日地震", "6月15日 6月16日 6月18日"),
        ("十五日 夜地震 同夜又地震 翌朝地震 翌日地震", "6月15日 6月15日 6月16日 6月17日"),
        ("十五日地震 同月廿八日地震", "6月15日 6月28日"),
        ("十五日晴 来ル廿日出府の積り 未刻地震/十六日晴", "6月15日"),
        ("十五日晴/十六日雨 先達而之儀ハ/二日に申付置候 未刻地震/十七日晴地震", "6月16日 6月17日"),
        ("十五日晴/十六日雨 十七日に可参と申遣 未刻地震", "6月16日"),
        ("十五日晴 来客有之咄し居り候内夜明/十六日晴 地震", "6月16日"),
        (
            "十五日晴 客来り候而四方山の咄の折地/震 客帰り候而其後ハ別段の儀もなし 十/六日 地震",
            "6月15日 6月16日",
        ),
        ("十五日 晴/十六日 昨夜地震", "6月15日"),
        ("十五日 夜地震/十六日 昨夜地震", "6月15日"),
        ("十五日 地震/@date 嘉永7年8月3日/地震/四日 地震", "6月15日 8月3日 8月4日"),
        ("# 十四日 地震/十五日 地震", "6月15日"),
    ],
)
def test_days(read, text, expected):
    assert days(read(text)) == expected


@pytest.mark.parametrize("heading", ["卅一日", "閏六月朔日", "十一日"])
def test_an_impossible_heading_is_reviewed_and_dates_nothing(read, heading):
    diary = read(f"廿七日晴/廿八日晴/{heading}晴 地震/廿九日晴 地震")
    assert days(diary) == "6月29日"
    assert [why.split(":")[0] for why in diary.review["why"]][:2] == ["heading", "undated"]
    assert "line 3" in diary.notices[0]


def test_a_wrong_zodiac_sign_only_warns(read):
    diary = read("十五日甲子晴 地震")
    assert days(diary) == "6月15日"
    assert "not 甲子" in diary.notices[0]


def test_a_row_has_its_line_and_its_words_as_written(read):
    (row,) = read("表題//十五日 晴/　夜中折〳〵小ゆれ有 御用").reports.itertuples()
    assert (row.file, row.line, row.text) == ("page.txt", 4, "夜中折〳〵小ゆれ有")


def test_several_days_in_one_entry(read):
    diary = read("十五日より十八日迄毎日地震二三度/十九日廿日 地震なし")
    assert list(diary.reports["count"]) == ["8~12"]
    assert covered(diary) == [("Kyoto", "07-09", "07-15")]


def test_gaps_are_not_silence(read):
    text = "十五日地震/十六日晴/十九日晴/廿日晴"
    assert covered(read(text)) == [("Kyoto", "07-09", "07-11"), ("Kyoto", "07-13", "07-15")]
    assert covered(read(text, continuous=True)) == [("Kyoto", "07-09", "07-15")]
    away = read(text, continuous=True, gaps=[("嘉永7年6月16日", "1854-07-12")])
    assert covered(away) == [("Kyoto", "07-09", "07-10"), ("Kyoto", "07-13", "07-15")]
    assert "--continuous" in read("十五日地震/十八日地震/廿五日地震").notices[0]


def test_a_writer_moves(read):
    diary = read("十五日大坂地震/十六日出立/十七日大坂地震", moves={"嘉永7年6月17日": "Osaka"})
    assert diary.reports[["site", "latitude"]].values.tolist() == [["Osaka", 34.69]]
    assert covered(diary) == [("Kyoto", "07-09", "07-11"), ("Osaka", "07-11", "07-12")]
    assert [why.split(":")[0] for why in diary.review["why"]] == ["elsewhere", "travel"]


def test_bullets_are_not_marks(read):
    assert read("十五日 地震/十六日○巳刻来客/十七日○未刻出勤/十八日○").reports["line"].tolist() == [
        1
    ]


def test_marks_and_their_total(read):
    diary = read("地震の覚/六月十五日○○●/十六日無/十七日●/六月総計 四度")
    assert days(diary) == "6月15日 6月15日 6月15日 6月17日"
    assert diary.review["why"].iloc[-1] == "total: it states 4, and the list gives 4"


def test_a_chronicle_goes_by_its_places(read):
    text = "宝永四年十月四日大坂地震。同五年正月廿二日京都地震。六年三月二日南都地震。"
    diary = read(f"{text}/享保十年九月廿五日長崎地震", "宝永4年10月4日")
    assert list(diary.reports["site"]) == ["大坂", "京都", "南都", "長崎"]
    assert [date[:4] for date in diary.reports["date"]] == ["1707", "1708", "1709", "1725"]
    assert diary.coverage.empty


def test_own_words_replace_ours(read):
    counts = pd.DataFrame({"word": ["折〳〵", "ちよこちよこ"], "count": ["4", "2~9"]})
    sizes = pd.DataFrame({"語": ["小", "大"], "震度": ["2", None]})
    text = "十五日折々小ゆれ/十六日ちよこちよこ大ゆれ/十七日度々中ゆれ"
    reports = read(text, count_words=counts, size_words=sizes).reports
    assert reports[["count", "intensity"]].values.tolist() == [
        ["4", "2"],
        ["2~9", ""],
        ["3~10", "2~4"],
    ]


def test_places(read):
    assert "Omi-Hachiman" in read("十五日地震", site="八幡").notices[0]
    assert math.isnan(read("十五日地震", site="某村").reports["latitude"][0])
    assert read("十五日地震", site="某村", at=(36, 137)).reports["latitude"][0] == 36
    own = pd.DataFrame({"site": ["A"], "別名": ["某村;京都"], "lat": [36.5], "lon": [137]})
    assert read("十五日地震", site="京都", sites=own).reports["latitude"][0] == 36.5
    assert Gazetteer().candidates("Ōsaka") == Gazetteer().candidates("浪花") != []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932", "euc_jp"])
def test_command(tmp_path, run_json, encoding):
    page, out = tmp_path / "日記.txt", tmp_path / "out.xlsx"
    page.write_bytes("十五日晴　地震二三度\r\n十六日雨　鳴動、夜ニ入大地震\r\n".encode(encoding))
    answer = run_json("diary", page, "--site", "=京", "--start", "1854-07-09", "--out", out)
    assert [answer[key] for key in ("mentions", "count_min", "count_max", "to_review")] == [
        2,
        3,
        4,
        1,
    ]
    reports = read_reports(out)
    assert (list(reports.sites.site), list(reports.count_high)) == (["=京"] * 2, [3, 1])
    assert reports.sites.origin.notices == ()


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("no Japanese", [], "no Japanese text"),
        ("", [], "no Japanese text"),
        ("PK\x03\x04", [], "plain text"),
        ("地震\n@date 嘉永7年6月31日", [], "row 2"),
        ("地震", ["--start", "0100-01-01"], "before 445"),
        ("地震", ["--gap", "1854-07-10", "1854-07-09"], "ends before"),
        ("地震", ["--site", " "], "needs a name"),
        ("地震", ["--out", "out.txt"], "must end in .csv"),
        ("地震", ["--out", "page.csv"], "is an input"),
    ],
)
def test_refusals_write_nothing(tmp_path, monkeypatch, run, content, options, message):
    monkeypatch.chdir(tmp_path)
    Path("page.csv").write_text(content, encoding="utf-8")
    usual = ["--site", "Kyoto", "--start", "1854-07-09", "--out", "out.csv"]
    assert message in run("diary", "page.csv", *usual, *options, status=2).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["page.csv"]


def kanji(number):
    return ("", "十", "廿", "卅")[number // 10] + " 一二三四五六七八九"[number % 10].strip()


ENTRY = st.tuples(
    st.integers(1, 4),
    st.sampled_from(["晴", "雨 午刻雷鳴両度", "曇 来客", "快天山鳴動す"]),
    st.integers(0, 35),
    st.sampled_from(["地震{}度", "夜中{}度小ゆれあり", "昼夜{}度ゆり申候"]),
)


@given(st.integers(2_305_500, 2_404_000), st.lists(ENTRY, min_size=1, max_size=25))
def test_a_written_diary_reads_back(read, start, entries):
    lines, expected, jdn = [], [], start - entries[0][0]
    for step, weather, count, wording in entries:
        jdn += step
        day = jdn - lunisolar.month_of(jdn).first_jdn + 1
        shaking = wording.format(kanji(count)) if count else "地震なし"
        lines.append(f"{'朔' if day == 1 else kanji(day)}日{weather} {shaking}")
        expected += [(jdn, str(count))] * bool(count)
    reports = read("/".join(lines), f"JDN {start}").reports
    assert [(convert_date(row.date).jdn, row.count) for row in reports.itertuples()] == expected


WORDS = """
地震 ゆれ 動 鳴動 大 小 強 なし 止 又 其後 昨夜 より 迄 両度 三度 □度 二〇度 九九九九九九九九九度
度々 毎日 都合 内 朝 夜 暁 八ツ時 寅刻 今 雨 晴 由 之 大坂 信州 一 / / / 、 十五日 十六日 朔日
晦日 卅日 〇日 翌 翌日 同 同年 七月 閏 十三月 分 安政二年 元年 宝永 令和九九年 甲子 ○ ●
候以上 申上 写 〔某記〕○奈良 〔 去月 当 今以 一昨 〃 同断 午後三時 壬午地震 翌丑年 私在所彦根 尚々
《割書： ｜ 》 （ ） 【 】 〳〵 ゟ \u3099 \U0001b002 @date 有 に
"""
PIECES = [*WORDS.split(), "　"]


def test_fuzzing(read):
    """Any text gives tables that the readers take back, or a clear refusal."""
    chance, mentions = random.Random(0), 0
    for _ in range(150):
        pieces = chance.choices(PIECES, k=chance.choice([5, 40, 300]))
        text = "".join(pieces).replace("@date", "" if chance.random() < 0.9 else "@date")
        diary = None
        with contextlib.suppress(InputError):
            diary = read(text, chance.choice(["嘉永7年6月15日", "明治5年12月1日", "旧暦445年1月"]))
        if diary is not None:
            mentions += len(read_reports(diary.reports))
            read_reports(diary.coverage)
    assert mentions > 100


def test_labelled_pages(data):
    """The rules were written with these pages at hand, so this only guards against going back."""
    benchmark = runpy.run_path(str(ROOT / "benchmarks" / "diary_accuracy.py"))
    found = benchmark["score"](data / "diary-pages")[0]["all"]
    assert found["right"] >= 0.95 * found["found"]
    assert found["missed"] <= 0.05 * found["labelled"]
    assert found["days_right"] >= 0.95 * found["days"]


@pytest.mark.parametrize(
    ("pages", "site", "start"),
    [
        ("1847_takada_002", "高田", "弘化4年3月24日"),
        ("1847_takada_019 1847_takada_020 1847_takada_021", "高田", "弘化4年4月29日"),
        ("1830_kyoto_061", "京都", "文政13年7月5日"),
        ("1830_kyoto_066", "京都", "文政13年7月17日"),
        ("chronicle_honcho_014", "大坂", "宝永4年10月4日"),
    ],
)
def test_the_days_of_real_pages_against_a_model_labelled_reading(data, pages, site, start):
    labels = pd.concat(map(pd.read_csv, Path(__file__).parent.glob("diary_reading*.csv")))
    labels = labels[labels["page"].isin(pages.split())]
    labels["date"] = [convert_date(date).gregorian for date in labels["date"]]
    found = read_diary([data / "diaries" / f"{page}.txt" for page in pages.split()], site, start)
    felt = set(labels["date"][labels["kind"] != "doubtful"])
    assert felt <= set(found.reports["date"]) <= set(labels["date"])


def test_edo_has_its_stated_totals(data):
    pages = sorted((data / "diaries").glob("1855_edo_*.txt"))
    edo = read_diary(pages, "江戸", "安政2年10月2日").reports
    assert edo["text"].str[0].value_counts().to_dict() == {"●": 52, "○": 28}
    assert tally(edo, start="安政2年10月2日").counts["count"].tolist() == [80]


def test_kochi_has_fourteen_months(data):
    diary = read_diary(data / "diaries" / "1854_kochi_014.txt", "高知", "嘉永7年11月4日")
    assert (len(diary.reports), diary.reports["count"].astype(int).sum()) == (14, 818)
    assert "it states 817, and the list gives 818" in diary.review["why"].iloc[-1]
