"""Fitting an attenuation relation to the JMA bulletin."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from felt_inverse.arrays import Bools
from felt_inverse.errors import InputError, Notice
from felt_inverse.files import PathLike
from felt_inverse.locale import joined, tr
from felt_inverse.moved import alias
from felt_inverse.progress import progress_bar
from felt_inverse.records.jma.bulletin import Bulletin
from felt_inverse.records.jma.network import Network
from felt_inverse.relations.fitted import TERMS, FittedRelation, save_fitted
from felt_inverse.relations.slab import slab_depth_km
from felt_inverse.studies.calibration.model import (
    MOST_ROUNDS,
    MixedFit,
    Rows,
    fit_average,
    fit_mixed,
)
from felt_inverse.studies.calibration.pairs import (
    DEEPEST_KM,
    SUBDUCTION,
    Pairs,
    Setting,
    choose_shocks,
    describe_years,
    pair_up,
    spread_out,
)
from felt_inverse.version import __version__

_TANAKA = ("constant", "magnitude", "log_distance", "distance")
FORMS = {
    "tanaka": _TANAKA,
    "depth": (*_TANAKA, "depth"),
    "curved": (*_TANAKA, "depth", "magnitude_squared", "magnitude_log_distance"),
    "hinged": tuple(TERMS),
}
"""The terms of each form; each holds those of the one before."""
SATURATION_KM = 15.0
"""Not fitted: the bulletin has too few stations close to large shocks to tell it."""
CEILING = 7.0
"""For subduction shocks, and not fitted either: they are never close to a station, and the fitted
fall with distance, carried inwards, would pass any intensity on record."""
_SLAB_UNIT_KM = 100.0
MOST_IN_A_CELL = 10
OBSERVERS_UNTIL = pd.Timestamp("1996-04-01")
"""When JMA gave up intensities felt by its staff for those of instruments."""
_WEAKEST_KEPT = 1.0
_LEAST_SHOCKS, _LEAST_REPORTS = 20, 100


@dataclass(frozen=True, eq=False)
class Calibration:
    """A fitted relation, with what else the fit found.

    ``station_terms`` is indexed by station code and ``event_terms`` by row of the bulletin's
    earthquakes. ``mute_share`` is the chance that a running station reports nothing, however hard
    it is shaken. ``observer_offset`` is what observers' intensities before April 1996 add to those
    of instruments at the same station: None unless the files hold both.
    """

    relation: FittedRelation
    station_terms: pd.Series
    event_terms: pd.Series
    mute_share: float
    observer_offset: float | None
    provenance: dict[str, Any]
    notices: tuple[Notice, ...]
    warnings = alias("notices")

    def findings(self) -> dict[str, Any]:
        """The provenance, with the fit's figures that are no part of the relation."""
        found = {"mute_share": self.mute_share, "observer_offset": self.observer_offset}
        return self.provenance | found

    def save(self, path: PathLike) -> None:
        """Write a file that ``--relation`` and ``get_relation`` read."""
        terms = {f"{code:07}": round(term, 2) for code, term in self.station_terms.items()}
        save_fitted(self.relation, path, self.findings(), terms)


