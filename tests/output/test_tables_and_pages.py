import pandas as pd
from hypothesis import given, strategies as st

from felt_inverse.output.folders.locate import write_report
from felt_inverse.output.report import page
from felt_inverse.output.text.tables import text_table
from felt_inverse.output.text.words import columns


@given(st.lists(st.text(), min_size=1, max_size=6))
def test_a_terminal_table_keeps_a_line_a_row_and_its_columns_straight(names):
    lines = text_table({"地点": names, "n": range(len(names))}).split("\n")
    assert len(lines) == len(names) + 1 and len(set(map(columns, lines))) == 1
    assert all(line.isprintable() for line in lines)


def test_a_missing_value_of_any_kind_is_a_dash():
    frame = pd.DataFrame({"a": pd.array([1, None], "Int64"), "b": [0.5, None], "c": ["nan", None]})
    assert text_table(frame).split() == ["a", "b", "c", "1", "0.50", "nan", "–", "–", "–"]


def test_a_callers_sections_join_the_report_and_their_text_stays_text(awkward, tmp_path):
    passage = page.quotation("夜<b>地震三度</b>", "<i>日記", (4, 8))
    sections = [page.Section("Passages", [page.folded("<u>", [passage])]), page.Section("No", [])]
    write_report(awkward, tmp_path / "report.html", sections=sections)
    text = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "夜&lt;b&gt;<mark>地震三度</mark>&lt;/b&gt;<cite>&lt;i&gt;日記" in text
    assert text.index("<h2>Sites") < text.index("<h2>Passages") < text.index("<h2>Parameters")
    assert "<h2>No<" not in text and "<u>" not in text
