"""A result in plain words: where, how sure, how large, and what limits it."""

from collections.abc import Iterator

import shapely

from felt_inverse.geo import distance_and_azimuth, distance_km
from felt_inverse.inversion.checks import verdict
from felt_inverse.inversion.result import Solution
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
    colon = speaker(language)(": ", "：")
    lines = [f"{heading}{colon}{text}" for heading, text in answer(result, language)]
    return "\n".join(filter(None, [shortened(result.title, 200), *lines]))


def headline_numbers(result: Solution, language: str = "en") -> list[tuple[str, str]]:
    """The few numbers that a reader wants first."""
    say = speaker(language)
    numbers = [
        (say("Best centre", "中心の最良推定"), place(result.latitude, result.longitude, say)),
        (say("90 % region of the centre", "中心の 90 % 領域"), _area(result, 0.9)),
    ]
    if verdict.unlocated(result) or nothing_felt(result):
        numbers[0] = numbers[0][0], say("not located", "決まりません")
    if result.magnitude is not None:
        numbers.append((say("Magnitude", "マグニチュード"), f"{result.magnitude:.1f}"))
    if there := result.reference:
        name = reference_name(result, say)
        km = result.distance_to_km(there.latitude, there.longitude)
        numbers.append((say(f"From the {name}", f"{name}からの距離"), f"{km:.0f} km"))
    return numbers


def _area(result: Solution, level: float) -> str:
    return f"{rounded(result.surface.area_km2(level))} km²"


def _way(azimuth_deg: float, say: Say) -> str:
    return say(*_COMPASS[round(azimuth_deg / 45) % 8])


def _beside_a_site(result: Solution, latitude: float, longitude: float, say: Say) -> str:
    """A place, by its coordinates and from the nearest site."""
    sites = result.sites
    km, azimuth = distance_and_azimuth(
        sites["latitude"].to_numpy(), sites["longitude"].to_numpy(), latitude, longitude
    )
    at, where = km.argmin(), place(latitude, longitude, say)
    name, way = shortened(sites["name"].iloc[at]), _way(float(azimuth[at]), say)
    return say(
        f"{where}, {km[at]:.0f} km {way} of {name}", f"{where}（{name}の{way} {km[at]:.0f} km）"
    )


def _reservation(result: Solution, say: Say) -> str:
    """What must be said before any place is named, and which record would help."""
    way, text = _way(verdict.emptiest_azimuth_deg(result), say), ""
    effects = (result.sites["kind"] != "counts").any()
    also = "" if effects else say(", or the main shock's intensities", "、または本震の震度")
    if verdict.contradictory(result):
        text = say(
            "The felt counts and the main shock's effects contradict each other, so what follows "
            "is a compromise. ",
            "有感回数と本震の震度・被害が矛盾しているため、以下はその折衷です。",
        )
    if verdict.unlocated(result):
        return text + say(
            "These data cannot locate the source: the region is little smaller than it would be "
            "with no data. It would help to have exact counts, zeros included, from more places "
            f"around the strongest shaking{also}. ",
            "このデータでは震源域の位置は決まりません（領域の広さがデータのない場合とあまり変わりません）。"
            f"揺れの強かった地域を囲む地点の正確な回数（0 回を含む）{also}があれば絞り込めます。",
        )
    if verdict.one_sided(result):
        text += say(
            "All the sites lie to one side, so these data cannot fix how far away the source was. "
            f"It would help to have a record from the {way}, even of nothing felt{also}. ",
            "地点がすべて片側にあるため、このデータでは震源域までの距離が決まりません。"
            f"{way}側の記録（無感でも可）{also}があれば絞り込めます。",
        )
    return text


def _where(result: Solution, say: Say) -> _Lines:
    if nothing_felt(result):
        text = say(
            "Not known, since no site felt anything. The numbers only reflect the assumptions.",
            "有感の地点がないため分かりません。以下の数値は仮定を反映しているだけです。",
        )
        yield say("Where", "位置"), text
        return
    where = _beside_a_site(result, result.latitude, result.longitude, say)
    text = say(
        f"The best estimate of the source's centre is {where}.",
        f"震源域の中心の最良推定は{where}です。",
    )
    yield say("Where", "位置"), _reservation(result, say) + text
    if result.misfit is None and (modes := verdict.other_modes(result)[:2]):
        places = say("; or ", "、または").join(
            say("near {} ({})", "{}付近（{}）").format(
                _beside_a_site(result, mode.latitude, mode.longitude, say),
                percent(mode.probability),
            )
            for mode in modes
        )
        text = say(f"The data also allow a source {places}.", f"{places}の可能性もあります。")
        yield say("Or else", "別の候補"), text


