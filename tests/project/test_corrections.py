"""Each kind of correction, and what it must outlast."""

import csv
import io
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from felt_inverse.errors import InputError
from felt_inverse.project.applying import apply_corrections
from felt_inverse.project.folder import Project

SAVED = Path(__file__).parents[1] / "saved"


@pytest.fixture
def corrected(project, passage):
    """Kyoto's 3 + 1 + 1 become 7~8, 0 and 1 (moved), with a sound accepted and 2 added."""
    project.correct("recount", passage(4), count="7-8", note="=写真で確認")
    project.correct("reject", passage(6))
    project.correct("accept", passage(8))
    project.correct("redate", passage(10), date="天保11年3月16日")
    project.add_shock("京都", "京都.txt", 12, "棚之茶碗落申", "天保11年3月15日", count=2)
    return project


def problems(project):
    return {
        each.correction.action: each.problem for each in project.read().outcomes if each.problem
    }


def test_before_any_correction(counts):
    assert counts() == {"京都": "5", "彦根": "2", "奈良": "7"}


def test_the_five_actions(corrected, counts, passage):
    assert counts() == {"京都": "11~12", "彦根": "2", "奈良": "7"}
    assert [passage(line).adds for line in (2, 4, 6, 8, 10, 12)] == ["0", "7~8", "0", "1", "1", "2"]
    moved = passage(10)
    assert (moved.read_date, moved.date) == ("1840-04-16", "1840-04-18")
    assert "1840-04-18T08" < moved.time < moved.time_end < "1840-04-18T11"


def test_a_date_may_bring_its_own_hour_or_leave_the_window(project, passage, counts):
    project.correct("redate", passage(6), date="1840-04-14T21:30")
    assert (passage(6).time, passage(6).time_end) == ("1840-04-14T21:30", "1840-04-14T21:30")
    project.correct("redate", passage(6), date="天保11年4月12日")
    assert (counts()["京都"], passage(6).why_less) == ("4", "outside")


def test_a_shock_on_a_day_without_an_entry_counts_unless_that_is_a_stated_gap(
    project, passage, counts
):
    project.correct("redate", passage(2, "彦根"), date="天保11年3月15日")
    assert counts()["彦根"] == "2"
    project.change_source("彦根", gaps=[["天保11年3月15日", "天保11年3月15日"]])
    assert (counts()["彦根"], passage(2, "彦根").why_less) == ("0", "gap")


def test_settling_an_unexplained_word_puts_its_day_back_on_record(project, edit, passage):
    def gaps():
        table = project.read().counted.tallied.gaps
        return [time[:10] for time in table[table["site"] == "京都"]["time"]]

    edit("京都.txt", "一鳴動", "一人心動揺")
    assert passage(8).leaves_gap and "1840-04-15" in gaps()
    project.correct("reject", passage(8))
    assert "1840-04-15" not in gaps()


def test_a_day_that_loses_its_shocks_is_a_zero_in_a_diary_but_a_gap_in_a_letter(project, passage):
    def covered(site):
        (spans,) = project.read().counts.query("site == @site")["covered"]
        return [tuple(round(float(end)) for end in span.split("~")) for span in spans.split(";")]

    letter = "十一日地震五度、十二日地震三度、十三日地震二度ニ御座候以上\n　　三月十六日　　甲某\n"
    (project.folder / "届.txt").write_text(letter, encoding="utf-8")
    project.add_diary("届.txt", site="津")
    assert (covered("津"), covered("京都")) == ([(1, 4)], [(0, 7)])
    project.correct("reject", passage(4))
    project.correct("reject", project.read().passages_of("津")[1])
    assert (covered("津"), covered("京都")) == ([(1, 2), (3, 4)], [(0, 7)])
    project.correct("redate", project.read().passages_of("津")[2], date="天保11年3月15日")
    assert covered("津") == [(1, 2), (5, 6)]


def test_the_corrections_of_a_page_that_has_gone_bad_are_reported(corrected, edit):
    (corrected.folder / "次.txt").write_text("三月十七日　晴\n", encoding="utf-8")
    corrected.change_source("京都", path=["京都.txt", "次.txt"])
    edit("京都.txt", "十六日　晴", "十六日　晴\n@date 天保11年13月1日")
    assert list(problems(corrected).values()) == ["Its page is not among those that were read."] * 5


def test_the_later_row_wins_and_rows_can_be_withdrawn(project, passage, counts):
    project.correct("reject", passage(4))
    project.correct("recount", passage(4), count=9)
    assert counts()["京都"] == "11"
    project.withdraw(passage(4).corrections)
    assert (counts()["京都"], project.read().outcomes) == ("5", ())


