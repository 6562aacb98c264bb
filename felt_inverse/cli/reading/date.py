"""``felt-inverse date``"""

import click

from felt_inverse.cli.common import POINT, finish, json_option


@click.command("date")
@click.argument("text", nargs=-1, required=True)
@click.option("--at", type=POINT, help="Where old hours were kept.  [default: 35,135]")
@json_option
def command(text: tuple[str, ...], at: tuple[float, float] | None, as_json: bool) -> None:
    """Convert a date between the Japanese, Gregorian and Julian calendars.

    TEXT is such as 安政2年10月2日夜四ツ時, 1855-11-11, "0869-07-09 Julian" or H16.10.23.
    """
    from felt_inverse.records.calendar import lunisolar
    from felt_inverse.records.calendar.dates import convert_date, format_time

    moment = convert_date(" ".join(text), *(at or ()))
    month = lunisolar.month_of(moment.jdn)
    shown = {
        "gregorian": moment.gregorian,
        "julian": moment.julian,
        "japanese": moment.japanese,
        "jdn": moment.jdn,
        "day_sign": lunisolar.day_sign(moment.jdn),
        "start": format_time(moment.start_day),
        "end": format_time(moment.end_day),
    }
    lunar = month and {
        "year": month.year,
        "month": month.number,
        "leap": month.leap,
        "day": moment.jdn - month.first_jdn + 1,
    }
    finish(
        {**shown, "lunisolar": lunar},
        "\n".join(f"{key:<10} {value}" for key, value in shown.items() if value is not None),
        as_json=as_json,
        notices=[*moment.notices, *(lunisolar.caveats(month) if month else ())],
    )
