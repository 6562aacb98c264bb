"""What the reader of a damage map must be told of its assumptions."""

from typing import Any

import shapely

from felt_inverse.errors import Notice
from felt_inverse.forward.collapse import harmless_below_km
from felt_inverse.locale import tr
from felt_inverse.relations.base import Relation
from felt_inverse.studies.damage.estimate import DamageSettings

_JAPAN = shapely.box(122.0, 24.0, 150.0, 46.0)


def formula_notices(relation: Relation, settings: DamageSettings) -> list[Notice]:
    """Caveats about the formulas, other than their ranges."""
    notices = []
    limit_km = float(harmless_below_km(settings.magnitude.median))
    if settings.depth_km.median > limit_km:
        notices.append(
            tr(
                "At this magnitude Ozawa gives no collapse for sources below {limit_km:.0f} km.",
                limit_km=limit_km,
            )
        )
    if relation.scale != "JMA":
        notices.append(
            tr(
                "Ozawa's ground corrections are JMA units, and are not added to {scale}.",
                scale=relation.scale,
            )
        )
    if relation.magnitude_type != "Mj":
        kind = relation.magnitude_type
        notices.append(
            tr(
                "The one magnitude serves as {kind} for intensity and as Mj for collapse.",
                kind=kind,
            )
        )
    return notices


def abroad_notices(trace: Any) -> list[Notice]:
    """A notice for a source far from the houses that the formula describes."""
    if _JAPAN.intersects(trace):
        return []
    return [
        tr("Ozawa's formulas describe Japanese houses and ground, and this source is elsewhere.")
    ]


def error_notices(settings: DamageSettings, has_houses: bool) -> list[Notice]:
    """What the bands, chances and intervals leave out, if there are any."""
    if settings.draws == 1 and not has_houses:
        return []
    sds = settings.intensity_sd, settings.collapse_sd
    if any(sds):
        return [
            Notice(
                "Intervals and chances include the errors given for the formulas: sd {:g} in "
                "intensity and {:g} points in collapse.".format(*sds),
                "幅と確率には、指定された式の誤差（標準偏差：震度 {:g}、倒壊率 {:g} ポイント）を"
                "含みます。".format(*sds),
            )
        ]
    return [
        tr(
            "Intervals and chances leave out the formulas' own error (--intensity-sd, "
            "--collapse-sd)."
        )
    ]


def ground_notices(settings: DamageSettings, map_share: float, sites: int) -> list[Notice]:
    """Where the ground class was assumed: over a share of the map, and at some sites."""
    english, japanese = [], []
    if map_share:
        percent = min(max(round(100 * map_share), 1), 99)
        english.append("over the whole map" if map_share == 1 else f"over {percent} % of the map")
        japanese.append("地図の全域" if map_share == 1 else f"地図の {percent} % ")
    if sites:
        english.append(f"at {sites} site{'s' * (sites > 1)}")
        japanese.append(f" {sites} 地点")
    if not english:
        return []
    number = settings.assumed_ground_class
    missed = bool(settings.ground) and map_share == 1
    return [
        Notice(
            f"Ground class {number} is assumed {' and '.join(english)}."
            + f" {settings.ground} gives no class or terrain on this map." * missed,
            f"{'と'.join(japanese).strip()}で第{number}種地盤を仮定しています。"
            + f"{settings.ground} にはこの範囲の地盤種別・地形がありません。" * missed,
        )
    ]
