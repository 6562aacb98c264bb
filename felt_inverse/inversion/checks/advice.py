"""What a result can and cannot support, in words."""

from collections.abc import Iterator

import numpy as np

from felt_inverse.errors import Notice
from felt_inverse.forward.collapse import ASSUMED_GROUND_CLASS, MAGNITUDE_RANGE, collapse_notices
from felt_inverse.inversion.checks import verdict
from felt_inverse.inversion.evidence.counts import ENOUGH_SHOCKS
from felt_inverse.inversion.evidence.intensities import plainly_felt
from felt_inverse.inversion.evidence.matching import some
from felt_inverse.inversion.problem import Problem
from felt_inverse.inversion.result import Solution
from felt_inverse.plates import SETTINGS

FEW_SITES = 4
FEW_SHAPES = 4.0
POOR_FIT = 0.01
_SAME_PLACE_DEG = 0.03
_LEAST_SHIFT_KM = 20.0


def advise(result: Solution, problem: Problem) -> list[Notice]:
    """Every caveat, the gravest first."""
    steps = (_network, _edge, _prior, _fit, _chain, _shape, _assumptions)
    return [notice for step in steps for notice in step(result, problem)]


def _network(result: Solution, problem: Problem) -> Iterator[Notice]:
    if not any(kind.felt.any() for kind in problem.strengths):
        yield Notice(
            "No site is known to have felt anything. That may rule out a source close to them, and "
            "says no more: the centre and the regions are the prior's. Do not quote them.",
            "揺れたと言える地点がありません。地点の近くに震源がないことは言えますが、"
            "どこにあったかは分かりません。最良の中心と領域は事前分布の反映なので、引用しないでください。",
        )
        return
    if verdict.unlocated(result):
        yield Notice(
            "These data cannot locate the source: the 90 % region is little smaller than it would "
            "be with no data. Do not quote the best centre.",
            "このデータでは震源域の位置は決まりません。90 % 領域の広さが、データのない場合と"
            "あまり変わりません。中心の最良推定は引用しないでください。",
        )
    if verdict.contradictory(result):
        yield Notice(
            "The felt counts and the main shock's effects contradict each other, and the answer is "
            "a compromise. Locate from each table alone, and check that they are of one event.",
            "有感回数と本震の震度・被害が矛盾しており、結果はその折衷です。表ごとに推定し直し、"
            "同じ地震の記録かどうか確認してください。",
        )
    degrees = result.sites["latitude"].to_numpy() + 1j * result.sites["longitude"].to_numpy()
    places = len(np.unique(np.rint(degrees / _SAME_PLACE_DEG)))
    if places < FEW_SITES:
        yield Notice(
            f"Only {places} place{'s have' if places > 1 else ' has'} data; position and strength "
            f"need at least {FEW_SITES}. The map shows roughly how near each place the source was, "
            "not its direction. Quote the regions, not the best centre.",
            f"データのある地点が {places} か所しかありません"
            f"（位置と規模には {FEW_SITES} か所以上が必要です）。"
            "分かるのは各地点からのおおよその遠近で、方向は決まりません。中心ではなく領域を引用してください。",
        )
    elif verdict.one_sided(result):
        gap = result.checks["azimuthal_gap_deg"]
        yield Notice(
            f"Every site lies to one side of the best centre (a gap of {gap:.0f} degrees). The "
            "direction to the source is better known than the distance: a far, busy source looks "
            "like a near, quiet one.",
            f"地点がすべて中心の片側にあります（方位の空白 {gap:.0f} 度）。方向に比べて距離は"
            "よく決まりません。遠くの活発な活動と近くの穏やかな活動は見分けにくいためです。",
        )
    if (counts := problem.known_counts) is None:
        return
    if len(problem.strengths) == 1 and counts.low.max() < ENOUGH_SHOCKS:
        yield Notice(
            f"No site felt {ENOUGH_SHOCKS} shocks or more; ordinary activity could give as many. "
            "The regions owe more to the prior than to the data; the source may lie far outside.",
            f"有感回数が {ENOUGH_SHOCKS} 回以上の地点がなく、平常の活動と区別できません。"
            "領域はデータより事前分布で決まっており、震源はそのはるか外かもしれません。",
        )
    if not np.isfinite(counts.high).any():
        yield Notice(
            "Every count is a lower bound, so the counts cannot show where the shaking died away.",
            "回数がすべて下限値のため、揺れがどこで弱まったかは回数からは分かりません。",
        )


