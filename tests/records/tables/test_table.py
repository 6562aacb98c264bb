"""The shared reader, through tables of counts. Every table here is synthetic."""

import datetime
import hashlib
import io
import zipfile
from math import inf

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, strategies as st

from felt_inverse.errors import FileError, InputError
from felt_inverse.records.observations.counts import read_counts
from felt_inverse.records.observations.intensities import read_intensities
from felt_inverse.records.observations.reports import read_reports
from felt_inverse.records.observations.sites import read_sites
from felt_inverse.records.tables import limits
from felt_inverse.records.tables.table import read_table
from felt_inverse.records.tables.write import write_table

HEADER = "site,latitude,longitude,count\n"
CLEAN = HEADER + "007,34.5,135.25,7-8\nB,35.25,136.5,1200\nC,34.75,134.5,\n"
ROWS = [line.split(",") for line in CLEAN.splitlines()]


@pytest.fixture
def save(tmp_path):
    def write(content, encoding="utf-8"):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        return path

    return write


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def repacked(content, member, change):
    with zipfile.ZipFile(io.BytesIO(content)) as old:
        with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as new:
            for name in old.namelist():
                new.writestr(name, change(old.read(name)) if name == member else old.read(name))
        return stream.getvalue()


def assert_clean(counts):
    assert list(counts.sites.site) == ["007", "B", "C"]
    assert list(counts.sites.latitude) == [34.5, 35.25, 34.75]
    assert list(counts.sites.longitude) == [135.25, 136.5, 134.5]
    assert (list(counts.low), list(counts.high)) == ([7, 1200, 0], [8, 1200, inf])


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",\r\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " | "),
        CLEAN.replace(",", "，"),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
        CLEAN.replace("1200", '"1,200" '),
        "Felt counts, by site\n\n" + CLEAN.replace("\nB", "\n,,,\n# a note, with a comma\nB"),
        CLEAN.replace("\nB", "\n" + HEADER + "B") + "\n出典: 架空\n",
        CLEAN.replace(HEADER, HEADER + ",deg,deg,\n"),
        CLEAN.replace(HEADER, " Station ,LAT (°N),Long.,Felt count\n"),
        CLEAN.replace(HEADER, "地点,緯度（度）,経　度,回数\n").replace("1200", "１２００"),
        CLEAN.replace("34.5,135.25", "34°30′N,東経135度15分0秒").replace("35.25,", "35 15 00,"),
        "地点,緯度(度),緯度(分),経度(度),経度(分),回数\n"
        "007,34,30,135,15,七八度\nB,35,15,136,30,千二百\nC,34,45,134,30,\n",
        "地点,緯度,,経度,,回数\n,度,分,度,分,\n"
        "007,34,30,135,15,7~8\nB,35,15,136,30,1200\nC,34,45,134,30,\n",
        "site,lat,min,sec,long,min,count\n"
        "007,34,29,60,135,15,7~8\nB,35,15,0,136,30,1200\nC,34,45,,134,30,\n",
        CLEAN.replace(HEADER, "地点,位置,,回数\n,緯度,経度,\n"),
        CLEAN.replace(HEADER, ",位置,,回数\n地点,緯度,経度,\n"),
        CLEAN.replace(HEADER, HEADER + "---,---,---,---:\n"),
        ",表1\n\n," + CLEAN.replace("\n", "\n,") + "※架空の値,,,\n",
        CLEAN.replace("1200", "1.200000000000000000e+03"),
    ],
)
def test_layouts_give_the_clean_result_and_no_alarm(save, text):
    counts = read_counts(save(text))
    assert_clean(counts)
    assert counts.sites.origin.notices == ()


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        *[
            (CLEAN.replace("7-8", date), "row 2: a spreadsheet seems")
            for date in ("7月8日", "8-Jul", "Jul-08", "2024/7/8", "07/08/2024")
        ],
        (CLEAN.replace(",\n", ",不明\n"), "row 4: 不明 in column count"),
        (CLEAN.replace(",\n", ",NA\n").replace(",", "   "), "row 4: NA"),
        (CLEAN + "合計,,,1207\n", "row 5: left out"),
        ("No.," + CLEAN.replace("\n", "\n,") + "計,,,1207\n※架空\n", "row 5: left out"),
        (CLEAN.replace("\n", ",1\n").replace("count,1", "count,"), "right of column count"),
        (CLEAN.replace("count", "count,source"), "rows 2, 3, 4: fewer cells"),
        (CLEAN.replace("\n", ",1\n").replace("count,1", "count,backgrund"), "meant as background"),
    ],
)
def test_mended_files_give_the_clean_result_and_say_so(save, text, notice):
    counts = read_counts(save(text))
    assert_clean(counts)
    (only,) = counts.sites.origin.notices
    assert notice in only
    assert only.ja != only


