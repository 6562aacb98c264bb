"""Results by the two point-source methods that the posterior is compared with."""

import numpy as np
import pandas as pd

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError, Notice
from felt_inverse.geo import distance_km
from felt_inverse.inversion.checks.diagnostics import observation_columns
from felt_inverse.inversion.classical.bakun_wentworth import BakunWentworth
from felt_inverse.inversion.classical.bootstrap import MisfitMap, map_misfit
from felt_inverse.inversion.classical.residual import NormalisedResidual
from felt_inverse.inversion.evidence.counts import observed_counts
from felt_inverse.inversion.evidence.intensities import observed_intensities
from felt_inverse.inversion.intervals import intervals
from felt_inverse.inversion.model.prior import B_VALUES
from felt_inverse.inversion.problem import Problem
from felt_inverse.inversion.result import Solution
from felt_inverse.locale import joined, tr

_EVENT_SD = 0.25
"""How far, in magnitude, one earthquake's shaking is taken to depart from the relation."""
_LINES, _CATALOGUE_LINES = 141, 41
_RESAMPLED = tr(
    "This method has no error model. Its regions show how its minimum moves when the sites are "
    "resampled; they ignore shared errors and can be much too small. Publish the posterior's."
)


def _unused(what: list[Notice], method: str) -> list[Notice]:
    notice = tr("The {method} method does not use: {names}.", method=method, names=joined(what))
    return [notice] if what else []


def _others(problem: Problem, unused: dict[Notice, object]) -> list[Notice]:
    unused = unused | {
        tr("house counts", context="unused input"): problem.known_damage,
        tr("faults", context="unused input"): problem.faults,
        tr("magnitude", context="unused input"): problem.magnitude,
        tr("setting", context="unused input"): problem.setting,
    }
    return [name for name, value in unused.items() if value is not None]


def by_residual(
    problem: Problem, rng: np.random.Generator, shocks: int | None, progress: bool
) -> Solution:
    """Ishibe's normalised-residual map; with ``shocks``, from random catalogues of that size."""
    counts, prior = problem.known_counts, problem.prior
    if counts is None:
        raise InputError(tr("The residual method needs felt counts, or reports to count."))
    misfit = NormalisedResidual(counts, problem.relation, prior.depth_km, B_VALUES[0], rng, shocks)
    if not misfit.observed.any():
        raise InputError(
            tr(
                "No count is above its background, so there is no pattern to match: the source, "
                "if there was one, was far from every site. The posterior method maps how far."
            )
        )
    lines = _LINES if shocks is None else _CATALOGUE_LINES
    found = map_misfit(
        misfit,
        counts.sites,
        problem.area,
        problem.layout.peaks_km,
        lines,
        rng,
        progress=progress and bool(shocks),
    )
    columns = observation_columns("counts", counts.sites, observed_counts(counts), _centre(found))
    felt = misfit.felt(columns["distance_km"][None])[0] + 1e-100
    predicted = misfit.ordinary + felt * (felt @ misfit.observed) / (felt @ felt)
    notices = _unused(
        _others(problem, {tr("intensities", context="unused input"): problem.known_intensities}),
        "residual",
    )
    return _solution("residual", found, columns, predicted, {}, notices)


def by_bakun_wentworth(problem: Problem, rng: np.random.Generator) -> Solution:
    """Location and magnitude from intensities with two ends; "felt" and "not felt" are left out."""
    data = problem.intensities
    if data is None or (rows := np.isfinite(data.low) & np.isfinite(data.high)).sum() < 2:
        raise InputError(
            tr("The bakun-wentworth method needs two or more intensities other than F and NF.")
        )
    unused = _others(problem, {tr("counts", context="unused input"): problem.known_counts})
    if bounds := int((data.known & ~rows).sum()):
        unused.append(tr("F / NF ({bounds})", bounds=bounds))
    data, relation, depth_km = data.take(rows), problem.relation, problem.prior.depth_km
    sites = data.sites
    guess_km = np.hypot(*problem.layout.plane.to_km(sites.latitude, sites.longitude))
    misfit = BakunWentworth(data, relation, depth_km, guess_km)
    found = map_misfit(
        misfit, sites, problem.area.close_to_sites(), problem.layout.peaks_km, _LINES, rng
    )
    observed = observed_intensities(data, relation.scale)
    columns = observation_columns("intensities", sites, observed, _centre(found))
    magnitude = float(misfit.magnitudes(columns["distance_km"]).mean())
    distance = relation.distance_from(columns["distance_km"], depth_km)
    predicted = relation.intensity(magnitude, distance, depth_km) + relation.site_terms(sites)
    latitude, longitude = found.field.plane.to_degrees(*found.minima_km.T[:, :, None])
    each = misfit.magnitudes(distance_km(latitude, longitude, sites.latitude, sites.longitude))
    # Resampling cannot see what all the sites share, so the event's own scatter is added.
    drawn = (each * found.weights.T).mean(axis=1) + _EVENT_SD * rng.standard_normal(len(each))
    notices = _unused(unused, "bakun-wentworth")
    return _solution(
        "bakun-wentworth", found, columns, predicted, {"magnitude": drawn}, notices, magnitude
    )


def _centre(found: MisfitMap) -> tuple[float, float]:
    latitude, longitude = found.field.plane.to_degrees(*found.best_km)
    return float(latitude), float(longitude)


def _solution(
    method: str,
    found: MisfitMap,
    columns: dict[str, np.ndarray],
    predicted: Floats,
    drawn: dict[str, Floats],
    notices: list[Notice],
    magnitude: float | None = None,
) -> Solution:
    latitude, longitude = found.field.plane.to_degrees(*found.minima_km.T)
    draws = pd.DataFrame({"latitude": latitude, "longitude": longitude} | drawn)
    unknown = dict.fromkeys(
        ("predicted_low", "predicted_high", "tail_probability", "influence_km", "mapped_term"),
        np.nan,
    )
    return Solution(
        method,
        *_centre(found),
        surface=found.surface(),
        sites=pd.DataFrame(columns | {"predicted": predicted} | unknown | {"odd": False}),
        draws=draws,
        parameters=intervals(draws),
        magnitude=magnitude,
        warnings=(_RESAMPLED, *notices),
        checks={"least_misfit": found.least},
        misfit=found.field,
    )
