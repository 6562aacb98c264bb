"""Letters, compilations, TEI, folders and bad pages. All the text is made up."""

import contextlib
import random

import pytest

from felt_inverse import InputError, read_diary
from felt_inverse.records.diary.text import pages

TEI = '<TEI xmlns="http://www.tei-c.org/ns/1.0">\r\n<text><body>\r\n{}</body></text></TEI>'


def shocks(diary):
    return [
        f"{row.japanese_date.rpartition(')')[2]} {row.count}" for row in diary.reports.itertuples()
    ]


def reasons(diary):
    return [row.why.split(":")[0] for row in diary.review.itertuples() if row.counted == "no"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("去月廿八日夜五ツ時地震ニ御座候、此段申上候以上/　　七月三日", ["6月28日 1"]),
        (
            "一筆啓上、昨夜地震両度、今朝も震ひ申候以上/　　六月廿日　　某",
            ["6月19日 2", "6月20日 1"],
        ),
        (
            "去ル十五日丑刻大地震、翌朝迄ニ廿度ゆり申候以上/　　六月廿日",
            ["6月15日 1", "6月15日 20"],
        ),
        (
            "十五日丑刻大地震ニ而塀崩申候、地震今以相止不申候以上/　　六月十八日",
            ["6月15日 1", "6月18日 2~20"],
        ),
        ("一昨十五日丑刻大地震ニ御座候、今朝又々地震仕候段申上候", ["6月15日 1", "6月17日 1"]),
        (
            "十五日丑刻大地震、土蔵ゆり崩し、右地震之節怪我人無御座候以上/　　六月十八日",
            ["6月15日 1"],
        ),
        (
            "昨日地震三度ニ御座候以上/　　六月十七日/　尚々只今又地震仕候",
            ["6月16日 3", "6月17日 1"],
        ),
        ("御地ハ十五日大地震之由、御見舞申上候以上/　　六月廿日", []),
    ],
)
def test_a_letter_counts_back_from_its_date(read, text, expected):
    assert shocks(read(text)) == expected


def test_letters_on_one_page_have_their_own_writers_and_days(read):
    diary = read(
        "昨夜丑刻地震仕候、此段申上候以上/　　六月十六日　　甲野某/"
        "昨日地震五度ニ御座候以上/　　六月廿一日　　乙野某/"
        "私在所江州彦根一昨十五日丑刻大地震ニ御座候以上/　　六月十七日　　丙野某"
    )
    assert shocks(diary) == ["6月15日 1", "6月20日 5"]
    assert list(diary.reports["diary"]) == ["page (page.txt:1)", "page (page.txt:3)"]
    assert diary.review.iloc[-1][["counted", "place", "date"]].tolist() == [
        "no",
        "彦根",
        "1854-07-09",
    ]
    assert diary.coverage["time"].str[:10].tolist() == ["1854-07-14"]


def test_a_letter_in_a_diary_moves_no_day(read):
    diary = read(
        "十五日晴 来状写/　昨夜地震三度ニ御座候以上/　　六月二日　　甲野某/十六日曇 地震/十七日晴"
    )
    assert (shocks(diary), reasons(diary)) == (["6月16日 1"], ["copied"])


def test_date_lines_of_a_diary_in_letter_style_are_headings(read):
    diary = read(
        "　六月十五日/一朝地震御座候/　六月十六日/一御届申上候/　六月十七日/一夜地震御座候"
    )
    assert shocks(diary) == ["6月15日 1", "6月17日 1"]


def test_each_extract_starts_from_its_earthquakes_date(read):
    diary = read(
        "嘉永七年六月十五日（西暦1854年7月9日）諸国地大ニ震フ/〔甲家日記〕○奈良/丑刻大地震"
        "/十八日　地震/"
        "〔乙寺記録〕○大坂　十六日　地震二度/"
        "嘉永七年十一月四日　地強ク震フ/〔甲家日記〕○奈良/四日　辰刻地震/〔丙覚書〕/五日　申刻地震"
    )
    assert shocks(diary) == ["6月15日 1", "6月18日 1", "6月16日 2", "11月4日 1", "11月5日 1"]
    assert list(diary.reports["site"]) == ["奈良", "奈良", "大坂", "奈良", "Kyoto"]
    assert reasons(diary) == ["summary", "summary"]
    assert any("丙覚書" in notice for notice in diary.notices)


