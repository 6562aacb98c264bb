"""The first view: the earthquake, the sources as they were understood, and where the sites are."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from felt_inverse.app.bench import Bench, Done, Form
from felt_inverse.errors import InputError
from felt_inverse.geo import check_point
from felt_inverse.locale import Say, tr
from felt_inverse.output.figures import style
from felt_inverse.output.figures.basemap import Frame
from felt_inverse.output.report.sheet import Layer, Sheet, circle
from felt_inverse.project.folder import workings
from felt_inverse.project.reading import Workings
from felt_inverse.project.sources.diaries import unsited
from felt_inverse.project.sources.tables import TableRead
from felt_inverse.project.starting import demo_titles
from felt_inverse.records.calendar.dates import convert_date
from felt_inverse.records.places.gazetteer import Gazetteer
from felt_inverse.records.places.place import Place
from felt_inverse.records.tables.cells import parse_decimal

_MOST_ROWS, _MOST_FAULTY_ROWS, _MOST_SITES, _MOST_CHOICES = 8, 50, 300, 30
_AXES = ["latitude", "longitude"]
_JAPAN = [(31.0, 129.5), (43.0, 143.0)]
_HONSHU = Frame(131.0, 32.5, 142.0, 39.0)
_ROLES = {
    "site": tr("site", context="role"),
    "name": tr("site's name", context="role"),
    "latitude": tr("latitude", context="role"),
    "longitude": tr("longitude", context="role"),
    "count": tr("number of shocks", context="role"),
    "intensity": tr("intensity", context="role"),
    "time": tr("time", context="role"),
    "date": tr("date", context="role"),
    "source": tr("document", context="role"),
    "province": tr("province", context="role"),
    "district": tr("district", context="role"),
    "window_days": tr("days counted", context="role"),
    "houses": tr("houses", context="role"),
    "collapsed": tr("collapsed houses", context="role"),
    "background": tr("ordinary count", context="role"),
    "text": tr("words", context="role"),
}


@dataclass(frozen=True)
class Site:
    """A name that the sources use, and its position unless that is NaN."""

    name: str
    latitude: float = math.nan
    longitude: float = math.nan

    @property
    def is_placed(self) -> bool:
        """Whether it has a position."""
        return not math.isnan(self.latitude)


def _sites(reading: Workings) -> list[Site]:
    """Those without a position come first."""
    names: list[str] = []
    for diary in reading.diaries.values():
        names += [name for name in diary.stays if name != unsited(diary.name)]
        names += [p.site for p in diary.passages if p.is_counted and p.site not in diary.stays]
    sites = {name: Site(name, *reading.places.position(name)) for name in dict.fromkeys(names)}
    for table in reading.tables.values():
        for site in _sites_of(table, reading):
            sites.setdefault(site.name, site)
    return sorted(sites.values(), key=lambda site: site.is_placed)


def _sites_of(table: TableRead, reading: Workings) -> Iterator[Site]:
    yield from map(Site, table.unplaced.values())
    if table.data:
        rows = table.data.sites
        for name, *point in zip(rows.site, rows.latitude, rows.longitude, strict=True):
            yield Site(name, *(reading.places.position(name) if math.isnan(point[0]) else point))


def _grid(table: TableRead) -> dict[str, Any] | None:
    """The first rows and the faulty ones, with each fault in its cell."""
    if not (seen := table.preview) or not seen.columns:
        return None
    faults: dict[tuple[int | None, str | None], list[str]] = {}
    headers, numbers = {column.header for column in seen.columns}, set(seen.row_numbers)
    for problem in seen.problems:
        column = problem.column if problem.column in headers else seen.columns[0].header
        faults.setdefault((problem.row, column), []).append(problem.cause)
    named = [column.header for column in seen.columns if column.role in ("site", "name")]
    for row in table.unplaced:
        for header in named:
            faults.pop((row, header), None)
        faults[row, named[0]] = [""]
    faulty = set(sorted({row for row, _ in faults if row in numbers})[:_MOST_FAULTY_ROWS])
    rows = [
        (number, [(row[c.position], faults.get((number, c.header), [])) for c in seen.columns])
        for at, (number, row) in enumerate(zip(seen.row_numbers, seen.cells, strict=True))
        if at < _MOST_ROWS or number in faulty
    ]
    return {
        "columns": [(c.header, _ROLES.get(c.role or "", c.role), c.note) for c in seen.columns],
        "rows": rows,
        "more": len(seen.cells) - len(rows),
        "faults_in_cells": bool(faulty),
        "other_faults": [str(each) for each in seen.problems if each.row not in faulty][:20],
    }


def _picker(
    sites: list[Site], choices: tuple[Place, ...], chosen: Site | None, say: Say
) -> dict[str, Any]:
    """The sites and the gazetteer's choices on a map, and how its points turn into degrees."""
    placed = [site for site in sites if site.is_placed]
    shown: list[Any] = list(choices) or ([chosen] if chosen and chosen.is_placed else placed)
    frame = _HONSHU
    if shown:
        points = np.array([(each.latitude, each.longitude) for each in shown]).T
        frame = Frame.around(*points, margin=0.15, least_km=150, shape=(1.2, 1.6))
    sheet, layer = Sheet(frame), Layer("sites", say("Sites"))
    # The coast and the rivers are drawn over the last picture, so there must be one.
    ground = Layer("ground", "", images=[{}])
    marks = [(site.name, site, style.INK, 0) for site in placed]
    marks += [
        (str(n), Site("", p.latitude, p.longitude), style.BLUE, -1)
        for n, p in enumerate(choices, 1)
    ]
    for name, site, colour, rank in marks:
        pin = sheet.pin(site.latitude, site.longitude, "site", name=name, rank=rank, radius=5)
        layer.pins.append((pin, {"d": circle(5), "fill": colour, "stroke": "#fff"}))
    (left, top), (right, bottom) = (
        sheet.km(frame.west, frame.north),
        sheet.km(frame.east, frame.south),
    )
    reach = pd.DataFrame([*_JAPAN, *((s.latitude, s.longitude) for s in placed)], columns=_AXES)
    return {
        "html": sheet.render([ground, layer], reach, say),
        "corners": [left, top, right, bottom, frame.west, frame.north, frame.east, frame.south],
    }


