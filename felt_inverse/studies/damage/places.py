"""From each earthquake's effects at some places to medians, bands, chances and fallen houses."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from felt_inverse.arrays import Floats
from felt_inverse.forward.shaking import Earthquakes, effects
from felt_inverse.inversion.evidence.damage import CONCENTRATION, collapsed_houses
from felt_inverse.inversion.result import Solution
from felt_inverse.records.observations.arrays import Intensities, Sites
from felt_inverse.records.observations.intensities import read_damage
from felt_inverse.records.observations.sites import read_sites
from felt_inverse.records.tables.table import TableLike
from felt_inverse.relations.base import Relation
from felt_inverse.relations.papers.ozawa import ground_correction
from felt_inverse.studies.damage.estimate import DamageSettings
from felt_inverse.studies.damage.zones import AREA_PERCENTS

TERRAIN_CLASSES = {"mountain": 1, "hill": 2, "terrace": 2, "sediment": 2, "alluvium": 3, "soft": 4}
"""The last three are Ozawa's pairs; the first three are ours."""
_HOUSE_DRAWS = 1_000


@dataclass(frozen=True, eq=False)
class Assessment:
    """One value for each place, by quantity."""

    values: dict[str, Floats]
    assumed: int
    """How many places have the assumed ground class."""
    distance_range_km: tuple[float, float]
    """From the nearest to the farthest place, in the relation's own kind of distance."""
    total_houses: dict[str, float] | None
    areas_km2: Floats
    """Of the places at each of ``AREA_PERCENTS`` or more: shape (percents, earthquakes)."""


def read_places(table: TableLike | Sites, encoding: str | None) -> tuple[Sites, Intensities | None]:
    """The sites, and the houses that were seen to collapse there if the table has them."""
    sites = read_sites(table, encoding=encoding)
    if isinstance(table, Sites):
        return sites, None
    return sites, read_damage(table, encoding=encoding)


def _ground(places: Sites, relation: Relation, assumed_class: int) -> tuple[Floats, Floats, int]:
    """Each place's class, what its ground adds to the intensity, and how many were assumed."""
    classes = places.ground_class.copy()
    for terrain, number in TERRAIN_CLASSES.items():
        classes[np.isnan(classes) & (places.terrain == terrain)] = number
    unknown = np.isnan(classes)
    classes[unknown] = assumed_class
    # Ozawa's corrections stand in for the relation's own ground terms; a slab term stays.
    known = replace(places, ground_class=classes)
    if relation.scale == "JMA":
        known = replace(known, site_term=ground_correction(known))
    return classes, relation.site_terms(known), int(unknown.sum())


def _band(ordered: Floats) -> list[Floats]:
    """The median and the 5th and 95th percentiles of rows that are already sorted."""
    band = []
    for share in (0.5, 0.05, 0.95):
        whole, part = divmod(share * (ordered.shape[1] - 1), 1)
        below, above = ordered[:, int(whole)], ordered[:, int(whole) + (part > 0)]
        band.append(below + part * (above - below))
    return band