def test_what_is_written_means_the_same_in_any_order(project, passage, counts):
    project.add_shock("京都", "京都.txt", 12, "茶碗落", "天保11年3月15日")
    for line, action, values in [
        (12, "recount", {"count": 2}),
        (4, "recount", {"count": 20}),
        (4, "reject", {}),
        (4, "redate", {"date": "天保11年3月16日"}),
        (4, "recount", {"count": 30}),
        (4, "recount", {"count": 10}),
        (6, "accept", {}),
        (6, "reject", {}),
    ]:
        project.correct(action, passage(line), **values)
    assert (counts()["京都"], passage(4).date) == ("13", "1840-04-18")
    path = project.folder / "corrections.csv"
    path.write_bytes(as_japanese_excel_saves(path.read_bytes()))
    assert (counts()["京都"], passage(4).date, problems(project)) == ("13", "1840-04-18", {})


def test_an_added_shock_is_not_taken_for_one_of_the_day_s_others(project, counts):
    project.change_source("京都", name="公家日記")
    project.add_shock("公家日記", "京都.txt", 12, "茶碗落", "天保11年3月11日", count=2)
    assert counts()["京都"] == "7"


def test_they_outlast_edits_to_the_page(corrected, edit, counts):
    edit("京都.txt", "天保十一年", "# 表紙\n\n\n天保十一年")
    edit("京都.txt", "十二日　晴\n", "十二日　快晴\n一来客有之\n")
    edit("京都.txt", "十四日　曇", "十四日　曇天")
    assert (counts()["京都"], problems(corrected)) == ("11~12", {})
    assert [each.line for each in corrected.read().outcomes] == [7, 10, 12, 14, 16]


def test_they_outlast_a_renamed_and_split_page(corrected, counts):
    pages, old = corrected.folder / "京都", corrected.folder / "京都.txt"
    pages.mkdir()
    (pages / "p2.txt").write_text(old.read_text(encoding="utf-8"), encoding="cp932", newline="\r\n")
    (pages / "p10.txt").write_text("十七日　晴\n", encoding="utf-8")
    old.unlink()
    corrected.change_source("京都", path="京都", name="公家日記")
    assert (counts()["京都"], problems(corrected)) == ("11~12", {})


def test_one_whose_words_are_gone_is_reported_and_hits_nothing_else(
    corrected, edit, counts, passage
):
    written = corrected.content("corrections.csv")
    edit("京都.txt", "十二日　晴\n一巳刻地震\n", "")
    assert list(problems(corrected)) == ["reject"]
    assert passage(8).is_counted and counts()["京都"] == "11~12"
    warning = corrected.read().locate(mcmc=False).warnings[0]
    assert "corrections.csv, row 3" in warning and "3 行目" in warning.ja
    assert corrected.content("corrections.csv") == written


def reread(project, change):
    """Kyoto's counted passages by line, under a reader that ``change`` stands for."""
    reading = project.read()
    written = project.content("corrections.csv")
    project.write("corrections.csv", b"", replacing=written)
    diary = project.read().diaries["京都"]
    changed = replace(diary, passages=tuple(new for old in diary.passages for new in change(old)))
    diaries, outcomes = apply_corrections(
        {"京都": changed}, reading.corrections.values(), reading.places
    )
    counted = [(p.line, p.count) for p in diaries["京都"].passages if p.is_counted]
    return counted, [each.correction.action for each in outcomes if each.problem]


RIGHT = [(2, "1"), (4, "7~8"), (8, "1"), (10, "1"), (12, "2")]


@pytest.mark.parametrize(
    "change",
    [
        lambda p: [replace(p, start=p.start - 1, end=p.end + 1)],
        lambda p: [replace(p, start=p.end - 2)],
        lambda p: [replace(p, is_counted=not p.is_counted)] if p.line > 2 else [p],
        lambda p: [p] * (p.line == 2),
        lambda p: (
            [replace(p, end=p.start + 2), replace(p, start=p.start + 2)]
            if p.line in (4, 6)
            else [p]
        ),
        lambda p: (
            [p, replace(p, line=12, start=p.end + 8, end=p.end + 16)] if p.line == 10 else [p]
        ),
    ],
    ids=["wider", "narrower", "other verdicts", "finds nothing", "splits", "finds the added one"],
)
def test_they_outlast_a_changed_reader(corrected, change):
    assert reread(corrected, change) == (RIGHT, [])


def test_a_rejection_does_not_spread_to_shocks_that_were_not_judged(corrected):
    def joins(p):
        return [replace(p, start=p.start - 3, count="4", read_count="4") if p.line == 6 else p]

    counted, unapplied = reread(corrected, joins)
    assert (6, "4") in counted and unapplied == ["reject"]


def test_each_day_of_one_passage_is_corrected_apart(project, edit):
    edit("彦根.txt", "十二日　晴", "十二日十三日地震")
    first, second = (p for p in project.read().passages if (p.source, p.line) == ("彦根", 3))
    assert first.start == second.start
    project.correct("reject", second)
    assert [p.is_counted for p in project.read().passages_of("彦根")[-2:]] == [True, False]


