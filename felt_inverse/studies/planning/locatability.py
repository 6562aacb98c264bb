"""How well a source at each place could be located by a set of sites."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import shapely
from scipy.special import ndtri

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError, Notice, checked_seed
from felt_inverse.files import PathLike, plain
from felt_inverse.forward import omori
from felt_inverse.geo import (
    MEAN_RADIUS_KM,
    azimuthal_gap_deg,
    checked_box,
    distance_km,
    mean_point,
    wrap_longitude,
)
from felt_inverse.inversion.inputs import checked_window
from felt_inverse.inversion.likelihood import Whole
from felt_inverse.inversion.model.prior import SHAPE_SIZE, STRIKE
from felt_inverse.inversion.problem import Problem
from felt_inverse.inversion.provenance import provenance
from felt_inverse.inversion.solvers.grid import Draws
from felt_inverse.inversion.solvers.shapes import Proposal
from felt_inverse.locale import tr
from felt_inverse.moved import public
from felt_inverse.records.observations.arrays import Counts, Sites
from felt_inverse.records.tables.table import TableLike
from felt_inverse.relations.base import Relation
from felt_inverse.relations.registry import get_relation
from felt_inverse.studies.geodata import dataset, geo_layer, with_points
from felt_inverse.studies.networks import SURROUNDED_DEG, checked_days, read_network
from felt_inverse.studies.own_prior import imagined_counts
from felt_inverse.studies.runner import Runner, stream

FORMAT = "felt-inverse locatability"
FORMAT_VERSION = 1
_MARGIN_KM = 60.0
_SYNTHETIC = tr(
    "The map is made from synthetic counts, which follow the inversion's own assumptions. Real "
    "diaries, and great or offshore earthquakes, can do worse."
)


@dataclass(frozen=True, eq=False)
class Locatability:
    """A map of cells, whose rows in ``cells`` run east and then north from the south-west."""

    cells: pd.DataFrame
    """Each cell's median ``error_km`` and ``area90_km2``, its ``coverage90`` and ``gap_deg``."""
    latitude_edges: Floats
    longitude_edges: Floats
    """They run on past 180 degrees if the map does."""
    sites: Sites
    magnitude: float
    warnings: tuple[Notice, ...]
    provenance: dict[str, Any]
    summary: pd.DataFrame
    """All the runs together, in the cells that the sites surround and in the others."""

    def grid(self, column: str) -> Floats:
        """A column of ``cells``, in the shape (north, east)."""
        return np.asarray(self.cells[column]).reshape(len(self.latitude_edges) - 1, -1)

    def to_geodataframe(self, layer: str = "cells") -> Any:
        """The ``cells`` as squares, or the ``sites``, as a GeoDataFrame."""
        x, y = self.longitude_edges, self.latitude_edges[:, None]
        squares = shapely.box(x[:-1], y[:-1], x[1:], y[1:]).ravel()
        sites = {name: getattr(self.sites, name) for name in ("site", "latitude", "longitude")}
        layers = {
            "cells": lambda: self.cells.assign(geometry=squares),
            "sites": lambda: with_points(pd.DataFrame(sites)),
        }
        return geo_layer(layer, layers)

    def to_xarray(self) -> Any:
        """The cells' values as an ``xarray.Dataset``; xarray must be installed."""
        north, east = (
            (each[1:] + each[:-1]) / 2 for each in (self.latitude_edges, self.longitude_edges)
        )
        return dataset(north, east, {name: self.grid(name) for name in self.cells.columns[2:]})

    def save(self, folder: PathLike, **options: Any) -> None:
        """Write the command's files, with the options of :func:`felt_inverse.save_locatability`."""
        public("save_locatability")(self, folder, **options)

    def to_dict(self) -> dict[str, Any]:
        """The content of ``locatability.json``."""
        head = {"format": FORMAT, "format_version": FORMAT_VERSION, "magnitude": self.magnitude}
        rest = {"warnings": self.warnings, "provenance": self.provenance}
        tables = {name: getattr(self, name).to_dict("records") for name in ("summary", "cells")}
        return dict(plain(head | tables | rest))


@dataclass(frozen=True, eq=False)
class _Earthquakes:
    """Synthetic crustal earthquakes, each located as ``locate --prior flat`` would."""

    assumptions: Problem
    network: Counts
    magnitude: float
    scores: Floats
    """For each draw, its shape's scores and then its productivity's. All cells share them."""
    seed: int

    def __call__(self, task: tuple[float, float, int]) -> dict[str, Any]:
        latitude, longitude, draw = task
        problem, network, rng = self.assumptions, self.network, stream(self.seed, *task)
        zeros = np.zeros(len(network))
        silent = replace(network, low=zeros, high=zeros)
        known = replace(problem, counts=silent, magnitude=(self.magnitude, 0.01))
        shapes = Proposal.first(known.prior, "crustal").shapes(self.scores[None, draw, :SHAPE_SIZE])
        amplitude = known.prior.log_productivity(shapes)
        amplitude += known.parameters.productivity_sd * self.scores[draw, SHAPE_SIZE]
        centre = known.layout.plane.to_km(np.array([latitude]), np.array([longitude]))
        source = Whole(known.place_prior.places(*centre), np.zeros(1, dtype=np.intp), shapes)
        count = imagined_counts(known, Draws(source, amplitude[None]), rng)[:, 0]
        surface = replace(problem, counts=replace(network, low=count, high=count)).solve().surface
        return {
            "error_km": distance_km(*surface.centre(), latitude, longitude),
            "area90_km2": surface.area_km2(0.9),
            "covered": surface.level_at(latitude, longitude) <= 0.9,
        }


