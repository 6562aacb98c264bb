"""The named scenarios, with sizes that follow from a magnitude."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from felt_inverse.errors import InputError, checked_seed
from felt_inverse.files import PathLike
from felt_inverse.forward.omori import Omori
from felt_inverse.forward.scaling import CRUSTAL_ASPECT, utsu_length_km
from felt_inverse.forward.scenarios import Aftershocks, Background, Part, Quiescence, Swarm
from felt_inverse.forward.source import Source
from felt_inverse.geo import destination, mean_point
from felt_inverse.locale import joined, tr
from felt_inverse.moved import renamed
from felt_inverse.records.observations.arrays import Counts, Sites
from felt_inverse.records.tables.table import TableLike
from felt_inverse.relations.base import Relation
from felt_inverse.studies.networks import read_network
from felt_inverse.studies.runner import stream
from felt_inverse.studies.simulation.records import Simulation, simulate_parts

SCENARIOS = ("aftershocks", "background", "swarm", "migration", "quiescence")
_DEFAULT_CENTRE = (35.0, 136.0)
_BACKGROUND_SIDE_KM = 400.0
_BACKGROUND_PER_YEAR = 50.0
_LOG_PRODUCTIVITY, _PRODUCTIVITY_SLOPE = 3.3, 1.3
"""A round default for ln N: at magnitude 7, and its growth with magnitude."""
_SWARM_SIDE_KM = 10.0
_MIGRATION_KM = 60.0


@renamed(days="window_days")
def simulate(
    sites: TableLike | Sites | Counts | None = None,
    source: Sequence[float] | None = None,
    *,
    scenarios: str | Sequence[str] = (),
    magnitude: float = 7.0,
    length_km: float | None = None,
    width_km: float | None = None,
    strike_deg: float = 0.0,
    depth_km: float = 10.0,
    productivity: float | None = None,
    b: float = 0.85,
    window_days: float = 30.0,
    start: str = "2000-01-01T00:00",
    omori: Sequence[float] | None = None,
    background_rate: float | None = None,
    swarm_days: Sequence[float] | None = None,
    swarm_at: Sequence[float] | None = None,
    migrate_to: Sequence[float] | None = None,
    quiet_days: Sequence[float] | None = None,
    threshold: int | None = None,
    random_sites: int = 20,
    radius_km: float = 120.0,
    relation: PathLike | Relation | None = None,
    seed: int = 0,
    encoding: str | None = None,
) -> Simulation:
    """Draw Gutenberg-Richter seismicity, and the counts, reports and intensities that it gives.

    Parameters
    ----------
    sites
        A table of sites or counts; without one, ``random_sites`` within ``radius_km``.
    source
        The latitude and longitude of the centre; by default amid the sites.
    scenarios
        Any of ``aftershocks`` (the default), ``background``, ``swarm``, ``migration``
        and ``quiescence``. They add up.
    magnitude
        Of the main shock. It gives the defaults of the size and the productivity.
    length_km, width_km, strike_deg, depth_km
        The source; a length of 0 is a point. By default the length is Utsu's for the magnitude, or
        10 km without aftershocks.
    productivity
        Shocks of M 4 or more in the aftershocks' first 30 days, and in a whole swarm.
    window_days, start
        The length of the record, and when it begins. A main shock comes at ``start``.
    omori
        The p, and c in days.
    background_rate
        Shocks of M 4 or more a year, in a square 400 km wide.
    swarm_days, swarm_at, migrate_to
        When and where a swarm or a migration runs. By default a swarm fills 40-70 % of the record;
        a migration fills it all, and moves 60 km along the strike.
    quiet_days
        When a quiescence begins and ends; by default 50-80 % of the record.
    threshold
        The least JMA class counted; by default each site's own, or 2.

    Returns
    -------
    Simulation

    Examples
    --------
    >>> made = simulate(source=(37.3, 138.9), random_sites=8, seed=1)
    >>> len(made.counts), int(made.counts["count"].sum()) == len(made.reports)
    (8, True)
    """
    days = window_days
    names = {scenarios} if isinstance(scenarios, str) else set(scenarios or ["aftershocks"])
    if unknown := names - set(SCENARIOS):
        raise InputError(
            tr(
                "{unknown!r} is not a scenario. Use {scenarios}.",
                unknown=min(unknown),
                scenarios=joined(SCENARIOS),
            )
        )
    if names == {"quiescence"}:
        names.add("background")
    for option, value, users in (
        ("omori", omori, ["aftershocks"]),
        ("background_rate", background_rate, ["background"]),
        ("swarm_days", swarm_days, ["swarm", "migration"]),
        ("swarm_at", swarm_at, ["swarm", "migration"]),
        ("migrate_to", migrate_to, ["migration"]),
        ("quiet_days", quiet_days, ["quiescence"]),
    ):
        if value is not None and names.isdisjoint(users):
            raise InputError(
                tr(
                    "{option} is for the scenario {users}. Add that too.",
                    option=option,
                    users=joined(users, tr(" or ")),
                )
            )
    if not 3 <= magnitude <= 9.5:
        raise InputError(
            tr("magnitude: {magnitude} cannot be used. Give 3 to 9.5.", magnitude=magnitude)
        )

    network = None if sites is None else read_network(sites, encoding)
    if source is None:
        source = _DEFAULT_CENTRE
        if network is not None:
            source = mean_point(network.sites.latitude, network.sites.longitude)
    if productivity is None:
        productivity = round(
            float(np.exp(_LOG_PRODUCTIVITY + _PRODUCTIVITY_SLOPE * (magnitude - 7))), 2
        )
    if length_km is None:
        zone_km = round(float(utsu_length_km(magnitude)), 1)
        length_km = zone_km if "aftershocks" in names else _SWARM_SIDE_KM
    if width_km is None:
        width_km = round(length_km * CRUSTAL_ASPECT, 1)
    region = Source(source[0], source[1], length_km, width_km, strike_deg, depth_km)

    parts: list[Part] = []
    if "aftershocks" in names:
        parts.append(Aftershocks(region, productivity, magnitude, Omori(*omori or ())))
    if "background" in names:
        wide = replace(region, length_km=_BACKGROUND_SIDE_KM, width_km=_BACKGROUND_SIDE_KM)
        rate = _BACKGROUND_PER_YEAR if background_rate is None else background_rate
        parts.append(Background(wide, rate))
    nest = region if swarm_at is None else replace(region, **_centred(swarm_at))
    if "swarm" in names:
        parts.append(Swarm(nest, productivity, *_span(swarm_days, days, 0.4, 0.7, "swarm_days")))
    if "migration" in names:
        onward = destination(nest.latitude, nest.longitude, strike_deg, _MIGRATION_KM)
        latitude, longitude = map(float, migrate_to or onward)
        span = _span(swarm_days, days, 0.0, 1.0, "swarm_days")
        parts.append(Swarm(nest, productivity, *span, to=(latitude, longitude)))
    if "quiescence" in names:
        parts.append(Quiescence(*_span(quiet_days, days, 0.5, 0.8, "quiet_days")))
    return simulate_parts(
        network or _scattered(region, random_sites, radius_km, checked_seed(seed)),
        parts,
        window_days=days,
        start=start,
        b=b,
        threshold=threshold,
        relation=relation,
        seed=seed,
    )


def _centred(point: Sequence[float]) -> dict[str, float]:
    return {"latitude": point[0], "longitude": point[1]}


def _span(
    given: Sequence[float] | None, days: float, first: float, last: float, what: str
) -> tuple[float, float]:
    """The days given, or else two fractions of the record."""
    if given is None:
        return first * days, last * days
    if given[0] >= days:
        raise InputError(
            tr(
                "{what}: day {given:g} is past the record's {days:g} days.",
                what=what,
                given=given[0],
                days=days,
            )
        )
    return given[0], given[1]


def _scattered(source: Source, number: int, radius_km: float, seed: int) -> Sites:
    """Sites spread evenly over a disc, on land or not."""
    if number < 1 or not 0 < radius_km <= 5000:
        raise InputError(tr("Give 1 or more random sites, and a radius over 0 and up to 5,000 km."))
    turn, reach = stream(seed, "sites").random((number, 2)).T
    place = destination(source.latitude, source.longitude, 360 * turn, radius_km * np.sqrt(reach))
    keys = np.array([f"S{each + 1:0{len(str(number))}}" for each in range(number)], dtype=object)
    return Sites(keys, place[0].round(4), place[1].round(4))