@pytest.mark.parametrize("entry", ["人心動揺", "□度", "来客、酒宴の様子同断"])
def test_an_unexplained_word_makes_a_gap_and_not_a_zero(read, entry):
    diary = read(f"十五日晴 地震/十六日曇 {entry}/十七日晴 地震見舞来る/十八日晴 鳴動")
    is_gap = "gap" in diary.review and diary.review["gap"].iloc[0] == "yes"
    is_counted = len(diary.reports) == 2
    assert is_gap != is_counted
    assert len(diary.coverage) == 1 + is_gap


def test_confidence_falls_with_the_evidence(read):
    texts = ["十五日晴 未刻地震/十六日晴", "十五日晴 地震/十六日晴 同断", "十五日晴 地震見舞"]
    rows = [read(text) for text in texts]
    found = [rows[0].reports, rows[1].reports, rows[2].review]
    sure, ditto, reference = (table["confidence"].iloc[-1] for table in found)
    assert 1 > sure > 0.9 > ditto > 0.5 > reference >= 0


def test_the_signs_of_the_days_outweigh_a_wrong_start(read):
    diary = read("十五日壬午晴/十六日癸未曇 地震/十七日甲申晴/十八日乙酉晴", "嘉永7年5月15日")
    assert shocks(diary) == ["6月16日 1"]
    assert any("--start" in notice for notice in diary.notices)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("<p>十五日 地震<choice><sic>二</sic><corr>三</corr></choice>度</p>", ["6月15日 3"]),
        ("<p>十五日 <ruby><rb>地震</rb><rt>なゐ</rt></ruby>両度</p>", ["6月15日 2"]),
        ('<p>十五日 晴<note type="割書">夜地震</note><note>朝地震</note></p>', ["6月15日 1"]),
        ("<p>十五日 晴</p><p>十\r\n   <pb n='2'/><fw>三</fw>六日 地&#x9707;</p>", ["6月16日 1"]),
        (
            '<p><date when="1854-08-08">十五日</date> 地震</p><p>十六日 地震</p>',
            ["7月15日 1", "7月16日 1"],
        ),
        ('<p><date when="1854-06-15">十五日</date> 地震</p>', ["6月15日 1"]),
        ('<p>十五日 晴</p><p><date when="1854-07-12">祭日</date> 地震</p>', ["6月18日 1"]),
        ("<p>十五日 晴 <placeName>某庄</placeName>大地震</p>", []),
        (
            "<p>昨日地震両度ニ御座候以上</p><closer><dateline>六月廿日</dateline></closer>",
            ["6月19日 2"],
        ),
        ("<p>十五日 地震<gap/>度</p>", ["6月15日 >=1"]),
    ],
)
def test_tei(tmp_path, body, expected):
    (tmp_path / "a.xml").write_bytes(TEI.format(body).encode())
    assert shocks(read_diary(tmp_path, "Kyoto", "嘉永7年6月15日")) == expected