def map_locatability(
    sites: TableLike | Sites | Counts,
    magnitude: float = 7.0,
    *,
    area: Sequence[float] | None = None,
    cells: int = 12,
    draws: int = 12,
    window_days: float | None = None,
    relation: PathLike | Relation | None = None,
    seed: int = 0,
    encoding: str | None = None,
    runner: Runner | None = None,
) -> Locatability:
    """Map how well some sites would locate a source at each place, from synthetic earthquakes.

    Parameters
    ----------
    sites
        A table of sites, or of counts, whose thresholds, backgrounds and covered days are used.
    magnitude, draws
        The synthetic earthquakes' magnitude, and how many are put in each cell.
    area, cells
        The map's south, west, north and east edges, and the cells along its longer side.
    window_days
        How long the sites count; by default as the table says, or 30.
    runner
        Where the runs are made, and their journal.

    Returns
    -------
    Locatability

    Examples
    --------
    >>> from felt_inverse import simulate
    >>> found = map_locatability(simulate().counts, area=(34, 135, 36, 137), cells=2, draws=1)
    >>> found.grid("error_km").shape
    (2, 2)
    """
    seed, network = checked_seed(seed), read_network(sites, encoding)
    if not 4 <= magnitude <= 9:
        raise InputError(
            tr("magnitude: {magnitude} cannot be used. Give 4 to 9.", magnitude=magnitude)
        )
    if not (isinstance(cells, int) and isinstance(draws, int) and cells >= 2 and draws >= 1):
        raise InputError(tr("Give whole numbers: 2 or more cells, and 1 or more draws."))
    days = checked_window(window_days, network, "window_days") or omori.window_days(network)
    network, places = replace(network, window_days=checked_days(days)), network.sites
    north_edges, east_edges = _edges(area or _around(places), cells)
    centres = [
        (round(float(latitude), 5), round(float(wrap_longitude(longitude)), 5))
        for latitude in (north_edges[1:] + north_edges[:-1]) / 2
        for longitude in (east_edges[1:] + east_edges[:-1]) / 2
    ]
    problem = Problem(get_relation(relation), flat=True)
    job = _Earthquakes(problem, network, float(magnitude), _spread_scores(draws, seed), seed)
    tasks = [(*centre, draw) for centre in centres for draw in range(draws)]
    runs = pd.DataFrame((runner or Runner()).map(job, tasks, tr("synthetic earthquakes")))
    by_cell = runs.groupby(np.arange(len(runs)) // draws)
    table = pd.DataFrame(centres, columns=["latitude", "longitude"]).assign(
        error_km=by_cell["error_km"].median(),
        area90_km2=by_cell["area90_km2"].median(),
        coverage90=by_cell["covered"].mean(),
        gap_deg=[azimuthal_gap_deg(*at, places.latitude, places.longitude) for at in centres],
    )
    settings = {"magnitude": magnitude, "cells": cells, "draws": draws}
    record = provenance(replace(problem, counts=network), {"sites": places.origin}, settings, seed)
    surrounded = np.repeat(table["gap_deg"].to_numpy() < SURROUNDED_DEG, draws)
    summary = runs.groupby(pd.Series(surrounded, name="surrounded")).agg(
        runs=("error_km", "size"),
        error_km=("error_km", "median"),
        error_p90_km=("error_km", lambda km: km.quantile(0.9)),
        area90_km2=("area90_km2", "median"),
    )
    warnings, summary = (_SYNTHETIC, *places.origin.notices), summary[::-1].reset_index()
    return Locatability(
        table, north_edges, east_edges, places, magnitude, warnings, plain(record), summary
    )


def _spread_scores(draws: int, seed: int) -> Floats:
    """A Latin hypercube, so that a few draws span the prior evenly."""
    quantile = np.tile((np.arange(draws) + 0.5) / draws, (SHAPE_SIZE + 1, 1))
    quantile = stream(seed, "sources").permuted(quantile, axis=1).T
    return np.where(np.arange(SHAPE_SIZE + 1) == STRIKE, quantile, ndtri(quantile))


def _around(sites: Sites) -> tuple[float, float, float, float]:
    latitude, middle = mean_point(sites.latitude, sites.longitude)
    longitude = wrap_longitude(sites.longitude, middle)
    up = float(np.degrees(_MARGIN_KM / MEAN_RADIUS_KM))
    across = up / max(np.cos(np.radians(latitude)), 0.05)
    south, north = max(sites.latitude.min() - up, -90.0), min(sites.latitude.max() + up, 90.0)
    west, east = wrap_longitude(np.array([longitude.min() - across, longitude.max() + across]))
    return south, west, north, east


def _edges(area: Sequence[float], cells: int) -> tuple[Floats, Floats]:
    """Of cells that are about square."""
    south, west, north, east = checked_box(area)
    width = east - west
    sides = np.array([north - south, width * np.cos(np.radians((south + north) / 2))])
    up, across = np.maximum(np.rint(cells * sides / sides.max()), 1).astype(int)
    return np.linspace(south, north, up + 1), np.linspace(west, west + width, across + 1)
