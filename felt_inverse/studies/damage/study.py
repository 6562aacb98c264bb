"""Maps of intensity and collapsed houses, from a fault or from a located source."""

import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from felt_inverse.errors import InputError, checked_seed
from felt_inverse.files import PathLike
from felt_inverse.forward.collapse import (
    ASSUMED_GROUND_CLASS,
    collapse_notices,
)
from felt_inverse.forward.fault_files import get_fault
from felt_inverse.forward.shaking import Earthquakes
from felt_inverse.inversion.result import Solution
from felt_inverse.inversion.storage import load_result
from felt_inverse.locale import tr
from felt_inverse.progress import progress_bar
from felt_inverse.records.observations.arrays import Sites
from felt_inverse.records.observations.ground import read_ground
from felt_inverse.records.tables.limits import MAX_GRID_CELLS
from felt_inverse.records.tables.table import TableLike
from felt_inverse.relations.base import Relation
from felt_inverse.relations.papers.tanaka import NEAREST_KM
from felt_inverse.relations.registry import get_relation
from felt_inverse.studies.damage import mesh, notices
from felt_inverse.studies.damage.estimate import BestSource, DamageEstimate, DamageSettings
from felt_inverse.studies.damage.extent import area_table, interval, nearest_places, peak_percent
from felt_inverse.studies.damage.located import from_result
from felt_inverse.studies.damage.places import (
    Assessment,
    assess,
    observed_villages,
    read_places,
    site_table,
    with_best,
)
from felt_inverse.studies.damage.sources import Magnitude, magnitude_ends, on_fault
from felt_inverse.studies.damage.zones import GROUND_CLASSES, flat_trace

MOST_DRAWS = 20_000
_LONG_JOB = 2e8
"""Cells times earthquakes: from here a progress bar is worth showing."""