def calibrate(
    bulletin: Bulletin,
    stations: pd.DataFrame,
    *,
    setting: Setting = "inland",
    form: str | None = None,
    least_magnitude: float = 2.5,
    name: str = "calibrated",
    slab_term: bool = False,
    progress: bool = False,
) -> Calibration:
    """Fit a relation by censored maximum likelihood, with a term for each shock and station.

    A running station with no record of a shock stayed below 0.5, or was mute. ``setting`` is
    ``inland``, ``offshore``, ``shallow``, ``interface`` or ``intraslab``. ``form`` is one of
    :data:`FORMS`: by default the fullest whose fit rises with magnitude and falls with distance,
    and for the settings at sea or at depth at most ``depth``. ``slab_term`` adds Tanaka's term
    for the depth of the Pacific plate under each station, from the bundled plates.

    Returns
    -------
    Calibration
        Its ``relation`` is ready for ``locate``, and ``save`` writes it for ``--relation``.
    """
    if form is not None and form not in FORMS:
        raise InputError(
            tr("The form is one of {forms}, not {form!r}.", forms=joined(FORMS), form=form)
        )
    network = Network(bulletin, stations)
    pairs = _gather(network, setting, least_magnitude, progress)
    blank = _blank(bulletin, pairs, setting, name)
    tried = [form] if form else list(FORMS)[: None if setting in ("inland", "shallow") else 2][::-1]
    for chosen in tried:
        found = _fit(network, pairs, blank, FORMS[chosen], slab_term, progress)
        if setting in SUBDUCTION and dict(found.relation.coefficients)["distance"] > 0:
            # A slab absorbs so little that the fit may find a gain instead. None is then taken.
            terms = tuple(term for term in FORMS[chosen] if term != "distance")
            found = _fit(network, pairs, blank, terms, slab_term, progress)
        if found.relation.is_monotonic():
            break
    else:
        simpler = "" if chosen == "tanaka" else tr(", or choose a simpler form")
        raise InputError(
            tr(
                "The fitted intensity does not everywhere rise with magnitude and fall with "
                "distance: these shocks are too few or too alike for the {chosen} form. Add "
                "years{simpler}.",
                chosen=chosen,
                simpler=simpler,
            )
        )
    notices = [*bulletin.notices, *found.notices]
    if chosen != tried[0]:
        notices.append(
            tr(
                "These shocks are too few or too alike for the {tried} form, so the simpler "
                "{chosen} form was fitted.",
                tried=tried[0],
                chosen=chosen,
            )
        )
    provenance = {
        "version": __version__,
        "files": {origin.name: origin.sha256 for origin in bulletin.origins},
        "setting": setting,
        "form": chosen,
        "least_magnitude": least_magnitude,
    }
    return replace(found, provenance=provenance | found.provenance, notices=tuple(notices))


def _gather(network: Network, setting: Setting, least_magnitude: float, progress: bool) -> Pairs:
    """The pairs of the chosen shocks that some running station felt."""
    quakes = spread_out(choose_shocks(network, setting, least_magnitude), MOST_IN_A_CELL)
    parts = []
    with progress_bar(tr("pairing"), len(quakes), show=progress) as advance:
        for shocks, batch in pair_up(network, quakes):
            parts.append(batch.thinned())
            advance(shocks)
    pairs = Pairs.join(parts)
    reports = pairs.earthquake[np.isfinite(pairs.low)]
    felt = np.unique(reports)
    if len(felt) < _LEAST_SHOCKS or len(reports) < _LEAST_REPORTS:
        raise InputError(
            tr(
                "{count} {setting} shocks with {count2} reports are too few to fit: that takes "
                "{least_shocks} and {least_reports}. Add years, or lower the least magnitude.",
                count=len(felt),
                setting=setting,
                count2=len(reports),
                least_shocks=_LEAST_SHOCKS,
                least_reports=_LEAST_REPORTS,
            )
        )
    return pairs.take(np.isin(pairs.earthquake, felt))


def _blank(bulletin: Bulletin, pairs: Pairs, setting: Setting, name: str) -> FittedRelation:
    """All of the relation that is known before the fit."""
    quakes = bulletin.earthquakes.loc[np.unique(pairs.earthquake)]
    years = sorted(set(quakes.time.dt.year))
    farthest_km = pairs.hypocentral_km[np.isfinite(pairs.low)].max()
    return FittedRelation(
        name=name,
        citation=f"felt-inverse's own fit to {len(quakes):,} {setting} shocks of "
        f"{describe_years(years)} in the JMA intensity bulletin",
        years=tuple(years),
        coefficients=(),
        saturation_km=SATURATION_KM,
        ceiling=CEILING if setting in SUBDUCTION else None,
        magnitude_range=(float(pairs.magnitude.min()), float(pairs.magnitude.max())),
        distance_range_km=(0.0, 10.0 * math.ceil(farthest_km / 10)),
        depth_range_km=(0.0, DEEPEST_KM[setting]),
        note="Silent stations were fitted as censored. It predicts the instrumental intensity.",
    )


