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
from felt_inverse.locale import tr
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
        yield tr(
            "No site is known to have felt anything. That may rule out a source close to them, "
            "and says no more: the centre and the regions are the prior's. Do not quote them."
        )
        return
    if verdict.unlocated(result):
        yield tr(
            "These data cannot locate the source: the 90 % region is little smaller than it would "
            "be with no data. Do not quote the best centre."
        )
    if verdict.contradictory(result):
        yield tr(
            "The felt counts and the main shock's effects contradict each other, and the answer "
            "is a compromise. Locate from each table alone, and check that they are of one event."
        )
    degrees = result.sites["latitude"].to_numpy() + 1j * result.sites["longitude"].to_numpy()
    places = len(np.unique(np.rint(degrees / _SAME_PLACE_DEG)))
    if places < FEW_SITES:
        few = tr("Only {places} places have data", places=places)
        yield tr(
            "{few}; position and strength need at least {least}. The map shows roughly how near "
            "each place the source was, not its direction. Quote the regions, not the best centre.",
            few=few if places > 1 else tr("Only 1 place has data"),
            least=FEW_SITES,
        )
    elif verdict.one_sided(result):
        gap = result.checks["azimuthal_gap_deg"]
        yield tr(
            "Every site lies to one side of the best centre (a gap of {gap:.0f} degrees). The "
            "direction to the source is better known than the distance: a far, busy source looks "
            "like a near, quiet one.",
            gap=gap,
        )
    if (counts := problem.known_counts) is None:
        return
    if len(problem.strengths) == 1 and counts.low.max() < ENOUGH_SHOCKS:
        yield tr(
            "No site felt {enough_shocks} shocks or more; ordinary activity could give as many. "
            "The regions owe more to the prior than to the data; the source may lie far outside.",
            enough_shocks=ENOUGH_SHOCKS,
        )
    if not np.isfinite(counts.high).any():
        yield tr(
            "Every count is a lower bound, so the counts cannot show where the shaking died away."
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
        yield tr(
            "The 90 % region touches the edge of the search area, which cuts it short: the source "
            "may lie beyond. Give a wider --area if it could."
        )


def _prior(result: Solution, _: Problem) -> Iterator[Notice]:
    km = result.checks.get("prior_shift_km", 0.0)
    if km > max(np.sqrt(result.surface.area_km2(0.5) / np.pi), _LEAST_SHIFT_KM):
        yield tr(
            "The best centre owes much to where earthquakes happen today: without that prior it "
            "moves {km:.0f} km. A quiet fault can break too, so compare with --prior flat.",
            km=km,
        )


def _fit(result: Solution, _: Problem) -> Iterator[Notice]:
    sites = result.sites
    if (odd := sites["odd"].to_numpy()).any():
        order = np.argsort(sites["tail_probability"].to_numpy()[odd], kind="stable")
        names = some(np.array(list(dict.fromkeys(sites["name"].to_numpy()[odd][order]))))
        yield tr(
            "At odds with the other sites, and given little weight: {names}. Check the source and "
            "the coordinates.",
            names=names,
        )
    influence = np.nan_to_num(sites["influence_km"].to_numpy())
    if influence.max() > np.sqrt(result.surface.area_km2(0.9) / np.pi):
        name, km = sites["name"].iloc[influence.argmax()], influence.max()
        yield tr(
            "The answer leans on {name}: without it the best centre moves about {km:.0f} km.",
            name=name,
            km=km,
        )
    if (chance := result.checks.get("predictive_p_value", 1.0)) < POOR_FIT:
        yield tr(
            "One source fits these data poorly (predictive p-value {chance:.1g}), so the regions "
            "may be too small. Look for a wrong row, unequal windows, or other activity "
            "(--before, --second-source).",
            chance=chance,
        )
    if result.candidates is not None and result.candidates["log_bayes_factor"].max() < 0:
        yield tr(
            "No candidate explains the data better than a source placed anywhere. Their "
            "probabilities only compare them with each other."
        )


def _chain(result: Solution, _: Problem) -> Iterator[Notice]:
    if (chain := result.convergence) is None:
        if result.checks.get("useful_shapes", np.inf) < FEW_SHAPES:
            yield tr(
                "Few of the source shapes that the grid tried fit these data, so the regions are "
                "rough. Run again with MCMC, which tries more and checks the grid."
            )
        return
    if not chain.converged:
        yield tr(
            "The MCMC did not converge in {steps} steps (effective sample size "
            "{effective_sample_size:.0f}), so the parameter intervals are rough. The regions come "
            "from the grid and are unaffected.",
            steps=chain.steps,
            effective_sample_size=chain.effective_sample_size,
        )
    elif chain.inside_grid_region < 0.8:
        share = 100 * chain.inside_grid_region
        yield tr(
            "Only {share:.0f} % of the MCMC lies in the grid's 90 % region. Trust the wider of "
            "the two: the chain's intervals of latitude and longitude.",
            share=share,
        )


def _shape(result: Solution, _: Problem) -> Iterator[Notice]:
    if "strike_deg" in result.parameters and not result.strike_constrained:
        yield tr("The strike is not constrained by these data: do not quote it.")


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
            yield tr(
                "The intensities list only strong shaking. If weaker places were left out, the "
                "magnitude is too high: add them, even as F (felt) or NF (not felt)."
            )
    if problem.known_damage is not None and (kind == "damage").any():
        yield from collapse_notices(result.magnitude or MAGNITUDE_RANGE[0], depth_km)
        if unknown := int(np.isnan(problem.known_damage.sites.ground_class).sum()):
            yield tr(
                "{unknown} villages have no ground class; class {assumed_ground_class} is assumed.",
                unknown=unknown,
                assumed_ground_class=ASSUMED_GROUND_CLASS,
            )
