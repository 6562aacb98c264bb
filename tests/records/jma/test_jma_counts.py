import numpy as np
import pandas as pd
import pytest

from felt_inverse.errors import InputError
from felt_inverse.records.jma.bulletin import parse_bulletin, read_bulletin
from felt_inverse.records.jma.network import Network
from felt_inverse.records.jma.stations import parse_stations, read_stations
from felt_inverse.records.jma.window import felt_tables
from felt_inverse.records.observations.counts import read_counts
from felt_inverse.records.observations.intensities import read_intensities
from felt_inverse.records.observations.reports import read_reports
from felt_inverse.studies.sequences import cut_sequence, draw_sites

MAIN = "2004-06-14T08:43:45.60"
COUNTS = {"0000001": 6, "0000002": 1, "0000003": 0, "0000004": 1, "0000005": 0, "0000007": 0}


@pytest.fixture(scope="module")
def folder(jma, tmp_path_factory):
    def shock(time, *felt, magnitude="40V", **fields):
        source = jma.source(f"2004{time:0<12}", magnitude=magnitude, **fields)
        return [source, *(jma.station(*record) for record in felt)]

    folder = tmp_path_factory.mktemp("bulletin")
    lines = [
        *(line for day in range(10, 18) for line in shock(f"02{day}12", (1,))),
        *shock("040112", (1,), (7, "1")),
        *shock("0614084310", (1,)),
        *shock("061408434560", (1, "C"), (2, "4"), (4, "3"), magnitude="72D"),
        *shock("0614084350", (1, "3"), (2, "1"), (4,), (5,), (5399999,), (99,)),
        *shock("0620", (1, "2", "  ", 4), (2, "9"), flag="D"),
        *shock("071408434560", (1,), (2, "A")),
        *shock("071408434570", (1,)),
        *shock("1231", (1,)),
    ]
    (folder / "i2004.dat").write_bytes(jma.join(*lines))
    stations = [
        jma.listed(1, name="=SUM(A1)"),
        jma.listed(2, 3800),
        jma.listed(3, 4200),
        jma.listed(4, end="200407010000"),
        jma.listed(5, 3730, start="200406150000"),
        jma.listed(6, start="999999999999"),
        jma.listed(7, start="999999999999"),
        jma.listed(5399999, 0, 0),
    ]
    (folder / "code_p.dat").write_bytes(jma.join(*stations))
    return folder


@pytest.fixture(scope="module")
def tables(folder):
    bulletin, stations = read_bulletin(folder), read_stations(folder / "code_p.dat")
    return lambda start=MAIN, days=30, **more: felt_tables(bulletin, stations, start, days, **more)


def by_site(found, column="count"):
    return found.counts.set_index("site")[column].to_dict()


@pytest.mark.parametrize(
    "start",
    [
        MAIN,
        "2004-06-14T08:43:45",
        "2004-06-14T08:43:46",
        "2004-06-14T08:43",
        "2004-06-14 08:43:00",
        "2004/6/14 8:43",
        "2004-06-13T23:43:45Z",
        "2004-06-14T08:43+09:00",
        pd.Timestamp("2004-06-14 08:43"),
        pd.Timestamp("2004-06-13 23:43:45.6", tz="UTC"),
    ],
)
def test_the_main_shock_is_left_out_however_its_time_is_written(tables, start):
    found = tables(start)
    assert (found.start, found.main_shock.magnitude) == (pd.Timestamp(MAIN), 7.2)
    assert by_site(found) == COUNTS


def test_a_start_before_the_main_shock_counts_it_and_says_so(tables):
    found = tables("2004-06-14T08:43:44", 1)
    assert found.main_shock is None
    assert by_site(found)["0000001"] == 2
    assert "M 7.2 shock of 2004-06-14T08:43:45" in found.notices[0]


def test_what_could_not_be_counted_is_told(tables):
    notices = " ".join(tables().notices)
    assert "1 reporting stations are not in the station list" in notices
    assert "1 reports of shocks felt with no class" in notices
    assert "4 reports, timed only to" in " ".join(tables("2004-06-20T12:00", 1).notices)


def test_threshold_radius_and_silent_stations(tables):
    assert by_site(tables(threshold=1))["0000002"] == 3
    assert by_site(tables(threshold=5))["0000002"] == 1
    assert list(by_site(tables(radius_km=100))) == [f"000000{n}" for n in (1, 2, 4, 5, 7)]
    assert list(by_site(tables(radius_km=10, centre=(42, 138.8)))) == ["0000003"]
    assert "0000003" not in by_site(tables(reporting_only=True))


def test_the_background_caps_a_busy_month(tables):
    # Four months from mid-January: one with eight shocks, which count as five, and one with one.
    assert by_site(tables("2004-06-09", background=True), "background")["0000001"] == 1.5
    early = tables("2004-02-01", background=True)
    assert early.counts.background.isna().all()
    assert "Add the year before" in early.notices[-1]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"start": "2004-12-20"}, "needs the bulletin of 2005"),
        ({"start": "0869-07-09"}, "outside the bulletin"),
        ({"start": "soon"}, "soon"),
        ({"days": 0}, "over 0"),
        ({"days": np.nan}, "over 0"),
        ({"threshold": 0}, "JMA class"),
        ({"centre": (35, 135)}, "needs a radius"),
        ({"centre": (30, 135), "radius_km": 5}, "No station"),
    ],
)
def test_refusals(tables, options, cause):
    with pytest.raises(InputError, match=cause):
        tables(**options)


