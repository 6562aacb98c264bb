"""Remarks in headers, and the record of how each column was understood. All is synthetic."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from felt_inverse import read_counts, read_intensities, read_reports, read_sites
from felt_inverse.errors import FileError
from felt_inverse.geo import to_wgs84
from felt_inverse.records.observations.preview import preview_table
from felt_inverse.records.tables.coordinates.slips import chance_of_no_sixtieths
from felt_inverse.records.tables.origin import tables_read

ROWS = "A,35.75,136.25,6\nB,35.25,135.75,3\n"
TOKYO = to_wgs84(np.array([35.75, 35.25]), np.array([136.25, 135.75]), "EPSG:4301")[0]


@pytest.fixture
def save(tmp_path):
    def write(head, rows=ROWS):
        (path := tmp_path / "表 #1!.csv").write_text(f"{head}\n{rows}", encoding="utf-8")
        return path

    return write


@pytest.mark.parametrize(
    ("header", "threshold", "days"),
    [
        ("回数（震度３以上）", 2.5, None),
        ("有感回数【震度Ⅰ以上】", 0.5, None),
        ("回数(震度一以上)", 0.5, None),
        ("回数（計測震度2.0以上）", 2.0, None),
        ("震度1以上の回数", 0.5, None),
        ("震度1以上を観測した回数", 0.5, None),
        ("count (intensity >= 1)", 0.5, None),
        ("count [JMA 3+]", 2.5, None),
        ("Count (I≥3)", 2.5, None),
        ("count (at least shindo 1)", 0.5, None),
        ("shocks (JMA intensity 3 or more)", 2.5, None),
        ("回数\n,,,震度1以上", 0.5, None),
        ("回数（震度1以上、7日間）", 0.5, 7),
        ("count (first 36 hours)", None, 1.5),
        ("回数（本震後2週間）", None, 14),
        ("count_10_days", None, 10),
        ("回数（回）", None, None),
        ("count (回数)", None, None),
        ("count (total)", None, None),
    ],
)
def test_what_a_counts_header_says_is_used(save, header, threshold, days):
    counts = read_counts(save(f"site,lat,lon,{header}"))
    assert_allclose(counts.threshold, threshold or np.nan)
    assert (counts.window_days, list(counts.high), counts.warnings) == (days, [6, 3], ())


@pytest.mark.parametrize(
    "header",
    [
        *(
            "count (per day)",
            "count_per_week",
            "daily count",
            "count/day",
            "count (monthly average)",
        ),
        *("回数（回/日）", "回数(日平均)", "一日当たりの回数", "回数（毎時）", "回数\n,,,回/日"),
    ],
)
def test_a_rate_is_no_count(save, header):
    with pytest.raises(FileError, match="makes it a rate"):
        read_counts(save(f"site,lat,lon,{header}"))


@pytest.mark.parametrize(
    ("head", "words"),
    [
        ("site,lat,lon,回数（震度1以上を除く）", "remark '震度1以上を除く'"),
        ("site,lat,lon,回数（夜間のみ）", "remark '夜間のみ'"),
        ("site,lat,lon,count (MMI 3+)", "remark 'MMI 3+'"),
        ("site,lat (source: GSI),lon,count", "remark 'source: GSI'"),
        ("site,lat,lon,count (mean of two diaries)", "remark 'mean of two diaries'"),
        ("site,lat,lon,count (log10)", "remark 'log10'"),
        ("site,lat (日本測地系から変換),lon,count", "remark '日本測地系から変換'"),
        ("震度1以上の地震の一覧表\nsite,lat,lon,count", "note speaks of intensity 1"),
        ("※座標は日本測地系による\nsite,lat,lon,count", "note speaks of the Tokyo datum"),
    ],
)
def test_what_is_not_used_is_pointed_out(save, head, words):
    counts = read_counts(save(head))
    assert [words in warning for warning in counts.warnings] == [True]
    assert np.isnan(counts.threshold).all()
    assert list(counts.sites.latitude) == [35.75, 35.25]


@pytest.mark.parametrize(
    ("head", "is_tokyo"),
    [
        ("site,緯度（旧日本測地系）,経度", True),
        ("site,lat_tokyo,lon_tokyo", True),
        ("site,Lat (Tokyo Datum),Lon (Tokyo Datum)", True),
        ("site,lat [EPSG:4301],lon [EPSG:4301]", True),
        (",日本測地系,\nsite,緯度,経度", True),
        ("site,日本測地系,\n,緯度,経度", True),
        ("site,緯度（日本測地系2011）,経度（JGD2011）", False),
        ("site,緯度_世界測地系,経度_世界測地系", False),
        ('site,"lat (deg, WGS 84)",lon (°E)', False),
        ("※日本測地系から世界測地系に変換済み\nsite,緯度,経度", False),
    ],
)
def test_datums(save, head, is_tokyo):
    sites = read_sites(save(head, "A,35.75,136.25\nB,35.25,135.75\n"))
    assert_allclose(sites.latitude, TOKYO if is_tokyo else [35.75, 35.25], rtol=1e-12)
    assert len(sites.warnings) == is_tokyo


def test_a_column_of_datums_and_a_german_date():
    table = pd.DataFrame({"site": ["A", "B"], "lat": [35.75, 35.25], "lon": [136.25, 135.75]})
    mixed = read_sites(table.assign(測地系=["日本測地系", "世界測地系"]))
    assert_allclose(mixed.latitude, [TOKYO[0], 35.25], rtol=1e-12)
    assert read_sites(table.assign(Datum="11.11.1855")).warnings == ()
    for datum in ("Mars", "EPSG:6677", "EPSG:4807", "EPSG:99999"):
        with pytest.raises(FileError, match=r"datum|reference system"):
            read_sites(table.assign(測地系=datum))


@pytest.mark.parametrize(
    "head",
    [
        "site,震央緯度,震央経度,震度",
        "site,epicentre_lat,epicentre_lon,intensity",
        "site,Lat (epicenter),Lon (epicenter),intensity",
        "site,event latitude,event longitude,intensity",
        "site,震源,,震度\n,北緯,東経,",
    ],
)
def test_epicentres_are_never_sites(save, head):
    with pytest.raises(FileError, match="is the epicentre's, and there is no latitude"):
        read_intensities(save(head, ROWS.replace("A", "京都").replace("B", "大坂")))


@pytest.mark.parametrize(
    "head",
    [
        "地点,緯度（震央）,経度（震央）,緯度,経度,震度",
        ",震央,,観測点,,\n地点,緯度,経度,緯度,経度,震度",
        ",震央,,,,\n地点,緯度,経度,緯度,経度,震度",
        "地点,震央,,観測点,,震度\n,緯度,経度,緯度,経度,",
        "site,ev_lat,ev_lon,station_lat,station_lon,intensity",
    ],
)
def test_the_sites_are_read_beside_the_epicentre(save, head):
    felt = read_intensities(save(head, "A,34,135,35.75,136.25,6\nB,34,135,35.25,135.75,3\n"))
    assert (list(felt.sites.latitude), list(felt.high)) == ([35.75, 35.25], [6.5, 3.5])
    assert felt.warnings == ()


@pytest.mark.parametrize(
    "head",
    [
        ",震央,35.1,136.2\n地点,緯度,経度,震度",
        "# Source: invented\n地点,緯度,経度,震度",
        "震央付近の震度\n地点,緯度,経度,震度",
        "site,lat,lon,intensity (main shock)",
    ],
)
def test_what_only_mentions_the_earthquake_is_no_epicentre(save, head):
    felt = read_intensities(save(head))
    assert (len(felt), felt.warnings) == (2, ())


def test_reports_lose_only_the_epicentre(save):
    reports = read_reports(save("site,震央緯度,震央経度,time", "A,35,136,1855-11-11\n"))
    assert np.isnan(reports.sites.latitude).all()
    assert "it is the epicentre's" in reports.warnings[0]


@pytest.mark.parametrize(
    ("header", "cell", "degrees"),
    [
        ("緯度（度.分）", "34.3", 34.5),
        ("緯度（度分）", "3430", 34.5),
        ("lat (ddmm.mm)", "-3430.6", -34.51),
        ("lat (dd.mmss)", "34.3036", 34.51),
        ("緯度(度分秒)", "343036", 34.51),
        ("lat_dms", "34°30′36″", 34.51),
    ],
)
def test_sexagesimal_headers(header, cell, degrees):
    sites = read_sites(pd.DataFrame({"site": ["A"], header: cell, "lon": 135}))
    assert sites.latitude[0] == pytest.approx(degrees)


def test_minutes_are_seen_in_short_tables_and_seldom_imagined():
    rng = np.random.default_rng(0)
    networks = rng.uniform((33, 132), (37, 140), (400, 1, 2)) + rng.uniform(-1, 1, (400, 7, 2))
    typed = np.floor(networks) + np.floor(networks % 1 * 60) / 100
    seen, imagined = (
        np.mean([chance_of_no_sixtieths(*each.T) < 0.02 for each in tables])
        for tables in (typed, networks)
    )
    assert seen > 0.9
    assert imagined < 0.01


def test_every_column_has_its_use(save):
    head = "地点,緯度（日本測地系）,経度,回数,備考,日数"
    origin = read_counts(save(head, "A,35,136,6,x,\n")).sites.origin
    assert [(each.position, each.role) for each in origin.columns] == list(
        enumerate(["site", "latitude", "longitude", "count", None, None])
    )
    assert origin.describe().endswith("回数 as count. Ignored: 備考, 日数.")
    assert "緯度（日本測地系） → latitude［日本測地系から変換］" in origin.describe().ja
    assert origin.to_dict()["columns"][4] == {
        "position": 4,
        "header": "備考",
        "role": None,
        "note": "",
    }


def test_the_users_files_are_collected_once_each(save):
    path = save("site,lat,lon,count,震度,memo", "京都,,,6,5,x\n")
    with tables_read() as origins:
        read_counts(path), read_intensities(path), read_sites(pd.DataFrame({"site": ["奈良"]}))
    read_sites(save("site,lat,lon,count"))
    (origin,) = origins
    assert [each.header for each in origin.columns if not each.role] == ["memo"]


@pytest.mark.parametrize(
    ("head", "cell", "kind", "rows"),
    [
        ("Title\nsite,lat,lon,count", "many", "counts", [3]),
        ("site,lat,lon,震度", "9強", "intensities", [2]),
        ("site,lat,lon,time", "1855-11-11", "reports", []),
        ("site,lat,lon,memo", "x", "sites", []),
        ("a,b,c,d", "x", "counts", [None, None]),
    ],
)
def test_a_preview_lists_problems_beside_the_cells(save, head, cell, kind, rows):
    seen = preview_table(save(head, f"A,35,136,{cell}\n"))
    assert (seen.kind, [problem.row for problem in seen.problems]) == (kind, rows)
    assert seen.cells[0][seen.columns[3].position] == cell
    assert (seen.observations is None) == bool(rows)
