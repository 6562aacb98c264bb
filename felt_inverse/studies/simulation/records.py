"""What observers would write down of a synthetic scenario."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from felt_inverse.arrays import Floats, Ints, Texts
from felt_inverse.errors import InputError, Notice, checked_seed
from felt_inverse.files import PathLike, plain, whole_folder, write_json
from felt_inverse.forward.ground import amplification
from felt_inverse.forward.rates import MOST_MAGNITUDE
from felt_inverse.forward.scenarios import (
    YEAR_DAYS,
    Aftershocks,
    Background,
    Part,
    draw_scenario,
    joined,
)
from felt_inverse.forward.seismicity import Catalogue, shaking
from felt_inverse.forward.source import along_and_across, main_shock_distance_km
from felt_inverse.geo import Plane
from felt_inverse.intensity import JMA_CLASSES
from felt_inverse.locale import tr
from felt_inverse.moved import renamed
from felt_inverse.records.calendar.dates import format_time, parse_time
from felt_inverse.records.observations.arrays import Counts, Sites
from felt_inverse.records.observations.counts import counts_frame
from felt_inverse.records.tables.limits import MAX_ROWS
from felt_inverse.records.tables.table import TableLike
from felt_inverse.records.tables.write import write_table
from felt_inverse.relations.base import Relation
from felt_inverse.relations.registry import get_relation
from felt_inverse.studies.geodata import geo_layer, with_points
from felt_inverse.studies.networks import checked_days, own_thresholds, read_network, with_threshold
from felt_inverse.studies.runner import stream
from felt_inverse.version import __version__

FORMAT = "felt-inverse simulation"
FORMAT_VERSION = 1
LABEL = "synthetic"
_TABLES = ("counts", "reports", "intensities", "catalogue")
_CLASSES = list(JMA_CLASSES)[:10]


@dataclass(frozen=True, eq=False)
class Simulation:
    """Tables that ``locate`` takes as they are. Each row's ``source`` says ``synthetic``."""

    counts: pd.DataFrame
    reports: pd.DataFrame
    intensities: pd.DataFrame | None
    """Of the main shock, if there is one."""
    catalogue: pd.DataFrame
    """Every shock of magnitude 2 or more, felt or not, without the main shock."""
    parts: tuple[Part, ...]
    settings: dict[str, Any]
    warnings: tuple[Notice, ...]

    def to_dict(self) -> dict[str, Any]:
        """The content of ``simulation.json``: the truth behind the tables."""
        content = {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            "synthetic": True,
            **self.settings,
            "parts": [{"kind": type(part).__name__.lower(), **asdict(part)} for part in self.parts],
            "shocks": len(self.catalogue),
            "reports": len(self.reports),
            "sites": self.counts[["site", "latitude", "longitude", "count"]].to_dict("records"),
            "warnings": self.warnings,
        }
        return dict(plain(content))

    def to_geodataframe(self, layer: str = "sites") -> Any:
        """The ``sites`` with their counts, or the ``catalogue``, as a GeoDataFrame."""
        layers = {
            "sites": lambda: with_points(self.counts),
            "catalogue": lambda: with_points(self.catalogue),
        }
        return geo_layer(layer, layers)

    def save(self, folder: PathLike) -> list[str]:
        """Write the tables and ``simulation.json``, all or none, and return their names.

        An earlier simulation is replaced; real tables of the same names never are.
        """
        paths = {name: Path(folder) / f"{name}.csv" for name in _TABLES}
        in_the_way = [path for path in paths.values() if path.exists() and not _is_synthetic(path)]
        if in_the_way:
            raise InputError(
                tr(
                    "{path}: is not from a simulation, and would be replaced by synthetic "
                    "data. Choose another folder.",
                    path=in_the_way[0],
                )
            )
        with whole_folder(folder) as scratch:
            for name, path in paths.items():
                if (table := getattr(self, name)) is not None:
                    write_table(table, scratch / path.name)
            write_json(scratch / "simulation.json", self.to_dict())
            return sorted(path.name for path in scratch.iterdir())


def _is_synthetic(path: Path) -> bool:
    """Whether every row of a table carries the label."""
    return all(LABEL.encode() in row for row in path.read_bytes().splitlines()[1:])


