"""A result in plain words: where, how sure, how large, and what limits it."""

from collections.abc import Iterator

import shapely

from felt_inverse.geo import distance_and_azimuth, distance_km
from felt_inverse.inversion.checks import verdict
from felt_inverse.inversion.result import Solution
from felt_inverse.locale import Notice, tr
from felt_inverse.output.figures.scene import (
    candidate_name,
    nothing_felt,
    reference_name,
    source_levels,
)
from felt_inverse.output.text.words import Say, percent, place, rounded, shortened, span, speaker

_COMPASS = (
    *(("north", "北"), ("north-east", "北東"), ("east", "東"), ("south-east", "南東")),
    *(("south", "南"), ("south-west", "南西"), ("west", "西"), ("north-west", "北西")),
)
_Lines = Iterator[tuple[str, str]]


def answer(result: Solution, language: str = "en") -> list[tuple[str, str]]:
    """Headings, each with a sentence or two. The result's warnings are not among them."""
    parts = (_where, _how_sure, _setting, _size, _magnitude, _reference, _rivals, _prior, _evidence)
    return [line for part in parts for line in part(result, speaker(language))]


def answer_text(result: Solution, language: str = "en") -> str:
    """The title and the answer, a line for each heading."""
    colon = speaker(language)(tr(": "))
    lines = [f"{heading}{colon}{text}" for heading, text in answer(result, language)]
    return "\n".join(filter(None, [shortened(result.title, 200), *lines]))


def headline_numbers(result: Solution, language: str = "en") -> list[tuple[str, str]]:
    """The few numbers that a reader wants first."""
    say = speaker(language)
    numbers = [
        (say("Best centre"), place(result.latitude, result.longitude, say)),
        (say("90 % region of the centre"), _area(result, 0.9)),
    ]
    if verdict.unlocated(result) or nothing_felt(result):
        numbers[0] = numbers[0][0], say("not located")
    if result.magnitude is not None:
        numbers.append((say("Magnitude"), f"{result.magnitude:.1f}"))
    if there := result.reference:
        name = reference_name(result, say)
        km = result.distance_to_km(there.latitude, there.longitude)
        numbers.append((say("From the {name}", name=name), f"{km:.0f} km"))
    return numbers


def _area(result: Solution, level: float) -> str:
    return f"{rounded(result.surface.area_km2(level))} km²"


def _way(azimuth_deg: float, say: Say) -> str:
    return say(Notice(*_COMPASS[round(azimuth_deg / 45) % 8]))


def _beside_a_site(result: Solution, latitude: float, longitude: float, say: Say) -> str:
    """A place, by its coordinates and from the nearest site."""
    sites = result.sites
    km, azimuth = distance_and_azimuth(
        sites["latitude"].to_numpy(), sites["longitude"].to_numpy(), latitude, longitude
    )
    at, where = km.argmin(), place(latitude, longitude, say)
    name, way = shortened(sites["name"].iloc[at]), _way(float(azimuth[at]), say)
    return say("{where}, {km:.0f} km {way} of {name}", where=where, km=km[at], way=way, name=name)


def _reservation(result: Solution, say: Say) -> str:
    """What must be said before any place is named, and which record would help."""
    way, text = _way(verdict.emptiest_azimuth_deg(result), say), ""
    effects = (result.sites["kind"] != "counts").any()
    also = "" if effects else say(", or the main shock's intensities")
    if verdict.contradictory(result):
        text = say(
            "The felt counts and the main shock's effects contradict each other, so what follows "
            "is a compromise. "
        )
    if verdict.unlocated(result):
        return text + say(
            "These data cannot locate the source: the region is little smaller than it would be "
            "with no data. It would help to have exact counts, zeros included, from more places "
            "around the strongest shaking{also}. ",
            also=also,
        )
    if verdict.one_sided(result):
        text += say(
            "All the sites lie to one side, so these data cannot fix how far away the source was. "
            "It would help to have a record from the {way}, even of nothing felt{also}. ",
            way=way,
            also=also,
        )
    return text


def _where(result: Solution, say: Say) -> _Lines:
    if nothing_felt(result):
        text = say(
            "Not known, since no site felt anything. The numbers only reflect the assumptions."
        )
        yield say("Where"), text
        return
    where = _beside_a_site(result, result.latitude, result.longitude, say)
    text = say("The best estimate of the source's centre is {where}.", where=where)
    yield say("Where"), _reservation(result, say) + text
    if result.misfit is None and (modes := verdict.other_modes(result)[:2]):
        places = say("; or ").join(
            say("near {{}} ({{}})").format(
                _beside_a_site(result, mode.latitude, mode.longitude, say),
                percent(mode.probability),
            )
            for mode in modes
        )
        text = say("The data also allow a source {places}.", places=places)
        yield say("Or else"), text


def _how_sure(result: Solution, say: Say) -> _Lines:
    longitude, latitude = shapely.get_coordinates(result.region(0.9)).T
    reach = rounded(distance_km(result.latitude, result.longitude, latitude, longitude).max())
    wide, half = _area(result, 0.9), _area(result, 0.5)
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
    names = {
        "crustal": say("in the shallow crust"),
        "interface": say("on the plate interface"),
        "intraslab": say("within the subducting plate"),
    }
    each = [say("{{}} ({{}})").format(names[name], percent(p)) for name, p in ranked]
    text = say(
        "Most probably {each}; otherwise {each2} or {each3}.",
        each=each[0],
        each2=each[1],
        each3=each[2],
    )
    if result.provenance.get("settings", {}).get("setting"):
        name = names[ranked[0][0]]
        text = say("Taken to be {name}, as was given.", name=name)
    yield say("What kind"), text


