"""Which files of a folder are ours, unchanged since we wrote them, and which command's they are.

A hidden manifest in the folder says so. The first release kept none, so its folders are known by
the JSON summary that each command writes.
"""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from felt_inverse.files.paths import PathLike

MANIFEST = ".felt-inverse.json"
FORMAT, FORMAT_VERSION = "felt-inverse manifest", 1
REPORT = "report.html"

_SUMMARIES = {
    "result.json": ("locate", "posterior.npz regions.geojson map.* fit-* influence.* parameters.* "
                    "chain.p* chain.svg damage.p* damage.svg demo-counts.csv"),
    "damage.json": ("damage", "damage.* damage-*"),
    "thinning.json": ("thin", "thinning.csv summary.csv curves.* maps.*"),
    "activity.json": ("activity", "rates.* omori.* windows.* track.* changes.csv episodes.csv "
                      "day-night.csv"),
    "simulation.json": ("simulate", "counts.csv reports.csv intensities.csv catalogue.csv"),
    "locatability.json": ("plan", "locatability.*"),
    "town-ranking.json": ("plan-towns", "town-ranking.*"),
    "ishibe.json": ("ishibe", ""),
    "validation.json": ("validate", "validation-*"),
}  # fmt: skip
"""By a summary's name: the command that writes it, and what the first release put beside it."""
_BEGINNINGS = {
    ".png": b"\x89PNG", ".pdf": b"%PDF", ".svg": b"<?xml", ".npz": b"PK", ".gpkg": b"SQLite",
    ".csv": b"\xef\xbb\xbf", ".geojson": b'{"type":"FeatureCollection","features":[',
}  # fmt: skip
_OUR_PAGE = b'<meta name="generator" content="felt-inverse'
_ONE_RUN_SECONDS = 120
_LARGEST_JSON_BYTES = 10**8


@dataclass(frozen=True)
class Entry:
    """A file of ours. ``derived`` marks one that was made later from the command's result."""

    sha256: str
    command: str = ""
    derived: bool = False


def digest(path: Path) -> str:
    """The hash of a file, or of a folder's names and files. What cannot be read has none."""
    try:
        if path.is_dir():
            parts = [(each.name, digest(each)) for each in sorted(path.iterdir())]
            return hashlib.sha256(json.dumps(parts).encode()).hexdigest()
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


def command_of(names: Iterable[str]) -> str:
    """The command that writes these files, if its summary is among them."""
    return next((_SUMMARIES[name][0] for name in _SUMMARIES if name in set(names)), "")


def summary_of(command: str) -> str:
    """The name of a command's JSON summary, or nothing."""
    return next((name for name, (each, _) in _SUMMARIES.items() if each == command), "")


def read_manifest(folder: Path) -> dict[str, Entry]:
    """Our files as they were written. A manifest that cannot be read vouches for nothing."""
    if not (folder / MANIFEST).exists():
        return _first_release(folder)
    content = _object(folder / MANIFEST)
    if (content.get("format"), content.get("format_version")) != (FORMAT, FORMAT_VERSION):
        return {}
    try:
        names = {path.name for path in folder.iterdir()}
        return {name: Entry(**entry) for name, entry in content["files"].items() if name in names}
    except (AttributeError, KeyError, TypeError):
        return {}


def manifest_bytes(entries: Mapping[str, Entry]) -> bytes:
    """The content of a manifest."""
    files = {name: asdict(entries[name]) for name in sorted(entries)}
    content = {"format": FORMAT, "format_version": FORMAT_VERSION, "files": files}
    return json.dumps(content, indent=1).encode() + b"\n"


def report_name(folder: PathLike, command: str) -> str:
    """``report.html``, or ``COMMAND-report.html`` in a folder where another command has that."""
    path = Path(folder)
    entry = read_manifest(path).get(REPORT) if path.is_dir() else None
    taken = (entry and entry.command != command) or (path / summary_of("locate")).exists()
    return f"{command}-{REPORT}" if taken else REPORT


def _object(path: Path) -> dict[str, Any]:
    try:
        small = path.stat().st_size < _LARGEST_JSON_BYTES
        content = json.loads(path.read_bytes()) if small else None
    except (OSError, ValueError, RecursionError):
        return {}
    return content if isinstance(content, dict) else {}


def _first_release(folder: Path) -> dict[str, Entry]:
    """Files whose name went with a summary there, which begin as ours did and are no newer."""
    entries: dict[str, Entry] = {}
    for summary, (command, patterns) in _SUMMARIES.items():
        if not str(_object(folder / summary).get("format")).startswith("felt-inverse "):
            continue
        entries[summary] = Entry(digest(folder / summary), command)
        written = (folder / summary).stat().st_mtime
        for path in folder.iterdir():
            names = (*patterns.split(), REPORT, f"{command}-{REPORT}")
            named = path.is_file() and any(fnmatchcase(path.name, name) for name in names)
            if named and path.stat().st_mtime < written + _ONE_RUN_SECONDS and _looks_ours(path):
                entries.setdefault(path.name, Entry(digest(path), command))
    return entries


def _looks_ours(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            head = file.read(1000)
    except OSError:
        return False
    if path.suffix == ".html":
        return _OUR_PAGE in head
    return path.suffix in _BEGINNINGS and head.startswith(_BEGINNINGS[path.suffix])
