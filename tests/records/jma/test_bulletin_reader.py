import contextlib

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st

from felt_inverse.errors import FileError, InputError
from felt_inverse.records.jma.archive import read_data
from felt_inverse.records.jma.bulletin import parse_bulletin, read_bulletin
from felt_inverse.records.jma.stations import parse_stations, read_stations


@pytest.fixture(scope="module")
def parse(jma):
    return lambda *lines: parse_bulletin(jma.join(*lines), "i2004.dat")


@pytest.fixture(scope="module")
def shock(jma, parse):
    return lambda *time, **fields: parse(jma.source(*time, **fields)).earthquakes.iloc[0]


def test_a_source_record(shock):
    found = shock()
    assert found.time == found.latest_time == pd.Timestamp("2004-10-23 17:56:00.3")
    assert (found.latitude, found.longitude) == pytest.approx((37 + 17.55 / 60, 138 + 52.03 / 60))
    assert (found.depth_km, found.magnitude, found.magnitude_type) == (13.08, 6.8, "D")
    assert (found.top_intensity, found.region, found.flag) == ("4", "架空県中部", "K")


def test_decimals_may_end_in_blanks(shock):
    found = shock("20041023175612  ", latitude=" 3730  ", longitude=" 138301 ", depth=" 40  ")
    assert found.time == pd.Timestamp("2004-10-23 17:56:12")
    assert (found.latitude, found.longitude) == pytest.approx((37.5, 138 + 30.1 / 60))
    assert found.depth_km == 40


@pytest.mark.parametrize(
    ("text", "value"),
    [("-1", -0.1), ("A0", -1), ("A5", -1.5), ("B0", -2), ("05", 0.5), (" 5", 0.5), ("  ", np.nan)],
)
def test_magnitudes(shock, text, value):
    assert shock(magnitude=text).magnitude == pytest.approx(value, nan_ok=True)


def test_mw_is_taken_from_either_magnitude(shock):
    assert [shock(magnitude=text).mw for text in ("70W", "72D69W")] == [7.0, 6.9]
    assert np.isnan(shock(magnitude="72D69V").mw)


@pytest.mark.parametrize("mark", "ABD")
def test_each_mark_begins_an_earthquake(shock, mark):
    assert shock(mark=mark).magnitude == 6.8


def test_flag_n_is_no_location_even_with_coordinates(shock):
    assert shock(flag="N")[["latitude", "longitude", "depth_km"]].isna().all()


@pytest.mark.parametrize(
    ("time", "flag", "first", "after"),
    [
        ("1966022317560030", "H", "1966-02-23 17:00", "1966-02-23 18:00"),
        ("1966022317560030", "D", "1966-02-23", "1966-02-24"),
        ("1966022317560030", "M", "1966-02-01", "1966-03-01"),
        ("196602231791    ", "K", "1966-02-23 17:00", "1966-02-23 18:00"),
        ("196602//////    ", "N", "1966-02-01", "1966-03-01"),
    ],
)
def test_times_known_only_roughly(shock, time, flag, first, after):
    found = shock(time, flag=flag)
    assert found.time == pd.Timestamp(first)
    assert found.latest_time == pd.Timestamp(after) - pd.Timedelta(1, "ms")


def test_station_records(jma, parse):
    lines = [jma.station(level=level) for level in "14ABCD79"]
    lines += [jma.station(measured="07"), jma.station(measured="//"), jma.station(shocks=132)]
    records = parse(jma.source(), *lines).records
    assert list(records.intensity[:8]) == ["1", "4", "5-", "5+", "6-", "6+", "7", "F"]
    assert list(records.low[:8]) == [0.5, 3.5, 4.5, 5, 5.5, 6, 6.5, 0.5]
    assert list(records.high[:8]) == [1.5, 4.5, 5, 5.5, 6, 6.5, np.inf, np.inf]
    assert records.instrumental.dropna().to_dict() == {8: 0.7}
    assert list(records.shocks) == [1] * 10 + [132]


def test_the_first_of_several_sources_counts(jma, parse):
    found = parse(jma.source(), jma.source(magnitude="31V", top=" "), jma.station())
    assert list(found.earthquakes.magnitude) == [6.8]
    assert list(found.records.earthquake) == [0]