@pytest.mark.parametrize(
    ("name", "encodings"),
    [
        ("髙田Ⅲ", "utf-8 utf-8-sig utf-16 utf-16-le utf-16-be utf-32 cp932"),
        ("大坂", "cp932 euc-jp iso-2022-jp"),
        ("江戸", "cp932 euc-jp"),
        ("ｵｵｻｶｼ", "cp932"),
        ("JR奈良", "cp932"),
        ("Bagnères-de-Bigorre", "cp1252 cp850 mac-roman"),
        ("Zürich", "cp1252 mac-roman"),
        ("Saint-Étienne", "cp1252"),
        ("Forlì", "cp1252"),
    ],
)
def test_encodings(save, name, encodings):
    for encoding in encodings.split():
        counts = read_counts(save(CLEAN.replace("B", name), encoding))
        assert counts.sites.site[1] == name, encoding


@pytest.mark.parametrize(
    ("name", "encoding"), [("Иркутск", "cp1251"), ("成都", "gbk"), ("서울", "cp949")]
)
def test_other_code_pages_have_to_be_named(save, name, encoding):
    path = save(CLEAN.replace("B", name), encoding)
    with pytest.raises(FileError, match="--encoding"):
        read_counts(path)
    assert read_counts(path, encoding=encoding).sites.site[1] == name


def test_a_doubtful_guess_says_so(save):
    # These Korean bytes are also two everyday kanji of EUC-JP.
    (notice,) = read_counts(save(CLEAN.replace("B", "경주"), "cp949")).sites.origin.notices
    assert "--encoding" in notice


def test_shift_jis_means_what_windows_means(save):
    path = save(CLEAN.replace("B", "髙田"), "cp932")
    assert read_counts(path, encoding="Shift-JIS").sites.site[1] == "髙田"
    with pytest.raises(InputError, match="not an encoding"):
        read_counts(path, encoding="zip")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (HEADER, "no rows"),
        (CLEAN.replace("count", "cuont"), "no column 'count'. If 'cuont'"),
        (CLEAN.replace("longitude", "longitude (W)"), "no column 'longitude'"),
        (CLEAN.replace("count", "count,Count"), "both give the count"),
        (CLEAN.replace("B,", '"B,'), "row 3: a cell opens with a quotation mark"),
        (CLEAN.replace("1200", "1,200"), "row 3: has 5 cells"),
        (HEADER[:-1] + ",background\nA,34,135,1,200,\nB,35,135,2,\nC,35,136,2,\n", "row 2: has 6"),
        (CLEAN + "#REF!,35,135\n", "row 5: has 3 cells"),
        (CLEAN[:-8], "row 4: has 2 cells"),
        (CLEAN.replace("1200", "#REF!"), "formula without a value"),
        (CLEAN.replace("B", "大坂京都").encode() + b"\xff", "row 5: is not valid utf-8"),
        (b"\xd0\xcf\x11\xe0rest", "damaged workbook"),
        (b"PK\x03\x04rest", "damaged"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "PNG format"),
    ],
)
def test_refusals_name_the_cause(save, content, message):
    with pytest.raises(FileError, match=message):
        read_counts(save(content))


def test_what_is_no_table(tmp_path):
    for table, message in (
        (tmp_path, "folder"),
        (tmp_path / "no.csv", "cannot be read"),
        (7, "int"),
    ):
        with pytest.raises(InputError, match=message):
            read_counts(table)


