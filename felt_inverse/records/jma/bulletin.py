"""The yearly files of the JMA intensity bulletin, as two tables."""

import hashlib
import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from felt_inverse.arrays import Floats, Texts
from felt_inverse.errors import FileError, InputError, Notice, Problem
from felt_inverse.files import PathLike
from felt_inverse.locale import tr
from felt_inverse.records.jma.archive import read_data
from felt_inverse.records.jma.columns import Records, split_records
from felt_inverse.records.observations.arrays import Origin

CLASSES = {
    "1": ("1", 0.5, 1.5),
    "2": ("2", 1.5, 2.5),
    "3": ("3", 2.5, 3.5),
    "4": ("4", 3.5, 4.5),
    "5": ("5", 4.5, 5.5),
    "A": ("5-", 4.5, 5.0),
    "B": ("5+", 5.0, 5.5),
    "6": ("6", 5.5, 6.5),
    "C": ("6-", 5.5, 6.0),
    "D": ("6+", 6.0, 6.5),
    "7": ("7", 6.5, np.inf),
    "9": ("F", 0.5, np.inf),
}
"""By the bulletin's character: the class as tables write it, and its instrumental bounds."""
_SOURCE_MARKS = b"ABD"
_UNLOCATED = ["N", "H", "D", "M"]
"""These flags come with the coordinates of a station that felt the shock, not of its source."""
_DAY_MS = 86_400_000


@dataclass(frozen=True, eq=False)
class Bulletin:
    """Felt earthquakes, and what each station recorded of them. Times are JST.

    ``earthquakes`` has ``time`` and ``latest_time`` (the same unless only the hour, day or month
    is known), ``latitude``, ``longitude``, ``depth_km`` (NaN where there is no real location),
    ``magnitude``, ``magnitude_type``, ``mw``, ``top_intensity``, ``region`` and ``flag``.

    ``records`` has ``earthquake`` (a row of the other table), ``station``, ``intensity`` (the
    class: ``4``, ``5-``, or ``F`` for felt), its bounds ``low`` and ``high``, ``instrumental`` (NaN
    for an observer's) and ``shocks`` (how many the record stands for).
    """

    earthquakes: pd.DataFrame
    records: pd.DataFrame
    origins: tuple[Origin, ...]

    @cached_property
    def years(self) -> list[int]:
        """The years that have earthquakes."""
        return sorted(map(int, self.earthquakes.time.dt.year.unique()))

    @property
    def warnings(self) -> list[Notice]:
        """The reader's caveats."""
        return [notice for origin in self.origins for notice in origin.notices]

    notices = warnings


def bulletin_files(paths: PathLike | Iterable[PathLike]) -> list[Path]:
    """The files meant: a folder stands for its ``iYYYY`` files, one a year."""
    files: list[Path] = []
    for path in map(Path, [paths] if isinstance(paths, str | os.PathLike) else paths):
        if not path.is_dir():
            # A wildcard for a whole folder takes in the station list too.
            files += [] if path.stem.lower() == "code_p" else [path]
            continue
        named = {
            file.stem.lower(): file
            for file in sorted(path.iterdir())
            if re.fullmatch(r"i\d{4}\.(zip|dat)", file.name.lower())
        }
        if not named:
            raise InputError(
                tr("{path}: holds no bulletin file such as i2004.zip or i2004.dat.", path=path)
            )
        files.extend(named.values())
    if not files:
        raise InputError(tr("No bulletin file was given. `felt-inverse jma fetch YEAR` gets one."))
    return files


