"""The findings on seismicity through time, as tables. Times are ISO text, for any century."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from felt_inverse.arrays import Floats
from felt_inverse.errors import Notice
from felt_inverse.files import PathLike, plain
from felt_inverse.inversion.result import Interval, Solution
from felt_inverse.moved import public
from felt_inverse.records.calendar.dates import format_time
from felt_inverse.studies.activity.findings import Shift, find_shift
from felt_inverse.studies.activity.history import History
from felt_inverse.studies.activity.reading import Records
from felt_inverse.studies.activity.windows import Windows
from felt_inverse.studies.geodata import geo_layer, with_points

FORMAT = "felt-inverse activity"
FORMAT_VERSION = 1
TABLES = ("omori", "changes", "episodes", "day_night", "windows")
CHANGE_FACTOR = 1.5
"""A smaller change is not listed, however sure."""
UNEVEN_P_VALUE = 0.01
OMORI_PARAMETERS = ("p", "c_days", "k", "background_per_day")


def _three(name: str) -> list[str]:
    return [name, f"{name}_low", f"{name}_high"]


def _ends(interval: Interval) -> tuple[float, float, float]:
    return interval.median, interval.low, interval.high


@dataclass(frozen=True, eq=False)
class Activity:
    """What :func:`felt_inverse.analyse_activity` found.

    In the tables, ``_low`` and ``_high`` end a 90 % interval about a median, and ``_best`` is the
    fit that is drawn. Times are proleptic Gregorian text.
    """

    records: Records
    edges: Floats
    """Of the bins, in days from the start."""
    onset: float | None
    """The main shock, in the same days."""
    histories: tuple[History, ...]
    """Of the busiest sites, the lead site first."""
    warnings: tuple[Notice, ...]
    provenance: dict[str, Any]
    _windows: Windows | None
    _located: dict[int, dict[str, Any]]

    def time(self, day: float) -> str:
        """A number of days from the start, as a proleptic Gregorian date and time."""
        return format_time(self.records.origin + day)

    @property
    def main_shock(self) -> str | None:
        """The time from which the decay is counted."""
        return None if self.onset is None else self.time(self.onset)

    def _table(self, columns: list[str], rows: Iterable[tuple[Any, ...]]) -> pd.DataFrame:
        """From rows that each begin with a history."""
        sites = self.records.network.sites
        key, label = sites.site, sites.label
        named = [(key[history.row], label[history.row], *rest) for history, *rest in rows]
        return pd.DataFrame(named, columns=["site", "name", *columns])

    @cached_property
    def rates(self) -> pd.DataFrame:
        """A row for each bin at each site that felt anything. A gap's rate is blank, not 0."""
        records, edges = self.records, self.edges
        rows = np.flatnonzero([each.total for each in records.series])
        shocks = np.concatenate([np.diff(records.series[row].felt_by(edges)) for row in rows])
        days = np.concatenate([np.diff(records.series[row].watched_by(edges)) for row in rows])
        times, sites = np.array(list(map(self.time, edges)), dtype=object), records.network.sites
        columns = {
            "site": np.repeat(sites.site[rows], len(edges) - 1),
            "name": np.repeat(sites.label[rows], len(edges) - 1),
            "start": np.tile(times[:-1], len(rows)),
            "end": np.tile(times[1:], len(rows)),
            "day": np.tile(edges[:-1], len(rows)).round(5),
            "shocks": shocks.round(2),
            "days_recorded": days.round(5),
            "per_day": (shocks / np.where(days > 1e-6, days, np.nan)).round(3),
        }
        return pd.DataFrame(columns)

    @cached_property
    def omori(self) -> pd.DataFrame:
        """A row for each site that shows decay, with medians, 90 % intervals and the best fit."""
        columns = [column for name in OMORI_PARAMETERS for column in _three(name)]
        columns += [f"{name}_best" for name in OMORI_PARAMETERS]
        rows = (
            (
                each,
                round(self.records.series[each.row].total),
                *(end for name in OMORI_PARAMETERS for end in _ends(each.decay.intervals[name])),
                *(getattr(each.decay.curve, name) for name in OMORI_PARAMETERS),
                each.decay.dispersion,
                each.days_left_out,
            )
            for each in self.histories
            if each.decay
        )
        return self._table(["shocks", *columns, "dispersion", "days_left_out"], rows)

    @cached_property
    def changes(self) -> pd.DataFrame:
        """A row for each rise or fall of a site's rate, beyond what its decay explains."""

        def rows() -> Iterator[tuple[Any, ...]]:
            for history in self.histories:
                blocks = history.blocks
                # Half a shock keeps the factor finite beside an empty block.
                ratio = np.maximum(blocks.felt, 0.5) / blocks.expected
                rate, factor = blocks.felt / blocks.watched_days, ratio[1:] / ratio[:-1]
                for at in np.flatnonzero(np.abs(np.log(factor)) >= np.log(CHANGE_FACTOR)):
                    time, kind = (
                        self.time(blocks.edges[at + 1]),
                        ("fall", "rise")[int(factor[at] > 1)],
                    )
                    yield history, time, kind, factor[at], rate[at], rate[at + 1]

        return self._table(["time", "kind", "factor", "per_day_before", "per_day_after"], rows())

    @cached_property
    def episodes(self) -> pd.DataFrame:
        """A row for each swarm, run of aftershocks, burst or quiet stretch at each site."""
        rows = (
            (history, e.kind, self.time(e.start), self.time(e.end), round(e.shocks), e.expected)
            for history in self.histories
            for e in history.episodes
        )
        return self._table(["kind", "start", "end", "shocks", "expected"], rows)

    @cached_property
    def day_night(self) -> pd.DataFrame:
        """A row for each site with enough timed shocks: its rate by night over that by day."""
        rows = (
            (each, round(found.by_day), round(found.by_night), *_ends(found.ratio), found.p_value)
            for each in self.histories
            if (found := each.day_night)
        )
        table = self._table(["by_day", "by_night", *_three("ratio"), "p_value"], rows)
        return table.assign(uneven=table["p_value"] < UNEVEN_P_VALUE)

    @cached_property
    def windows(self) -> pd.DataFrame:
        """A row for each window with enough shocks to be located."""
        spans = np.empty((0, 2)) if self._windows is None else self._windows.spans
        rows = [
            {"start": self.time(spans[at, 0]), "end": self.time(spans[at, 1])} | row
            for at, row in self._located.items()
        ]
        columns = ["start", "end", "felt_sites", "top_count", "latitude", "longitude", "area90_km2"]
        return pd.DataFrame(rows, columns=columns)

    def solution(self, row: int) -> Solution:
        """The whole result of one row of ``windows``, as :func:`felt_inverse.plot_map` takes it."""
        window, (start, end) = list(self._located)[row], self.windows.iloc[row, :2]
        assert self._windows is not None
        return replace(self._windows.solution(window), title=f"{start[:16]} – {end[:16]}")

    @cached_property
    def shift(self) -> Shift | None:
        """The clearest move of the source between two windows; None if all their regions meet."""
        return find_shift(self.windows, self.solution) if len(self.windows) > 1 else None

    def to_geodataframe(self, layer: str = "windows") -> Any:
        """The ``windows``' centres, their 90 % ``regions`` or the ``sites``, as a GeoDataFrame."""
        sites, windows = self.records.network.sites, self.windows
        columns = {name: getattr(sites, name) for name in ("site", "latitude", "longitude")}
        table = pd.DataFrame(columns).assign(shocks=[each.total for each in self.records.series])
        layers = {
            "windows": lambda: with_points(windows),
            "regions": lambda: windows.assign(
                geometry=[self.solution(row).region(0.9) for row in windows.index]
            ),
            "sites": lambda: with_points(table.dropna()),
        }
        return geo_layer(layer, layers)

    def save(self, folder: PathLike, **options: Any) -> None:
        """Write the command's folder, with the options of :func:`felt_inverse.save_activity`."""
        public("save_activity")(self, folder, **options)

    def to_dict(self) -> dict[str, Any]:
        """The content of ``activity.json``."""
        series = self.records.series
        content = {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            "start": self.time(0),
            "end": self.time(self.records.days),
            "main_shock": self.main_shock,
            "sites": [
                {"site": key, "shocks": round(each.total)}
                for key, each in zip(self.records.network.sites.site, series, strict=True)
            ],
            **{name: getattr(self, name).to_dict("records") for name in TABLES},
            "shift": self.shift and asdict(self.shift),
            "warnings": self.warnings,
            "provenance": self.provenance,
        }
        return dict(plain(content))

    def __repr__(self) -> str:
        period = f"{self.time(0)} to {self.time(self.records.days)}"
        return f"<Activity: {len(self.records.series)} sites, {period}>"