def _extent(result: Solution, say: Say) -> str:
    assert result.source_probability is not None
    field, reached = result.source_probability, source_levels(result)
    if not reached:
        return say("No place has much more than a 10 % chance of lying within the source.")
    level = max(each for each in reached if each <= 0.5)
    area, share = rounded(field.cell_km2[field.values >= level].sum()), f"{100 * level:.0f} %"
    most = percent(float(field.values.max()))
    return say(
        "An area of {area} km² lies within the source with a probability of {share} or more "
        "({most} at most).",
        area=area,
        share=share,
        most=most,
    )


def _size(result: Solution, say: Say) -> _Lines:
    if (source := result.source) is None:
        return
    length, ends = rounded(source.length_km), span(result.parameters["length_km"])
    text = _extent(result, say)
    if verdict.length_measured(result):
        text += say(
            " The source is about {length} km long (90 % interval {ends} km).",
            length=length,
            ends=ends,
        )
    else:
        text += say(" Its length is not measured: {ends} km follows from scaling laws.", ends=ends)
    if verdict.follows_the_plate(result):
        text += say(" Its strike is taken from the plate.")
    elif result.strike_constrained:
        strike = result.parameters["strike_deg"]
        angles = f"N{strike.median:.0f}°E", f"{strike.low:.0f}°", f"{strike.high:.0f}°"
        text += say(" It strikes {{}} ({{}} to {{}}).").format(*angles)
    else:
        text += say(" Its strike is not known.")
    yield say("Source region"), text


def _prior(result: Solution, say: Say) -> _Lines:
    if (km := result.checks.get("prior_shift_km")) is None:
        return
    checks = result.checks
    where = place(checks["flat_prior_latitude"], checks["flat_prior_longitude"], say)
    area = rounded(checks["flat_prior_area90_km2"])
    text = say(
        "Places where earthquakes happen today are favoured, which moves the centre {km:.0f} km. "
        "Without that (--prior flat) it is near {where}, with a 90 % region of {area} km².",
        km=km,
        where=where,
        area=area,
    )
    yield say("Prior"), text


def _magnitude(result: Solution, say: Say) -> _Lines:
    text = say("Not estimated: these data do not constrain it.")
    if result.magnitude is not None:
        kind = result.provenance.get("relation", {}).get("magnitude_type", "M")
        value = f"{kind} {result.magnitude:.1f}"
        ends = "{0.low:.1f}–{0.high:.1f}".format(result.parameters["magnitude"])
        text = say("{value} (90 % interval {ends}).", value=value, ends=ends)
        if result.provenance.get("settings", {}).get("magnitude") and result.misfit is None:
            text += say(" It rests on the value that was given.")
    yield say("Magnitude"), text


def _reference(result: Solution, say: Say) -> _Lines:
    if (there := result.reference) is None:
        return
    name, where = reference_name(result, say), place(there.latitude, there.longitude, say)
    km = result.distance_to_km(there.latitude, there.longitude)
    level = float(result.surface.level_at(there.latitude, there.longitude))
    side = say("inside") if level <= 0.9 else say("outside")
    yield (
        say("Comparison"),
        say(
            "The {name} ({where}) is {km:.0f} km away, {side} the 90 % region. It was not used.",
            name=name,
            where=where,
            km=km,
            side=side,
        ),
    )


def _rivals(result: Solution, say: Say) -> _Lines:
    for test in result.comparisons:
        factor = f"{test.log_bayes_factor:.1f}"
        verdict = say("Not called for")
        if test.called_for:
            verdict = say("Called for, and included")
        text = verdict + say(" (ln Bayes factor {factor}).", factor=factor)
        if test.kind != "second source":
            yield say("Raised background"), text
            continue
        if second := result.second:
            where, area = place(second.latitude, second.longitude, say), _area(second, 0.9)
            text += say(
                " Its centre is near {where}, with a 90 % region of {area}.", where=where, area=area
            )
        elif test.centres:
            pair = [place(*centre, say) for centre in test.centres]
            text += say(" If there were two, they would best be near {{}} and {{}}.").format(*pair)
        yield say("Second source"), text
    if result.candidates is not None:
        ranked = map(candidate_name, result.candidates.head(3).itertuples())
        text = say("If the source is one of them: {{}}.")
        yield say("Candidates"), text.format(say(", ").join(ranked))


def _evidence(result: Solution, say: Say) -> _Lines:
    sites = result.sites
    names = {
        "counts": say("felt counts"),
        "intensities": say("intensities"),
        "damage": say("collapsed houses"),
    }
    kinds = say(", ").join(
        say("{names} at {n:,} site{s}", names=names[kind], n=n, s="s" * (n > 1))
        for kind, n in sites["kind"].value_counts(sort=False).items()
    )
    gap = result.checks["azimuthal_gap_deg"]
    text = say(
        "It rests on {kinds}. The widest sector with no site is {gap:.0f}°.", kinds=kinds, gap=gap
    )
    if sites["influence_km"].max() >= 0.5:
        site = sites.loc[sites["influence_km"].idxmax()]
        name, km = shortened(site["name"]), site["influence_km"]
        text += say(
            " {name} matters most: without it the centre moves about {km:.0f} km.", name=name, km=km
        )
    yield say("What limits it"), text
