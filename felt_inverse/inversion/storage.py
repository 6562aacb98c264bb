"""Saving and loading results: ``result.json`` for the answer, ``posterior.npz`` for the arrays."""

import hashlib
import io
import zipfile
import zlib
from dataclasses import asdict
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from felt_inverse.errors import InputError, Notice
from felt_inverse.files import PathLike, plain, read_versioned, whole_folder, write_json
from felt_inverse.geo import Plane
from felt_inverse.inversion.result import (
    LEVELS,
    Comparison,
    Convergence,
    Interval,
    Reference,
    Solution,
)
from felt_inverse.inversion.surface import Field, Surface
from felt_inverse.locale import tr

FORMAT = "felt-inverse result"
FORMAT_VERSION = 2
"""Version 1 lacks ``setting_probabilities``, and some checks and columns of the draws."""
SUMMARY_FILE, ARRAYS_FILE = "result.json", "posterior.npz"
_MOST_ARRAY_BYTES = 2**30
_F = TypeVar("_F", bound=Field)


def summary(result: Solution) -> dict[str, Any]:
    """The content of ``result.json``."""
    content = _summary(result)
    content["arrays_sha256"] = _digest(_arrays(result))
    return {"format": FORMAT, "format_version": FORMAT_VERSION, **plain(content)}


def _summary(result: Solution) -> dict[str, Any]:
    reference = None
    if place := result.reference:
        reference = asdict(place) | {
            "distance_km": result.distance_to_km(place.latitude, place.longitude),
            "region_level": float(result.surface.level_at(place.latitude, place.longitude)),
        }
    return {
        "title": result.title,
        "method": result.method,
        "latitude": result.latitude,
        "longitude": result.longitude,
        "magnitude": result.magnitude,
        "regions": [{"level": each, "area_km2": result.surface.area_km2(each)} for each in LEVELS],
        "parameters": {name: asdict(value) for name, value in result.parameters.items()},
        "strike_constrained": result.strike_constrained,
        "setting_probabilities": result.setting_probabilities,
        "reference": reference,
        "warnings": [str(notice) for notice in result.warnings],
        "warnings_ja": [notice.ja for notice in result.warnings],
        "checks": result.checks,
        "convergence": result.convergence and asdict(result.convergence),
        "comparisons": [asdict(each) for each in result.comparisons],
        "candidates": None if result.candidates is None else result.candidates.to_dict("records"),
        "second": result.second and _summary(result.second),
        "provenance": result.provenance,
        "sites": result.sites.to_dict("records"),
    }


def _arrays(result: Solution, prefix: str = "") -> dict[str, Any]:
    arrays = {f"{prefix}draws.{name}": column.to_numpy() for name, column in result.draws.items()}
    for name, field in (("surface", result.surface), ("misfit", result.misfit)):
        if field is not None:
            arrays[f"{prefix}{name}.plane"] = np.array(
                [field.plane.latitude, field.plane.longitude]
            )
            for part in ("east_km", "north_km", "values"):
                arrays[f"{prefix}{name}.{part}"] = getattr(field, part)
    return arrays | (_arrays(result.second, "second.") if result.second else {})


def _digest(arrays: dict[str, Any]) -> str:
    digest = hashlib.sha256()
    for name in sorted(arrays):
        digest.update(np.ascontiguousarray(arrays[name], dtype="<f8").tobytes())
    return digest.hexdigest()


def save_result(result: Solution, folder: PathLike) -> None:
    """Write both files into a folder, or neither."""
    with whole_folder(folder) as scratch:
        np.savez_compressed(scratch / ARRAYS_FILE, **_arrays(result))
        write_json(scratch / SUMMARY_FILE, summary(result))


def load_result(path: PathLike) -> Solution:
    """Read a saved result, from its folder or its ``result.json``."""
    file = Path(path) / SUMMARY_FILE if Path(path).is_dir() else Path(path)
    content = read_versioned(file, FORMAT, FORMAT_VERSION)
    arrays = _read_arrays(file.with_name(ARRAYS_FILE))
    if _digest(arrays) != content.get("arrays_sha256"):
        raise InputError(
            tr(
                "{file}: the {arrays_file} beside it is from another run.",
                file=file,
                arrays_file=ARRAYS_FILE,
            )
        )
    try:
        return _solution(content, arrays, "")
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise InputError(
            tr("{file}: has been edited or damaged ({error!r}).", file=file, error=error)
        ) from error


def _read_arrays(file: Path) -> dict[str, Any]:
    try:
        with zipfile.ZipFile(file) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MOST_ARRAY_BYTES:
                raise ValueError("it unpacks to more than 1 GiB")
            return {
                name.removesuffix(".npy"): np.load(io.BytesIO(archive.read(name))).astype(float)
                for name in archive.namelist()
            }
    except (OSError, ValueError, EOFError, MemoryError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(
            tr(
                "{file}: cannot be read ({error}). A result needs it beside {summary_file}.",
                file=file,
                error=error,
                summary_file=SUMMARY_FILE,
            )
        ) from error


def _field(kind: type[_F], arrays: dict[str, Any], name: str) -> _F:
    plane = Plane(*arrays[f"{name}.plane"].tolist())
    return kind(plane, *(arrays[f"{name}.{part}"] for part in ("east_km", "north_km", "values")))


def _table(records: list[dict[str, Any]]) -> pd.DataFrame:
    """JSON's null is a missing number: text columns hold empty text instead."""
    return pd.DataFrame(
        [{key: np.nan if value is None else value for key, value in row.items()} for row in records]
    )


def _solution(content: dict[str, Any], arrays: dict[str, Any], prefix: str) -> Solution:
    draws = f"{prefix}draws."
    place = content["reference"]
    return Solution(
        method=content["method"],
        latitude=float(content["latitude"]),
        longitude=float(content["longitude"]),
        surface=_field(Surface, arrays, f"{prefix}surface"),
        sites=_table(content["sites"]),
        draws=pd.DataFrame(
            {k.removeprefix(draws): v for k, v in arrays.items() if k.startswith(draws)}
        ),
        parameters={name: Interval(**value) for name, value in content["parameters"].items()},
        magnitude=content["magnitude"],
        strike_constrained=content["strike_constrained"],
        warnings=tuple(map(Notice, content["warnings"], content["warnings_ja"])),
        checks=content["checks"],
        misfit=_field(Field, arrays, f"{prefix}misfit")
        if f"{prefix}misfit.values" in arrays
        else None,
        convergence=content["convergence"] and Convergence(**content["convergence"]),
        candidates=None if content["candidates"] is None else _table(content["candidates"]),
        comparisons=tuple(Comparison(**each) for each in content["comparisons"]),
        second=content["second"] and _solution(content["second"], arrays, "second."),
        reference=place and Reference(place["latitude"], place["longitude"], place["label"]),
        title=content["title"],
        provenance=content["provenance"],
        setting_probabilities=content.get("setting_probabilities", {}),
    )
