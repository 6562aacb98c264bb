"""The locatability map and the ranking of towns in words and tables."""

from collections.abc import Iterator

import pandas as pd

from felt_inverse.locale import Notice, joined, tr
from felt_inverse.output.text.tables import text_table
from felt_inverse.output.text.words import rounded, shortened, speaker
from felt_inverse.studies.planning import Locatability, TownRanking

_MOST_TOWNS = 10
_NOISE_PERCENT = 3.0
"""A smaller gain is within the sampling noise."""


def _duration(days: float) -> Notice:
    if days < 1:
        return tr("{hours:g} hours", hours=round(24 * days, 1))
    return tr("1 day") if days == 1 else tr("{days:g} days", days=round(days, 1))


def _reach(found: Locatability) -> Iterator[Notice]:
    for row in found.summary.itertuples():
        yield tr(
            "within {most} km nine times in ten {where} (typically {usual} km)",
            most=rounded(row.error_p90_km),
            usual=rounded(row.error_km),
            where=tr("if it lies among them") if row.surrounded else tr("if it lies outside them"),
        )


def locatability_answer(found: Locatability) -> Notice:
    """How well the sites locate, in a sentence."""
    return tr(
        "Counting for {duration}, these {sites} sites would locate an M {magnitude:g} {reach}.",
        duration=_duration(found.provenance["settings"]["window_days"]),
        sites=len(found.sites),
        magnitude=found.magnitude,
        reach=joined(_reach(found), tr(", and ")),
    )


def locatability_text(found: Locatability, language: str = "en") -> str:
    """The answer and its figures, for a terminal."""
    say, table = speaker(language), found.summary
    where = {True: say("Among the sites"), False: say("Outside them")}
    columns = {
        say("Source"): table["surrounded"].map(where),
        say("Runs"): table["runs"],
        say("Error, km"): table["error_km"],
        say("9 in 10 within"): table["error_p90_km"],
        say("90 % region, km²"): table["area90_km2"],
    }
    return f"{say(locatability_answer(found))}\n\n{text_table(columns)}"


def town_names(ranking: TownRanking, language: str) -> pd.Series:
    """A bundled town has a name in each language; a user's has one."""
    names = Notice("site", "name") if ranking.bundled else Notice("name")
    return ranking.towns[speaker(language)(names)].map(shortened)


def helpful_towns(ranking: TownRanking) -> pd.DataFrame:
    """The best towns, as far as their gain is more than noise."""
    return ranking.towns[ranking.towns["shrink_percent"] >= _NOISE_PERCENT].head(_MOST_TOWNS)


def ranking_answer(ranking: TownRanking, language: str) -> Notice:
    """Where to seek one more diary, in a sentence."""
    towns, area = ranking.towns, rounded(ranking.result.surface.area_km2(0.9))
    names = list(town_names(ranking, language)[helpful_towns(ranking).index[:3]])
    if not names:
        return tr(
            "No diary from any of these {count} towns would shrink the 90 % region of {area} km² "
            "by even {percent:g} %. Give others with --towns.",
            count=len(towns),
            area=area,
            percent=_NOISE_PERCENT,
        )
    first = tr(
        "A diary from {name} would help most: its count for {duration} should shrink the 90 % "
        "region by {percent:.0f} %, from {area} to {after} km².",
        name=names[0],
        duration=_duration(ranking.window_days),
        percent=towns["shrink_percent"].iloc[0],
        area=area,
        after=rounded(towns["expected_area90_km2"].iloc[0]),
    )
    return first + tr(" Next best: {names}.", names=joined(names[1:])) if names[1:] else first


def ranking_text(ranking: TownRanking, language: str = "en") -> str:
    """The answer and the best towns, for a terminal."""
    say, best = speaker(language), helpful_towns(ranking)
    if best.empty:
        return say(ranking_answer(ranking, language))
    columns = {
        say("Rank"): best["rank"],
        say("Town"): town_names(ranking, language)[best.index],
        say("Distance, km"): best["distance_km"].round().astype(int),
        say("Shrinks by, %"): best["shrink_percent"].round().astype(int),
        say("90 % region, km²"): best["expected_area90_km2"],
        say("Likely count"): best["count_low"].astype(str) + "–" + best["count_high"].astype(str),
    }
    return f"{say(ranking_answer(ranking, language))}\n\n{text_table(columns)}"