def test_all_problems_come_at_once(save):
    text = "Title\n" + HEADER + "A,135,35,1\nB,35,x,many\n\nA,35,135,-1\nD,0,0,1\nE,-999,135,1\n"
    with pytest.raises(FileError) as caught:
        read_counts(save(text))
    causes = {(problem.row, problem.column): problem.cause for problem in caught.value.problems}
    expected = {
        (3, "latitude"): "swapped",
        (4, "longitude"): "not a longitude",
        (4, "count"): "not a count",
        (6, "site"): "duplicate of row 3",
        (6, "count"): "leave the cell blank",
        (7, "latitude"): "unknown place",
        (8, "latitude"): "placeholder",
    }
    assert causes.keys() == expected.keys()
    assert all(words in causes[place] for place, words in expected.items())


def test_origin_of_a_file(save):
    origin = read_counts(save(CLEAN)).sites.origin
    assert (origin.name, origin.sha256) == ("table.csv", hashlib.sha256(CLEAN.encode()).hexdigest())


def test_dataframes_of_any_types_are_read_and_left_alone():
    frame = pd.DataFrame(
        {
            "site": [5310700.0, 12.0],
            "latitude": np.float32([34.69, 35.01]),
            "longitude": pd.Categorical([135.5, 136]),
            "count": pd.array([3, None], dtype="Int64"),
        }
    ).set_index("site")
    before = frame.copy()
    counts = read_counts(frame)
    pd.testing.assert_frame_equal(frame, before)
    assert list(counts.sites.site) == ["5310700", "12"]
    assert list(counts.sites.latitude) == [34.69, 35.01]
    assert list(counts.high) == [3, inf]
    assert counts.sites.origin.sha256 == read_counts(before).sites.origin.sha256
    assert counts.sites.origin.sha256 != read_counts(frame.assign(count=4)).sites.origin.sha256
    assert read_counts(counts) is counts


def test_a_workbook_with_a_title_a_cover_sheet_and_a_range_turned_date(save):
    rows = [["Synthetic"], [], ROWS[0], ["007", 34.5, 135.25, datetime.datetime(2024, 7, 8)]]
    rows += [["B", 35.25, 136.5, 1200], ["C", 34.75, 134.5]]
    counts = read_counts(save(workbook(cover=[["About this site"]], data=rows, copy=ROWS)))
    assert_clean(counts)
    sheets, date = counts.sites.origin.notices
    assert "sheet data was read, and not copy" in sheets
    assert "row 4" in date


def test_formatting_far_below_the_data_is_no_data(save, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 10)
    far = b'<row r="500"><c r="A500" s="0"/></row></sheetData>'
    content = repacked(
        workbook(data=ROWS),
        "xl/worksheets/sheet1.xml",
        lambda xml: xml.replace(b"</sheetData>", far),
    )
    assert_clean(read_counts(save(content)))


def test_a_formula_gives_its_saved_value_and_never_a_blank(save):
    content = workbook(data=[*ROWS[:2], ["B", 35.25, 136.5, "=600*2"], ROWS[3]])
    with pytest.raises(FileError, match=r"row 3, column count: .* formula without a value"):
        read_counts(save(content))

    def compute(xml):
        before, formula, after = xml.partition(b"</f>")
        return before + formula + b"<v>1200</v>" + after[after.index(b"</c>") :]

    assert_clean(read_counts(save(repacked(content, "xl/worksheets/sheet1.xml", compute))))


@pytest.mark.parametrize("padding", [0, 20_000])
def test_a_workbook_cannot_read_other_files(save, tmp_path, padding):
    (secret := tmp_path / "secret.txt").write_text("hidden", encoding="utf-8")
    entity = f'{" " * padding}<!DOCTYPE x [<!ENTITY e SYSTEM "{secret.as_uri()}">]>'.encode()
    content = repacked(
        workbook(data=ROWS),
        "xl/worksheets/sheet1.xml",
        lambda xml: entity + xml.replace(b"</sheetData>", b"&e;</sheetData>"),
    )
    with pytest.raises(FileError) as caught:
        read_counts(save(content))
    assert "hidden" not in str(caught.value)


