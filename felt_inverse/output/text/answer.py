"""A result in plain words: where, how sure, how large, and what limits it."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from felt_inverse.geo import distance_and_azimuth, distance_km
from felt_inverse.inversion.checks import verdict
from felt_inverse.inversion.result import Solution
from felt_inverse.output.text import names
from felt_inverse.output.text.assumptions import assumption_lines
from felt_inverse.output.text.words import (
    Say,
    percent,
    place,
    rounded,
    sentences,
    shortened,
    span,
    speaker,
)

_Lines = Iterator[tuple[str, str]]


def answer(
    result: Solution, language: str = "en", *, assumptions: bool = True
) -> list[tuple[str, str]]:
    """Headings, each with a sentence or two; the first says where. Warnings are not among them."""
    parts = [_where, _how_sure, *[assumption_lines] * assumptions, _setting, _size, _magnitude]
    parts += [_reference, _rivals, _prior, _evidence]
    return [line for part in parts for line in part(result, speaker(language))]


def answer_text(result: Solution, language: str = "en") -> str:
    """The title and the answer, a line for each heading."""
    say = speaker(language)
    colon = say(": ", context="after a heading")
    lines = [f"{heading}{colon}{text}" for heading, text in answer(result, language)]
    return "\n".join(filter(None, [shortened(result.title, 200), *lines]))


def headline_numbers(result: Solution, language: str = "en") -> list[tuple[str, str]]:
    """The few numbers that a reader wants first."""
    say = speaker(language)
    located = not (verdict.unlocated(result) or names.nothing_felt(result))
    where = place(result.latitude, result.longitude, say) if located else say("not located")
    numbers = [
        (say("Best centre"), where),
        (say("90 % region of the centre"), names.region_area(result, 0.9)),
    ]
    if result.magnitude is not None:
        numbers.append((say("Magnitude"), f"{result.magnitude:.1f}"))
    if there := result.reference:
        km = result.distance_to_km(there.latitude, there.longitude)
        name = names.reference_name(result, say)
        numbers.append((say("From the {name}", name=name), f"{km:.0f} km"))
    return numbers


def _compass(azimuth_deg: float, say: Say) -> str:
    points = [say("north", context="compass"), say("north-east")]
    points += [say("east", context="compass"), say("south-east")]
    points += [say("south", context="compass"), say("south-west")]
    points += [say("west", context="compass"), say("north-west")]
    return points[round(azimuth_deg / 45) % 8]


def beside_a_site(result: Solution, latitude: float, longitude: float, say: Say) -> str:
    """A place, by its coordinates and from the nearest site."""
    sites = result.sites
    km, azimuth = distance_and_azimuth(
        sites["latitude"].to_numpy(), sites["longitude"].to_numpy(), latitude, longitude
    )
    at, where = km.argmin(), place(latitude, longitude, say)
    name, way = shortened(sites["name"].iloc[at]), _compass(float(azimuth[at]), say)
    if km[at] < 1:
        return say("{where}, at {name}", where=where, name=name)
    return say("{where}, {km:.0f} km {way} of {name}", where=where, km=km[at], way=way, name=name)


def _reservations(result: Solution, say: Say) -> Iterator[str]:
    """What must be said before any place is named, and which record would help."""
    if verdict.contradictory(result):
        yield say(
            "The felt counts and the main shock's effects contradict each other, so what follows "
            "is a compromise."
        )
    if verdict.unlocated(result):
        yield say(
            "These data cannot locate the source: the region is little smaller than it would be "
            "with no data. It would help to have exact counts, zeros included, from more places "
            "around the strongest shaking."
        )
    elif verdict.one_sided(result):
        yield say(
            "All the sites lie to one side, so these data cannot fix how far away the source was. "
            "It would help to have a record from the {way}, even of nothing felt.",
            way=_compass(verdict.emptiest_azimuth_deg(result), say),
        )
    else:
        return
    if (result.sites["kind"] == "counts").all():
        yield say("So would the main shock's intensities.")


def _where(result: Solution, say: Say) -> _Lines:
    if names.nothing_felt(result):
        text = say(
            "Not known, since no site felt anything. The numbers only reflect the assumptions."
        )
        yield say("Where"), text
        return
    where = beside_a_site(result, result.latitude, result.longitude, say)
    text = say("The best estimate of the source's centre is {where}.", where=where)
    yield say("Where"), sentences(*_reservations(result, say), text)
    if result.misfit is None and (modes := verdict.other_modes(result)[:2]):
        places = say("; or ").join(
            say(
                "near {where} ({chance})",
                where=beside_a_site(result, mode.latitude, mode.longitude, say),
                chance=percent(mode.probability),
            )
            for mode in modes
        )
        yield say("Or else"), say("The data also allow a source {places}.", places=places)


def _how_sure(result: Solution, say: Say) -> _Lines:
    longitude, latitude = shapely.get_coordinates(result.region(0.9)).T
    reach = rounded(distance_km(result.latitude, result.longitude, latitude, longitude).max())
    wide, half = names.region_area(result, 0.9), names.region_area(result, 0.5)
    text = say(
        "With 90 % probability the centre lies in a region of {wide}, which reaches up to {reach} "
        "km from that point; with 50 %, in one of {half}.",
        wide=wide,
        reach=reach,
        half=half,
    )
    if result.misfit is not None:
        text = say(
            "When the sites are resampled, 90 % of the answers fall in {wide}, up to {reach} km "
            "from that point. The {method} method gives no probabilities.",
            wide=wide,
            reach=reach,
            method=result.method,
        )
    yield say("How sure"), text


def _setting(result: Solution, say: Say) -> _Lines:
    ranked = sorted(result.setting_probabilities.items(), key=lambda each: -each[1])
    if not ranked:
        return
    first, second, third = (
        say("{name} ({chance})", name=names.setting_name(name, say), chance=percent(chance))
        for name, chance in ranked
    )
    text = say(
        "Most probably {first}; otherwise {second} or {third}.",
        first=first,
        second=second,
        third=third,
    )
    if names.only_crustal(result):
        text = say(
            "Taken to be in the shallow crust: no plate that the model knows can be the source."
        )
    if result.provenance.get("settings", {}).get("setting"):
        text = say("Taken to be {name}, as was given.", name=names.setting_name(ranked[0][0], say))
    yield say("What kind"), text


def _extent(result: Solution, say: Say) -> str:
    assert result.source_probability is not None
    field, reached = result.source_probability, names.source_levels(result)
    if not reached:
        return say("No place has much more than a 10 % chance of lying within the source.")
    level = max(each for each in reached if each <= 0.5)
    return say(
        "An area of {area} km² lies within the source with a probability of {share} or more "
        "({most} at most).",
        area=rounded(field.cell_km2[field.values >= level].sum()),
        share=percent(level),
        most=percent(float(field.values.max())),
    )


def _size(result: Solution, say: Say) -> _Lines:
    if (source := result.source) is None:
        return
    ends = span(result.parameters["length_km"])
    length = say("Its length is not measured: {ends} km follows from scaling laws.", ends=ends)
    if verdict.length_measured(result):
        length = say(
            "The source is about {length} km long (90 % interval {ends} km).",
            length=rounded(source.length_km),
            ends=ends,
        )
    strike = say("Its strike is not known.")
    if verdict.follows_the_plate(result):
        strike = say("Its strike is taken from the plate.")
    elif result.strike_constrained:
        angle = result.parameters["strike_deg"]
        strike = say(
            "It strikes N{median:.0f}°E ({low:.0f}° to {high:.0f}°).",
            median=angle.median,
            low=angle.low,
            high=angle.high,
        )
    yield say("Source region"), sentences(_extent(result, say), length, strike)


def _prior(result: Solution, say: Say) -> _Lines:
    if (km := result.checks.get("prior_shift_km", 0.0)) < 1:
        return
    checks = result.checks
    text = say(
        "Places where earthquakes happen today are favoured, which moves the centre {km:.0f} km. "
        "Without that (--prior flat) it is near {where}, with a 90 % region of {area} km².",
        km=km,
        where=place(checks["flat_prior_latitude"], checks["flat_prior_longitude"], say),
        area=rounded(checks["flat_prior_area90_km2"]),
    )
    yield say("Prior"), text


def _given_magnitude(given: Any, say: Say) -> str:
    low, high = np.min(given), np.max(given)
    if low == high:
        return say(
            "It rests on the {value:g} that was given, with a standard deviation of 0.1.", value=low
        )
    return say(
        "It rests on the {low:g}–{high:g} that was given, taken as 95 % of a normal distribution.",
        low=low,
        high=high,
    )


def _magnitude(result: Solution, say: Say) -> _Lines:
    text = say("Not estimated: these data do not constrain it.")
    if result.magnitude is not None:
        value, ends = names.magnitude_text(result)
        text = say("{value} (90 % interval {ends}).", value=value, ends=ends)
        if (given := result.provenance.get("settings", {}).get("magnitude")) and not result.misfit:
            text = sentences(text, _given_magnitude(given, say))
    yield say("Magnitude"), text


def _reference(result: Solution, say: Say) -> _Lines:
    if (there := result.reference) is None:
        return
    inside = float(result.surface.level_at(there.latitude, there.longitude)) <= 0.9
    text = say(
        "The {name} ({where}) is {km:.0f} km away, {side} the 90 % region. It was not used.",
        name=names.reference_name(result, say),
        where=place(there.latitude, there.longitude, say),
        km=result.distance_to_km(there.latitude, there.longitude),
        side=say("inside") if inside else say("outside"),
    )
    yield say("Comparison"), text


def _rivals(result: Solution, say: Say) -> _Lines:
    for test in result.comparisons:
        factor = test.log_bayes_factor
        text = say("Not called for (ln Bayes factor {factor:.1f}).", factor=factor)
        if test.called_for:
            text = say("Called for, and included (ln Bayes factor {factor:.1f}).", factor=factor)
        if test.kind != "second source":
            yield say("Raised background"), text
            continue
        more = ""
        if second := result.second:
            more = say(
                "Its centre is near {where}, with a 90 % region of {area}.",
                where=place(second.latitude, second.longitude, say),
                area=names.region_area(second, 0.9),
            )
        elif test.centres:
            one, other = (place(*centre, say) for centre in test.centres)
            more = say(
                "If there were two, they would best be near {one} and {other}.",
                one=one,
                other=other,
            )
        yield say("Second source"), sentences(text, more)
    if result.candidates is not None:
        ranked = say(", ").join(map(names.candidate_name, result.candidates.head(3).itertuples()))
        yield say("Candidates"), say("If the source is one of them: {ranked}.", ranked=ranked)


def _evidence(result: Solution, say: Say) -> _Lines:
    sites = result.sites
    text = say(
        "It rests on {kinds}. The widest sector with no site is {gap:.0f}°.",
        kinds=names.evidence_list(result, say),
        gap=result.checks["azimuthal_gap_deg"],
    )
    if sites["influence_km"].max() >= 0.5:
        site = sites.loc[sites["influence_km"].idxmax()]
        weightiest = say(
            "{name} matters most: without it the centre moves about {km:.0f} km.",
            name=shortened(site["name"]),
            km=site["influence_km"],
        )
        text = sentences(text, weightiest)
    yield say("What limits it"), text