def estimate_damage(
    source: Any,
    *,
    magnitude: Magnitude = None,
    depth_km: float | None = None,
    sites: TableLike | Sites | None = None,
    ground: Any = None,
    ground_class: int | None = None,
    relation: PathLike | Relation | None = None,
    area: Sequence[float] | None = None,
    cells: int = 200,
    draws: int = 500,
    collapse_threshold: float = 10.0,
    intensity_threshold: float = 5.5,
    intensity_sd: float = 0.0,
    collapse_sd: float = 0.0,
    seed: int = 0,
    encoding: str | None = None,
    progress: bool = False,
) -> DamageEstimate:
    """Intensity and Ozawa's collapse ratio, on a grid and at sites.

    Parameters
    ----------
    source
        A result of :func:`locate` or its folder, a catalogued fault's name, or a trace in a GIS
        file, a GeoDataFrame or a shapely line.
    magnitude
        A number, or (low, high) for a uniform range. It is needed unless the source has one.
    depth_km
        Replaces the source's own.
    sites
        A table of places, with any ground, houses and collapsed houses. The interval of collapsed
        houses allows for chance within a village, by the beta-binomial law that ``locate`` assumes.
    ground, ground_class
        Polygons of ground; and the class, 1 to 4, wherever neither they nor a site give one. With
        neither, class 2 is assumed and the figure shows all four.
    relation
        For intensity: by default ``ozawa`` for a fault, and ``matsuzaki2006`` for a result.
    area, cells
        The map's south, west, north and east edges, and the cells along each side.
    draws
        How many sources or magnitudes are carried through.
    collapse_threshold, intensity_threshold
        The percentage and the intensity whose chance is mapped.
    intensity_sd, collapse_sd
        The formulas' own errors, the latter in percentage points. Without them, intervals and
        chances carry only the uncertainty of the source.
    seed, encoding, progress
        As for :func:`locate`.

    Returns
    -------
    DamageEstimate

    References
    ----------
    Ozawa (小沢泉夫), 断層設定による大地震の震度分布の想定: eq. 4-6 and Table 2.

    Examples
    --------
    >>> import shapely
    >>> trace = shapely.LineString([(135.7, 34.97), (135.7, 35.03)])
    >>> found = estimate_damage(trace, magnitude=6.5, depth_km=5, ground_class=4, cells=10)
    >>> round(found.best.peak_intensity, 1), round(found.best.peak_collapse_percent, 1)
    (6.9, 84.4)
    """
    _check(
        ground_class,
        cells,
        draws,
        collapse_threshold,
        intensity_threshold,
        intensity_sd,
        collapse_sd,
    )
    if depth_km is not None and not 0 <= depth_km <= 700:
        raise InputError(tr("The depth is {depth_km} km; give 0 to 700.", depth_km=depth_km))
    rng = np.random.default_rng(checked_seed(seed))
    if isinstance(source, str | os.PathLike) and _is_result(Path(source)):
        source = load_result(source)
    if isinstance(source, Solution):
        scenario = from_result(source, magnitude, depth_km, draws, rng)
    else:
        fault = get_fault(source, depth_km=depth_km, encoding=encoding)
        scenario = on_fault(fault, magnitude, depth_km, draws)
    # Ozawa's curve is for great earthquakes on a known fault; this one holds from magnitude 5.
    usual = "matsuzaki2006" if scenario.located else "ozawa"
    chosen = get_relation(usual if relation is None else relation)
    earthquakes = scenario.earthquakes.with_errors(intensity_sd, collapse_sd, draws, rng)
    listed, observed = (None, None) if sites is None else read_places(sites, encoding)
    polygons = None if ground is None else read_ground(ground, encoding=encoding)
    settings = DamageSettings(
        source=scenario.name,
        relation=chosen.name,
        citation=chosen.citation,
        scale=chosen.scale,
        magnitude=interval(earthquakes.magnitude),
        depth_km=interval(earthquakes.depth_km),
        draws=len(earthquakes),
        assumed_ground_class=ground_class or ASSUMED_GROUND_CLASS,
        ground=polygons.name if polygons else None,
        collapse_threshold=collapse_threshold,
        intensity_threshold=intensity_threshold,
        intensity_sd=intensity_sd,
        collapse_sd=collapse_sd,
        seed=seed,
        ground_known=bool(polygons or ground_class),
        **_distribution(magnitude, earthquakes),
    )
    box = mesh.area_around(scenario, settings, listed) if area is None else area
    latitude, longitude = mesh.cell_axes(box, cells)
    lon, lat = np.meshgrid(longitude, latitude)
    grid = Sites(np.full(lat.size, "", dtype=object), lat.ravel(), lon.ravel())
    nearest, km2 = nearest_places(scenario), None
    if polygons:
        grid, nearest = polygons.fill(grid), polygons.fill(nearest)
        listed, km2 = listed and polygons.fill(listed), mesh.cell_km2(latitude, longitude)

    def assessed(places: Sites, **options: Any) -> tuple[Assessment, Assessment]:
        every = assess(earthquakes, chosen, places, settings, rng, **options)
        if len(earthquakes) == 1:
            return every, every
        best = assess(
            scenario.best, chosen, places, settings, rng, place_km2=options.get("place_km2")
        )
        return with_best(every, best), best

    show = progress and lat.size * len(earthquakes) > _LONG_JOB
    with progress_bar(tr("cells"), lat.size, show=show) as advance:
        mapped, best = assessed(grid, advance=advance, place_km2=km2)
    at_sites = assessed(listed)[0] if listed else None
    on_source = assess(scenario.best, chosen, nearest, settings, rng)
    reach_km = np.array([*mapped.distance_range_km, *(at_sites or mapped).distance_range_km])
    magnitudes, depths = (
        np.array([i.low, i.high]) for i in (settings.magnitude, settings.depth_km)
    )
    sites_assumed = at_sites.assumed if at_sites else 0
    on_figure = (
        *notices.source_warnings(earthquakes, scenario.trace),
        *collapse_notices(magnitudes, depths),
        *scenario.warnings,
        *notices.ground_warnings(settings, mapped.assumed / lat.size, sites_assumed),
        *chosen.range_notices(magnitudes, np.maximum(reach_km, NEAREST_KM), depths),
        *notices.relation_warnings(chosen),
        *notices.error_warnings(settings, bool(at_sites and at_sites.total_houses)),
    )
    table = site_table(listed, at_sites, observed)
    return DamageEstimate(
        latitude=latitude,
        longitude=longitude,
        grids={name: values.reshape(lat.shape) for name, values in mapped.values.items()},
        sites=table,
        collapsed_houses=at_sites.total_houses if at_sites else None,
        trace=scenario.trace,
        outline=scenario.outline,
        located=scenario.located,
        settings=settings,
        warnings=(
            *on_figure,
            *(listed.origin.notices if listed else ()),
            *(polygons.notices if polygons else ()),
            *chosen.site_notices(listed or grid),
        ),
        figure_warnings=on_figure,
        best=BestSource(
            magnitude=interval(scenario.best.magnitude).median,
            depth_km=interval(scenario.best.depth_km).median,
            length_km=round(flat_trace(scenario.trace)[1].length, 1),
            strike_known=scenario.strike_known,
            peak_intensity=round(
                max(float(a.values["intensity"].max()) for a in (on_source, best)), 3
            ),
            peak_collapse_percent=interval(peak_percent(scenario.best)).median,
        ),
        peak_collapse_percent=interval(peak_percent(earthquakes)),
        areas=area_table(
            scenario, earthquakes, (best.areas_km2, mapped.areas_km2) if polygons else None
        ),
        observed=observed_villages(table, source),
        # Half of Scott's bandwidth for a density of the sources' centres.
        smoothing_km=scenario.scatter_km * len(earthquakes) ** (-1 / 6) / 2,
    )


def _is_result(path: Path) -> bool:
    return path.name == "result.json" or os.path.isfile(path / "result.json")  # noqa: PTH113


def _distribution(magnitude: Magnitude, earthquakes: Earthquakes) -> dict[str, Any]:
    if not np.ptp(earthquakes.magnitude):
        return {}
    if magnitude is None:
        return {"magnitude_distribution": "posterior"}
    return {"magnitude_distribution": "uniform", "magnitude_range": magnitude_ends(magnitude)}


def _check(
    ground_class: int | None,
    cells: int,
    draws: int,
    collapse_threshold: float,
    intensity_threshold: float,
    intensity_sd: float,
    collapse_sd: float,
) -> None:
    for name, value, least, most in (
        ("cells", cells, 2, math.isqrt(MAX_GRID_CELLS)),
        ("draws", draws, 2, MOST_DRAWS),
        ("collapse_threshold", collapse_threshold, 0.001, 100),
        ("intensity_threshold", intensity_threshold, 0, 12),
        ("intensity_sd", intensity_sd, 0, 3),
        ("collapse_sd", collapse_sd, 0, 50),
    ):
        if not least <= value <= most:
            raise InputError(
                tr(
                    "{name} is {value}; give {least:g} to {most:,}.",
                    name=name,
                    value=value,
                    least=least,
                    most=most,
                )
            )
    if ground_class not in (None, *GROUND_CLASSES):
        raise InputError(
            tr(
                "{ground_class!r} is not a ground class. Use 1 (rock) to 4 (soft).",
                ground_class=ground_class,
            )
        )
