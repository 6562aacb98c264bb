"""A finished thinning study: its tidy table, and the summaries of it."""

from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from felt_inverse.errors import Notice
from felt_inverse.files import PathLike, plain
from felt_inverse.inversion.result import Reference, Solution
from felt_inverse.moved import public
from felt_inverse.studies.geodata import geo_layer, with_points
from felt_inverse.studies.thinning import goal
from felt_inverse.studies.thinning.trial import Run, Trial

FORMAT = "felt-inverse thinning"
FORMAT_VERSION = 1
GAP_EDGES_DEG = (0, 60, 90, 120, 180, 240, 300, 360)
STANDS_OUT = 2.0
"""The top site stands out if it has this many times the shocks of the next."""


def scores(runs: pd.DataFrame) -> dict[str, float]:
    """Medians, spreads and shares of some runs. One with no answer counts as not covered."""
    answered = runs[runs["error_km"].notna()]

    def quantile(column: str, share: float) -> float:
        return float(answered[column].quantile(share))

    return {
        "runs": len(runs),
        "unanswered": len(runs) - len(answered),
        "sites": float(runs["sites"].median()),
        "gap_deg": float(runs["gap_deg"].median()),
        "error_km": quantile("error_km", 0.5),
        "error_p10_km": quantile("error_km", 0.1),
        "error_p90_km": quantile("error_km", 0.9),
        "within_goal": float(runs["within_goal"].mean()),
        "area90_km2": quantile("area90_km2", 0.5),
        "area90_p10_km2": quantile("area90_km2", 0.1),
        "area90_p90_km2": quantile("area90_km2", 0.9),
        "coverage50": float((runs["truth_level"] <= 0.5).mean()),
        "coverage90": float((runs["truth_level"] <= 0.9).mean()),
        "top_site_km": quantile("top_site_km", 0.5),
    }


def scores_by(runs: pd.DataFrame, keys: list[str], *, sort: bool = True) -> pd.DataFrame:
    """A row of :func:`scores` for each group of runs."""
    groups = runs.groupby(keys, sort=sort, dropna=False, observed=True)
    return pd.DataFrame([dict(zip(keys, key, strict=True)) | scores(rows) for key, rows in groups])


def summarise(runs: pd.DataFrame) -> pd.DataFrame:
    """A row of :func:`scores` for each case."""
    return scores_by(runs, ["design", "setting", "size"], sort=False)