@pytest.mark.parametrize(
    ("content", "line", "span"),
    [
        ("表題\r\n\r\n十五日 晴\r\n　未刻地【註】震 来客", 4, "未刻地【註】震"),
        (TEI.format("<p>𠮷 十五日 晴\r\n未刻地<lb/>震 来客</p>"), 4, "未刻地<lb/>震"),
    ],
)
def test_a_span_points_into_the_file(tmp_path, content, line, span):
    (tmp_path / "a.txt").write_bytes(content.encode())
    diary = read_diary(tmp_path, "Kyoto", "嘉永7年6月15日")
    (row,) = diary.reports.itertuples()
    text = diary.pages[row.file].read_text(encoding="utf-8")
    assert (row.line, text[row.span_start : row.span_end]) == (line, span)


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("十七日\n晴れ晴れ".encode() + b"\xff", 2, "not valid"),
        (b"PK\x03\x04", 1, "plain text"),
        ("晴\n\n@date 嘉永7年6月31日".encode(), 3, "30 days"),
        (TEI.format("<p>").encode(), 3, "well-formed"),
        (b'<?xml version="1.0"?><html/>', 1, "not TEI"),
        (b'<!DOCTYPE TEI [<!ENTITY a "b">]><TEI>&a;</TEI>', 1, "entities"),
        (b"<TEI>" + b"<p>" * 300, 1, "deep"),
    ],
)
def test_a_bad_page_stops_nothing_else(tmp_path, content, line, cause):
    (tmp_path / "1.txt").write_text("十五日晴 地震\n十六日晴", encoding="utf-8")
    (tmp_path / "2.txt").write_bytes(content)
    (tmp_path / "10.txt").write_text("夜地震\n十九日晴 地震", encoding="utf-8")
    diary = read_diary(tmp_path, "Kyoto", "嘉永7年6月15日")
    assert (shocks(diary), reasons(diary)) == (["6月15日 1", "6月19日 1"], ["bad page", "undated"])
    assert diary.review.iloc[0][["file", "line"]].tolist() == ["2.txt", line]
    assert diary.notices[0].startswith("2.txt") and cause in diary.notices[0]
    assert diary.coverage["time_end"].str[5:10].tolist() == ["07-10", "07-14"]


def test_folders_within_folders(tmp_path, run_json):
    for name, day in {
        "巻10/1.txt": "十七",
        "巻２/10.txt": "十六",
        "巻２/9.TXT": "十五",
        ".git/1.txt": "一",
        "translations/9_ja.txt": "十五",
    }.items():
        (tmp_path / "in" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "in" / name).write_text(f"{day}日晴 地震", encoding="utf-8")
    diary = read_diary(tmp_path / "in", "Kyoto", "嘉永7年6月15日")
    assert list(diary.reports["file"]) == ["巻２/9.TXT", "巻２/10.txt", "巻10/1.txt"]
    (tmp_path / "in" / "z.docx").write_bytes(b"PK\x03\x04")
    options = ["--site", "Kyoto", "--start", "1854-07-09", "--out", tmp_path / "out.csv"]
    answer = run_json("diary", tmp_path / "in", *options)
    assert (answer["mentions"], answer["bad_pages"]) == (3, ["z.docx"])


@pytest.mark.parametrize(("limit", "value"), [("MAX_PAGES", 1), ("MAX_CHARACTERS", 7)])
def test_limits(tmp_path, monkeypatch, limit, value):
    monkeypatch.setattr(pages, limit, value)
    with pytest.raises(InputError, match="no pages"):
        read_diary(tmp_path, "Kyoto", "1854-07-09")
    for name in "ab":
        (tmp_path / f"{name}.txt").write_text("十五日地震", encoding="utf-8")
    with pytest.raises(InputError, match="Split it"):
        read_diary(tmp_path, "Kyoto", "1854-07-09")


def test_fuzzing_tei(tmp_path):
    """Damaged XML gives a reading whose spans are inside the file, or a clear refusal."""
    whole = TEI.format(
        '<p><date when="1854-07-09">十五日</date>地<lb/>震<gap/></p><p/><dateline/><![CDATA[地震]]>'
        '<placeName/><date when="9999-12-31"/><date when="0001-01-01">朔日</date>&amp;夜地震<pb/>'
    )
    chance, read = random.Random(0), 0
    for _ in range(150):
        start = chance.randrange(len(whole))
        cut = whole[:start] + whole[start + chance.choice([0, 1, 5, 6]) :]
        (tmp_path / "a.xml").write_text(cut, encoding="utf-8", newline="")
        with contextlib.suppress(InputError):
            reports = read_diary(tmp_path, "Kyoto", "1854-07-09").reports
            assert reports["span_end"].between(1, len(cut)).all()
            read += len(reports) > 0
    assert read > 20


def test_a_bad_page_takes_a_day_from_one_extract_only(tmp_path):
    text = "〔甲記〕○奈良\n十五日晴\n〔乙記〕○大坂\n十五日晴"
    (tmp_path / "1.txt").write_text(text, encoding="utf-8")
    (tmp_path / "2.txt").write_bytes(b"PK\x03\x04")
    assert list(read_diary(tmp_path, "Kyoto", "嘉永7年6月15日").coverage["site"]) == ["奈良"]