def as_japanese_excel_saves(content, header=lambda name: name):
    """CP932 and CRLF, sorted by hand, with a column and a blank row of the user's."""
    top, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig")))
    rows = [[{"7~8": "7月8日"}.get(cell, cell) for cell in row] for row in reversed(rows)]
    text = io.StringIO()
    table = [["担当", *map(header, top)], *(["髙橋", *row] for row in rows), [""] * (len(top) + 1)]
    csv.writer(text).writerows(table)
    return text.getvalue().encode("cp932", errors="replace")


def test_the_table_opens_in_excel_and_survives_being_saved_there(project, edit, passage, counts):
    edit("京都.txt", "十一日　曇", "十一日　曇 𠮷田𛁈")
    project.correct("recount", passage(4), count="7-8", note="=1+1")
    project.correct("reject", passage(6))
    content = project.content("corrections.csv")
    assert content.startswith(b"\xef\xbb\xbf") and b",'=1+1," in content and b",7~8," in content
    (project.folder / "corrections.csv").write_bytes(as_japanese_excel_saves(content))
    assert (counts()["京都"], problems(project)) == ("8~9", {})
    project.correct("reject", passage(10))
    rows = list(csv.reader(io.StringIO(project.content("corrections.csv").decode("utf-8-sig"))))
    assert [row[0] for row in rows] == ["担当", "髙橋", "髙橋", "", ""]
    assert counts()["京都"] == "7~8"


def test_rows_typed_by_hand_and_bad_ones_among_them(project, counts):
    (project.folder / "corrections.csv").write_text(
        "操作,日記,行,原文,回数,日付\n"
        "回数訂正,京都,,地震三度,五六度,\n"
        "除外,京都,１０,巳刻地震\n"
        "追加,彦根,,,3,天保11年3月12日\n"
        "除外,京都,,巳刻地震,,\n"
        "消す,京都,,鳴動,,\n"
        "recount,京都,,鳴動,たくさん,\n"
        "redate,京都,,鳴動,,天保11年2月31日\n",
        encoding="cp932",
    )
    assert counts() == {"京都": "6~7", "彦根": "5", "奈良": "7"}
    assert [each.correction.row for each in project.read().outcomes if each.problem] == [5, 6, 7, 8]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("action,text,format_version\nreject,鳴動,2\n", "Upgrade"),
        ("reject,京都,鳴動\n", "row of headers"),
        ("action,text,count,回数\n", "at most once"),
    ],
)
def test_a_table_that_cannot_be_understood_stops_the_run(project, content, cause):
    (project.folder / "corrections.csv").write_text(content, encoding="utf-8")
    with pytest.raises(InputError, match=cause):
        project.read()


def test_a_copy_saved_as_a_workbook_is_pointed_out(project):
    (project.folder / "corrections.xlsx").write_bytes(b"")
    assert "corrections.xlsx is not read" in project.read().warnings[0]


def test_a_correction_that_cannot_apply_is_refused_and_not_written(project, passage, edit):
    empty, stale = project.content("corrections.csv"), passage(4)
    for attempt, cause in [
        (lambda: project.correct("recount", stale, count="many"), "not a count"),
        (lambda: project.correct("redate", stale), "Give the date"),
        (lambda: project.correct("delete", stale), "not a correction"),
        (lambda: project.add_shock("京都", "京都.txt", 4, "地震", "1840-04-13"), "marked already"),
        (lambda: project.add_shock("京都", "京都.txt", 3, "茶碗", "1840-04-13"), "does not have"),
        (
            lambda: edit("京都.txt", "天保", "\n天保") or project.correct("reject", stale),
            "now stands",
        ),
    ]:
        with pytest.raises(InputError, match=cause):
            attempt()
    assert project.content("corrections.csv") == empty


def test_a_traveller_s_shock_goes_where_the_writer_was_that_day(project, passage, counts):
    project.change_source("京都", moves=[["天保11年3月15日", "大坂"]])
    project.correct("redate", passage(4), date="天保11年3月16日")
    assert (counts()["京都"], counts()["大坂"]) == ("2", "3")


def test_version_1_opens(tmp_path):
    shutil.copytree(SAVED / "project-v1", tmp_path / "old")
    reading = Project(tmp_path / "old").read()
    assert [each.problem for each in reading.outcomes] == [""] * 5
    assert reading.losses == []
    counts = dict(zip(reading.counts["site"], reading.counts["count"], strict=True))
    assert counts == {"京都": "11~12", "大坂": "0", "上柘植村": "40", "亀山": "12"}
    assert reading.settings.options["magnitude"] == (6.0, 7.0)
