"""The attributes of a mapped fault, as people and the fault databases write them."""

import math
import re
import unicodedata
from functools import partial

from felt_inverse.errors import InputError
from felt_inverse.locale import tr
from felt_inverse.records.tables.cells import is_missing, parse_decimal
from felt_inverse.records.tables.table import Table

# A shapefile cuts a field's name to ten characters.
FAULT_COLUMNS = {
    "name": ("fault_name", "断層名", "名称"),
    "magnitude": ("mag", "マグニチュード"),
    "depth_km": ("depth", "深さ"),
    "top_km": (
        *("top", "top_depth", "upper_depth", "upper_seis_depth", "upper_seis", "ztor"),
        *("min_depth", "上端深さ", "上端深度"),
    ),
    "bottom_km": (
        *("bottom", "bottom_depth", "lower_depth", "lower_seis_depth", "lower_seis", "zbot"),
        *("max_depth", "下端深さ", "下端深度"),
    ),
    "width_km": ("fault_width", "断層幅", "幅"),
    "dip_deg": (
        *("dip", "dip_angle", "average_dip", "average_di", "avg_dip", "ave_dip", "dip_pref"),
        *("傾斜角", "傾斜"),
    ),
    "dip_direction": ("dip_dir", "dip_direct", "dip_azimuth", "dip_side", "傾斜方向", "傾斜方位"),
    "strike_deg": ("strike", "走向"),
}
_GREATEST = {"magnitude": 10, "depth_km": 700, "top_km": 700, "bottom_km": 1000, "width_km": 1000}
_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
_SIDES = {"NORTH": "N", "SOUTH": "S", "EAST": "E", "WEST": "W"} | dict(
    zip("北南東西", "NSEW", strict=True)
)
_VERTICAL = re.compile("V|VERT(?:ICAL)?|(?:ほぼ)?[垂鉛]直")
_NUMBER = r"[0-9]+(?:[.,][0-9]+)?"
_OF_A_DIP = re.compile("dip|傾斜", re.IGNORECASE)


def _preferred(cell: str) -> str:
    """The GEM database writes (preferred, least, greatest), and may leave out any of the three."""
    plain = unicodedata.normalize("NFKC", cell).upper()
    if triple := re.fullmatch(r"\(([^,]*),([^,]*),([^,]*)\)", plain):
        best, *ends = (part.strip().replace("NONE", "") for part in triple.groups())
        return best or "~".join(filter(None, ends))
    return plain


def _number(text: str, most: float) -> float:
    """A range stands for its middle."""
    plain = re.sub(r" ?(?:KM|°|度|DEG(?:REES)?)", "", text).strip()
    if is_missing(plain):
        return math.nan
    ends = re.fullmatch(rf"({_NUMBER}) ?[-–~〜] ?({_NUMBER})", plain)
    values = [parse_decimal(each) for each in (ends.groups() if ends else [plain])]
    if not all(0 <= value <= most for value in values):
        raise InputError(tr("{cell} is not from 0 to {most}.", cell=text, most=most))
    return sum(values) / len(values)


def _quantity(cell: str, most: float) -> float:
    return _number(_preferred(cell), most)


def parse_direction(cell: str) -> float:
    """A bearing in degrees, from a number or a point of the compass; NaN for "vertical".

    >>> [parse_direction(cell) for cell in ("W", "north-east", "南東傾斜", "N30W", "275")]
    [270.0, 45.0, 135.0, 330.0, 275.0]
    """
    plain = re.sub(r"[-\s]?(?:DIPPING|WARDS?|傾斜|落ち|側|方向)", "", _preferred(cell))
    for word, letter in _SIDES.items():
        plain = plain.replace(word, letter)
    if _VERTICAL.fullmatch(plain):
        return math.nan
    if (point := re.sub(r"[-\s]", "", plain)) in _POINTS.split():
        return 22.5 * _POINTS.split().index(point)
    if quadrant := re.fullmatch(r"([NS]) ?([0-9]{1,2})[°度]? ?([EW])", plain):
        turn = float(quadrant[2]) * (1 if quadrant[1] + quadrant[3] in ("NE", "SW") else -1)
        return (180 * (quadrant[1] == "S") + turn) % 360
    try:
        return _number(plain.removeprefix("-"), 360) * (-1 if plain[:1] == "-" else 1) % 360
    except InputError:
        raise InputError(
            tr("{cell!r} is not a direction. Write it like W, NE or 270.", cell=cell)
        ) from None


def _dip(cell: str) -> tuple[float, float]:
    """The angle, and the direction if it stands beside it, as in 35W or 西傾斜35度."""
    plain = _preferred(cell)
    if _VERTICAL.fullmatch(plain):
        return 90.0, math.nan
    angle = re.search(rf"-?{_NUMBER}(?:[°度]? ?[-–~〜] ?{_NUMBER})? ?(?:°|度|DEG(?:REES)?)?", plain)
    side = (plain[: angle.start()] + plain[angle.end() :]).strip() if angle else ""
    return _number(angle[0] if angle else plain, 180), parse_direction(side) if side else math.nan


def _strike(cell: str) -> float:
    """Only a strike in figures follows the right-hand rule."""
    return parse_direction(cell) if re.fullmatch(f"-?{_NUMBER}", cell) else math.nan


def fault_attributes(table: Table) -> list[dict[str, float]]:
    """For each feature, the values that it has, by the names of :data:`FAULT_COLUMNS`."""
    columns = {
        name: table.parse(name, partial(_quantity, most=most), math.nan)
        for name, most in _GREATEST.items()
    }
    dips = table.parse("dip_deg", _dip, (math.nan, math.nan))
    directions = table.parse("dip_direction", parse_direction, math.nan)
    strikes = table.parse("strike_deg", _strike, math.nan)
    columns["dip_deg"] = [dip for dip, _ in dips]
    columns["dip_direction"] = [
        next((each for each in (direction, side, strike + 90) if not math.isnan(each)), math.nan)
        for direction, (_, side), strike in zip(directions, dips, strikes, strict=True)
    ]
    table.notice(
        (
            at
            for at, (dip, _) in enumerate(dips)
            if math.isnan(dip) and not math.isnan(directions[at])
        ),
        tr("a dip direction is given but no dip, so the plane is taken as vertical. Add dip_deg."),
    )
    for heading in table.layout.headings if "dip_deg" not in table else ():
        if (
            not heading.column
            and _OF_A_DIP.search(heading.header)
            and any(table.layout.written(heading))
        ):
            table.remark(
                tr(
                    "the attribute {header} was not used, and the plane is taken as vertical. Give "
                    "the dip as dip_deg.",
                    header=heading.header,
                )
            )
    return [
        {name: values[at] for name, values in columns.items() if not math.isnan(values[at])}
        for at in range(len(table))
    ]