def scores_by_gap(runs: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """The same, with each group split further by its azimuthal gap."""
    edges = np.array(GAP_EDGES_DEG)
    upper = np.searchsorted(edges[1:-1], runs["gap_deg"], side="right") + 1
    binned = runs.assign(gap_from_deg=edges[upper - 1], gap_to_deg=edges[upper])
    return scores_by(binned, [*keys, "gap_from_deg", "gap_to_deg"])


@dataclass(frozen=True, eq=False)
class ThinningStudy:
    """The runs of :func:`felt_inverse.thin`. The columns of ``table`` are:

    ``design``, ``setting``, ``size``, ``draw``
        The case. ``setting`` is a spacing, a sector's width or the number of sites dropped.
    ``latitude``, ``longitude``, ``error_km``, ``within_goal``
        The best centre and its distance from the reference; blank if the run had no answer.
    ``area50_km2``, ``area90_km2``, ``truth_level``, ``covered``
        The regions, the smallest that holds the reference, and whether the 90 % one does.
    ``sites``, ``felt_sites``, ``kept``
        How many sites, how many felt a shock, and their keys.
    ``gap_deg``, ``nearest_km``, ``surrounded``
        From the reference: the widest empty sector, the nearest site, and whether the gap is under
        180 degrees.
    ``top_count``, ``top_ratio``, ``stands_out``, ``top_site_km``
        The busiest site's count; its shocks over the next site's, each above background and plus a
        half; whether that is 2 or more; and the error of simply naming that site.
    """

    table: pd.DataFrame
    """One row a run."""
    full: Solution
    """The answer from all the sites, with their records unspoiled."""
    truth: tuple[float, float] | None
    """The known source. If None, :attr:`reference` is the centre of ``full``."""
    warnings: tuple[Notice, ...]
    """The weightiest first."""
    provenance: dict[str, Any]
    _trial: Trial
    _runs: tuple[Run, ...]
    goal_km: float = goal.GOAL_KM

    @cached_property
    def summary(self) -> pd.DataFrame:
        """One row for each design and size."""
        return summarise(self.table)

    @cached_property
    def enough(self) -> pd.DataFrame:
        """One row a design: the fewest ``sites`` that come within the goal nine times in ten."""
        return goal.enough(self.summary)

    @cached_property
    def site_effects(self) -> pd.DataFrame:
        """One row a site, the most helpful first, from the runs of the first design."""
        runs, trial = goal.by_series(self.table)[0][2], self._trial
        sites = trial.counts.sites
        columns = {
            "site": sites.site,
            "name": sites.label,
            "latitude": sites.latitude,
            "longitude": sites.longitude,
            "distance_km": np.hypot(trial.pool.east_km, trial.pool.north_km),
        }
        kept = [trial.rows(self._runs[row]) for row in runs.index]
        return goal.site_effects(runs, kept, pd.DataFrame(columns))

    @cached_property
    def near_effect(self) -> dict[str, float] | None:
        """The ``error_factor`` from having a site ``within_km`` of the source, if that is clear."""
        return goal.near_effect(goal.by_series(self.table)[0][2])

    @cached_property
    def by_gap(self) -> pd.DataFrame:
        """One row for each design and range of azimuthal gap, the sizes taken together."""
        return scores_by_gap(self.table, ["design", "setting"])

    @cached_property
    def by_condition(self) -> pd.DataFrame:
        """The runs split by the two conditions of Ishibe and others."""
        return scores_by(self.table, ["surrounded", "stands_out"])[::-1].reset_index(drop=True)

    def solution(self, row: int) -> Solution:
        """The whole result of one row of ``table``, as :func:`felt_inverse.plot_map` takes it."""
        return replace(self._trial.solution(self._runs[row]), reference=self.reference)

    @property
    def reference(self) -> Reference:
        """The place that errors are measured from."""
        return Reference(*self._trial.centre, "truth" if self.truth else "answer from all sites")

    @property
    def all_sites(self) -> dict[str, Any]:
        """The number of sites in ``full``, its centre, its error and its 90 % area."""
        full = self.full
        return {
            "sites": int(full.sites["site"].nunique()),
            "latitude": full.latitude,
            "longitude": full.longitude,
            "error_km": full.distance_to_km(*self._trial.centre),
            "area90_km2": full.surface.area_km2(0.9),
        }

    def to_geodataframe(self, layer: str = "sites") -> Any:
        """The ``sites`` with their effects, or the centres of the ``runs``, as a GeoDataFrame."""
        layers = {
            "sites": lambda: with_points(self.site_effects),
            "runs": lambda: with_points(self.table.dropna(subset="latitude")),
        }
        return geo_layer(layer, layers)

    def save(self, folder: PathLike, **options: Any) -> None:
        """Write the command's folder, with the options of :func:`felt_inverse.save_thinning`."""
        public("save_thinning")(self, folder, **options)

    def to_dict(self) -> dict[str, Any]:
        """The content of ``thinning.json``."""
        content = {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            "truth_known": self.truth is not None,
            "reference": asdict(self.reference),
            "all_sites": self.all_sites,
            "goal_km": self.goal_km,
            "near_effect": self.near_effect,
            "runs": len(self.table),
            **{
                name: getattr(self, name).to_dict("records")
                for name in ("enough", "summary", "by_gap", "by_condition", "site_effects")
            },
            "warnings": self.warnings,
            "provenance": self.provenance,
        }
        return dict(plain(content))

    def __repr__(self) -> str:
        return f"<ThinningStudy: {len(self.table):,} runs in {len(self.summary)} cases>"
