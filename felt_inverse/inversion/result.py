"""What a search found, how sure it is, and how it was made."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from felt_inverse.errors import InputError, Notice
from felt_inverse.forward.source import Source
from felt_inverse.geo import distance_km
from felt_inverse.inversion.source_map import source_probability
from felt_inverse.inversion.surface import Field, Surface
from felt_inverse.locale import tr

LEVELS = (0.5, 0.68, 0.9, 0.95)
"""The regions that are listed and drawn."""
SOURCE_LEVELS = (0.1, 0.3, 0.5, 0.7)
"""The same for the source region."""


@dataclass(frozen=True)
class Interval:
    """A median, and the 5th and 95th percentiles."""

    median: float
    low: float
    high: float


@dataclass(frozen=True)
class Convergence:
    """How well the Markov chain ran. Times are in steps; ``steps`` excludes the burn-in."""

    walkers: int
    steps: int
    burn_in: int
    acceptance: float
    autocorrelation_time: dict[str, float]
    effective_sample_size: float
    converged: bool
    inside_grid_region: float
    """The share of the chain within the grid's 90 % region."""


@dataclass(frozen=True)
class Comparison:
    """Whether the data call for more than one source over the ordinary background."""

    kind: str
    """``elevated background`` or ``second source``."""
    log_bayes_factor: float
    """Natural log, in favour of the richer model."""
    called_for: bool
    """If so, the result is that of the richer model."""
    background_scale: float | None = None
    """The background's rate over that of the window before the main shock."""
    centres: tuple[tuple[float, float], ...] = ()
    """The latitude and longitude of each of the two sources that fit best, called for or not."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "centres", tuple(map(tuple, self.centres)))


@dataclass(frozen=True)
class Reference:
    """A place to compare with, such as a catalogue epicentre. It never affects the answer."""

    latitude: float
    longitude: float
    label: str = "reference"


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """A located source. docs/results.md describes each table's columns."""

    method: str
    latitude: float
    longitude: float
    """The best estimate of the source region's centre."""
    surface: Surface
    """The probability of where that centre lies."""
    sites: pd.DataFrame
    """Observed against predicted, one row for each site and kind of evidence."""
    draws: pd.DataFrame
    """Equally weighted sources: the chain, or draws from the grid or the bootstrap."""
    parameters: dict[str, Interval]
    magnitude: float | None = None
    """None unless the data or the user constrain it."""
    strike_constrained: bool = False
    warnings: tuple[Notice, ...] = ()
    checks: dict[str, float] = field(default_factory=dict)
    misfit: Field | None = None
    """The map of the ``residual`` and ``bakun-wentworth`` methods."""
    convergence: Convergence | None = None
    candidates: pd.DataFrame | None = None
    comparisons: tuple[Comparison, ...] = ()
    second: "Solution | None" = None
    """The second source, where the data call for one."""
    reference: Reference | None = None
    title: str = ""
    provenance: dict[str, Any] = field(default_factory=dict)
    setting_probabilities: dict[str, float] = field(default_factory=dict)
    """Of a ``crustal``, ``interface`` and ``intraslab`` source; empty for a point-source method."""

    def region(self, level: float = 0.9) -> Any:
        """Where the centre lies with this probability: a shapely geometry in lon/lat.

        It is not the extent of the source; :meth:`source_region` is.
        """
        return self.surface.region(level)

    @cached_property
    def source_probability(self) -> Field | None:
        """For each place, the probability that it lies within the source; None for a point-source
        method."""
        return source_probability(self.draws, self.surface.plane) if self.source else None

    def source_region(self, level: float = 0.5) -> Any:
        """The places that lie within the source with at least this probability.

        A shapely geometry in lon/lat. A lower level gives a wider area, and it is empty where no
        place is that sure, as when the centre is less certain than the source is long.
        """
        if not 0 < level < 1:
            raise InputError(
                tr("A region's level is a fraction, such as 0.5, not {level}.", level=level)
            )
        if self.source_probability is None:
            raise InputError(
                tr(
                    "The {method} method gives a point, not a source region. Locate with the "
                    "posterior method.",
                    method=self.method,
                )
            )
        return self.source_probability.above(level)

    @property
    def source(self) -> Source | None:
        """The source region of median size at the best centre; None for a point-source method."""
        if "length_km" not in self.parameters:
            return None
        names = ("length_km", "width_km", "strike_deg", "depth_km")
        return Source(self.latitude, self.longitude, *(self.parameters[n].median for n in names))

    def distance_to_km(self, latitude: float, longitude: float) -> float:
        """From the best centre to a place."""
        return float(distance_km(self.latitude, self.longitude, latitude, longitude))

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__}: centre {self.latitude:.3f}, {self.longitude:.3f}; "
            f"90 % region {self.surface.area_km2(0.9):,.0f} km2; {len(self.warnings)} warnings>"
        )
