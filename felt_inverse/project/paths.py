"""The names of a project's own files, and keeping every path inside its folder."""

import os
from pathlib import Path

from felt_inverse.errors import InputError
from felt_inverse.locale import tr

SETTINGS = "project.toml"
CORRECTIONS = "corrections.csv"
SOURCES = "sources"
RESULTS = "results"
PAGE_SUFFIXES = (".txt", ".xml", ".tei")
TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")


def inside(folder: Path, name: str | Path) -> Path:
    """A path in the project, unless it or a link on its way leads out of the resolved ``folder``.

    A project may come from someone else, and its report quotes the files that it names.
    """
    path = folder / (name.replace("\\", "/") if isinstance(name, str) else name)
    try:
        # The first test touches no file: on Windows, resolving //host/share would go to the host.
        is_inside = path.is_relative_to(folder) and path.resolve().is_relative_to(folder)
    except (OSError, ValueError, RuntimeError):
        is_inside = False
    if not is_inside:
        raise InputError(
            tr(
                "{name}: is outside the project's folder. Copy it into the folder.",
                name=path.relative_to(folder) if path.is_relative_to(folder) else name,
            )
        )
    return path


def files_under(folder: Path, path: Path) -> list[Path]:
    """A file, or the files in a folder and below it, all checked to lie in the project."""
    if not path.is_dir():
        return [path]
    found = []
    with os.scandir(path) as entries:
        for entry in sorted(entries, key=lambda entry: entry.name):
            if entry.is_dir(follow_symlinks=False):  # on Windows, it may be a junction
                found += files_under(folder, inside(folder, Path(entry)))
            else:
                found.append(inside(folder, Path(entry)) if entry.is_symlink() else Path(entry))
    return found


def stamp(path: Path) -> tuple[str, int, int]:
    """What changes when a file does."""
    try:
        status = path.stat()
    except OSError:
        return str(path), -1, -1
    return str(path), status.st_size, status.st_mtime_ns