def _edge(result: Solution, problem: Problem) -> Iterator[Notice]:
    surface, area = result.surface, problem.area
    row, column = np.nonzero(surface.values >= surface.threshold(0.9))
    east, north = (
        np.pad(km, 1, constant_values=(-1e6, 1e6)) for km in (surface.east_km, surface.north_km)
    )
    touches = False
    for down, right in ((0, 1), (1, 0), (0, -1), (-1, 0)):
        touches |= not area.holds(east[column + 1 + right], north[row + 1 + down]).all()
    if touches:
        yield Notice(
            "The 90 % region touches the edge of the search area, which cuts it short: the source "
            "may lie beyond. Give a wider --area if it could.",
            "90 % 領域が探索範囲の端に達しています。震源はその外側かもしれません。"
            "ありうる場合は --area で範囲を広げてください。",
        )


def _prior(result: Solution, _: Problem) -> Iterator[Notice]:
    km = result.checks.get("prior_shift_km", 0.0)
    if km > max(np.sqrt(result.surface.area_km2(0.5) / np.pi), _LEAST_SHIFT_KM):
        yield Notice(
            f"The best centre owes much to where earthquakes happen today: without that prior it "
            f"moves {km:.0f} km. A quiet fault can break too, so compare with --prior flat.",
            f"中心の最良推定は現在の地震活動の分布に強く依存しており、この事前分布を外すと "
            f"{km:.0f} km 動きます。静穏な断層も動くため、--prior flat の結果と比べてください。",
        )


def _fit(result: Solution, _: Problem) -> Iterator[Notice]:
    sites = result.sites
    if (odd := sites["odd"].to_numpy()).any():
        order = np.argsort(sites["tail_probability"].to_numpy()[odd], kind="stable")
        names = some(np.array(list(dict.fromkeys(sites["name"].to_numpy()[odd][order]))))
        yield Notice(
            f"At odds with the other sites, and given little weight: {names}. Check the source and "
            "the coordinates.",
            f"他の地点と食い違うため、重みを下げた地点があります: {names}。"
            "史料と座標を確認してください。",
        )
    influence = np.nan_to_num(sites["influence_km"].to_numpy())
    if influence.max() > np.sqrt(result.surface.area_km2(0.9) / np.pi):
        name, km = sites["name"].iloc[influence.argmax()], influence.max()
        yield Notice(
            f"The answer leans on {name}: without it the best centre moves about {km:.0f} km.",
            f"結果は {name} に強く依存しています。この地点を除くと中心が約 {km:.0f} km 動きます。",
        )
    if (chance := result.checks.get("predictive_p_value", 1.0)) < POOR_FIT:
        yield Notice(
            f"One source fits these data poorly (predictive p-value {chance:.1g}), so the regions "
            "may be too small. Look for a wrong row, unequal windows, or other activity (--before, "
            "--second-source).",
            f"単一の震源ではデータをうまく説明できません（事後予測 p 値 {chance:.1g}）。"
            "領域が過小かもしれません。行の誤り、期間の不揃い、別の地震活動"
            "（--before, --second-source）を確認してください。",
        )
    if result.candidates is not None and result.candidates["log_bayes_factor"].max() < 0:
        yield Notice(
            "No candidate explains the data better than a source placed anywhere. Their "
            "probabilities only compare them with each other.",
            "どの候補も、場所を限定しない震源よりよくデータを説明しません。"
            "確率は候補どうしの比較にすぎません。",
        )


