"""Seismicity through time as files, as a page and as text."""

from collections.abc import Iterable
from itertools import product
from pathlib import Path

import pandas as pd
from markupsafe import Markup
from matplotlib.figure import Figure

from felt_inverse.files import PathLike, whole_folder, write_json
from felt_inverse.locale import Notice
from felt_inverse.output.figures.activity import (
    episode_name,
    plot_decay,
    plot_track,
    rates_figure,
    windows_figure,
)
from felt_inverse.output.figures.style import figure_of, save_figures
from felt_inverse.output.report import page
from felt_inverse.output.text.tables import text_table
from felt_inverse.output.text.words import Say, place, rounded, shortened, speaker
from felt_inverse.records.tables.write import write_table
from felt_inverse.studies.activity import Activity
from felt_inverse.studies.activity.result import TABLES

_MOST_LINES = 12
_SUFFIXES = ("png", "pdf", "svg")


def save_activity(
    activity: Activity,
    folder: PathLike,
    *,
    language: str = "en",
    figure_formats: Iterable[str] = (),
) -> None:
    """Write the tables, the figures and ``report.html``, all or none."""
    say = speaker(language)
    figures = {"rates": rates_figure(activity, language)}
    if len(activity.omori):
        figures["omori"] = figure_of(
            plot_decay(activity, activity.omori["site"][0], None, language)
        )
    if len(activity.windows):
        figures["windows"] = windows_figure(activity, language)
    if len(activity.windows) > 1:
        figures["track"] = figure_of(plot_track(activity, None, language))
    earlier = (Path(folder) / "activity.json").exists()
    with whole_folder(folder) as scratch:
        write_json(scratch / "activity.json", activity.to_dict())
        for name in ("rates", *TABLES):
            write_table(getattr(activity, name), scratch / f"{name.replace('_', '-')}.csv")
        save_figures(figures, scratch, ["png", *figure_formats])
        page.write_page(
            scratch / page.report_name(folder, "activity"),
            say("Seismicity through time"),
            _sections(activity, figures, language),
            language,
            activity.provenance["inputs"]["reports"]["name"],
        )
    if earlier:  # its figures would pass for this study's
        for name, suffix in product({"omori", "windows", "track"} - set(figures), _SUFFIXES):
            (Path(folder) / f"{name}.{suffix}").unlink(missing_ok=True)


def activity_text(activity: Activity) -> str:
    """The findings at the lead site and in the windows, for a terminal."""
    say = speaker("en")
    parts, tables = [_gist(activity, say)], _tables(activity, say)
    if activity.histories:
        lead = activity.records.network.sites.site[activity.histories[0].row]
        titles = {"omori": "Omori-Utsu decay", "episodes": "Episodes", "day_night": "Day and night"}
        for name, title in titles.items():
            if len(own := tables[name][getattr(activity, name)["site"] == lead]):
                parts.append(f"{title}\n{text_table(own.head(_MOST_LINES))}")
    if len(windows := tables["windows"]):
        more = f"\nand {len(windows) - _MOST_LINES} more" * (len(windows) > _MOST_LINES)
        parts.append(f"Source\n{text_table(windows.head(_MOST_LINES))}{more}")
    return "\n\n".join(parts).replace("²", "2")


def _minute(time: str) -> str:
    return time[:16].replace("T", " ").removesuffix(" 00:00")


def _gist(activity: Activity, say: Say) -> str:
    series = activity.records.series
    total, felt = sum(each.total for each in series), sum(each.total > 0 for each in series)
    first, last = (_minute(activity.time(day)) for day in (0, activity.records.days))
    main = _minute(activity.main_shock or "")
    changes = len(activity.changes)
    return say(
        Notice(
            f"From {first} to {last}, {felt} of {len(series)} sites noted shaking "
            + f"{total:,.0f} times. "
            + (f"The decay counts from {main}. " if main else "No main shock is assumed. ")
            + f"Changes of rate at the {len(activity.histories)} sites analysed: {changes}.",
            f"{first} から {last} までに、{len(series)} 地点中 {felt} 地点で延べ {total:,.0f} 回の"
            "揺れが記録されました。"
            + (f"減衰の起点は {main} です。" if main else "本震は仮定していません。")
            + f"解析した {len(activity.histories)} 地点での回数の変化は {changes} 件です。",
        )
    )


def _ranges(table: pd.DataFrame, name: str, digits: int = 2) -> list[str]:
    ends = table[[name, f"{name}_low", f"{name}_high"]].to_numpy()
    return ["{} ({}-{})".format(*(rounded(end, digits) for end in row)) for row in ends]


