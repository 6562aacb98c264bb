"""The months of the Japanese lunisolar calendar, 445 to 1872, from sanmiao's tables."""

import csv
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from felt_inverse.errors import InputError, Notice
from felt_inverse.files import bundled
from felt_inverse.locale import tr

FIRST_YEAR, LAST_YEAR = 445, 1872
REFORM_JDN = 2_405_160
"""1873-01-01, which would have been the third day of the twelfth month."""

STEMS = "甲乙丙丁戊己庚辛壬癸"
BRANCHES = "子丑寅卯辰巳午未申酉戌亥"


@dataclass(frozen=True)
class Month:
    """One month. ``year`` is the Western year in which most of its lunar year falls."""

    year: int
    number: int
    leap: bool
    first_jdn: int
    days: int

    def __str__(self) -> str:
        return f"{'閏' * self.leap}{self.number}月"

    @property
    def end_jdn(self) -> int:
        """The first day of the next month."""
        return self.first_jdn + self.days

    def jdn(self, day: int) -> int:
        """The Julian day number of a day of this month."""
        if not 1 <= day <= self.days:
            cause = tr(
                "{month} of the lunar year {year} had {days} days",
                month=str(self),
                year=self.year,
                days=self.days,
            )
            if self.end_jdn == REFORM_JDN:
                cause = tr("{cause}: the next day became 1873-01-01", cause=cause)
            raise InputError(cause)
        return self.first_jdn + day - 1


def japanese_rows(name: str) -> Iterator[dict[str, str]]:
    """The Japanese rows of one of sanmiao's tables.

    The file is read directly because importing sanmiao loads pandas and lxml.
    """
    spec = find_spec("sanmiao")
    path = Path(spec.origin).parent / "data" / name if spec and spec.origin else None
    if path is None or not path.is_file():
        raise InputError(
            tr("the calendar needs {name} of the package sanmiao. Install sanmiao 0.2", name=name)
        )
    with path.open(encoding="utf-8", newline="") as lines:
        rows = csv.reader(lines)
        header = next(rows)
        stream = header.index("cal_stream")
        yield from (
            dict(zip(header, row, strict=True)) for row in rows if row[stream] in ("4", "4.0")
        )


@cache
def months() -> tuple[Month, ...]:
    """Every month, in order."""
    rows = sorted(
        (int(float(row["nmd_jdn"]) + 0.5), int(row["month"]))
        for row in japanese_rows("lunar_table_dump.csv")
    )
    ends = [first for first, _ in rows[1:]] + [REFORM_JDN]
    # Years and leap months follow from the order; the table's own labels slip in 1534 and 1536.
    found, year, before = [], FIRST_YEAR, 0
    for (first, number), end in zip(rows, ends, strict=True):
        year += number < before
        found.append(Month(year, number, number == before, first, end - first))
        before = number
    return tuple(found)


@cache
def _by_name() -> dict[tuple[int, int, bool], Month]:
    return {(month.year, month.number, month.leap): month for month in months()}


def find_month(year: int, number: int, leap: bool = False) -> Month:
    """A month by its name, or the reason that there was none."""
    if month := _by_name().get((year, number, leap)):
        return month
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise InputError(
            tr(
                "the lunisolar calendar runs from {first_year} to {last_year}",
                first_year=FIRST_YEAR,
                last_year=LAST_YEAR,
            )
        )
    if not 1 <= number <= 12:
        raise InputError(tr("there is no month {number}", number=number))
    leaps = [other for other in range(1, 13) if (year, other, True) in _by_name()]
    had = (
        tr("its leap month was 閏{number}月", number=leaps[0])
        if leaps
        else tr("it had no leap month")
    )
    if year in _disputed():
        had = tr("{cause} (though published tables differ on this year)", cause=had)
    raise InputError(
        tr(
            "the lunar year {year} had no 閏{number}月: {cause}",
            year=year,
            number=number,
            cause=had,
        )
    )


def month_of(jdn: int) -> Month | None:
    """The month that holds a day, if the lunisolar calendar was in use."""
    if jdn >= REFORM_JDN:
        return None
    index = bisect_right(months(), jdn, key=lambda month: month.first_jdn)
    return months()[index - 1] if index else None


@cache
def _disputed() -> dict[int, set[int]]:
    with (bundled("historical") / "disputed-months.csv").open(encoding="utf-8") as lines:
        return {
            int(row["year"]): set(map(int, row["months"].split())) for row in csv.DictReader(lines)
        }


def caveats(month: Month) -> list[Notice]:
    """A caveat, if published tables differ on the start, length or name of a month."""
    if month.number not in _disputed().get(month.year, ()):
        return []
    return [
        tr(
            "Published calendar tables disagree on {month} of the lunar year {year}: the date may "
            "be a day out, or a month beside a leap month. Check it in a printed table.",
            month=month,
            year=month.year,
        )
    ]


doubts = caveats


def year_sign(year: int) -> str:
    """A year's stem and branch (干支)."""
    return STEMS[(year - 4) % 10] + BRANCHES[(year - 4) % 12]


def day_sign(jdn: int) -> str:
    """A day's stem and branch (干支)."""
    return STEMS[(jdn + 49) % 10] + BRANCHES[(jdn + 49) % 12]
