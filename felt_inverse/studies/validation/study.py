"""Testing attenuation relations on the JMA bulletin, as Ishibe and others tested Tanaka's."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import log_ndtr, ndtr

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError, Notice
from felt_inverse.files import PathLike
from felt_inverse.forward.rates import ASSUMED_SIGMA, total_sigma
from felt_inverse.locale import tr
from felt_inverse.moved import alias, public
from felt_inverse.progress import progress_bar
from felt_inverse.records.jma.bulletin import Bulletin
from felt_inverse.records.jma.network import Network
from felt_inverse.records.jma.stations import site_table
from felt_inverse.records.observations.arrays import DEFAULT_THRESHOLD, Sites
from felt_inverse.relations.base import Relation
from felt_inverse.relations.fitted import FittedRelation
from felt_inverse.relations.registry import get_relation
from felt_inverse.studies.calibration.pairs import (
    LEAST_FELT,
    Pairs,
    Setting,
    choose_shocks,
    describe_years,
    pair_up,
)

_MAGNITUDE_EDGES = (3.0, 4.0, 5.0, 6.0)
_DISTANCE_EDGES_KM = (12.5, 25.0, 50.0, 100.0, 200.0, 400.0)
_CELLS = pd.MultiIndex.from_product(
    [
        ["M < 3", "M 3-4", "M 4-5", "M 5-6", "M 6+"],
        [
            f"{km} km"
            for km in ("0-12.5", "12.5-25", "25-50", "50-100", "100-200", "200-400", "400+")
        ],
    ],
    names=["magnitude", "distance"],
)
WELL_FILLED = 100
"""A cell with this many class-2 reports is well filled."""
ISHIBE_RANGE_KM = (10.0, 400.0)
_MUTE_SHARE = 0.09
"""As ``calibrate`` finds it. Without it, broken stations near large shocks rule the log loss."""


@dataclass(frozen=True, eq=False)
class Validation:
    """How one relation did. ``observed`` and ``predicted`` count reports of class 2 or more.

    ``cells`` has them by band of magnitude and of hypocentral distance, and ``stations`` by
    station. ``residuals`` has a row for each report of any class, with ``magnitude``,
    ``distance_km``, ``residual`` (observed less predicted intensity) and ``expected``: the mean
    residual of a perfect relation, which is positive because the bulletin omits intensities under
    0.5. ``log_loss`` is the surprise, in nats, at which stations did and did not reach class 2,
    over the number that did; lower is better.
    """

    relation: Relation
    selection: dict[str, Any]
    cells: pd.DataFrame
    stations: pd.DataFrame
    residuals: pd.DataFrame
    log_loss: float
    notices: tuple[Notice, ...]
    warnings = alias("notices")

    @property
    def bands(self) -> pd.DataFrame:
        """The totals for each band of magnitude."""
        totals = self.cells.groupby("magnitude", sort=False)[["observed", "predicted"]].sum()
        return with_ratio(totals.reset_index())

    def scores(self) -> dict[str, Any]:
        """The figures that rank a relation. The residuals are those at 10-400 km."""
        rows = self.residuals[self.residuals.distance_km.between(*ISHIBE_RANGE_KM)]
        ratio = self.cells.ratio[self.cells.observed >= WELL_FILLED].clip(lower=1e-3)
        return {
            "relation": self.relation.name,
            "log_loss": self.log_loss,
            "total_ratio": self.cells.predicted.sum() / self.cells.observed.sum(),
            "worst_cell_factor": np.maximum(ratio, 1 / ratio).max(),
            "residual_mean": rows.residual.mean(),
            "residual_bias": (rows.residual - rows.expected).mean(),
            "residual_sd": rows.residual.std(),
            "within_one": (rows.residual.abs() <= 1).mean(),
            "station_correlation": _log_correlation(self.stations),
        }

    def save(self, folder: PathLike, **options: Any) -> list[str]:
        """Write the tables and figures, as :func:`felt_inverse.save_validation` does."""
        return list(public("save_validation")(self, folder, **options))

    def summary(self) -> dict[str, Any]:
        """The content of ``validation.json``."""
        return {
            "format": "felt-inverse validation",
            "format_version": 1,
            **self.scores(),
            **self.selection,
            "reports": len(self.residuals),
            "bands": self.bands.to_dict("records"),
            "cells": self.cells.to_dict("records"),
            "warnings": self.notices,
        }


def with_ratio(totals: pd.DataFrame) -> pd.DataFrame:
    """With ``ratio``, predicted over observed; NaN where nothing was observed."""
    return totals.assign(ratio=totals.predicted / totals.observed.where(totals.observed > 0))


def _log_correlation(stations: pd.DataFrame) -> float:
    counts = np.log1p(stations[["observed", "predicted"]])
    return float(counts.corr().iloc[0, 1])


class _Tally:
    """The running totals of one relation."""

    def __init__(self, relation: Relation, stations: pd.DataFrame) -> None:
        if relation.scale != "JMA":
            raise InputError(
                tr(
                    "{name} gives {scale} intensities, and the bulletin holds JMA's. Choose a "
                    "relation of the JMA scale.",
                    name=relation.name,
                    scale=relation.scale,
                )
            )
        self.relation = relation
        self.by_cell, self.by_station = np.zeros((3, len(_CELLS))), np.zeros((3, len(stations)))
        self.site_terms = relation.site_terms(_sites(site_table(stations, names=True)))
        self.residuals: list[Floats] = []
        self.loss = 0.0

    def add(self, pairs: Pairs) -> None:
        relation, magnitude = self.relation, pairs.magnitude
        if relation.magnitude_type == "Mw":
            magnitude = np.minimum(magnitude, 0.78 * magnitude + 1.08)
        km = relation.distance_from(pairs.epicentral_km, pairs.depth_km)
        median = relation.intensity(magnitude, km, pairs.depth_km) + self.site_terms[pairs.station]
        sigma = np.broadcast_to(total_sigma(relation, km), km.shape)
        margin, reached = (median - DEFAULT_THRESHOLD) / sigma, pairs.low >= DEFAULT_THRESHOLD
        chance = ndtr(margin)
        self.loss -= (log_ndtr(margin[reached]) + np.log1p(-_MUTE_SHARE)).sum()
        self.loss -= np.log1p(-(1 - _MUTE_SHARE) * chance[~reached]).sum()
        hypocentral_km = pairs.hypocentral_km
        cell = np.digitize(pairs.magnitude, _MAGNITUDE_EDGES) * (len(_DISTANCE_EDGES_KM) + 1)
        cell += np.digitize(hypocentral_km, _DISTANCE_EDGES_KM)
        for row, weights in enumerate((pairs.weight, reached, chance)):
            for totals, index in ((self.by_cell, cell), (self.by_station, pairs.station)):
                totals[row] += np.bincount(index, weights, totals.shape[1])
        felt = np.isfinite(pairs.low)
        low, median, sigma = pairs.low[felt], median[felt], sigma[felt]
        observed = (low + np.minimum(pairs.high[felt], low + 1)) / 2
        above = (median - LEAST_FELT) / sigma
        expected = sigma * np.exp(-0.5 * above * above - log_ndtr(above)) / np.sqrt(2 * np.pi)
        columns = pairs.magnitude[felt], hypocentral_km[felt], observed - median, expected
        self.residuals.append(np.column_stack(columns))

    def result(
        self, network: Network, quakes: pd.DataFrame, selection: dict[str, Any]
    ) -> Validation:
        residuals = pd.DataFrame(
            np.concatenate(self.residuals),
            columns=["magnitude", "distance_km", "residual", "expected"],
        )
        cells = _with_totals(_CELLS.to_frame(index=False), self.by_cell)
        stations = _with_totals(site_table(network.stations, names=True), self.by_station)
        if not cells.observed.any():
            raise InputError(tr("No running station felt these shocks at class 2. Add years."))
        notices = (
            *network.bulletin.notices,
            *_caveats(self.relation, quakes),
            *self.relation.range_notices(quakes.magnitude, None, quakes.depth_km),
            *self.relation.site_notices(_sites(stations)),
        )
        loss = self.loss / cells.observed.sum()
        return Validation(self.relation, selection, cells, stations, residuals, loss, notices)


def _sites(table: pd.DataFrame) -> Sites:
    return Sites(*(table[key].to_numpy() for key in ("site", "latitude", "longitude")))


def _with_totals(table: pd.DataFrame, totals: Floats) -> pd.DataFrame:
    pairs, observed, predicted = totals
    table = table.assign(
        pairs=pairs.astype(int), observed=observed.astype(int), predicted=predicted
    )
    return with_ratio(table[pairs > 0].reset_index(drop=True))


def _caveats(relation: Relation, quakes: pd.DataFrame) -> list[Notice]:
    name = relation.name
    fitted = relation.years if isinstance(relation, FittedRelation) else ()
    seen = describe_years(set(fitted) & set(quakes.time.dt.year))
    cases = (
        (
            seen,
            tr(
                "{name} was fitted to shocks of {years}, so this is not a test on unseen data.",
                name=name,
                years=seen,
            ),
        ),
        (
            relation.sigma is None,
            tr(
                "{name} states no scatter; the counts assume {sigma}.",
                name=name,
                sigma=ASSUMED_SIGMA,
            ),
        ),
        (
            relation.magnitude_type == "Mw",
            tr(
                "{name} takes Mw, for which the smaller of Mj and 0.78 Mj + 1.08 (Takemura 1990) "
                "stands in.",
                name=name,
            ),
        ),
    )
    return [warning for applies, warning in cases if applies]


def rank_relations(
    bulletin: Bulletin,
    stations: pd.DataFrame,
    relations: Iterable[PathLike | Relation | None],
    *,
    setting: Setting = "shallow",
    least_magnitude: float = 0.0,
    least_intensity: int = 3,
    progress: bool = False,
) -> list[Validation]:
    """Test several relations on the same shocks and stations; the best comes first.

    The shocks are the well located ones of a setting that reached class ``least_intensity``
    somewhere, by default Ishibe's choice. Each is a point source, and each station average ground.

    Returns
    -------
    list of Validation
        In order of log loss. A relation that states no scatter is given 0.7.
    """
    network = Network(bulletin, stations)
    tallies = [_Tally(get_relation(relation), network.stations) for relation in relations]
    quakes = choose_shocks(network, setting, least_magnitude, least_intensity)
    with progress_bar(tr("validating"), len(quakes), show=progress) as advance:
        for shocks, pairs in pair_up(network, quakes):
            # A report of "felt" with no class says nothing of class 2.
            classed = pairs.take(np.isfinite(pairs.high) | (pairs.low > LEAST_FELT))
            for tally in tallies:
                tally.add(classed)
            advance(shocks)
    selection = {
        "years": describe_years(quakes.time.dt.year),
        "setting": setting,
        "least_magnitude": least_magnitude,
        "least_intensity": least_intensity,
        "shocks": len(quakes),
    }
    results = (tally.result(network, quakes, selection) for tally in tallies)
    return sorted(results, key=lambda result: result.log_loss)


def validate(
    bulletin: Bulletin,
    stations: pd.DataFrame,
    relation: PathLike | Relation | None = None,
    **options: Any,
) -> Validation:
    """Test one relation, with the options of :func:`rank_relations`.

    Returns
    -------
    Validation
    """
    return rank_relations(bulletin, stations, [relation], **options)[0]
