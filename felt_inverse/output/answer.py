"""A result in plain words: where, how sure, how large, and what limits it."""

from collections.abc import Iterator

import shapely

from felt_inverse.geo import distance_and_azimuth, distance_km
from felt_inverse.inversion.result import Solution
from felt_inverse.output.scene import candidate_name, nothing_felt, reference_name
from felt_inverse.output.words import Say, place, rounded, shortened, span, speaker

_COMPASS = (
    *(("north", "北"), ("north-east", "北東"), ("east", "東"), ("south-east", "南東")),
    *(("south", "南"), ("south-west", "南西"), ("west", "西"), ("north-west", "北西")),
)
_LOOSE = 5.0
"""The ratio of the ends of an interval of length from which it is called loose."""
_Lines = Iterator[tuple[str, str]]


def answer(result: Solution, language: str = "en") -> list[tuple[str, str]]:
    """Headings, each with a sentence or two. The result's warnings are not among them."""
    parts = (_where, _how_sure, _size, _magnitude, _reference, _rivals, _evidence)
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
    if result.magnitude is not None:
        numbers.append((say("Magnitude", "マグニチュード"), f"{result.magnitude:.1f}"))
    if there := result.reference:
        name = reference_name(result, say)
        km = result.distance_to_km(there.latitude, there.longitude)
        numbers.append((say(f"From the {name}", f"{name}からの距離"), f"{km:.0f} km"))
    return numbers


def _area(result: Solution, level: float) -> str:
    return f"{rounded(result.surface.area_km2(level))} km²"


def _where(result: Solution, say: Say) -> _Lines:
    if nothing_felt(result):
        text = say(
            "Not known, since no site felt anything. The numbers only reflect the assumptions.",
            "有感の地点がないため分かりません。以下の数値は仮定を反映しているだけです。",
        )
        yield say("Where", "位置"), text
        return
    site = result.sites.iloc[result.sites["distance_km"].to_numpy().argmin()]
    km, azimuth = distance_and_azimuth(
        site["latitude"], site["longitude"], result.latitude, result.longitude
    )
    way, name = say(*_COMPASS[round(float(azimuth) / 45) % 8]), shortened(site["name"])
    where = place(result.latitude, result.longitude, say)
    yield (
        say("Where", "位置"),
        say(
            f"The best estimate of the source's centre is {where}, {km:.0f} km {way} of {name}.",
            f"震源域の中心の最良推定は{where}（{name}の{way} {km:.0f} km）です。",
        ),
    )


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


def _size(result: Solution, say: Say) -> _Lines:
    if (source := result.source) is None:
        return
    length, ends = rounded(source.length_km), span(result.parameters["length_km"])
    text = say(
        f"The source itself is about {length} km long (90 % interval {ends} km).",
        f"震源域そのものの長さは約 {length} km（90 % 区間 {ends} km）です。",
    )
    if result.parameters["length_km"].high > _LOOSE * result.parameters["length_km"].low:
        text += say(" The data fix that only loosely.", "データによる制約は弱いものです。")
    if result.strike_constrained:
        strike = result.parameters["strike_deg"]
        angles = f"N{strike.median:.0f}°E", f"{strike.low:.0f}°", f"{strike.high:.0f}°"
        text += say(" It strikes {} ({} to {}).", "走向は {}（{}〜{}）です。").format(*angles)
    text += say(
        " The regions show where its centre is, not how large it is.",
        "確率の領域は中心の位置を示すもので、震源域の広がりではありません。",
    )
    yield say("How large", "大きさ"), text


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
