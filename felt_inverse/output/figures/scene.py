"""What a result's map shows, whether it is printed or on a page: frame, shading and marks."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import shapely
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize, PowerNorm, to_hex

from felt_inverse.arrays import Floats
from felt_inverse.inversion.result import SOURCE_LEVELS, Solution
from felt_inverse.output.figures import style
from felt_inverse.output.figures.basemap import Frame
from felt_inverse.output.text.words import Say, percent, rounded, shortened

REGION_COLOUR, SOURCE_COLOUR, SECOND_COLOUR = "#6B1D04", style.BLUE, "#9C3D78"
REGION_LINES: dict[float, tuple[float, tuple[float, ...]]] = {
    0.5: (0.7, ()),
    0.68: (0.8, (5, 2)),
    0.9: (1.6, ()),
    0.95: (0.9, (1, 2)),
}
"""Each region's line: its width in points, and its dashes."""
SOURCE_LINES = dict(
    zip(SOURCE_LEVELS, [(1.1, (3, 2)), (1.3, (7, 2)), (1.7, ()), (2.6, ())], strict=True)
)
"""The same for the source region."""
MARKERS = {"counts": "o", "intensities": "s", "damage": "^"}
_FEW_SITES = 40
_PIXELS = 220


def map_frame(result: Solution) -> Frame:
    """Around the regions, the source, the reference and the sites; of many sites, the nearest."""
    sites = result.sites.drop_duplicates("site").sort_values("distance_km", kind="stable")
    framed = sites if len(sites) <= _FEW_SITES else sites.head(_FEW_SITES // 2)
    points = [framed[["longitude", "latitude"]].to_numpy()]
    points.append(shapely.get_coordinates(result.region(0.95)))
    points += [
        shapely.get_coordinates(result.source_region(each)) for each in source_levels(result)[:1]
    ]
    if result.second:
        points.append(shapely.get_coordinates(result.second.region(0.9)))
    points += [[[each.longitude, each.latitude]] for each in (result, result.reference) if each]
    if result.candidates is not None:
        points.append(result.candidates[["longitude", "latitude"]].to_numpy()[:1])
    longitude, latitude = np.vstack(points).T
    least_km = max(60.0, 2.0 * result.source.length_km if result.source else 0.0)
    return Frame.around(latitude, longitude, least_km=least_km, shape=(1.05, 1.5))


@dataclass(frozen=True, eq=False)
class Shading:
    """Values over a frame, north first, with their colours and their name."""

    values: Floats
    colours: ScalarMappable
    label: str

    @property
    def picture(self) -> Floats:
        """Red, green, blue and opacity; clear where there is no value."""
        return np.asarray(self.colours.to_rgba(np.ma.masked_invalid(self.values)))


def shading(result: Solution, frame: Frame, say: Say) -> Shading:
    """The probability of the centre; for a point-source method, its misfit."""
    share = (np.arange(_PIXELS) + 0.5) / _PIXELS
    longitude = frame.west + share * (frame.east - frame.west)
    latitude = frame.north - share[:, None] * (frame.north - frame.south)
    ramp = style.SEQUENTIAL(np.linspace(0, 0.8, 256))
    ramp[:, 3] = np.minimum(np.linspace(-0.2, 6, 256).clip(0), 0.9)
    if result.misfit is None:
        peak = float(result.surface.values.max())
        area_km2, unit = (100, "100 km²") if peak < 0.005 else (1, "1 km²")
        values = 100 * area_km2 * result.surface.at(latitude, longitude)
        scale = PowerNorm(0.6, 0, 100 * area_km2 * peak)
        label = say("Probability of the centre, % per {unit}", unit=unit)
        return Shading(values, ScalarMappable(scale, ListedColormap(ramp)), label)
    values = result.misfit.at(latitude, longitude, outside=np.nan)
    least = float(result.misfit.values.min())
    most = float(np.median(np.append(values[np.isfinite(values)], least)))
    label = say("Misfit of magnitudes (rms)")
    if result.method == "residual":
        label = say("Normalised residual")
    colours = ScalarMappable(Normalize(least, most + 1e-6), ListedColormap(ramp[::-1]))
    return Shading(values, colours, label)


def observed_value(sites: pd.DataFrame) -> Floats:
    """One number for each observation: the middle of a range, or a bound itself."""
    return np.asarray(sites[["observed_low", "observed_high"]].mean(axis=1).fillna(0.0))


def nothing_felt(result: Solution) -> bool:
    """Whether every observation is a zero or "not felt", so that the centre means nothing."""
    return not (result.sites["observed_low"] > 0).any()


def observed_text(sites: pd.DataFrame) -> pd.Series:
    """Each observation as it is printed: 7–8, ≥10."""
    return sites["observed"].replace({"~": "–", ">=": "≥", "<=": "≤"}, regex=True)


def predicted_range(low: float, high: float) -> str:
    """A predictive interval as it is printed; empty if there is none."""
    whole = float(low).is_integer() and float(high).is_integer()
    return "" if np.isnan(low) else "–".join(f"{end:.{int(not whole)}f}" for end in (low, high))


def region_name(result: Solution, level: float, say: Say) -> str:
    """A region's level and area."""
    region = say("region") if result.misfit is None else say("of resamples")
    return f"{100 * level:.0f} % {region}, {rounded(result.surface.area_km2(level))} km²"


def source_levels(result: Solution) -> list[float]:
    """Those of ``SOURCE_LEVELS`` that any place reaches."""
    field = result.source_probability
    return (
        []
        if field is None
        else [each for each in SOURCE_LEVELS if field.values.max() > each + 0.02]
    )


def source_level_name(level: float, say: Say) -> str:
    """A line of the source region."""
    return say("{level:.0f} % or more", level=100 * level)


def candidate_name(row: Any) -> str:
    """A row of a result's candidates, with its probability."""
    return f"{shortened(row.name)} ({percent(row.probability)})"


def kind_name(kind: str, say: Say) -> str:
    """What a kind of evidence measures."""
    return {
        "counts": say("Shocks felt"),
        "intensities": say("Intensity"),
        "damage": say("Houses collapsed, %"),
    }[kind]


def reference_name(result: Solution, say: Say) -> str:
    """What the place to compare with is called."""
    label = result.reference.label if result.reference else "reference"
    return say("reference point") if label == "reference" else shortened(label)


def site_marks(result: Solution) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The sites, loudest first, and samples for a key, each with ``radius_pt`` and ``colour``.

    A circle's area grows with the count, and an empty one is a zero. Intensities and collapse
    ratios are squares and triangles, darker for more.
    """
    sites, marks, samples = result.sites.assign(observed=observed_text(result.sites)), [], []
    for kind, rows in sites.groupby("kind", sort=False):
        value = observed_value(rows)
        most, crowded = max(float(value.max()), 1.0), len(rows) > 4 * _FEW_SITES
        if kind == "counts":
            least, shown = 0.0, [float(f"{most * part:.1g}") for part in (0.9, 0.3, 0.08)]
            shown = [*(each for each in shown if each >= 1), *[0.0] * int((value == 0).any())]
        else:
            least = min(max(float(value.min()), 0.0), most - 1)
            shown = np.rint(np.linspace(most, least, 4)).tolist()
        shown = list(dict.fromkeys(shown))
        key = pd.DataFrame({"kind": kind, "observed": [f"{each:.0f}" for each in shown]})
        scale = (str(kind), least, most, crowded)
        marks.append(rows.assign(**_look(value, *scale)).iloc[np.argsort(-value, kind="stable")])
        samples.append(key.assign(**_look(np.array(shown), *scale)))
    return pd.concat(marks, ignore_index=True), pd.concat(samples, ignore_index=True)


def _look(value: Floats, kind: str, least: float, most: float, crowded: bool) -> dict[str, object]:
    share = np.clip((value - least) / (most - least), 0, 1)
    if kind == "counts":
        radius = np.maximum(8.0 * np.sqrt(share), 1.5 if crowded else 2.2)
        return {"radius_pt": radius, "colour": np.where(value > 0, "#7D909F", "#FFFFFF")}
    colours = [to_hex(each) for each in style.PURPLES(share)]
    return {"radius_pt": 1.9 if crowded else 3.0, "colour": colours}


def near_japan(latitude: float, longitude: float) -> bool:
    """Whether a place is within the islands and their seas, from Yonaguni to the Kuril trench.

    >>> near_japan(35.7, 139.8), near_japan(24.4, 123.0), near_japan(37.6, 127.0)
    (True, True, False)
    """
    west = np.interp(latitude, (26, 33, 35, 38, 42, 46), (122.5, 128, 129.3, 132, 137, 139))
    return bool(23 <= latitude <= 46 and west <= longitude <= 150)