def _tables(activity: Activity, say: Say) -> dict[str, pd.DataFrame]:
    """The tables as people read them."""
    omori, changes, episodes, night, windows = (getattr(activity, name) for name in TABLES)
    site, kind, shocks = say("Site"), say("Kind"), say("Shocks")
    start, end = say("From"), say("To")
    turns = {"rise": say("rise"), "fall": say("fall")}
    columns = {
        "omori": {
            site: omori["name"].map(shortened),
            shocks: omori["shocks"],
            "p": [f"{r.p:.2f} ({r.p_low:.2f}-{r.p_high:.2f})" for r in omori.itertuples()],
            say("c, days"): _ranges(omori, "c_days"),
            "K": _ranges(omori, "k"),
            say("Days left out"): omori["days_left_out"],
        },
        "episodes": {
            site: episodes["name"].map(shortened),
            kind: [episode_name(each, say) for each in episodes["kind"]],
            start: episodes["start"].map(_minute),
            end: episodes["end"].map(_minute),
            shocks: episodes["shocks"],
            say("Usual"): episodes["expected"],
        },
        "changes": {
            site: changes["name"].map(shortened),
            say("Time"): changes["time"].map(_minute),
            kind: changes["kind"].map(turns),
            say("Factor"): changes["factor"],
            say("A day before"): changes["per_day_before"],
            say("A day after"): changes["per_day_after"],
        },
        "day_night": {
            site: night["name"].map(shortened),
            say("By day"): night["by_day"],
            say("By night"): night["by_night"],
            say("Night rate / day rate"): _ranges(night, "ratio"),
            say("Uneven"): night["uneven"].map({True: say("yes"), False: say("no")}),
        },
        "windows": {
            start: windows["start"].map(_minute),
            end: windows["end"].map(_minute),
            say("Top count"): windows["top_count"],
            say("Centre"): [place(r.latitude, r.longitude, say) for r in windows.itertuples()],
            say("90 % region, km²"): windows["area90_km2"],
        },
    }
    return {name: pd.DataFrame(each) for name, each in columns.items()}


def _sections(activity: Activity, figures: dict[str, Figure], language: str) -> list[page.Section]:
    say = speaker(language)
    tables = _tables(activity, say)

    def listed(name: str, english: str, japanese: str) -> list[Markup]:
        found = page.table(tables[name]) if len(tables[name]) else page.paragraph(say("None."))
        return [found, page.paragraph(say(Notice(english, japanese)), small=True)]

    def drawn(name: str, english: str, japanese: str) -> list[Markup]:
        if name not in figures:
            return []
        return [page.figure(figures[name], say(Notice(english, japanese)), suffix="png")]

    rates = [
        page.paragraph(_gist(activity, say)),
        page.cautions(activity.warnings, language),
        *drawn(
            "rates",
            "Dates are Gregorian. The scale is logarithmic above one shock a bin.",
            "日付はグレゴリオ暦です。縦軸は 1 区切りあたり 1 回より上で対数です。",
        ),
    ]
    decay = drawn("omori", "Bars are counting errors.", "縦線は計数誤差です。") + listed(
        "omori",
        "Shocks a day = background + K / (t + c)^p. Medians, with 90 % intervals. Later episodes "
        "are left out of the fit.",
        "1 日あたりの回数 = 背景 + K / (t + c)^p。中央値と 90 % 区間。後に起きた別の活動は"
        "当てはめから除いています。",
    )
    changes = listed(
        "episodes",
        "Stretches at three times the usual rate or more, or a third of it or less. Usual is the "
        "fitted decay, or else the site's median rate. Aftershocks crowd at the start; a swarm "
        "does not.",
        "通常の 3 倍以上または 3 分の 1 以下の期間。通常とは、当てはめた減衰、なければその地点の"
        "中央値です。始めに集中するものを余震型、そうでないものを群発とします。",
    ) + listed(
        "changes",
        "Changes of rate by a factor of 1.5 or more, beyond what the decay explains.",
        "減衰では説明できない、1.5 倍以上の回数の変化。",
    )
    night = listed(
        "day_night",
        "Night runs from dusk to dawn. A complete record has a ratio near 1. The check needs 20 "
        "shocks with a time of day, on 5 days.",
        "夜は日暮れから夜明けまでです。完全な記録なら比は 1 に近くなります。時刻の分かる地震が"
        " 5 日以上にわたり 20 回以上必要です。",
    )
    source = [
        *drawn("windows", "Each window, located from its counts.", "各区間の回数による推定。"),
        *drawn("track", "Centres in order of time.", "中心の時間順の位置。"),
        *listed(
            "windows",
            "The sites' own errors are the same in every window, so the regions share them.",
            "地点ごとの誤差はどの区間でも同じため、各領域の誤差は独立ではありません。",
        ),
    ]
    return [
        page.Section(say("Rates"), rates),
        *[page.Section(say("Decay"), decay)] * ("omori" in figures),
        page.Section(say("Swarms and changes"), changes),
        page.Section(say("Day and night"), night),
        *[page.Section(say("The source"), source)] * ("windows" in figures),
        page.settings_section(activity.provenance, say),
    ]
