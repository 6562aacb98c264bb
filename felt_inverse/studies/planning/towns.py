"""Ranking towns by how much a count from each would shrink a result's region.

Each of the result's sources predicts the count at a town. For every count that might be found, the
sources are weighed by how well they predict it, which gives the region that would follow. The
areas are averaged over the chances of those counts.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import KDTree
from scipy.special import pdtr, rel_entr, softmax

from felt_inverse.arrays import Floats, Ints
from felt_inverse.errors import InputError, Notice, checked_seed
from felt_inverse.files import PathLike, plain
from felt_inverse.forward.curves import Curves
from felt_inverse.forward.ground import amplification
from felt_inverse.forward.omori import REFERENCE_DAYS, Omori
from felt_inverse.forward.planes import Planes
from felt_inverse.forward.rates import MOST_MAGNITUDE, FeltRates, felt_thresholds
from felt_inverse.geo import Plane, offsets_km
from felt_inverse.inversion.model.noise import count_covariance
from felt_inverse.inversion.model.parameters import Parameters, bundled_parameters
from felt_inverse.inversion.model.place import log_nearness
from felt_inverse.inversion.model.prior import MAGNITUDE, SourcePrior, b_value, largest_aftershock
from felt_inverse.inversion.model.seismicity import bundled_seismicity
from felt_inverse.inversion.result import Solution
from felt_inverse.locale import tr
from felt_inverse.moved import public
from felt_inverse.plates import SETTINGS
from felt_inverse.records.observations.arrays import Sites
from felt_inverse.records.tables.table import TableLike
from felt_inverse.relations.base import Relation
from felt_inverse.relations.registry import all_relations, get_relation, relation_for_setting
from felt_inverse.studies.geodata import geo_layer, with_points
from felt_inverse.studies.networks import checked_days, read_towns
from felt_inverse.studies.runner import stream

_WIDE_KM = 100.0
"""A 90 % region of a greater radius owes more to the prior than to the sites."""
FORMAT = "felt-inverse town ranking"
FORMAT_VERSION = 1
_MOST_SOURCES = 1500
_MOST_SITES = 300
_NEIGHBOURS = 25
"""The sources nearest a place stand for all the sizes and strengths that one there could have."""
_LOG_MEANS = np.arange(-4, 11, 0.1)
_COUNT_EDGES = np.unique(np.floor(np.exp(np.arange(-1, 10, 0.25))))
"""The counts that might be found, in bins that end at these."""
_UNKNOWN_MAGNITUDE = (6.5, 0.7)
_NO_COUNTS = tr(
    "The result has no felt counts, so the number of aftershocks is assumed from the magnitude."
)
_PRIOR_BOUND = tr(
    "The region is so wide that it rests partly on the prior, which favours places near the sites "
    "and so widens with a new one. Trust the order of the towns more than the percentages."
)


@dataclass(frozen=True, eq=False)
class TownRanking:
    """Towns, the most useful first.

    ``towns`` has the ``shrink_percent`` and ``expected_area90_km2`` to expect from one diary, and
    its likely ``count``, with ``count_low`` and ``count_high`` (90 %), in steps of about a quarter.
    """

    towns: pd.DataFrame
    result: Solution
    window_days: float
    bundled: bool
    """Whether the towns are the package's own, whose ``site`` is the name in Latin letters."""
    warnings: tuple[Notice, ...]

    def to_geodataframe(self, layer: str = "towns") -> Any:
        """The ``towns`` as a GeoDataFrame."""
        return geo_layer(layer, {"towns": lambda: with_points(self.towns)})

    def save(self, folder: PathLike, **options: Any) -> None:
        """Write the command's files, with the options of :func:`felt_inverse.save_town_ranking`."""
        public("save_town_ranking")(self, folder, **options)

    def to_dict(self) -> dict[str, Any]:
        """The content of ``town-ranking.json``."""
        content = {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            "area90_km2": self.result.surface.area_km2(0.9),
            "window_days": self.window_days,
            "towns": self.towns.to_dict("records"),
            "warnings": self.warnings,
        }
        return dict(plain(content))