def test_an_old_earthquake_may_have_no_station_records(jma, parse):
    found = parse(jma.source("1943010100000000"), jma.source("1943010200000000"), jma.station())
    assert len(found.earthquakes) == 2
    assert list(found.records.earthquake) == [1]


@pytest.mark.parametrize(
    "resave",
    [
        lambda content: content.replace(b"\r\n", b"\n"),
        lambda content: content.replace(b"\r\n", b"\r"),
        lambda content: content.rstrip(),
        lambda content: content + b"\r\n\x1a",
        *(
            lambda content, codec=codec: content.decode("cp932").encode(codec)
            for codec in ("utf-8", "utf-8-sig", "utf-16")
        ),
    ],
)
def test_files_saved_again_by_an_editor(jma, resave):
    content = jma.join(jma.source(region="髙島Ⅲ"), jma.station(measured="21"))
    plain, found = parse_bulletin(content, "a"), parse_bulletin(resave(content), "a")
    assert (found.earthquakes.region[0], found.earthquakes.flag[0]) == ("髙島Ⅲ", "K")
    pd.testing.assert_frame_equal(found.records, plain.records)


def test_zipped_or_not_and_in_any_order(jma, tmp_path):
    early = jma.join(jma.source("2003010100000000"), jma.station(1000003))
    (tmp_path / "i2003.dat").write_bytes(early)
    (tmp_path / "i2004.zip").write_bytes(jma.zipped(i2004=jma.join(jma.source(), jma.station())))
    (tmp_path / "code_p.dat").write_bytes(jma.listed(1000001))
    for paths in (tmp_path, sorted(tmp_path.iterdir(), reverse=True)):
        found = read_bulletin(paths)
        assert found.years == [2003, 2004]
        assert found.records.set_index("station").earthquake.to_dict() == {1000003: 0, 1000001: 1}
    with pytest.raises(InputError, match="count twice"):
        read_bulletin([tmp_path, tmp_path / "i2003.dat"])


def test_every_bad_field_is_named_with_its_place(jma, parse):
    with pytest.raises(FileError) as caught:
        parse(jma.source(latitude=" 377500"), jma.station(level="X"), jma.source(magnitude="Z1"))
    places = [(problem.row, problem.column) for problem in caught.value.problems]
    assert places == [(1, "22-28"), (2, "19"), (3, "53-54")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not a JMA intensity bulletin"),
        (b"site,latitude\n1,2\n", "not a JMA intensity bulletin"),
        (b"PK\x03\x04 cut", "damaged"),
    ],
)
def test_other_files_are_refused(tmp_path, content, cause):
    (tmp_path / "i2004.zip").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_bulletin(tmp_path)


def test_a_file_cut_short_is_noticed(jma, parse):
    assert "1 of its 3" in parse(jma.source(count="    3"), jma.station()).notices[0]
    assert not parse(jma.source(), jma.station()).notices


def test_the_station_list(jma, tmp_path):
    content = jma.join(
        jma.listed(1000001, 3509, 13945, name="髙田"),
        jma.listed(1000002, start="193299999999", end="196002999999"),
        jma.listed(1000003, start="999999999999", end="200403019999"),
        jma.listed(5399999, "0000", "00000"),
    )
    (tmp_path / "code_p.zip").write_bytes(jma.zipped(code_p=content))
    running, vague, unknown, area = read_stations(tmp_path / "code_p.zip").itertuples()
    assert (running.name, running.latitude, running.longitude) == ("髙田", 35.15, 139.75)
    assert running.earliest_end.year > 2100
    assert [f"{time:%Y-%m}" for time in vague[4:]] == ["1932-01", "1933-01", "1960-02", "1960-03"]
    assert unknown.start.year < 1919
    assert unknown.end - unknown.earliest_end == pd.Timedelta(days=1)
    assert np.isnan([area.latitude, area.longitude]).all()


def test_bad_station_rows_are_named(jma):
    rows = [jma.listed(1), jma.listed(2, 3575), jma.listed(3, start="2004"), jma.listed(1, 3000)]
    with pytest.raises(FileError) as caught:
        parse_stations(jma.join(*rows), "code_p.dat")
    assert [problem.row for problem in caught.value.problems] == [2, 3, 4]


