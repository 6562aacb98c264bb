"""Seismicity through time in words and tables."""

from collections.abc import Iterator

import pandas as pd

from felt_inverse.locale import Notice, joined, tr
from felt_inverse.output.text.tables import text_table
from felt_inverse.output.text.words import Say, place, rounded, shortened, speaker
from felt_inverse.studies.activity import Activity
from felt_inverse.studies.activity.findings import shared_episodes
from felt_inverse.studies.activity.result import TABLES

_MOST_LINES, _MOST_EPISODES = 12, 2


def episode_name(kind: str) -> Notice:
    """A kind of episode in words."""
    return {
        "swarm": tr("swarm"),
        "aftershocks": tr("aftershock sequence"),
        "burst": tr("burst"),
        "quiet": tr("quiet stretch"),
    }[kind]


def _minute(time: str) -> str:
    return time[:16].replace("T", " ").removesuffix(" 00:00")


def _episodes(activity: Activity) -> Iterator[Notice]:
    shared = shared_episodes(activity.episodes)
    for each in shared.head(_MOST_EPISODES).itertuples():
        yield tr(
            "one {kind} from {start} to {end} ({shocks:,} shocks at {name}, where {usual} are "
            "usual; seen at {sites} of {analysed} sites)",
            kind=episode_name(each.kind),
            start=_minute(each.start),
            end=_minute(each.end),
            shocks=each.shocks,
            name=shortened(each.name),
            usual=rounded(each.expected),
            sites=each.sites,
            analysed=len(activity.histories),
        )
    if len(shared) > _MOST_EPISODES:
        yield tr("{more} lesser ones", more=len(shared) - _MOST_EPISODES)


def _course(activity: Activity) -> Notice:
    if not activity.histories:
        return tr("Too few shocks were felt to tell how the activity changed.")
    episodes = joined(_episodes(activity), tr(", and "))
    if activity.omori.empty:
        if episodes:
            return tr("The record shows {episodes}.", episodes=episodes)
        return tr("The record shows no aftershock decay, no swarm and no quiet stretch.")
    lead = activity.omori.iloc[0]
    decay = tr(
        "The shaking decays as aftershocks from {time} (p = {p:.2f}, 90 % interval "
        "{low:.2f}–{high:.2f}, at {name})",
        time=_minute(activity.main_shock or ""),
        p=lead["p"],
        low=lead["p_low"],
        high=lead["p_high"],
        name=shortened(lead["name"]),
    )
    if episodes:
        return tr("{decay}, apart from {episodes}.", decay=decay, episodes=episodes)
    return tr("{decay}, and nothing else stands out.", decay=decay)


def answer(activity: Activity) -> Notice:
    """How the activity ran and, where windows were located, whether its source moved."""
    sentences = [_course(activity)]
    if shift := activity.shift:
        sentences.append(
            tr(
                "The source of the window from {last} lies {km} km from that of {first}, at a "
                "bearing of {azimuth:.0f}°.",
                first=_minute(shift.first),
                last=_minute(shift.last),
                km=rounded(shift.km),
                azimuth=shift.azimuth_deg,
            )
        )
    elif (count := len(activity.windows)) > 1:
        sentences.append(tr("The {count} windows show no clear move of the source.", count=count))
    return joined(sentences, "\n")


def extent(activity: Activity) -> Notice:
    """The period, the sites and the reports."""
    totals = [each.total for each in activity.records.series]
    return tr(
        "From {start} to {end}, {felt} of {sites} sites noted shaking {total:,.0f} times.",
        start=_minute(activity.time(0)),
        end=_minute(activity.time(activity.records.days)),
        felt=sum(map(bool, totals)),
        sites=len(totals),
        total=sum(totals),
    )


def _ranges(table: pd.DataFrame, name: str, digits: int = 2) -> list[str]:
    ends = table[[name, f"{name}_low", f"{name}_high"]].to_numpy()
    return ["{} ({}–{})".format(*(rounded(end, digits) for end in row)) for row in ends]


def tables(activity: Activity, say: Say) -> dict[str, pd.DataFrame]:
    """The tables as people read them."""
    omori, changes, episodes, night, windows = (getattr(activity, name) for name in TABLES)
    site, kind, shocks = say("Site"), say("Kind"), say("Shocks")
    start, end = say("From"), say("To")
    turns = {"rise": say("rise"), "fall": say("fall")}
    columns = {
        "omori": {
            site: omori["name"].map(shortened),
            shocks: omori["shocks"],
            "p": [f"{r.p:.2f} ({r.p_low:.2f}–{r.p_high:.2f})" for r in omori.itertuples()],
            say("c, days"): _ranges(omori, "c_days"),
            "K": _ranges(omori, "k"),
            say("Days left out"): omori["days_left_out"],
        },
        "episodes": {
            site: episodes["name"].map(shortened),
            kind: [say(episode_name(each)) for each in episodes["kind"]],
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


def activity_text(activity: Activity, language: str = "en") -> str:
    """The answer, and the findings at the lead site and in the windows, for a terminal."""
    say = speaker(language)
    parts, found = [f"{say(answer(activity))}\n{say(extent(activity))}"], tables(activity, say)
    if activity.histories:
        lead = activity.records.network.sites.site[activity.histories[0].row]
        for name, title in (
            ("omori", say("Decay")),
            ("episodes", say("Swarms and changes")),
            ("day_night", say("Day and night")),
        ):
            if len(own := found[name][getattr(activity, name)["site"] == lead]):
                parts.append(f"{title}\n{text_table(own.head(_MOST_LINES))}")
    if len(windows := found["windows"]):
        lines = [say("The source"), text_table(windows.head(_MOST_LINES))]
        if (more := len(windows) - _MOST_LINES) > 0:
            lines.append(say("and {more} more in {name}", more=more, name="windows.csv"))
        parts.append("\n".join(lines))
    return "\n\n".join(parts)
