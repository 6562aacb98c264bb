"""The peak of the damage and its area, found for each earthquake and only then summarised.

A map of medians cannot give them: earthquakes that lie in different places cancel in it.
"""

import numpy as np
import pandas as pd
import shapely

from felt_inverse.arrays import Floats
from felt_inverse.forward.collapse import ASSUMED_GROUND_CLASS, collapse_index
from felt_inverse.forward.shaking import Earthquakes
from felt_inverse.inversion.result import Interval
from felt_inverse.records.observations.arrays import Sites
from felt_inverse.studies.damage.sources import Scenario
from felt_inverse.studies.damage.zones import AREA_PERCENTS, GROUND_CLASSES, flat_trace, reach_km

_PROBE_DEGREES = 0.02


def interval(values: Floats) -> Interval:
    """The median and the 90 % interval."""
    return Interval(*np.percentile(values.astype(float), (50, 5, 95)).round(3).tolist())


def peak_percent(earthquakes: Earthquakes) -> Floats:
    """Each one's collapse ratio on its own trace, which is the same on any ground."""
    index = collapse_index(earthquakes.magnitude, earthquakes.depth_km, 0.0, ASSUMED_GROUND_CLASS)
    return np.asarray(np.clip(index + earthquakes.collapse_error, 0.0, 100.0))


def nearest_places(scenario: Scenario) -> Sites:
    """Places along and above the best source, among which its intensity peaks."""
    shapes = shapely.get_parts([scenario.trace, scenario.footprint])
    points = [*shapely.segmentize(shapes, _PROBE_DEGREES), *shapely.centroid(shapes)]
    longitude, latitude = shapely.get_coordinates(points).T
    return Sites(np.full(latitude.size, "", dtype=object), latitude, longitude)


def area_table(
    scenario: Scenario, earthquakes: Earthquakes, on_polygons: tuple[Floats, Floats] | None
) -> pd.DataFrame:
    """``on_polygons`` is the best source's areas and all the earthquakes', (percents, sources)."""
    rows, flat, best = [], flat_trace(scenario.trace)[1], scenario.best

    def add(number: int | None, percent: float, best_km2: float, each_km2: Floats) -> None:
        ends = np.percentile(each_km2, (50, 5, 95))
        rows.append((number, percent, *np.round([best_km2, *ends], 1)))

    if on_polygons:
        for percent, own, each in zip(AREA_PERCENTS, *on_polygons, strict=True):
            add(None, percent, own[0], each)
    for number in GROUND_CLASSES:
        for percent in AREA_PERCENTS:
            own_km = reach_km(best.magnitude, best.depth_km, percent, number)[0]
            needed = percent - earthquakes.collapse_error
            each_km = reach_km(earthquakes.magnitude, earthquakes.depth_km, needed, number)
            add(number, percent, flat.buffer(own_km, 32).area, scenario.area_within(each_km))
    columns = ["ground_class", "percent", "best_km2", "median_km2", "low_km2", "high_km2"]
    return pd.DataFrame(rows, columns=columns).astype({"ground_class": "Int64"})