@given(
    time=st.datetimes(pd.Timestamp("1919"), pd.Timestamp("2030")),
    minutes=st.tuples(st.integers(0, 89 * 6000), st.integers(0, 179 * 6000)),
    tenths=st.integers(-29, 95),
    felt=st.lists(st.tuples(st.integers(1, 9999999), st.integers(5, 73)), max_size=4),
)
def test_what_is_written_is_read_back(jma, parse, time, minutes, tenths, felt):
    north, east = (divmod(value, 6000) for value in minutes)
    magnitude = f"{tenths:02}" if tenths >= 0 else "-AB"[-tenths // 10] + str(-tenths % 10)
    source = jma.source(
        f"{time:%Y%m%d%H%M%S%f}"[:16],
        latitude="{:3}{:4}".format(*north),
        longitude="{:4}{:4}".format(*east),
        magnitude=magnitude,
    )
    found = parse(source, *(jma.station(code, measured=f"{level:02}") for code, level in felt))
    shock = found.earthquakes.iloc[0]
    assert shock.time == pd.Timestamp(time).floor("10ms")
    assert (shock.latitude * 6000, shock.longitude * 6000) == pytest.approx(minutes)
    assert shock.magnitude == tenths / 10
    assert list(found.records.station) == [code for code, _ in felt]
    assert list(found.records.instrumental) == [level / 10 for _, level in felt]


EDITS = st.lists(
    st.tuples(
        st.integers(0, 400),
        st.integers(0, 3),
        st.one_of(st.binary(max_size=3), st.text(" 09-/*AB\t\r\n", max_size=3).map(str.encode)),
    ),
    min_size=1,
    max_size=4,
)


def damaged(content, edits):
    for at, removed, added in edits:
        at %= len(content)
        content = content[:at] + added + content[at + removed :]
    return content


@settings(max_examples=200)
@given(edits=EDITS)
def test_a_damaged_bulletin_is_refused_or_sound(jma, edits):
    content = jma.join(jma.source(), jma.station(shocks=3), jma.source(flag="H"), jma.station())
    with contextlib.suppress(InputError):
        found = parse_bulletin(damaged(content, edits), "a")
        quakes, records = found.earthquakes, found.records
        assert (quakes.time <= quakes.latest_time).all()
        assert not (quakes.latitude.abs() > 90).any()
        assert records.earthquake.isin(quakes.index).all()
        assert ((records.low < records.high) & (records.shocks >= 0)).all()


@given(edits=EDITS)
def test_a_damaged_station_list_is_refused_or_sound(jma, edits):
    content = jma.join(jma.listed(1000001), jma.listed(1000002, end="200499999999"))
    with contextlib.suppress(InputError):
        found = parse_stations(damaged(content, edits), "a")
        assert found.index.is_unique
        assert (found.start <= found.latest_start).all()
        assert not (found.latitude > 90).any()


@pytest.mark.parametrize(
    ("year", "earthquakes", "records"),
    [(2004, 2257, 54602), (1966, 52956, 56974), (1943, 2378, 4308)],
)
def test_the_published_years(real_years, year, earthquakes, records):
    found = real_years(year)
    assert (len(found.earthquakes), len(found.records)) == (earthquakes, records)


def test_each_earthquake_has_the_records_that_its_first_source_states(data, real_years):
    # 2004 has 2,271 source records. Twelve earthquakes have two, and one has three.
    lines = read_data(data / "jma/i2004.zip").splitlines()
    stated = [int(line[90:95]) for line in lines if line[:1].isalpha() and line[90:95].strip()]
    assert list(real_years(2004).records.groupby("earthquake").size()) == stated


def test_every_published_file_reads_without_a_caveat(data, real_stations):
    found = read_bulletin(data / "jma")
    assert not found.notices
    assert found.records.station.isin(real_stations.index).mean() > 0.999
    assert np.isnan(real_stations.latitude[5399999])
    measured = found.records.dropna(subset="instrumental")
    assert measured.instrumental.between(measured.low, measured.high).mean() > 0.999