def rank_towns(
    result: Solution,
    towns: TableLike | Sites | None = None,
    *,
    window_days: float | None = None,
    relation: PathLike | Relation | None = None,
    seed: int = 0,
    encoding: str | None = None,
) -> TownRanking:
    """Rank towns by the 90 % region to expect, were one diary's count from there added.

    A town beside a known site shares part of its error, and adds less. The prior favours places
    near the sites, so a new one also widens it, which the ranking allows for.

    Parameters
    ----------
    result
        Of :func:`locate`, by the posterior method.
    towns
        A table of sites; by default the bundled Edo-period towns.
    window_days
        How long the diary counts class 2 and more; by default as long as the result's counts.
    relation
        Needed only if the result's came from a file.

    Returns
    -------
    TownRanking

    Examples
    --------
    >>> from felt_inverse import locate, simulate
    >>> result = locate(simulate(random_sites=6).counts, mcmc=False)
    >>> towns = pd.DataFrame({"site": ["far", "near"], "lat": [43.1, 35.1], "lon": [141.3, 136.1]})
    >>> rank_towns(result, towns).towns["site"].tolist()
    ['near', 'far']
    """
    if result.source is None:
        raise InputError(
            tr(
                "A result of the {method} method cannot predict a count. Locate with the "
                "posterior method.",
                method=result.method,
            )
        )
    places, parameters = read_towns(towns, encoding), bundled_parameters()
    counted = result.sites[result.sites["kind"] == "counts"]
    own_days = result.provenance.get("settings", {}).get("window_days") or REFERENCE_DAYS
    days = checked_days(own_days if window_days is None else window_days)
    chosen = _relation(result, relation) if len(counted) else get_relation(relation)
    sources = _sources(result, stream(checked_seed(seed), "towns"))
    log_mean, sd = _predict(result, sources, counted, places, chosen, parameters, days)

    east, north = result.surface.plane.to_km(sources["latitude"], sources["longitude"])
    points = np.column_stack([east, north])
    near = KDTree(points).query(points, min(_NEIGHBOURS, len(points)))[1].reshape(len(points), -1)
    density = result.surface.at(sources["latitude"], sources["longitude"]) + 1e-30
    by_mean = np.diff(pdtr(_COUNT_EDGES, np.exp(_LOG_MEANS)[:, None]), prepend=0, append=1)
    plane, known = result.surface.plane, result.sites.nsmallest(_MOST_SITES, "distance_km")
    sites_km, towns_km = (np.stack(plane.to_km(t.latitude, t.longitude)) for t in (known, places))

    japan, centres = bundled_seismicity(), sources[["latitude", "longitude"]].to_numpy().T
    at_home = japan.covers(*known[["latitude", "longitude"]].to_numpy()[0])
    land_km = japan.land_km(*centres) if at_home else 0.0

    def nearness(network_km: Floats) -> Floats:
        return log_nearness(east, north, network_km, land_km, parameters)

    before = nearness(sites_km)
    (ratio, telling), counts = np.empty((2, len(places))), np.empty((len(places), 3))
    for town in range(len(places)):
        errors = _LOG_MEANS[:, None] - log_mean[:, town].clip(_LOG_MEANS[0], _LOG_MEANS[-1])
        chance = softmax(-0.5 * (errors / sd[town]) ** 2, axis=0).T @ by_mean
        added = np.column_stack([sites_km, towns_km[:, town]])
        ratio[town] = _area_ratio(density, chance, near, np.exp(nearness(added) - before))
        telling[town] = rel_entr(chance, chance.mean(axis=0)).sum()
        bins = np.searchsorted(np.cumsum(chance.mean(axis=0)), [0.5, 0.05, 0.95])
        counts[town] = _COUNT_EDGES.take(bins, mode="clip")

    table = pd.DataFrame(
        {
            "site": places.site,
            "name": places.label,
            "latitude": places.latitude,
            "longitude": places.longitude,
            "distance_km": list(map(result.distance_to_km, places.latitude, places.longitude)),
            "shrink_percent": 100 * (1 - ratio),
            "expected_area90_km2": ratio * result.surface.area_km2(0.9),
            **dict(zip(("count", "count_low", "count_high"), counts.T.astype(int), strict=True)),
        }
    )
    # Of towns that shrink nothing, the one whose count depends most on the source comes first.
    table = table.take(np.lexsort((-telling, ratio))).reset_index(drop=True)
    table.insert(0, "rank", table.index + 1)
    wide = result.surface.area_km2(0.9) > np.pi * _WIDE_KM**2
    notices = (*[_PRIOR_BOUND] * wide, *[_NO_COUNTS] * counted.empty, *places.origin.notices)
    return TownRanking(table, result, days, towns is None, notices)


def _relation(result: Solution, given: PathLike | Relation | None) -> Relation:
    """The result's own, since its productivity means nothing under another."""
    name = result.provenance.get("relation", {}).get("name")
    if given is None and name is not None and name not in (each.name for each in all_relations()):
        raise InputError(
            tr("The result was made with the relation {name}. Give its file again.", name=name)
        )
    relation = get_relation(name if given is None else given)
    if name not in (None, relation.name):
        raise InputError(
            tr(
                "The result was made with {name}, not {given}. Use the same.",
                name=name,
                given=relation.name,
            )
        )
    return relation