def read_bulletin(paths: PathLike | Iterable[PathLike]) -> Bulletin:
    """Read JMA's intensity bulletin, in CP932 or EUC-JP.

    Parameters
    ----------
    paths
        ``iYYYY.zip`` or ``iYYYY.dat`` files in any order, or a folder of them.

    Returns
    -------
    Bulletin
        The felt earthquakes, and each station's record of them.
    """
    parts = [parse_bulletin(read_data(path), str(path)) for path in bulletin_files(paths)]
    parts.sort(key=lambda part: part.earthquakes.time.min())
    for before, after in pairwise(parts):
        if after.earthquakes.time.isin(before.earthquakes.time).mean() > 0.5 or (
            before.earthquakes.time.isin(after.earthquakes.time).mean() > 0.5
        ):
            raise InputError(
                tr(
                    "{one} and {other} hold the same earthquakes, which would count twice. Give "
                    "only one of them.",
                    one=before.origins[0].name,
                    other=after.origins[0].name,
                )
            )
    first_row = 0
    for part in parts:
        part.records["earthquake"] += first_row
        first_row += len(part.earthquakes)
    return Bulletin(
        pd.concat([part.earthquakes for part in parts], ignore_index=True),
        pd.concat([part.records for part in parts], ignore_index=True),
        tuple(part.origins[0] for part in parts),
    )


def parse_bulletin(content: bytes, name: str) -> Bulletin:
    """Read the bytes of one unzipped file; ``name`` is for messages."""
    lines = split_records(content, name)
    is_source, is_station = lines.among(1, _SOURCE_MARKS), lines.among(1, b"0123456789")
    if not is_source.size or not is_source[0] or np.mean(is_source | is_station) < 0.5:
        cause = tr(
            "is not a JMA intensity bulletin (iYYYY.zip or iYYYY.dat), whose first line is a "
            "source record such as A2004..."
        )
        raise FileError(name, [Problem(cause)])
    lines.refuse(
        ~(is_source | is_station), 1, 1, tr("begins neither a source nor a station record")
    )
    # Further sources of one earthquake follow the first and have no top intensity of their own.
    # One that has it begins a new earthquake, and the one before then has no station records.
    follows = np.concatenate([[False], is_source[:-1]])
    begins = is_source & ~(follows & lines.among(62, b" "))
    sources = lines.take(begins)
    earthquakes = _earthquakes(sources)
    records = _station_records(lines.take(is_station), np.cumsum(begins)[is_station] - 1)
    stated = sources.number(91, 95, tr("a number of stations"))
    if lines.problems:
        raise FileError(name, sorted(lines.problems, key=lambda problem: problem.row or 0))
    notices = []
    found = int((records.earthquake == len(earthquakes) - 1).sum())
    if found < stated[-1] and earthquakes.time.iloc[-1].year > 1960:
        notices.append(
            tr(
                "{name} seems cut short: its last earthquake has {found} of its {stated:.0f} "
                "station records. Download it again.",
                name=name,
                found=found,
                stated=stated[-1],
            )
        )
    origin = Origin(Path(name).name, hashlib.sha256(content).hexdigest(), tuple(notices))
    return Bulletin(earthquakes, records, (origin,))


def _earthquakes(sources: Records) -> pd.DataFrame:
    flag = sources.text(96, 96)
    time, latest = _times(sources, flag)
    latitude = _degrees(sources, 22, 24, tr("a latitude"), 90)
    longitude = _degrees(sources, 33, 36, tr("a longitude"), 180)
    located = ~np.isin(flag, _UNLOCATED) & np.isfinite(latitude + longitude)
    depth_km = sources.number(45, 49, tr("a depth"), signed=True) / 100
    first, second = _magnitude(sources, 53), _magnitude(sources, 56)
    second_mw = np.where(sources.among(58, b"W"), second, np.nan)
    return pd.DataFrame(
        {
            "time": time,
            "latest_time": latest,
            "latitude": np.where(located, latitude, np.nan),
            "longitude": np.where(located, longitude, np.nan),
            "depth_km": np.where(located, depth_km, np.nan),
            "magnitude": first,
            "magnitude_type": sources.text(55, 55),
            "mw": np.where(sources.among(55, b"W"), first, second_mw),
            "top_intensity": _classes(sources, 62)[0],
            "region": sources.text(69, 90),
            "flag": flag,
        }
    )