def view(bench: Bench, reading: Workings, query: Form) -> dict[str, Any]:
    """What ``sources.html`` shows."""
    sites, name = _sites(reading), query["place"]
    chosen = next((site for site in sites if site.name == name), None)
    choices = Gazetteer().search(query["search"] or name).choices[:_MOST_CHOICES] if chosen else ()
    main_shock = reading.settings.main_shock
    return {
        "moment": convert_date(main_shock) if main_shock else None,
        "demos": demo_titles(),
        "grids": {name: _grid(table) for name, table in reading.tables.items()},
        "opened": query["open"],
        "sites": sites[:_MOST_SITES],
        "chosen": chosen,
        "search": query["search"] or name,
        "choices": choices,
        "picker": _picker(sites[:_MOST_SITES], choices, chosen, bench.say) if sites else None,
    }


def earthquake(bench: Bench, form: Form) -> Done:
    """The title, the main shock and the window."""
    if form["main_shock"]:
        convert_date(form["main_shock"])
    days = parse_decimal(form["window_days"]) if form["window_days"] else None
    bench.project.configure(
        title=form["title"],
        main_shock=form["main_shock"],
        window_days=int(days) if days and days.is_integer() else days,
    )
    return Done(tr("Saved."))


def change(bench: Bench, form: Form) -> Done:
    """A diary's site and opening day, or a table's kind."""
    name, values = form["name"], {"kind": form["kind"] or None}
    if name in workings(bench.project).diaries:
        if form["start"]:
            convert_date(form["start"])
        continuous: Any = True if form["continuous"] else None
        values = {"site": form["site"], "start": form["start"], "continuous": continuous}
    bench.project.change_source(name, **values)
    return Done(tr("Saved."), {"open": name})


def remove(bench: Bench, form: Form) -> Done:
    """Take a source off the list."""
    bench.project.remove_source(form["name"])
    return Done(tr("{name} is off the list. Its file is still in the folder.", name=form["name"]))


def place(bench: Bench, form: Form) -> Done:
    """Put a site at one of the gazetteer's places, or at a point."""
    where: str | tuple[float, float] = form["key"]
    if not where:
        if not (form["latitude"] and form["longitude"]):
            raise InputError(tr("Click the map, or type a latitude and a longitude."))
        where = parse_decimal(form["latitude"]), parse_decimal(form["longitude"])
        check_point(*where, form["name"])
    bench.project.place(form["name"], where)
    return Done(tr("{name} is placed.", name=form["name"]), {})


ACTIONS = (earthquake, change, remove, place)
