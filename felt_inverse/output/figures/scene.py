"""What a result's map shows, whether it is printed or on a page: frame, shading and marks."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize, PowerNorm, to_hex

from felt_inverse.arrays import Floats
from felt_inverse.inversion.result import SOURCE_LEVELS, Solution
from felt_inverse.output.figures import style
from felt_inverse.output.figures.basemap import Frame
from felt_inverse.output.text.names import (
    observed_text,
    source_levels,
)
from felt_inverse.output.text.words import Say, shortened

REGION_COLOUR, SOURCE_COLOUR, SECOND_COLOUR = "#6B1D04", style.BLUE, "#9C3D78"
REFERENCE_COLOUR = "#7BE0B8"
REGION_LINES: dict[float, tuple[float, tuple[float, ...]]] = {
    0.5: (0.7, ()),
    0.9: (1.5, ()),
}
"""Each region's line: its width in points, and its dashes. They are solid, and the source's are
not, so that the two stay apart without colour."""
SOURCE_LINES = dict(
    zip(
        SOURCE_LEVELS,
        [(1.1, (1, 1.6)), (1.2, (3, 1.5)), (1.5, (6, 1.5)), (1.9, (5, 1, 1, 1))],
        strict=True,
    )
)
"""The same for the source region."""
MARKERS = {"counts": "o", "intensities": "s", "damage": "^"}
_FEW_SITES, _CROWD = 20, 160
_PIXELS = 220
_SAME_PLACE_DIGITS = 2
_ROUND_COUNTS = [digit * 10.0**power for power in range(6, -1, -1) for digit in (5, 2, 1)]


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


def site_marks(sites: pd.DataFrame, scale: float = 1.0) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The sites, strongest first, and samples for a key, each with ``radius_pt`` and ``colour``.

    A circle's area grows with the count, and an empty one is a zero. Intensities and collapse
    ratios are squares and triangles, darker for more. One that would hide a site's earlier mark
    hangs ``drop_pt`` below it. A site's ``label`` has its name and what it observed.
    """
    sites, marks, samples = sites.assign(observed=observed_text(sites)), [], []
    for kind, rows in sites.groupby("kind", sort=False):
        value = observed_value(rows)
        most, crowded = max(float(value.max()), 1.0), len(rows) > _CROWD
        if kind == "counts":
            least, shown = 0.0, [each for each in _ROUND_COUNTS if each <= most][:5:2]
            shown += [0.0] * int((value == 0).any())
            texts = [f"{each:.0f}" for each in shown]
        else:
            least = min(max(float(value.min()), 0.0), most - 1)
            shown, texts = _samples(rows, value, np.linspace(most, least, 4))
        key = pd.DataFrame({"kind": kind, "observed": texts})
        rule = (str(kind), least, most, crowded, scale)
        marks.append(rows.assign(**_look(value, *rule)).iloc[np.argsort(-value, kind="stable")])
        samples.append(key.assign(**_look(np.array(shown), *rule)))
    return _stacked(pd.concat(marks, ignore_index=True)), pd.concat(samples, ignore_index=True)


def _samples(rows: pd.DataFrame, value: Floats, wanted: Floats) -> tuple[list[float], list[str]]:
    """The observations nearest some values, as the table writes them; plain ones if it has any."""
    vague = rows["observed"].str.contains(r"[≥≤–]|-.").to_numpy()
    nearest = (abs(value - wanted[:, None]) + 100 * vague).argmin(axis=1)
    found = {rows["observed"].iloc[row]: float(value[row]) for row in nearest}
    return list(found.values()), list(found)


def _look(
    value: Floats, kind: str, least: float, most: float, crowded: bool, scale: float
) -> dict[str, object]:
    share = np.clip((value - least) / (most - least), 0, 1)
    if kind == "counts":
        radius = np.maximum(7.0 * np.sqrt(share), 1.3 if crowded else 2.0)
        return {"radius_pt": scale * radius, "colour": np.where(value > 0, "#8E9FAC", "#FFFFFF")}
    colours = [to_hex(each) for each in style.PURPLES(share)]
    return {"radius_pt": scale * (1.6 if crowded else 2.6), "colour": colours}


def _stacked(marks: pd.DataFrame) -> pd.DataFrame:
    """Marks of several kinds at one place, whatever each table calls it, one under another."""
    where = [marks[name].round(_SAME_PLACE_DIGITS) for name in ("latitude", "longitude")]
    tallest = marks.groupby([*where, "kind"], sort=False)["radius_pt"].max()
    column = tallest.groupby(level=[0, 1], sort=False)
    drops = 2 * column.cumsum() - tallest - column.transform("first")
    drop_pt = drops.reindex(pd.MultiIndex.from_arrays([*where, marks["kind"]])).to_numpy()
    observed: dict[str, list[str]] = {}
    for site, text in zip(marks["site"], marks["observed"], strict=True):
        observed.setdefault(site, []).append(text)
    pairs = zip(marks["name"], marks["site"], strict=True)
    labels = [f"{shortened(name)} ({'; '.join(observed[site][:3])})" for name, site in pairs]
    return marks.assign(drop_pt=np.ceil(2 * drop_pt) / 2, label=labels)
