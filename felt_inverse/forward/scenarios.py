"""Synthetic seismicity through time. Days count from the start of the record."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from typing import TypeAlias

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError
from felt_inverse.forward.omori import Omori
from felt_inverse.forward.seismicity import Catalogue, draw_catalogue
from felt_inverse.forward.source import Source
from felt_inverse.geo import Plane, check_point
from felt_inverse.locale import tr

YEAR_DAYS = 365.25
_TIME_NODES = 2000


def _check_span(what: str, start_day: float, end_day: float) -> None:
    if not 0 <= start_day < end_day < np.inf:
        raise InputError(
            tr(
                "{what}: days {start_day:g} to {end_day:g} cannot be used. Give the first day, 0 "
                "or more, and then a later one.",
                what=what,
                start_day=start_day,
                end_day=end_day,
            )
        )


@dataclass(frozen=True)
class Aftershocks:
    """A main shock on day 0, and Omori-Utsu decay with ``productivity`` of M 4+ in 30 days."""

    source: Source
    productivity: float
    magnitude: float = 7.0
    omori: Omori = field(default_factory=Omori)

    def __post_init__(self) -> None:
        if not (0.2 <= self.omori.p <= 3 and 1e-5 <= self.omori.c_days <= 100):
            raise InputError(
                tr("omori: give p from 0.2 to 3, and then c from 0.00001 to 100 days.")
            )

    def draw(self, days: float, b: float, rng: np.random.Generator) -> tuple[Catalogue, Floats]:
        """The shocks up to ``days``, and the day of each."""
        productivity = self.productivity * float(self.omori.share(0, days))
        shocks = draw_catalogue(self.source, rng, productivity=productivity, b=b)
        c_days = self.omori.c_days
        nodes = c_days * np.expm1(np.linspace(0, np.log1p(days / c_days), _TIME_NODES))
        so_far = self.omori.integral(nodes)
        return shocks, np.interp(rng.uniform(0, so_far[-1], len(shocks)), so_far, nodes)


@dataclass(frozen=True)
class Background:
    """Steady seismicity, with ``per_year`` shocks of M 4 or more over the source."""

    source: Source
    per_year: float

    def draw(self, days: float, b: float, rng: np.random.Generator) -> tuple[Catalogue, Floats]:
        """The shocks up to ``days``, and the day of each."""
        productivity = self.per_year * days / YEAR_DAYS
        shocks = draw_catalogue(self.source, rng, productivity=productivity, b=b)
        return shocks, rng.uniform(0, days, len(shocks))


@dataclass(frozen=True)
class Swarm:
    """``productivity`` shocks of M 4 or more at a rate that swells and fades as a parabola.

    With ``to``, a latitude and longitude, the source moves there at a steady pace.
    """

    source: Source
    productivity: float
    start_day: float
    end_day: float
    to: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        _check_span("swarm", self.start_day, self.end_day)
        if self.to is not None:
            check_point(*self.to, "the end of the migration")

    def draw(self, days: float, b: float, rng: np.random.Generator) -> tuple[Catalogue, Floats]:
        """The shocks, which may run past ``days``, and the day of each."""
        shocks = draw_catalogue(self.source, rng, productivity=self.productivity, b=b)
        part = rng.beta(2, 2, len(shocks))
        if self.to is not None:
            plane = Plane(self.source.latitude, self.source.longitude)
            east, north = plane.to_km(shocks.latitude, shocks.longitude)
            to_east, to_north = plane.to_km(*self.to)
            latitude, longitude = plane.to_degrees(east + part * to_east, north + part * to_north)
            shocks = replace(shocks, latitude=latitude, longitude=longitude)
        return shocks, self.start_day + part * (self.end_day - self.start_day)


@dataclass(frozen=True)
class Quiescence:
    """A stretch in which only the share ``remaining`` of the other parts' shocks happen."""

    start_day: float
    end_day: float
    remaining: float = 0.1

    def __post_init__(self) -> None:
        _check_span("quiescence", self.start_day, self.end_day)
        if not 0 <= self.remaining <= 1:
            raise InputError(
                tr("quiescence: remaining is {remaining}; give 0 to 1.", remaining=self.remaining)
            )


Part: TypeAlias = Aftershocks | Background | Swarm | Quiescence


def joined(catalogues: Sequence[Catalogue]) -> Catalogue:
    """Catalogues end to end."""
    columns = ([getattr(each, column.name) for each in catalogues] for column in fields(Catalogue))
    return Catalogue(*(np.concatenate([np.empty(0), *values]) for values in columns))


def draw_scenario(
    parts: Sequence[Part], days: float, b: float, rng: np.random.Generator
) -> tuple[Catalogue, Floats]:
    """The shocks of all the parts in order of time, and the day of each."""
    drawn = [part.draw(days, b, rng) for part in parts if not isinstance(part, Quiescence)]
    shocks = joined([catalogue for catalogue, _ in drawn])
    day = np.concatenate([np.empty(0), *(times for _, times in drawn)])
    kept = day <= days
    for part in parts:
        if isinstance(part, Quiescence):
            within = (part.start_day <= day) & (day < part.end_day)
            kept &= ~within | (rng.random(len(day)) < part.remaining)
    order = np.flatnonzero(kept)[np.argsort(day[kept], kind="stable")]
    columns = (getattr(shocks, column.name)[order] for column in fields(Catalogue))
    return Catalogue(*columns), day[order]
