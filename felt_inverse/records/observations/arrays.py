"""Observations as checked arrays: what the readers return and the numerical code takes.

Every array has one entry a row. NaN stands for "not given".
"""

from collections.abc import Collection
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self, TypeAlias

import numpy as np

from felt_inverse.arrays import Bools, Floats, Ints, Texts
from felt_inverse.errors import Notice
from felt_inverse.records.tables.cells import cell_text
from felt_inverse.records.tables.origin import Origin

__all__ = ["DEFAULT_THRESHOLD", "Counts", "Intensities", "Origin", "Reports", "Sites", "Spans"]

DEFAULT_THRESHOLD = 1.5
"""JMA class 2 begins at this instrumental intensity."""

Spans: TypeAlias = tuple[tuple[float, float], ...]
"""Stretches of time, each from and to, in days after the main shock."""


def _optional(fill: object) -> Any:
    """A column that may be left out, and then holds ``fill`` in every row."""
    return field(default=None, metadata={"fill": fill})


@dataclass(frozen=True, eq=False)
class _Rows:
    @property
    def warnings(self) -> tuple[Notice, ...]:
        """The caveats met in reading the table."""
        places: Any = getattr(self, "sites", self)
        return tuple(places.origin.warnings)

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    def __post_init__(self) -> None:
        for column in fields(self):
            if "fill" in column.metadata and getattr(self, column.name) is None:
                fill = column.metadata["fill"]
                values = np.empty(len(self), dtype=float if isinstance(fill, float) else object)
                values.fill(fill)
                object.__setattr__(self, column.name, values)

    def take(self, rows: Ints | Bools) -> Self:
        """The chosen rows."""
        changes: dict[str, Any] = {}
        for column in fields(self):
            value = getattr(self, column.name)
            if isinstance(value, _Rows):
                changes[column.name] = value.take(rows)
            elif isinstance(value, np.ndarray):
                changes[column.name] = value[rows]
        return replace(self, **changes)


@dataclass(frozen=True, eq=False)
class Sites(_Rows):
    """Places. ``site`` is the key that ties tables together; ``name`` is for display.

    Examples
    --------
    >>> sites = Sites(np.array(["Edo"]), np.array([35.68]), np.array([139.77]))
    >>> len(sites), str(sites.label[0]), sites.to_geodataframe().geometry[0].wkt
    (1, 'Edo', 'POINT (139.77 35.68)')
    """

    site: Texts
    latitude: Floats
    longitude: Floats
    name: Texts = _optional("")
    source: Texts = _optional("")
    """The document that the row was read from."""
    ground_class: Floats = _optional(np.nan)
    """1 (rock) to 4 (soft)."""
    terrain: Texts = _optional("")
    """``mountain``, ``hill``, ``terrace``, ``sediment``, ``alluvium``, ``soft`` or empty."""
    alluvium_m: Floats = _optional(np.nan)
    slab_depth_km: Floats = _optional(np.nan)
    site_term: Floats = _optional(np.nan)
    """A known amplification in intensity units, which replaces the ground class's term."""
    houses: Floats = _optional(np.nan)
    origin: Origin = Origin()

    @property
    def label(self) -> Texts:
        """The name, or the key where there is none."""
        return np.where(self.name == "", self.site, self.name)

    def to_geodataframe(self) -> Any:
        """The sites as points in EPSG:4326, with the columns that say anything.

        Returns
        -------
        geopandas.GeoDataFrame
            Every reader of tables takes it back.
        """
        import geopandas

        columns = {
            each.name: values
            for each in fields(self)
            if isinstance(values := getattr(self, each.name), np.ndarray)
            and (not each.metadata or any(map(cell_text, values)))
        }
        points = geopandas.points_from_xy(self.longitude, self.latitude)
        return geopandas.GeoDataFrame(columns, geometry=points, crs=4326)

    def among(self, keys: Collection[str]) -> Bools:
        """The rows whose site has one of these keys."""
        return np.array([key in keys for key in self.site], dtype=bool)


@dataclass(frozen=True, eq=False)
class Counts(_Rows):
    """How many shocks each site felt: from ``low`` to ``high``.

    They are equal for an exact count, ``high`` is infinite for a lower bound, and an unknown count
    runs from 0 to infinity.

    Examples
    --------
    >>> sites = Sites(np.array(["A", "B"]), np.array([35.0, 35.5]), np.array([136.0, 136.5]))
    >>> Counts(sites, low=np.array([7.0, 0.0]), high=np.array([8.0, np.inf])).known
    array([ True, False])
    """

    sites: Sites
    low: Floats
    high: Floats
    background: Floats = _optional(np.nan)
    """The site's ordinary count for a whole window."""
    threshold: Floats = _optional(np.nan)
    """The least instrumental intensity that was counted: class 2 is 1.5."""
    covered: Texts = _optional(())
    """The :data:`Spans` that each count covers; none means the whole window."""
    share: Floats = _optional(1.0)
    """The part of that time with a record, where the place of the gaps is not known."""
    window_days: float | None = None

    @property
    def known(self) -> Bools:
        """Rows that say anything."""
        return np.asarray((self.low > 0) | np.isfinite(self.high))


@dataclass(frozen=True, eq=False)
class Intensities(_Rows):
    """The main shock's effects: an intensity from ``low`` to ``high`` on a continuous scale.

    Class 4 is 3.5 to 4.5 and a measured 4.7 is 4.65 to 4.75. "Felt" has an infinite ``high``,
    "not felt" an infinite ``low``, and a row with house counts alone has both.

    Examples
    --------
    >>> sites = Sites(np.array(["A", "B"]), np.array([35.0, 35.5]), np.array([136.0, 136.5]))
    >>> felt = Intensities(sites, np.array([3.5, 0.5]), np.array([4.5, np.inf]), scale="JMA")
    >>> len(felt.take(felt.low > 3))
    1
    """

    sites: Sites
    low: Floats
    high: Floats
    extra_sd: Floats = _optional(0.0)
    """The standard deviation that the row's quality adds, in intensity units."""
    collapsed: Floats = _optional(np.nan)
    """Wholly collapsed houses, of ``sites.houses``."""
    half_collapsed: Floats = _optional(np.nan)
    scale: str | None = None
    """``JMA``, ``MMI``, ``MSK``, ``EMS`` or ``MCS``; None where nothing in the table tells."""

    @property
    def known(self) -> Bools:
        """Rows with an intensity."""
        return np.asarray(np.isfinite(self.low) | np.isfinite(self.high))


@dataclass(frozen=True, eq=False)
class Reports(_Rows):
    """Mentions of shaking. ``sites`` has one row a mention, with NaN for missing coordinates.

    Times are in local civil days: the Julian day number of the date plus the part of the day since
    midnight. The shaking came between ``start_day`` and ``end_day``.

    Examples
    --------
    >>> sites = Sites(np.array(["Edo"]), np.array([35.68]), np.array([139.77]))
    >>> Reports(sites, start_day=np.array([2398899.0]), end_day=np.array([2398900.0])).count_low
    array([1.])
    """

    sites: Sites
    start_day: Floats
    end_day: Floats
    shock: Texts = _optional("")
    """Ties the mentions of one earthquake together."""
    low: Floats = _optional(-np.inf)
    high: Floats = _optional(np.inf)
    """The JMA intensity, as in :class:`Intensities`; both infinite where it is not given."""
    count_low: Floats = _optional(1.0)
    count_high: Floats = _optional(1.0)
    """How many shocks the mention stands for."""
