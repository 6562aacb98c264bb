"""The third view: the quick answer on the report's own map, each site, and the full analysis."""

import json
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from felt_inverse.api import Result
from felt_inverse.app.bench import Bench, Done, Form
from felt_inverse.app.review import key_of
from felt_inverse.errors import InputError
from felt_inverse.inversion.storage import SUMMARY_FILE
from felt_inverse.locale import tr
from felt_inverse.output.figures.basemap import Frame
from felt_inverse.output.figures.scene import map_frame
from felt_inverse.output.report.map import interactive_map
from felt_inverse.output.text.answer import answer, headline_numbers
from felt_inverse.output.text.words import rounded
from felt_inverse.project.paths import RESULTS, inside
from felt_inverse.project.reading import Workings
from felt_inverse.project.running import STAGES
from felt_inverse.project.tracing import remark_on
from felt_inverse.records.count_words import format_count
from felt_inverse.records.tables.limits import read_bytes

_MOST_LISTED = 300


class LiveMap:
    """The grid posterior of the project as it stands, and how the last change moved it."""

    def __init__(self) -> None:
        self._turn = threading.Lock()
        self._revision = self._error = ""
        self._result: Result | None = None
        self._before: Result | None = None
        self._frame: Frame | None = None
        self._framed: set[tuple[float, float]] = set()

    def _follow(self, reading: Workings) -> None:
        self._before, self._result, self._revision = self._result, None, reading.revision
        try:
            self._result = result = reading.locate(mcmc=False, second_source=False)
        except InputError as error:
            self._error = str(error)
            return
        # The frame holds still, so that the eye sees what moved, until something leaves it.
        sites = set(zip(result.sites["latitude"], result.sites["longitude"], strict=True))
        if not (self._frame and sites <= self._framed and _shows(self._frame, result)):
            self._frame, self._framed = map_frame(result), sites

    def draw(self, bench: Bench) -> dict[str, Any]:
        """What ``live.html`` shows."""
        with self._turn:
            if (reading := bench.read()).revision != self._revision:
                self._follow(reading)
            result, before, language = self._result, self._before, bench.say.language
            if result is None:
                return {"revision": reading.revision, "result": None, "error": self._error}
            return {
                "revision": reading.revision,
                "result": result,
                "frame": repr(self._frame),
                "map": interactive_map(result, language, self._frame),
                "headline": headline_numbers(result, language),
                "answer": answer(result, language),
                "losses": reading.losses,
                "change": _change(before, result) if before else "",
            }


def _shows(frame: Frame, result: Result) -> bool:
    """Whether the 90 % region is in view, or all but."""
    west, south, east, north = frame.place(result.region(0.9)).bounds
    edge = frame.padded(0.1)
    return bool(edge.west < west and east < edge.east and edge.south < south and north < edge.north)


def _change(before: Result, after: Result) -> str:
    km = after.distance_to_km(before.latitude, before.longitude)
    areas = [rounded(each.surface.area_km2(0.9)) for each in (before, after)]
    if km < 0.05 and areas[0] == areas[1]:
        return tr("The last change did not move the centre.")
    return tr(
        "The last change moved the centre {km:.1f} km. The 90 % region was {before} km² and is "
        "{after} km².",
        km=km,
        before=areas[0],
        after=areas[1],
    )


def result_files(folder: Path) -> list[str]:
    """The names of the files that the last run wrote."""
    paths = inside(folder, RESULTS).glob("[!.]*")
    return sorted(path.name for path in paths if path.is_file() and not path.is_symlink())


def _are_current(reading: Workings) -> bool:
    with suppress(ValueError, LookupError, TypeError, AttributeError):
        saved = json.loads(read_bytes(inside(reading.folder, Path(RESULTS, SUMMARY_FILE))))
        return any(
            each["sha256"] == reading.sha256 for each in saved["provenance"]["inputs"].values()
        )
    return False


def _sites(reading: Workings) -> dict[str, tuple[str, str]]:
    """Each site's label and count, by its key."""
    sites = {}
    if counts := reading.counted.counts:
        texts = map(format_count, counts.low, counts.high)
        sites = dict(
            zip(counts.sites.site, zip(counts.sites.label, texts, strict=True), strict=True)
        )
    if felt := reading.counted.intensities:
        for site, label in zip(felt.sites.site, felt.sites.label, strict=True):
            sites.setdefault(site, (label, "–"))
    return sites


def view(bench: Bench, reading: Workings, query: Form) -> dict[str, Any]:
    """What ``map.html`` shows round the map."""
    sites, files = _sites(reading), result_files(reading.folder)
    site = query["site"] if query["site"] in sites else None
    return {
        "sites": list(sites.items())[:_MOST_LISTED],
        "site": site,
        "label": sites[site][0] if site else "",
        "passages": reading.passages_of(site)[:_MOST_LISTED] if site else [],
        "key_of": key_of,
        "remark_on": lambda passage: remark_on(passage, reading),
        "progress": bench.analysis.progress,
        "stages": STAGES,
        "files": files,
        "are_current": bool(files) and _are_current(reading),
    }


def switch(bench: Bench, form: Form) -> Done:
    """Leave a site out, or take it in again."""
    site = form["site"]
    others = [each for each in bench.project.settings.leave_out if each != site]
    bench.project.configure(leave_out=others if form["on"] else [*others, site])
    if form["on"]:
        return Done(tr("{site} is switched on.", site=site))
    return Done(tr("{site} is switched off, in the full analysis too.", site=site))


def analyse(bench: Bench, _form: Form) -> Done:
    """Start the full analysis."""
    bench.analysis.start(bench.project.folder, bench.say.language)
    return Done()


ACTIONS = (switch, analyse)