def test_a_window_runs_across_the_new_year(jma):
    lines = [jma.source("2004123100000000"), jma.source("2005010100000000"), jma.station()]
    bulletin, stations = parse_bulletin(jma.join(*lines), "a"), jma.listed(1000001)
    found = felt_tables(bulletin, parse_stations(stations, "b"), "2004-12-31T00:00", 1)
    assert by_site(found) == {"1000001": 1}


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_the_command_writes_tables_that_read_back(run_json, folder, tmp_path, suffix):
    counts, reports, intensities = (tmp_path / f"{name}.{suffix}" for name in "cri")
    answer = run_json(
        *("jma", "counts", folder / "i2004.dat", "--start", "2004-06-14T08:43", "--days", 30),
        *("--out", counts, "--reports", reports, "--intensities", intensities, "--background"),
    )
    assert (answer["stations"], answer["silent"], answer["total"]) == (6, 3, 8)
    assert answer["main_shock"]["time"] == "2004-06-14T08:43:45.600"
    found = read_counts(counts)
    assert dict(zip(found.sites.site, found.low, strict=True)) == COUNTS
    assert found.sites.name[0] == "=SUM(A1)"
    assert len(read_reports(reports)) == 5
    assert list(read_intensities(intensities).low) == [5.5, 3.5, 2.5]


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (["--reports", "c.csv"], "named twice"),
        (["--reports", "r.doc"], "must end in"),
        (["--start", "2004-03-01", "--intensities", "i.csv"], "recorded no earthquake"),
        (["2003"], "jma fetch 2003"),
        (["i2003.zip"], "no such file"),
    ],
)
def test_a_refused_command_writes_nothing(run, folder, tmp_path, monkeypatch, more, cause):
    monkeypatch.chdir(tmp_path)
    given = ("jma", "counts", folder, "--start", MAIN, "--days", 30, "--out", "c.csv")
    assert cause in run(*given, *more, status=2).stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["chuetsu-2004", "tottori-1943"])
def test_sequences_match_those_cut_independently(data, real_years, real_stations, name):
    truth = pd.read_csv(data / "sequences/truth.csv", index_col=0).loc[name]
    sequence = cut_sequence(Network(real_years(name[-4:]), real_stations), truth.time[:16])
    theirs = pd.read_csv(data / "sequences" / name / "counts.csv", dtype={"site": str})
    both = theirs.merge(sequence.tables.counts, on="site")
    assert len(both) >= 0.95 * len(theirs)
    assert (both.count_x == both.count_y).all()
    assert sequence.centre == pytest.approx((truth.latitude, truth.longitude), abs=0.02)
    sites = draw_sites(sequence, 5, np.random.default_rng(0))
    counts = sequence.tables.counts.set_index("site")["count"][sites]
    assert (counts.index.nunique(), (counts > 0).sum() >= 3) == (5, True)


def test_a_station_that_ran_for_a_part_of_the_window_has_its_own_days(tables):
    found = tables()
    covered = by_site(found, "covered")
    assert (covered["0000001"], covered["0000004"]) == ("", "0-16.6363")
    assert read_counts(found.counts).covered[4] == ((0.6363, 30.0),)
    assert "1 reports are left out" in found.warnings[-1] and "0000005" in found.warnings[-1]
    assert list(by_site(tables(partial=False))) == ["0000001", "0000002", "0000003", "0000007"]


@pytest.mark.parametrize(
    ("opens", "latitude", "count", "covered"),
    [
        ("200406110000", 3720, {"0000001": 3}, [""]),
        ("200406100600", 3721, {"0000001": 3}, [""]),
        ("200406120000", 3720, {"0000001": 3}, ["0-1;2-5"]),
        ("200406110000", 3730, {"0000001": 1, "0000002": 2}, ["0-1", "1-5"]),
    ],
)
def test_a_successor_is_joined_and_no_shock_counts_twice(jma, opens, latitude, count, covered):
    felt = {"061000": [1], "061012": [1, 2], "061212": [2], "061312": [2], "1231": [2]}
    lines = [
        line
        for time, codes in felt.items()
        for line in (jma.source(f"2004{time:0<12}"), *map(jma.station, codes))
    ]
    old = jma.listed(1, end="200406110000", name="架空市（旧）＊")
    stations = parse_stations(jma.join(old, jma.listed(2, latitude, start=opens)), "list")
    found = felt_tables(parse_bulletin(jma.join(*lines), "i"), stations, "2004-06-10T00:00", 5)
    assert by_site(found) == count == found.reports.site.value_counts().to_dict()
    assert list(found.counts.get("covered", [""])) == covered
    assert list(found.intensities.site) == ["0000001"]


def test_monzen_is_the_busiest_site_of_noto_2007(real_years, real_stations):
    found = felt_tables(real_years(2007), real_stations, "2007-03-25T09:41:58", days=30)
    busiest = found.counts.loc[found.counts["count"].idxmax()]
    assert (busiest.site, busiest["count"], busiest.covered) == ("3900130", 51 + 33, "")
    assert found.intensities.set_index("site").intensity["3900130"] == "6+"


@pytest.mark.parametrize("encoding", ["euc_jp", "utf-8", "utf-16"])
def test_other_encodings_give_the_same_names(jma, encoding):
    def saved(content):
        return content.decode("cp932").encode(encoding)

    year = saved(jma.join(jma.source(), jma.station()))
    assert parse_bulletin(year, "i").earthquakes.region[0] == "架空県中部"
    listed = saved(jma.join(jma.listed(1, name="架空市本町（旧）＊")))
    assert parse_stations(listed, "list").name[1] == "架空市本町（旧）＊"
