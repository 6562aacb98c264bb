"""Relations from a user's file: coefficients of the Tanaka form, or QUake-MD's weighted tables."""

import math
import unicodedata
from pathlib import Path
from typing import Any, get_args

import numpy as np

from felt_inverse.errors import FileError, Problem
from felt_inverse.files import read_versioned
from felt_inverse.intensity import SCALES
from felt_inverse.locale import joined, tr
from felt_inverse.plates import get_plates
from felt_inverse.relations.base import DistanceKind, is_number
from felt_inverse.relations.papers.tanaka import TanakaForm

TANAKA_FORMAT = "felt-inverse tanaka"
_COEFFICIENTS = ("Ac", "Aw", "b", "beta")
_NUMBERS = (*_COEFFICIENTS, "d", "sigma", "sigma_event")
_RANGES = ("magnitude_range", "distance_range_km", "depth_range_km")
_TEXTS = ("name", "citation", "note", "magnitude_type")
_CHOICES = {"scale": SCALES, "distance_kind": get_args(DistanceKind)}
_LISTS = {**dict.fromkeys(_RANGES, 2), "ground_terms": 4}
_KEYS = (*_NUMBERS, *_TEXTS, *_CHOICES, *_LISTS, "plates")


def _fault(key: str, value: Any) -> str | None:
    """What is wrong with one entry of a coefficient file."""
    if key in _NUMBERS:
        return None if is_number(value) else tr("must be a number, without quotes")
    if key in _TEXTS:
        return None if isinstance(value, str) and value else tr("must be text")
    if key in _CHOICES:
        return (
            None
            if value in _CHOICES[key]
            else tr("must be one of {choices}", choices=joined(_CHOICES[key]))
        )
    if key == "plates":
        paths = isinstance(value, list) and value and all(isinstance(item, str) for item in value)
        return None if paths else tr("must be a list of the paths of Slab2 depth grids")
    if key not in _LISTS:
        return tr("is not known. The keys are {keys}", keys=joined(_KEYS))
    if not (isinstance(value, list) and len(value) == _LISTS[key] and all(map(is_number, value))):
        return tr("must be a list of {count} numbers", count=_LISTS[key])
    return tr("must give its lower end first") if key in _RANGES and value[0] > value[1] else None


def _unphysical(relation: TanakaForm) -> list[Problem]:
    causes = []
    if relation.aw <= 0:
        causes.append(tr("intensity must rise with magnitude, but its coefficient is not positive"))
    if np.any(np.diff(relation.intensity(6.0, np.geomspace(1.0, 1000.0, 30), 10.0)) >= 0):
        causes.append(
            tr(
                "intensity must fall with distance. Check the signs: b and beta are subtracted, "
                "QUake-MD's Beta and Gamma are added"
            )
        )
    sigma, event = relation.sigma, relation.sigma_event
    if sigma is not None and sigma <= 0:
        causes.append(tr('"sigma" must be positive'))
    if event is not None and (sigma is None or not 0 <= event < sigma):
        causes.append(tr('"sigma_event" is a part of "sigma", which must be given and be larger'))
    return [Problem(cause + tr(".")) for cause in causes]


def read_tanaka(path: Path) -> TanakaForm:
    """A JSON file with Ac, Aw, b, beta and optionally d. The magnitude is Mw unless it says."""
    content = read_versioned(path, TANAKA_FORMAT, 1)
    del content["format"], content["format_version"]
    faults = {key: _fault(key, value) for key, value in content.items()}
    faults |= {key: "is missing" for key in _COEFFICIENTS if key not in content}
    if problems := [
        Problem(f'"{key}" ' + fault + tr(".")) for key, fault in faults.items() if fault
    ]:
        raise FileError(str(path), problems)
    fields: dict[str, Any] = {"name": path.stem, "citation": path.name, "magnitude_type": "Mw"}
    for key, value in content.items():
        fields[key.lower()] = tuple(map(float, value)) if key in _LISTS else value
    if "plates" in content:
        fields["plates"] = get_plates([path.parent / grid for grid in content["plates"]])
    relation = TanakaForm(**fields)
    if problems := _unphysical(relation):
        raise FileError(str(path), problems)
    return relation


def _numbers(line: str) -> list[float]:
    """A line's numbers, or none if anything else is on it."""
    try:
        numbers = [float(word.replace(",", ".")) for word in line.replace(";", " ").split()]
    except ValueError:
        return []
    return numbers if all(map(is_number, numbers)) else []


def read_quake_md(path: Path, text: str) -> TanakaForm:
    """QUake-MD's branches of I = C1 + C2 Mw + Beta log R + Gamma R, as their weighted mean.

    The form is linear in its coefficients, so the mean of the branches has the mean coefficients.
    """
    lines = unicodedata.normalize("NFKC", text).splitlines()
    heads = [line.lower().replace(";", " ").split()[1:] for line in lines]
    if ["c1", "c2", "beta", "gamma"] not in heads:
        cause = tr(
            "is not a relation file. Give one written by `calibrate`, JSON of the format "
            '"{format}", or a QUake-MD table headed Weight, C1, C2, Beta, Gamma.',
            format=TANAKA_FORMAT,
        )
        raise FileError(str(path), [Problem(cause)])
    first = heads.index(["c1", "c2", "beta", "gamma"]) + 1
    rows = {n: _numbers(line) for n, line in enumerate(lines[first:], first + 1) if line.strip()}
    problems = [
        Problem(tr("needs five numbers: a weight of 0 or more, C1, C2, Beta and Gamma."), number)
        for number, row in rows.items()
        if len(row) != 5 or row[0] < 0
    ]
    if problems:
        raise FileError(str(path), problems)
    total = math.fsum(row[0] for row in rows.values())
    if abs(total - 1.0) > 0.02:
        cause = tr("the weights add up to {total:g}, not 1. Is a row missing?", total=total)
        raise FileError(str(path), [Problem(cause)])
    table = np.array(list(rows.values()))
    c1, c2, beta, gamma = np.average(table[:, 1:], axis=0, weights=table[:, 0]).tolist()
    relation = TanakaForm(
        name=path.stem,
        citation=f"{' '.join(' '.join(lines[: first - 1]).split())} ({path.name})".strip(),
        scale="MSK",
        magnitude_type="Mw",
        ac=c1,
        aw=c2,
        b=-gamma,
        beta=-beta,
        note=f"The weighted mean of {len(table)} QUake-MD branches, for MSK or EMS intensities. "
        "The file gives no scatter: the spread among its branches is not that of intensities.",
    )
    if problems := _unphysical(relation):
        raise FileError(str(path), problems)
    return relation