def _chain(result: Solution, _: Problem) -> Iterator[Notice]:
    if (chain := result.convergence) is None:
        if result.checks.get("useful_shapes", np.inf) < FEW_SHAPES:
            yield Notice(
                "Few of the source shapes that the grid tried fit these data, so the regions are "
                "rough. Run again with MCMC, which tries more and checks the grid.",
                "格子計算で試した震源の形のうちデータに合うものが少なく、領域は目安です。"
                "MCMC ありで再実行してください。",
            )
        return
    if not chain.converged:
        yield Notice(
            f"The MCMC did not converge in {chain.steps} steps (effective sample size "
            f"{chain.effective_sample_size:.0f}), so the parameter intervals are rough. The "
            "regions come from the grid and are unaffected.",
            f"MCMC は {chain.steps} ステップで収束しませんでした（有効サンプル数 "
            f"{chain.effective_sample_size:.0f}）。パラメータの区間は目安です。"
            "領域は格子計算によるもので影響を受けません。",
        )
    elif chain.inside_grid_region < 0.8:
        share = 100 * chain.inside_grid_region
        yield Notice(
            f"Only {share:.0f} % of the MCMC lies in the grid's 90 % region. Trust the wider of "
            "the two: the chain's intervals of latitude and longitude.",
            f"MCMC のうち格子の 90 % 領域に入るのは {share:.0f} % だけです。"
            "広い方（緯度・経度の区間）を採ってください。",
        )


def _shape(result: Solution, _: Problem) -> Iterator[Notice]:
    if "strike_deg" in result.parameters and not result.strike_constrained:
        yield Notice(
            "The strike is not constrained by these data: do not quote it.",
            "走向はこのデータでは決まりません。引用しないでください。",
        )


def _assumptions(result: Solution, problem: Problem) -> Iterator[Notice]:
    relation, depth_km = problem.relation, problem.prior.depth_km
    if chances := result.setting_probabilities:
        likeliest = max(chances, key=lambda setting: chances[setting])
        of_it = result.draws["setting"].to_numpy() == SETTINGS.index(likeliest)
        relation = problem.relations[likeliest]
        depth_km = float(np.median(result.draws["depth_km"].to_numpy()[of_it]))
    kind, distance = result.sites["kind"].to_numpy(), result.sites["distance_km"].to_numpy()
    if (uses_relation := kind != "damage").any():
        # Most felt aftershocks are of magnitude 3 to 5.
        magnitudes = [3.0, 5.0] if (kind == "counts").any() else []
        if (kind == "intensities").any() and result.magnitude is not None:
            magnitudes.append(result.magnitude)
        felt = uses_relation & (result.sites["observed_low"].to_numpy() > 0)
        own = relation.distance_from(distance[felt], depth_km)
        yield from relation.range_notices(np.array(magnitudes), own, depth_km)
        yield from dict.fromkeys(
            n for each in problem.strengths for n in relation.site_notices(each.sites)
        )
    if (data := problem.known_intensities) is not None and (kind == "intensities").any():
        weakest = data.low.min()
        if weakest >= plainly_felt(relation.scale) + 2 and (data.low == weakest).mean() > 1 / 3:
            yield Notice(
                "The intensities list only strong shaking. If weaker places were left out, the "
                "magnitude is too high: add them, even as F (felt) or NF (not felt).",
                "震度の表に強い揺れの地点しかありません。弱い地点を省いているとマグニチュードが"
                "過大になります。F（有感）や NF（無感）でもよいので加えてください。",
            )
    if problem.known_damage is not None and (kind == "damage").any():
        yield from collapse_notices(result.magnitude or MAGNITUDE_RANGE[0], depth_km)
        if unknown := int(np.isnan(problem.known_damage.sites.ground_class).sum()):
            yield Notice(
                f"{unknown} villages have no ground class; class {ASSUMED_GROUND_CLASS} is "
                "assumed.",
                f"{unknown} か所に地盤種別がないため、"
                f"第 {ASSUMED_GROUND_CLASS} 種地盤と仮定しました。",
            )
