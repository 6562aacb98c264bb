"""Era names and the years that they cover."""

from functools import cache

from felt_inverse.errors import InputError
from felt_inverse.locale import tr
from felt_inverse.records.calendar import solar
from felt_inverse.records.calendar.glyphs import fold
from felt_inverse.records.calendar.lunisolar import REFORM_JDN, japanese_rows, month_of, year_sign

MODERN = {
    "明治": ((1868, 1, 25), (1912, 7, 30)),
    "大正": ((1912, 7, 30), (1926, 12, 25)),
    "昭和": ((1926, 12, 25), (1989, 1, 7)),
    "平成": ((1989, 1, 8), (2019, 4, 30)),
    "令和": ((2019, 5, 1), (9999, 12, 31)),
}
"""The first and last Gregorian day of each."""

# Years without an era name go by reigns, counted as in the Nihon shoki.
_REIGNS = {
    "允恭": (412, 453), "安康": (454, 456), "雄略": (457, 479), "清寧": (480, 484),
    "顕宗": (485, 487), "仁賢": (488, 498), "武烈": (499, 506), "継体": (507, 533),
    "安閑": (534, 535), "宣化": (536, 539), "欽明": (540, 571), "敏達": (572, 585),
    "用明": (586, 587), "崇峻": (588, 592), "推古": (593, 628), "舒明": (629, 641),
    "皇極": (642, 645), "斉明": (655, 661), "天智": (662, 671), "天武": (672, 686),
    "持統": (687, 697), "文武": (697, 701),
}  # fmt: skip


@cache
def eras() -> dict[str, tuple[int, int]]:
    """Each era's first and last year. The year of a change belongs to both eras."""
    found = dict(_REIGNS)
    for row in japanese_rows("era_table.csv"):
        if name := fold(row["era_name"]):
            first, last = int(row["era_start_year"]), int(float(row["era_end_year"]))
            known = found.get(name, (first, last))
            found[name] = (min(first, known[0]), max(last, known[1]))
    # These two ended in the last days of a lunar year, and the table gives the Western one.
    found |= {"天禄": (970, 973), "興国": (1340, 1346)}
    found |= {name: (first[0], last[0]) for name, (first, last) in MODERN.items()}
    return dict(sorted(found.items(), key=lambda era: era[1]))


@cache
def year_names(year: int) -> tuple[str, ...]:
    """All the names of a year, oldest era first."""
    return tuple(
        f"{name}{year - first + 1 if year > first else '元'}年"
        for name, (first, last) in eras().items()
        if first <= year <= last
    )


def era_year(era: str, number: int | None, sign: str = "") -> int:
    """The year that an era's name and a number, a zodiac sign or both stand for."""
    if era not in eras():
        raise InputError(tr("{era} is not a Japanese era", era=era))
    first, last = eras()[era]
    if number is None:
        span = range(first, min(last, first + 63) + 1)
        years = [year for year in span if year_sign(year).endswith(sign)]
        if len(years) != 1:
            raise InputError(
                tr(
                    "{era} had {count} {sign} years. Give the year's number",
                    era=era,
                    count=len(years),
                    sign=sign,
                )
            )
        return years[0]
    year = first + number - 1
    if not first <= year <= last:
        cause = tr(
            "{era} had years 1 to {count} ({first}-{last})",
            era=era,
            count=last - first + 1,
            first=first,
            last=last,
        )
        if number and year_names(year):
            cause = tr("{span}. {year} was {name}", span=cause, year=year, name=year_names(year)[0])
        raise InputError(cause)
    if not year_sign(year).endswith(sign):
        raise InputError(
            tr(
                "{era}{number}年 was a {year} year, not {sign}",
                era=era,
                number=number,
                year=year_sign(year),
                sign=sign,
            )
        )
    return year


def japanese_text(jdn: int) -> str | None:
    """A day as Japan wrote it. A lunar year with several names shows them all.

    >>> japanese_text(2398409)
    '嘉永7年(安政元年)6月15日'
    """
    if jdn >= REFORM_JDN:
        date = solar.gregorian(jdn)
        begun = [era for era, (first, _) in MODERN.items() if solar.to_jdn(*first) <= jdn]
        name = next(name for name in year_names(date.year) if name.startswith(begun[-1]))
        return f"{name}{date.month}月{date.day}日"
    if (month := month_of(jdn)) is None:
        return None
    name, *others = year_names(month.year)
    aliases = f"({'・'.join(others)})" if others else ""
    return f"{name}{aliases}{month}{jdn - month.first_jdn + 1}日"
