"""What the sites' episodes and the windows' centres add up to."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from felt_inverse.geo import distance_and_azimuth
from felt_inverse.inversion.result import Solution

_PAIRS_TRIED = 3


@dataclass(frozen=True)
class Shift:
    """From the centre of one window to that of a later one, whose 90 % regions do not meet."""

    first: str
    last: str
    """When each of the two begins."""
    km: float
    azimuth_deg: float


def shared_episodes(episodes: pd.DataFrame) -> pd.DataFrame:
    """Episodes that overlap in time are one. The most striking come first.

    Each row is that of the site where it differs most from the usual rate, with the number of
    ``sites`` that show it. Its kind is the commonest among the sites that can tell. Quiet
    stretches are matched only with one another.
    """
    excess = (episodes["shocks"] - episodes["expected"]).abs()
    left, found = episodes.loc[excess.sort_values(ascending=False, kind="stable").index], []
    while len(left):
        first = left.iloc[0]
        same = (left["start"] < first["end"]) & (left["end"] > first["start"])
        same &= (left["kind"] == "quiet") == (first["kind"] == "quiet")
        same.iloc[0] = True
        told = left["kind"][same & (left["kind"] != "burst")].mode()
        kind = first["kind"] if first["kind"] in set(told) or told.empty else told.iloc[0]
        found.append({**first, "kind": kind, "sites": left["site"][same].nunique()})
        left = left[~same]
    return pd.DataFrame(found, columns=[*episodes.columns, "sites"])


def find_shift(windows: pd.DataFrame, solution: Callable[[int], Solution]) -> Shift | None:
    """The clearest one, if there is any. Circles of the regions' areas choose the pairs to test."""
    latitude, longitude, area = windows[["latitude", "longitude", "area90_km2"]].to_numpy(float).T
    first, last = np.triu_indices(len(windows), 1)
    km, azimuth = distance_and_azimuth(
        latitude[first], longitude[first], latitude[last], longitude[last]
    )
    radius = np.sqrt(area / np.pi)
    apart = km / (radius[first] + radius[last])
    for pair in np.argsort(-apart)[: min(_PAIRS_TRIED, (apart > 1).sum())]:
        rows = int(first[pair]), int(last[pair])
        one, other = (solution(row).region(0.9) for row in rows)
        if one.disjoint(other):
            earlier, later = windows["start"].iloc[list(rows)]
            return Shift(earlier, later, round(float(km[pair]), 1), round(float(azimuth[pair]), 1))
    return None