def _how_sure(result: Solution, say: Say) -> _Lines:
    longitude, latitude = shapely.get_coordinates(result.region(0.9)).T
    reach = rounded(distance_km(result.latitude, result.longitude, latitude, longitude).max())
    wide, half = _area(result, 0.9), _area(result, 0.5)
    text = say(
        f"With 90 % probability the centre lies in a region of {wide}, which reaches up to "
        f"{reach} km from that point; with 50 %, in one of {half}.",
        f"中心は 90 % の確率で {wide} の領域内（最良推定から最大 {reach} km）に、50 % の確率で "
        f"{half} の領域内にあります。",
    )
    if result.misfit is not None:
        text = say(
            f"When the sites are resampled, 90 % of the answers fall in {wide}, up to {reach} km "
            f"from that point. The {result.method} method gives no probabilities.",
            f"地点を再抽出すると、解の 90 % は {wide} の範囲（最良推定から最大 {reach} km）に"
            f"入ります。{result.method} 法では確率は求まりません。",
        )
    yield say("How sure", "確からしさ"), text


def _setting(result: Solution, say: Say) -> _Lines:
    ranked = sorted(result.setting_probabilities.items(), key=lambda each: -each[1])
    if not ranked:
        return
    names = {
        "crustal": say("in the shallow crust", "地殻内の浅い地震"),
        "interface": say("on the plate interface", "プレート境界地震"),
        "intraslab": say("within the subducting plate", "スラブ内地震"),
    }
    each = [say("{} ({})", "{}（{}）").format(names[name], percent(p)) for name, p in ranked]
    text = say(
        f"Most probably {each[0]}; otherwise {each[1]} or {each[2]}.",
        f"最も確からしいのは{each[0]}で、次いで{each[1]}、{each[2]}です。",
    )
    if result.provenance.get("settings", {}).get("setting"):
        name = names[ranked[0][0]]
        text = say(f"Taken to be {name}, as was given.", f"指定に従い{name}としました。")
    yield say("What kind", "地震の型"), text


def _extent(result: Solution, say: Say) -> str:
    assert result.source_probability is not None
    field, reached = result.source_probability, source_levels(result)
    if not reached:
        return say(
            "No place has much more than a 10 % chance of lying within the source.",
            "震源域に含まれる確率が 10 % を大きく超える場所はありません。",
        )
    level = max(each for each in reached if each <= 0.5)
    area, share = rounded(field.cell_km2[field.values >= level].sum()), f"{100 * level:.0f} %"
    most = percent(float(field.values.max()))
    return say(
        f"An area of {area} km² lies within the source with a probability of {share} or more "
        f"({most} at most).",
        f"震源域に含まれる確率が {share} 以上の範囲は {area} km² です（最大 {most}）。",
    )


def _size(result: Solution, say: Say) -> _Lines:
    if (source := result.source) is None:
        return
    length, ends = rounded(source.length_km), span(result.parameters["length_km"])
    text = _extent(result, say)
    if verdict.length_measured(result):
        text += say(
            f" The source is about {length} km long (90 % interval {ends} km).",
            f"震源域の長さは約 {length} km（90 % 区間 {ends} km）です。",
        )
    else:
        text += say(
            f" Its length is not measured: {ends} km follows from scaling laws.",
            f"長さはデータからは決まらず、経験式による値（{ends} km）です。",
        )
    if verdict.follows_the_plate(result):
        text += say(" Its strike is taken from the plate.", "走向はプレートの形状によります。")
    elif result.strike_constrained:
        strike = result.parameters["strike_deg"]
        angles = f"N{strike.median:.0f}°E", f"{strike.low:.0f}°", f"{strike.high:.0f}°"
        text += say(" It strikes {} ({} to {}).", "走向は {}（{}〜{}）です。").format(*angles)
    else:
        text += say(" Its strike is not known.", "走向は決まりません。")
    yield say("Source region", "震源域"), text