def _fit(
    network: Network,
    pairs: Pairs,
    blank: FittedRelation,
    terms: tuple[str, ...],
    slab_term: bool,
    progress: bool,
) -> Calibration:
    blank = replace(blank, coefficients=tuple((term, 0.0) for term in terms))
    columns = blank.terms(pairs.magnitude, pairs.hypocentral_km, pairs.depth_km)
    if slab_term:
        places = (network.stations[key].to_numpy() for key in ("latitude", "longitude"))
        columns.append(-np.nan_to_num(slab_depth_km(*places))[pairs.station] / _SLAB_UNIT_KM)
    observed = (network.bulletin.earthquakes.time < OBSERVERS_UNTIL).to_numpy()[pairs.earthquake]
    both_kinds = observed.any() and not observed.all()
    design = np.stack(np.broadcast_arrays(*columns, *([observed] if both_kinds else [])), axis=1)
    events, event = np.unique(pairs.earthquake, return_inverse=True)
    rows, station = np.unique(pairs.station, return_inverse=True)
    data = Rows(design, pairs.low, pairs.high, event, station, pairs.weight)
    with progress_bar(tr("fitting"), MOST_ROUNDS, show=progress) as advance:
        fit = fit_mixed(data, advance)
    relation, settled = _for_unknown_terms(blank, fit, data, observed, slab_term)
    reports = int(np.isfinite(pairs.low).sum())
    provenance = {
        "shocks": len(events),
        "stations": len(rows),
        "reports": reports,
        "silences": round(pairs.weight.sum()) - reports,
        "converged": settled,
        "sigma_station": round(fit.sigma_station, 3),
        "sigma_remaining": round(fit.sigma_remaining, 3),
    }
    return Calibration(
        relation,
        pd.Series(fit.station_terms, network.stations.index[rows]),
        pd.Series(fit.event_terms, events),
        round(fit.mute_share, 3),
        round(float(fit.coefficients[-1]), 3) if both_kinds else None,
        provenance,
        () if settled else (_UNSETTLED,),
    )


_UNSETTLED = tr(
    "The fit had not settled after {most_rounds} rounds. Add years, or choose a simpler form.",
    most_rounds=MOST_ROUNDS,
)


def _for_unknown_terms(
    blank: FittedRelation, fit: MixedFit, data: Rows, observed: Bools, slab_term: bool
) -> tuple[FittedRelation, bool]:
    """The relation for a shock and a site whose terms nobody knows, and whether it converged.

    The bulletin lists a weak small shock only where stations are dense, and the scatter's upper
    tail is thinner than its lower. The fit with terms therefore predicts too many class-2 reports
    of small shocks. This one has none, and censors the weakest measured intensities as well. Depth
    varies only between shocks, so it keeps the coefficient that gave each shock its due weight.
    """
    weak = ~observed & (data.high <= _WEAKEST_KEPT + 1e-6)
    low, high = np.where(weak, -np.inf, data.low), np.where(weak, _WEAKEST_KEPT, data.high)
    names = [term for term, _ in blank.coefficients]
    free = np.ones(data.design.shape[1], dtype=bool)
    free[: len(names)] = [term != "depth" for term in names]
    values, sigma, settled = fit_average(replace(data, low=low, high=high), fit, free)
    relation = replace(
        blank,
        coefficients=tuple(zip(names, values.round(3).tolist(), strict=False)),
        d=round(float(values[len(names)]) / _SLAB_UNIT_KM, 5) if slab_term else 0.0,
        sigma=round(sigma, 3),
        sigma_event=round(min(fit.sigma_event, 0.9 * sigma), 3),
    )
    return relation, settled and fit.converged