def _times(sources: Records, flag: Texts) -> tuple[Any, Any]:
    """The earliest and the latest time of each earthquake.

    The published files hold slips such as minute 91: such a part counts as unknown.
    """
    year, month, day, hour, minute, hundredths = (
        sources.number(first, last, tr("part of a time"))
        for first, last in ((2, 5), (6, 7), (8, 9), (10, 11), (12, 13), (14, 17))
    )
    dated = (year >= 1800) & (year <= 2200) & (month >= 1) & (month <= 12)
    sources.refuse(~dated, 2, 7, tr("is not a year and a month"))
    months = np.where(dated, (year - 1970) * 12 + month - 1, 0).astype(int).astype("datetime64[M]")
    days = ((months + 1).astype("datetime64[D]") - months.astype("datetime64[D]")).astype(int)
    start_ms, span_ms = np.zeros(len(year)), days * _DAY_MS
    known = np.ones(len(year), dtype=bool)
    for steps, limit, step_ms, left_ms, vague_flag in (
        (day - 1, days, _DAY_MS, _DAY_MS, "M"),
        (hour, 24, 3_600_000, 3_600_000, "D"),
        (minute, 60, 60_000, 1, "H"),
    ):
        known &= (steps >= 0) & (steps < limit) & (flag != vague_flag)
        start_ms += np.where(known, steps * step_ms, 0)
        span_ms = np.where(known, left_ms, span_ms)
    start_ms += np.where(known & (hundredths <= 6000), hundredths * 10, 0)
    time = months.astype("datetime64[ms]") + start_ms.astype(np.int64)
    return time, time + (span_ms - 1)


def _degrees(sources: Records, first: int, last: int, what: str, most: int) -> Floats:
    whole = sources.number(first, last, what, signed=True)
    minutes = (
        np.nan_to_num(sources.number(last + 1, last + 4, tr("the minutes of {what}", what=what)))
        / 100
    )
    size = np.abs(whole) + minutes / 60
    sources.refuse((size > most) | (minutes > 60), first, last + 4, tr("is not {what}", what=what))
    return np.asarray(np.copysign(size, whole))


def _magnitude(sources: Records, column: int) -> Floats:
    """Tenths, where -1 is -0.1, A0 is -1.0, B0 is -2.0 and C0 is -3.0."""
    units = np.full(256, np.nan)
    units[list(b" 0123456789-ABC")] = [0, *range(10), -0.0, -1, -2, -3]
    whole = units[sources.cells[:, column - 1]]
    sources.refuse(np.isnan(whole), column, column + 1, tr("is not a magnitude"))
    tenths = sources.number(column + 1, column + 1, tr("a magnitude's decimal"))
    value = np.copysign(np.abs(whole) * 10 + np.nan_to_num(tenths), whole) / 10
    return np.where(sources.among(column, b" ") & np.isnan(tenths), np.nan, value)


def _classes(lines: Records, column: int) -> tuple[Any, Floats, Floats]:
    """The class and its bounds; missing for any other character."""
    index = np.full(256, -1)
    index[list("".join(CLASSES).encode())] = range(len(CLASSES))
    index[ord("/")] = index[ord("9")]
    codes = index[lines.cells[:, column - 1]]
    labels, low, high = zip(*CLASSES.values(), strict=True)
    bounds = np.array([[*low, np.nan], [*high, np.nan]])[:, codes]
    return pd.Categorical.from_codes(codes, labels), bounds[0], bounds[1]


def _station_records(lines: Records, earthquake: Any) -> pd.DataFrame:
    station = lines.number(1, 7, tr("a station code"))
    lines.refuse((lines.cells[:, :7] == ord(" ")).any(axis=1), 1, 7, tr("is not a station code"))
    intensity, low, high = _classes(lines, 19)
    lines.refuse(np.isnan(low), 19, 19, tr("is not an intensity class"))
    starred = lines.among(91, b"*")
    shocks = np.ones(len(station), dtype=np.int64)
    shocks[starred] = np.nan_to_num(
        lines.take(starred).number(92, 96, tr("a number of shocks")), nan=1
    )
    return pd.DataFrame(
        {
            "earthquake": earthquake,
            "station": station.astype(np.int64),
            "intensity": intensity,
            "low": low,
            "high": high,
            "instrumental": lines.number(21, 22, tr("an instrumental intensity")) / 10,
            "shocks": shocks,
        }
    )