def _prior(result: Solution, say: Say) -> _Lines:
    if (km := result.checks.get("prior_shift_km")) is None:
        return
    checks = result.checks
    where = place(checks["flat_prior_latitude"], checks["flat_prior_longitude"], say)
    area = rounded(checks["flat_prior_area90_km2"])
    text = say(
        f"Places where earthquakes happen today are favoured, which moves the centre {km:.0f} km. "
        f"Without that (--prior flat) it is near {where}, with a 90 % region of {area} km².",
        f"現在地震の多い場所を重視したため、中心は {km:.0f} km 動いています。重視しない場合"
        f"（--prior flat）は{where}付近で、90 % 領域は {area} km² です。",
    )
    yield say("Prior", "事前分布"), text


def _magnitude(result: Solution, say: Say) -> _Lines:
    text = say(
        "Not estimated: these data do not constrain it.",
        "このデータでは決まらないため、示しません。",
    )
    if result.magnitude is not None:
        kind = result.provenance.get("relation", {}).get("magnitude_type", "M")
        value = f"{kind} {result.magnitude:.1f}"
        ends = "{0.low:.1f}–{0.high:.1f}".format(result.parameters["magnitude"])
        text = say(f"{value} (90 % interval {ends}).", f"{value}（90 % 区間 {ends}）。")
        if result.provenance.get("settings", {}).get("magnitude") and result.misfit is None:
            text += say(" It rests on the value that was given.", "事前に与えた値に基づきます。")
    yield say("Magnitude", "マグニチュード"), text


def _reference(result: Solution, say: Say) -> _Lines:
    if (there := result.reference) is None:
        return
    name, where = reference_name(result, say), place(there.latitude, there.longitude, say)
    km = result.distance_to_km(there.latitude, there.longitude)
    level = float(result.surface.level_at(there.latitude, there.longitude))
    side = say("inside", "内側") if level <= 0.9 else say("outside", "外側")
    yield (
        say("Comparison", "比較"),
        say(
            f"The {name} ({where}) is {km:.0f} km away, {side} the 90 % region. It was not used.",
            f"{name}（{where}）は {km:.0f} km 離れており、90 % 領域の{side}にあります。"
            "推定には使っていません。",
        ),
    )


def _rivals(result: Solution, say: Say) -> _Lines:
    for test in result.comparisons:
        factor = f"{test.log_bayes_factor:.1f}"
        verdict = say("Not called for", "必要ありません")
        if test.called_for:
            verdict = say("Called for, and included", "必要と判断し、モデルに含めました")
        text = verdict + say(f" (ln Bayes factor {factor}).", f"（ln ベイズ因子 {factor}）。")
        if test.kind != "second source":
            yield say("Raised background", "背景活動の上昇"), text
            continue
        if second := result.second:
            where, area = place(second.latitude, second.longitude, say), _area(second, 0.9)
            text += say(
                f" Its centre is near {where}, with a 90 % region of {area}.",
                f"中心は{where}、90 % 領域は {area} です。",
            )
        elif test.centres:
            pair = [place(*centre, say) for centre in test.centres]
            text += say(
                " If there were two, they would best be near {} and {}.",
                "仮に 2 つとすると、{}付近と{}付近が最もよく合います。",
            ).format(*pair)
        yield say("Second source", "第 2 の震源"), text
    if result.candidates is not None:
        ranked = map(candidate_name, result.candidates.head(3).itertuples())
        text = say("If the source is one of them: {}.", "候補のいずれかが震源だとすると、{} です。")
        yield say("Candidates", "候補"), text.format(say(", ", "、").join(ranked))


def _evidence(result: Solution, say: Say) -> _Lines:
    sites = result.sites
    names = {
        "counts": say("felt counts", "有感回数"),
        "intensities": say("intensities", "震度"),
        "damage": say("collapsed houses", "倒壊家屋数"),
    }
    kinds = say(", ", "、").join(
        say(f"{names[kind]} at {n:,} site{'s' * (n > 1)}", f"{names[kind]} {n:,} 地点")
        for kind, n in sites["kind"].value_counts(sort=False).items()
    )
    gap = result.checks["azimuthal_gap_deg"]
    text = say(
        f"It rests on {kinds}. The widest sector with no site is {gap:.0f}°.",
        f"データは{kinds}です。地点のない方位の幅は最大 {gap:.0f}° です。",
    )
    if sites["influence_km"].max() >= 0.5:
        site = sites.loc[sites["influence_km"].idxmax()]
        name, km = shortened(site["name"]), site["influence_km"]
        text += say(
            f" {name} matters most: without it the centre moves about {km:.0f} km.",
            f"最も影響が大きいのは{name}で、除くと中心が約 {km:.0f} km 動きます。",
        )
    yield say("What limits it", "制約"), text