@renamed(days="window_days")
def simulate_parts(
    sites: TableLike | Sites | Counts,
    parts: Sequence[Part],
    *,
    window_days: float = 30.0,
    start: str = "2000-01-01T00:00",
    b: float = 0.85,
    threshold: int | None = None,
    relation: PathLike | Relation | None = None,
    seed: int = 0,
) -> Simulation:
    """The records of a scenario that is put together from parts, each with its own source.

    Parameters
    ----------
    parts
        Any of :class:`Aftershocks` (one at most), :class:`Background`, :class:`Swarm` and
        :class:`Quiescence`.
    sites, window_days, start, b, threshold, relation, seed
        As for :func:`simulate`.

    Returns
    -------
    Simulation

    Examples
    --------
    >>> from felt_inverse import Source, Swarm
    >>> sites = pd.DataFrame({"site": ["A"], "lat": [35.1], "lon": [136.0]})
    >>> made = simulate_parts(sites, [Swarm(Source(35, 136), 20, start_day=10, end_day=20)])
    >>> bool(made.catalogue["day"].between(10, 20).all())
    True
    """
    days = checked_days(window_days)
    seed, chosen = checked_seed(seed), get_relation(relation)
    if chosen.scale != "JMA":
        raise InputError(
            tr(
                "{name} predicts {scale}. Choose a relation in JMA classes.",
                name=chosen.name,
                scale=chosen.scale,
            )
        )
    if len(main := [part for part in parts if isinstance(part, Aftershocks)]) > 1:
        raise InputError(tr("A scenario can hold only one main shock."))
    network = with_threshold(read_network(sites), threshold)
    places = replace(network.sites, source=np.full(len(network), LABEL, dtype=object))
    start_day = parse_time(start)[0]

    shocks, day = draw_scenario(parts, days, b, stream(seed, "shocks"))
    steady = [part for part in parts if isinstance(part, Background)]
    year_before, _ = draw_scenario(steady, YEAR_DAYS, b, stream(seed, "year before"))
    # One pass over all the shocks gives each site the same lasting term in every table.
    everything = joined([shocks, year_before, *map(_as_point, main)])
    least = own_thresholds(network)
    shock, site, strength, last = _felt(everything, places, chosen, least, stream(seed, "shaking"))

    own = shock < len(shocks)
    count = np.bincount(site[own], minlength=len(places)).astype(float)
    usual = np.bincount(site[~own & (shock < len(everything) - len(main))], minlength=len(places))
    background = (usual * days / YEAR_DAYS).round(2) if steady else np.full(len(places), np.nan)
    counts = Counts(places, count, count, background, network.threshold, window_days=days)
    felt, which = np.unique(shock[own], return_inverse=True)
    times = np.array([format_time(start_day + each) for each in day[felt]], dtype=object)
    reports = _rows(places, site[own], strength[own], time=times[which], shock=shock[own] + 1)
    intensities = None
    if main:
        whole = last + _extent_term(main[0], places, chosen)
        intensities = _rows(places, np.arange(len(places)), whole)

    catalogue = pd.DataFrame({"shock": np.arange(len(day)) + 1, "day": day, **asdict(shocks)})
    # Smaller shocks are drawn too, but next to none of them is felt.
    magnitudes = np.array([3.0, MOST_MAGNITUDE, *(part.magnitude for part in main)])
    settings = {"start": format_time(start_day), "days": days, "b": b, "relation": chosen.name}
    return Simulation(
        counts_frame(counts),
        reports,
        intensities,
        catalogue.round(6).round({"magnitude": 2}).assign(source=LABEL),
        tuple(parts),
        settings | {"seed": seed, "version": __version__},
        (*places.origin.notices, *chosen.range_notices(magnitudes), *chosen.site_notices(places)),
    )


def _as_point(part: Aftershocks) -> Catalogue:
    source = part.source
    return Catalogue(
        *np.array([[source.latitude], [source.longitude], [source.depth_km], [part.magnitude]])
    )


def _extent_term(part: Aftershocks, sites: Sites, relation: Relation) -> Floats:
    """What the main shock's size adds to the intensity of a point at its centre."""
    source, depth = part.source, part.source.depth_km
    east, north = Plane(source.latitude, source.longitude).to_km(sites.latitude, sites.longitude)
    offsets = along_and_across(east, north, source.strike_deg)
    size = source.length_km, source.width_km, depth
    extended = main_shock_distance_km(relation.distance_kind, *offsets, *size)
    point = relation.distance_from(np.hypot(east, north), depth)
    near, far = (relation.intensity(part.magnitude, km, depth) for km in (extended, point))
    return near - far


def _felt(
    shocks: Catalogue, sites: Sites, relation: Relation, least: Floats, rng: np.random.Generator
) -> tuple[Ints, Ints, Floats, Floats]:
    """The shock, site and intensity of every felt record; and the last shock at every site."""
    mapped, known_sd = amplification(relation, sites)
    terms, last = relation.site_terms(sites) + mapped, np.zeros(len(sites))
    found: list[tuple[Ints, Ints, Floats]] = [(np.empty(0, int), np.empty(0, int), np.empty(0))]
    total = 0
    for first, block in shaking(shocks, sites, relation, rng, known_sd):
        intensity = block + terms
        shock, site = np.nonzero(intensity >= least)
        found.append((first + shock, site, intensity[shock, site]))
        last, total = intensity[-1], total + len(site)
        if total > MAX_ROWS:
            raise InputError(
                tr(
                    "That is over {max_rows:,} reports. Use fewer sites or days, or a lower "
                    "productivity.",
                    max_rows=MAX_ROWS,
                )
            )
    shock, site, strength = (np.concatenate(column) for column in zip(*found, strict=True))
    return shock, site, strength, last


def _rows(sites: Sites, at: Ints, intensity: Floats, **more: Texts | Ints) -> pd.DataFrame:
    edges = [JMA_CLASSES[name][0] for name in _CLASSES[1:]]
    classes = np.array(_CLASSES, dtype=object)[np.digitize(intensity, edges)]
    place = {name: getattr(sites, name)[at] for name in ("site", "latitude", "longitude")}
    return pd.DataFrame({**place, **more, "intensity": classes, "source": sites.source[at]})
