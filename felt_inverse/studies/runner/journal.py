"""The record of finished runs, from which a stopped study goes on.

It is JSON lines: a header, then a line a run. Each line names its study by a hash of all that
decides the numbers, so one file can serve several studies and none is given another's runs.
"""

import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from felt_inverse.errors import InputError
from felt_inverse.files import PathLike, whole_file
from felt_inverse.locale import tr
from felt_inverse.records.observations.arrays import Origin
from felt_inverse.version import __version__

FORMAT = "felt-inverse journal"
FORMAT_VERSION = 1


def fingerprint(job: object) -> str:
    """A hash of the release and of a job's content. The names of input files play no part."""
    digest = hashlib.sha256(__version__.encode())
    for part in _parts(job):
        digest.update(len(part).to_bytes(8, "little") + part)
    return digest.hexdigest()[:16]


def _parts(value: Any) -> Iterator[bytes]:
    if isinstance(value, Origin):
        return
    if is_dataclass(value):
        yield type(value).__name__.encode()
        for field in fields(value):
            yield from _parts(getattr(value, field.name))
    elif isinstance(value, np.ndarray):
        yield repr(value.tolist()).encode() if value.dtype == object else value.tobytes()
    elif isinstance(value, shapely.Geometry):
        yield value.wkb
    elif isinstance(value, tuple | list):
        yield b"%d" % len(value)
        for item in value:
            yield from _parts(item)
    else:
        yield repr(value).encode()


class Journal:
    """One study's runs in a file, which is made when the first of them is added."""

    def __init__(self, path: PathLike, study: str) -> None:
        self.path, self.study = Path(path), study

    def read(self) -> dict[str, Any]:
        """Results by run. A line that a kill cut short is passed over, and its run made again."""
        if self._is_new():
            return {}
        results = {}
        with self.path.open("rb") as file:
            self._check(_object(file.readline()))
            for entry in map(_object, file):
                whole = isinstance(entry.get("run"), str) and isinstance(entry.get("result"), dict)
                if whole and entry.get("study") == self.study:
                    results[entry["run"]] = entry["result"]
        return results

    def add(self, results: Mapping[str, Any]) -> None:
        """Append results, and return only when they are on the disk."""
        if self._is_new():
            with whole_file(self.path) as scratch:
                scratch.write_bytes(_line({"format": FORMAT, "format_version": FORMAT_VERSION}))
        lines = (_line({"study": self.study, "run": r, "result": v}) for r, v in results.items())
        with self.path.open("a+b") as file:
            file.seek(-1, os.SEEK_END)
            torn = file.read(1) != b"\n"
            file.write(b"\n" * torn + b"".join(lines))
            file.flush()
            os.fsync(file.fileno())

    def _is_new(self) -> bool:
        return not self.path.exists() or not self.path.stat().st_size

    def _check(self, header: dict[str, Any]) -> None:
        version = header.get("format_version")
        if header.get("format") != FORMAT or not isinstance(version, int):
            raise InputError(
                tr(
                    "{path}: is not a {format}. Move it, or choose another folder.",
                    path=self.path,
                    format=FORMAT,
                )
            )
        if version > FORMAT_VERSION:
            raise InputError(
                tr(
                    "{path}: has format version {version}, and this release reads up to "
                    "{format_version}. Upgrade felt-inverse, or choose another folder.",
                    path=self.path,
                    version=version,
                    format_version=FORMAT_VERSION,
                )
            )


def _line(content: Mapping[str, Any]) -> bytes:
    return json.dumps(content, separators=(",", ":")).encode() + b"\n"


def _object(line: bytes) -> dict[str, Any]:
    try:
        content = json.loads(line)
    except (ValueError, RecursionError):
        return {}
    return content if isinstance(content, dict) else {}