@pytest.mark.parametrize(
    ("limit", "value", "content"),
    [
        ("MAX_FILE_BYTES", 50, CLEAN),
        ("MAX_ROWS", 2, CLEAN),
        ("MAX_ROWS", 2, workbook(data=ROWS)),
        ("MAX_TABLE_CELLS", 8, CLEAN),
        ("MAX_TABLE_CELLS", 8, workbook(data=ROWS)),
        ("MAX_UNPACKED_BYTES", 1000, workbook(data=ROWS)),
        ("MAX_ARCHIVE_MEMBERS", 3, workbook(data=ROWS)),
        ("MAX_WORKBOOK_ELEMENTS", 50, workbook(data=ROWS)),
        ("MAX_FILE_BYTES", 20_000, workbook(data=[*ROWS, ["x" * 9000] * 3])),
        ("MAX_TABLE_CELLS", 200, "x," * 50 + HEADER + "1\n" * 10),
    ],
    ids=lambda value: type(value).__name__ if isinstance(value, bytes) else str(value)[:20],
)
def test_limits(save, monkeypatch, limit, value, content):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(FileError, match="which is the limit"):
        read_counts(save(content))


def test_an_archive_that_understates_its_size_is_refused():
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("big", bytes(1_000_000))
        archive.infolist()[0].file_size = 10
    with pytest.raises(FileError, match="damaged"):
        limits.unpack(stream.getvalue(), "bomb.zip")


AWKWARD = ["=SUM(A1)", "+x", "@x", "-x", "'=x", "'tis", "7-8", "5-", "007", 'a "b" ,c', "#N/A"]


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
def test_written_text_stays_text_and_reads_back(tmp_path, suffix):
    path = tmp_path / f"out{suffix}"
    write_table(pd.DataFrame({"name": [*AWKWARD, "髙田\n町"], "value": -1.5}), path)
    table = read_table(path, {"name": [], "value": []})
    assert table.text("name") == [*AWKWARD, "髙田\n町"]
    assert set(table.numbers("value")) == {-1.5}
    if suffix == ".xlsx":
        rows = list(openpyxl.load_workbook(path).active.iter_rows(min_row=2))
        assert {(name.data_type, value.data_type) for name, value in rows} == {("s", "n")}
        assert rows[0][0].value == "=SUM(A1)"
    else:
        assert path.read_bytes().startswith(b"\xef\xbb\xbf")
        raw = pd.read_csv(path, sep="," if suffix == ".csv" else "\t", keep_default_na=False)
        assert not raw["name"].str.match(r"[-=+@]|7-8").any()
        assert set(raw["value"]) == {-1.5}


def test_a_failed_write_leaves_nothing(tmp_path):
    for name, text in (("out.xls", "a"), ("out.xlsx", "bell\a")):
        with pytest.raises(InputError, match=r"\.csv"):
            write_table(pd.DataFrame({"name": [text]}), tmp_path / name)
    assert not list(tmp_path.iterdir())


@given(st.lists(st.text("'=-+@\"#,; \t\n17a地", min_size=1).map(str.strip), min_size=1, max_size=4))
def test_any_names_survive_a_round_trip(tmp_path_factory, names):
    path = tmp_path_factory.getbasetemp() / "names.csv"
    write_table(pd.DataFrame({"name": names, "value": 1}), path)
    assert read_table(path, {"name": [], "value": []}).text("name") == names


@given(st.lists(st.tuples(st.integers(0, 200), st.binary(max_size=3)), max_size=4))
def test_a_damaged_file_is_read_or_refused_but_never_crashes(tmp_path_factory, edits):
    content = bytearray(
        b"site,lat,lon,count,time,intensity,covered\nA,34.5,135.2,7-8,1855-11-11T22:00,5-,0-3\n"
        b"B,35.1,136.0,>=3,1855-11-12,4,\nC,34.2,134.9,0,1855-11-13 01:00+09:00,F,1-2;4-5\n"
    )
    for position, replacement in edits:
        content[position : position + 1] = replacement
    path = tmp_path_factory.getbasetemp() / "damaged.csv"
    path.write_bytes(content)
    for reader in (read_counts, read_reports, read_intensities, read_sites):
        try:
            rows = reader(path)
        except FileError as error:
            assert error.problems
        else:
            assert not (np.abs(getattr(rows, "sites", rows).latitude) > 90).any()
