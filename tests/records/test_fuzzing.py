"""Whatever a reader is given, it gives sound values or an InputError. The examples are seeded."""

import contextlib
import io
import json
import math
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st

from felt_inverse import get_fault, read_counts, read_intensities, read_reports, read_sites
from felt_inverse.errors import InputError
from felt_inverse.intensity import SCALES, format_intensity, parse_intensity
from felt_inverse.records.count_words import parse_count
from felt_inverse.records.formats.fault_attributes import FAULT_COLUMNS, parse_direction
from felt_inverse.records.observations import counts, intensities, reports
from felt_inverse.records.observations.candidates import read_candidates
from felt_inverse.records.observations.ground import read_ground
from felt_inverse.records.tables.coordinates.notations import parse_degrees, parse_sexagesimal

CASES = Path(__file__).with_name("cases")
PIECES = (
    "0 1 5 7 35 136 60 999 1e308 1e-320 nan inf ５ ² ٣ Ⅴ 五 廿 十 . , - + ~ / : ; ° ′ \" ' ( ) [ ] "
    "% ? # = > < N W E e F T Z 弱 強 度 分 割 以上 震度 日 月 年 Mai 1855-11-11 22:00 安政2年 "
    "Tokyo EPSG: 京都"
)
REMARKS = "震度1以上 震度0以上 7日間 0日間 震央 日本測地系 EPSG:6677 dd.mm 度分秒 % 割 MMI /日 W x"
WORDS = [*PIECES.split(), " ", "\n", "\0", "\ud800", "9" * 400, "9" * 5000]
texts = st.lists(st.sampled_from(WORDS), max_size=6).map("".join)
ODD_VALUES = [
    None,
    "",
    "x",
    [],
    {},
    [[]],
    True,
    -1,
    0,
    1e308,
    10**400,
    math.nan,
    181,
    -179.5,
    [1, 2],
    "W",
]
SOUND = {"site": list("ABC"), "lat": [35.7, 35.2, 34.8], "lon": 136, "count": 3, "intensity": 4}
SOUND |= {"time": "1855-11-11", "houses": 50}
ROUNDS = 150


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def check(reader, source):
    try:
        rows = reader(source)
    except InputError as error:
        assert str(error)
        return
    if hasattr(sites := getattr(rows, "sites", rows), "latitude"):
        assert not (np.abs(sites.latitude) > 90).any() and not (np.abs(sites.longitude) > 180).any()
        assert reader is read_reports or np.isfinite(sites.latitude + sites.longitude).all()
        assert sites.origin.describe().ja
    if hasattr(rows, "low"):
        assert (rows.low <= rows.high).all()
    for column in ("extra_sd", "share", "start_day", "end_day"):
        assert np.isfinite(getattr(rows, column, 0)).all()
    if hasattr(rows, "rectangles"):
        assert np.isfinite(rows.distance_km("rupture", 35, 136))


@given(texts, st.sampled_from(SCALES), st.booleans())
def test_cells(text, scale, flag):
    with contextlib.suppress(InputError):
        assert math.isfinite(parse_degrees(text, "latitude"))
        assert math.isfinite(parse_sexagesimal(text, "longitude", seconds=flag))
    with contextlib.suppress(InputError):
        assert not parse_direction(text) > 360
    with contextlib.suppress(InputError):
        low, high = parse_count(text)
        assert 0 <= low <= high
    with contextlib.suppress(InputError):
        low, high = parse_intensity(text, scale, measured=flag)
        assert low < high
        assert isinstance(format_intensity(low, high, scale), str)


def odd_table(rng, columns):
    table = dict(SOUND)
    for _ in range(rng.integers(1, 4)):
        header = pick(rng, [*columns, "lat", "lon", "count", "intensity"])
        cells = table.pop(header, pick(rng, ["", 1, 0.5]))
        if rng.random() < 0.4:
            header += f" ({pick(rng, REMARKS.split())})"
        cells = list(np.broadcast_to(cells, 3).tolist())
        if rng.random() < 0.8:
            cells[rng.integers(3)] = "".join(pick(rng, WORDS) for _ in range(rng.integers(4)))
        table[header] = cells
    return pd.DataFrame(table, dtype=object)


@pytest.mark.parametrize(
    ("reader", "columns"),
    [
        (read_counts, counts.COLUMNS),
        (read_intensities, intensities.COLUMNS),
        (read_reports, reports.COLUMNS),
    ],
    ids=["counts", "intensities", "reports"],
)
def test_tables(reader, columns):
    rng = np.random.default_rng(0)
    for _ in range(ROUNDS):
        check(reader, odd_table(rng, columns))


def damaged(rng, content):
    content = bytearray(content)
    for _ in range(rng.integers(1, 4)):
        at = rng.integers(len(content) + 1)
        word = pick(rng, WORDS).encode(errors="replace") if rng.random() < 0.5 else rng.bytes(1)
        size = len(word) if rng.random() < 0.6 else rng.integers(20)
        content[at : at + size] = word
    return bytes(content)


def damaged_inside(rng, content):
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(stream := io.BytesIO(), "w") as new,
    ):
        for name in old.namelist():
            new.writestr(
                name, damaged(rng, old.read(name)) if name == "content.xml" else old.read(name)
            )
    return stream.getvalue()


@pytest.mark.parametrize("number", ["02", "03a", "06b", "12", "13a", "13b", "14a", "14b"])
def test_damaged_files(tmp_path, number):
    rng, path = np.random.default_rng(0), tmp_path / "file"
    content = next(CASES.glob(f"{number}-*")).read_bytes()
    for _ in range(ROUNDS // 3):
        inside = number == "14b" and rng.random() < 0.7
        path.write_bytes((damaged_inside if inside else damaged)(rng, content))
        check(read_counts if number in ("03a", "14a", "14b") else read_intensities, path)


def changed(rng, value):
    """JSON with one value, at any depth, replaced or removed."""
    if not isinstance(value, dict | list) or not value or rng.random() < 0.08:
        return pick(rng, ODD_VALUES)
    value = value.copy()
    keys = list(value) if isinstance(value, dict) else range(len(value))
    key = pick(rng, [*keys, *(key for key in keys if isinstance(value[key], dict | list))] * 2)
    if rng.random() < 0.08:
        del value[key]
    else:
        value[key] = changed(rng, value[key])
    return value


@pytest.mark.filterwarnings("ignore::felt_inverse.errors.FeltWarning")
@pytest.mark.parametrize(
    ("number", "readers"),
    [
        ("04a", [get_fault, read_candidates]),
        ("13a", [read_intensities, read_sites]),
        ("13d", [get_fault]),
        ("21", [get_fault]),
        ("22a", [read_ground]),
    ],
)
def test_geometry(tmp_path, number, readers):
    rng, path = np.random.default_rng(0), tmp_path / "file.geojson"
    document = json.loads(next(CASES.glob(f"{number}-*")).read_bytes())
    for _ in range(ROUNDS // 5):
        features = changed(rng, document["features"][:2])
        if rng.random() < 0.3:
            word = "".join(pick(rng, WORDS) for _ in range(3))
            features = [
                document["features"][0]
                | {
                    "properties": {
                        "depth": 5,
                        "dip": 40,
                        pick(rng, [*FAULT_COLUMNS, "class"]): word,
                    }
                }
            ]
        path.write_text(json.dumps(document | {"features": features}), encoding="ascii")
        check(pick(rng, readers), path)