def _sources(result: Solution, rng: np.random.Generator) -> pd.DataFrame:
    """Some draws, with what they lack of a sequence taken from the prior."""
    draws = result.draws.iloc[rng.permutation(len(result.draws))[:_MOST_SOURCES]]
    if "productivity" not in draws:
        prior = SourcePrior(magnitude=None if "magnitude" in draws else _UNKNOWN_MAGNITUDE)
        shapes = prior.draw("crustal", len(draws), rng)
        shapes[:, MAGNITUDE] = draws.get("magnitude", shapes[:, MAGNITUDE])
        log_productivity = rng.normal(
            prior.log_productivity(shapes), prior.parameters.productivity_sd
        )
        draws = draws.assign(
            productivity=np.exp(log_productivity),
            b=b_value(shapes),
            largest_aftershock=largest_aftershock(shapes),
        )
    # A result of format version 1 has level crustal sources, with shocks up to magnitude 7.
    first_format = {"largest_aftershock": MOST_MAGNITUDE, "dip_deg": 0.0, "setting": 0.0}
    return draws.assign(
        **{name: value for name, value in first_format.items() if name not in draws}
    )


def _felt(sources: pd.DataFrame, sites: Sites, relation: Relation) -> Floats:
    """The mean number of each source's shocks that each site feels in 30 days."""
    steps = FeltRates.threshold_steps(felt_thresholds(relation, sites, np.nan))
    steps, step = np.unique(steps, return_inverse=True)
    felt = np.empty((len(sources), len(sites)))
    for code, at in sources.groupby("setting").indices.items():
        some = {name: column.to_numpy() for name, column in sources.iloc[at].items()}
        backwards, dip = some["dip_deg"] > 90, 90 - abs(90 - some["dip_deg"])
        strike = some["strike_deg"] + 180 * backwards
        planes = Planes(some["length_km"], some["width_km"], strike, dip, some["depth_km"])
        east, north = offsets_km(
            some["latitude"], some["longitude"], sites.latitude, sites.longitude
        )
        own = relation_for_setting(relation, SETTINGS[int(code)])
        curves = Curves(own, steps, some["depth_km"], some["b"], some["largest_aftershock"])
        log_mean = curves.log_rate(east.T, north.T, planes, np.arange(len(at)), step)
        felt[at] = (some["productivity"] * np.exp(log_mean)).T
    return felt


def _predict(
    result: Solution,
    sources: pd.DataFrame,
    counted: pd.DataFrame,
    towns: Sites,
    relation: Relation,
    parameters: Parameters,
    days: float,
) -> tuple[Floats, Floats]:
    """ln of the mean count, (sources, towns), and each town's scatter about it.

    Neighbours err together, so a town near a known site is predicted in part by that site's
    misfit, and tells that much less.
    """
    known = counted.dropna(subset=["observed_high"]).nsmallest(_MOST_SITES, "distance_km")
    seen, size = known[["observed_low", "observed_high"]].mean(axis=1).to_numpy(), len(known)
    columns: dict[str, Any] = {
        name: np.concatenate([known[name], getattr(towns, name)])
        for name in ("site", "latitude", "longitude")
    }
    sites = Sites(**columns)
    sites.site_term[size:] = relation.site_terms(towns)
    felt = _felt(sources, sites, relation)
    background = parameters.unknown_background * days / REFERENCE_DAYS
    log_mean = np.log(felt[:, size:] * Omori().share(0, days) + background)
    log_mean += parameters.ground_gain * amplification(relation, towns).term
    # Scaling to the result's own prediction brings in each site's threshold and covered days.
    at_known = felt[:, :size] + parameters.unknown_background
    at_known *= known["predicted"].to_numpy() / np.median(at_known, axis=0)
    misfit = np.log((seen + 0.5) / (at_known + 0.5))
    plane = Plane(result.latitude, result.longitude)
    covariance = count_covariance(*plane.to_km(sites.latitude, sites.longitude), parameters)
    across = covariance[:size, size:]
    gain = np.linalg.solve(covariance[:size, :size] + np.diag(1 / (seen + 0.5)), across)
    return log_mean + misfit @ gain, np.sqrt(
        np.diag(covariance)[size:] - (gain * across).sum(axis=0)
    )


def _area_ratio(density: Floats, chance: Floats, near: Ints, prior_gain: Floats) -> float:
    """The 90 % area to expect over the present one; ``chance`` is (sources, bins of the count).

    The prior favours places near a site, so the new one raises it by ``prior_gain`` at each source.
    """
    by_count = chance[near].mean(axis=1) * prior_gain[:, None] + 1e-300
    likelihood = np.column_stack([np.ones(len(density)), by_count])
    order = np.argsort(-density[:, None] * likelihood, axis=0)
    mass = np.take_along_axis(likelihood / likelihood.sum(axis=0), order, axis=0)
    inside = np.clip((0.9 - np.cumsum(mass, axis=0) + mass) / mass, 0, 1)
    # A source drawn where the density is low stands for a wide area.
    areas = (inside / density[order]).sum(axis=0)
    return min(float(chance.mean(axis=0) @ areas[1:] / areas[0]), 1.0)
