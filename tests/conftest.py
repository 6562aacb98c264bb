"""Synthetic files in the formats of the JMA bulletin."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest

from felt_inverse.geo import distance_km
from felt_inverse.records.jma.bulletin import read_bulletin
from felt_inverse.records.jma.stations import read_stations


class Format:
    """Writes records by their columns, independently of the reader."""

    @staticmethod
    def record(fields):
        line = bytearray(b" " * 96)
        for column, text in fields.items():
            content = text.encode("cp932")
            line[column - 1 : column - 1 + len(content)] = content
        return bytes(line)

    def source(self, time="2004102317560030", **changes):
        columns = {
            "mark": (1, "A"), "time": (2, time), "latitude": (22, " 371755"),
            "longitude": (33, " 1385203"), "depth": (45, " 1308"), "magnitude": (53, "68D"),
            "top": (62, "4"), "region": (69, "架空県中部"), "count": (91, "    1"),
            "flag": (96, "K"),
        }  # fmt: skip
        return self.record({at: changes.get(key, text) for key, (at, text) in columns.items()})

    def station(self, code=1000001, level="2", measured="  ", shocks=None):
        lumped = {} if shocks is None else {91: f"*{shocks:5}"}
        return self.record({1: f"{code:07}", 9: "23175610/", 19: level, 21: measured} | lumped)

    @staticmethod
    def join(*lines):
        return b"".join(line + b"\r\n" for line in lines)

    @staticmethod
    def listed(code, latitude=3720, longitude=13850, start="199604011200", end="", name="架空市"):
        return f"{code:07}\t{name}\t{latitude}\t{longitude}\t{start}\t{end}".encode("cp932")

    @staticmethod
    def zipped(**members):
        with io.BytesIO() as file:
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
                for stem, content in members.items():
                    archive.writestr(f"{stem}.dat", content)
            return file.getvalue()


@pytest.fixture(scope="session")
def jma():
    return Format()


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    """No test sees the user's cache."""
    monkeypatch.setenv("FELT_INVERSE_JMA", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture(scope="session")
def real_stations(data):
    return read_stations(data / "jma/code_p.dat")


@pytest.fixture(scope="session")
def real_years(data):
    return lambda *years: read_bulletin([data / f"jma/i{year}.zip" for year in years])


def true_intensity(magnitude, hypocentral_km):
    near_km = 15 * 10 ** (0.3 * (magnitude - 7))
    r = np.sqrt(hypocentral_km**2 + 9 + near_km**2) / 100
    return 1.0 + 1.6 * (magnitude - 5) - 3.0 * np.log10(r) - 0.4 * r


@pytest.fixture(scope="session")
def world(jma, tmp_path_factory):
    """A folder of files drawn from a known relation, with the truth beside it.

    Sigmas: 0.3 for shocks, 0.4 for stations, 0.5 remaining. One report in ten is lost, and the
    observers of 1985 report classes that are 0.4 higher.
    """
    rng, folder = np.random.default_rng(1), tmp_path_factory.mktemp("world")
    north, east = rng.integers(0, 120, (2, 200))
    codes, terms = 1000001 + np.arange(200), rng.normal(0, 0.4, 200)
    rows = zip(codes, 3600 + north + north // 60 * 40, 13700 + east + east // 60 * 40, strict=True)
    (folder / "code_p.dat").write_bytes(jma.join(*(jma.listed(*r, "195001010000") for r in rows)))
    for year in (1985, 2004, 2005):
        lines = []
        for time in pd.date_range(f"{year}-01-02", periods=160, freq="2D"):
            y, x, tenths, depth = rng.integers((0, 0, 35, 3), (120, 120, 66, 19))
            km = distance_km(36 + y / 60, 137 + x / 60, 36 + north / 60, 137 + east / 60)
            value = true_intensity(tenths / 10, np.hypot(km, depth)) + 0.4 * (year < 1996)
            value += rng.normal(0, 0.3) + terms + rng.normal(0, 0.5, 200)
            felt = np.flatnonzero((value >= 0.5) & (rng.random(200) > 0.1))
            classes = np.minimum(value + 0.5, 7).astype(int).astype(str)
            lines += [
                jma.source(
                    f"{time:%Y%m%d}12000000",
                    latitude=f"{36 + y // 60:3}{y % 60:02}00",
                    longitude=f"{137 + x // 60:4}{x % 60:02}00",
                    depth=f"{depth:3}  ",
                    magnitude=f"{tenths}D",
                    top=max(classes[felt], default="1"),
                ),
                *(
                    jma.station(codes[i], classes[i], f"{int(value[i] * 10):02}" * (year > 1996))
                    for i in felt
                ),
            ]
        (folder / f"i{year}.dat").write_bytes(jma.join(*lines))
    return {"folder": folder, "terms": pd.Series(terms, codes), "intensity": true_intensity}