def assess(
    earthquakes: Earthquakes,
    relation: Relation,
    places: Sites,
    settings: DamageSettings,
    rng: np.random.Generator,
    advance: Callable[[int], object] = lambda _places: None,
    place_km2: Floats | None = None,
) -> Assessment:
    """Summarise the earthquakes' effects at each place. With one earthquake there are no bands."""
    classes, terms, assumed = _ground(places, relation, settings.assumed_ground_class)
    has_houses = bool(np.isfinite(places.houses).any())
    repeats = -(-_HOUSE_DRAWS // len(earthquakes))
    totals = np.zeros(repeats * len(earthquakes))
    values: dict[str, Floats] = {}
    areas = np.zeros((len(AREA_PERCENTS), len(earthquakes)))
    for block in effects(earthquakes, relation, places.latitude, places.longitude, classes):
        term, ratio = terms[block.rows], block.collapse_percent
        standard, least, most = _band(np.sort(block.standard_intensity))
        collapse, low, high = _band(np.sort(ratio))
        found = {
            "intensity": standard + term,
            "collapse_percent": collapse,
            "standard_intensity": standard,
            "own_km": block.distance_km[:, 0],
        }
        if block.trace_km.shape[1] == 1:
            found["trace_km"] = block.trace_km[:, 0]
        if len(earthquakes) > 1:
            needed = (settings.intensity_threshold - term[:, None]).astype(ratio.dtype)
            found |= {
                "intensity_low": least + term,
                "intensity_high": most + term,
                "intensity_chance": (block.standard_intensity >= needed).mean(axis=1),
                "collapse_mean": ratio.mean(axis=1),
                "collapse_low": low,
                "collapse_high": high,
                "collapse_chance": (ratio >= settings.collapse_threshold).mean(axis=1),
            }
        if place_km2 is not None:
            areas += [place_km2[block.rows] @ (ratio >= percent) for percent in AREA_PERCENTS]
        if has_houses:
            houses = places.houses[block.rows]
            fallen = _fallen(np.nan_to_num(houses), np.tile(ratio / 100, repeats), rng)
            totals += fallen.sum(axis=0)
            ends = np.where(np.isnan(houses), np.nan, np.percentile(fallen, (5, 95), axis=1))
            found |= {
                "houses": houses,
                "collapsed_houses": houses * ratio.mean(axis=1) / 100,
                "collapsed_houses_low": np.floor(ends[0]),
                "collapsed_houses_high": np.ceil(ends[1]),
            }
        for name, part in found.items():
            if name not in values:
                values[name] = np.empty(len(places))
            values[name][block.rows] = part
        advance(len(term))
    total = None
    if has_houses:
        total = {
            "houses": float(np.nansum(places.houses)),
            "expected": round(float(np.nansum(values["collapsed_houses"])), 1),
            "low": float(np.floor(np.percentile(totals, 5))),
            "high": float(np.ceil(np.percentile(totals, 95))),
        }
    own_km = values.pop("own_km")
    reach = float(own_km.min()), float(own_km.max())
    return Assessment({**values, "ground_class": classes}, assumed, reach, total, areas)


def with_best(every: Assessment, best: Assessment) -> Assessment:
    """The summary of many earthquakes, with the best one's own values beside it."""
    own = {f"best_{name}": best.values[name] for name in ("intensity", "collapse_percent")}
    return replace(every, values=every.values | own | {"trace_km": best.values["trace_km"]})


def site_table(
    sites: Sites | None, found: Assessment | None, observed: Intensities | None
) -> pd.DataFrame:
    """One row a site, with what was observed there beside what is predicted."""
    if sites is None or found is None:
        names = ["site", "name", "latitude", "longitude", "intensity", "collapse_percent"]
        return pd.DataFrame(columns=names).astype(dict.fromkeys(names[2:], float))
    place = {name: getattr(sites, name) for name in ("site", "name", "latitude", "longitude")}
    values = {name: column.round(3) for name, column in found.values.items()}
    if observed:
        houses = np.where(sites.houses > 0, sites.houses, np.nan)
        for name, weight in (("observed_percent", 0.0), ("observed_with_half_percent", 0.5)):
            values[name] = (100 * collapsed_houses(observed, weight) / houses).round(3)
    return pd.DataFrame(place | values).astype({"ground_class": int})


def observed_villages(sites: pd.DataFrame, source: object) -> pd.DataFrame:
    """Those with an observed ratio among the sites, and those that a result was located from."""
    columns = ["site", "name", "latitude", "longitude", "observed_percent"]
    villages = sites.reindex(columns=columns).dropna(subset="observed_percent")
    if isinstance(source, Solution):
        used = source.sites[source.sites["kind"] == "damage"]
        used = used[~used["site"].isin(villages["site"])].assign(observed_percent=used.observed_low)
        villages = pd.concat([villages, used[columns].dropna(subset="observed_percent")])
    return villages.reset_index(drop=True).astype(dict.fromkeys(columns[2:], float))


def _fallen(houses: Floats, ratio: Floats, rng: np.random.Generator) -> Floats:
    """Beta-binomial counts, as in the inversion: a village's houses tend to fall together."""
    inner = np.clip(ratio.astype(float), 1e-9, 1 - 1e-9)
    chance = rng.beta(inner * CONCENTRATION, (1 - inner) * CONCENTRATION)
    return np.asarray(rng.binomial(houses.astype(np.int64)[:, None], chance), dtype=float)
