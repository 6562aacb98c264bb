"""The tables of docs/formats.md, held against the readers."""

import re
from math import inf
from pathlib import Path

import pandas as pd
import pytest

from felt_inverse.intensity import parse_intensity
from felt_inverse.records.observations import counts, intensities, reports
from felt_inverse.records.observations.sites import SITE_COLUMNS
from felt_inverse.records.tables import limits
from felt_inverse.records.tables.headers import Vocabulary

PAGE = (Path(__file__).parents[3] / "docs/formats.md").read_text(encoding="utf-8")


def rows(section, heading):
    text = PAGE.split(f"\n## {section}\n")[1].split(f"\n| {heading} |")[1].split("\n\n")[0]
    found = [line.strip("| ").split(" | ") for line in text.splitlines()[2:]]
    assert found
    return found


def quoted(cell):
    return re.findall("`(.+?)`", cell)


def interval(low, high):
    return -inf if low == "no limit" else float(low), inf if high == "no limit" else float(high)


@pytest.mark.parametrize(
    ("section", "columns"),
    [
        ("Places", SITE_COLUMNS),
        ("Counts", counts.COLUMNS),
        ("Reports", reports.COLUMNS),
        ("Intensities", intensities.COLUMNS),
    ],
)
def test_headers(section, columns):
    vocabulary = Vocabulary(columns)
    for column, others, _ in rows(section, "column"):
        for header in quoted(column + others):
            assert list(vocabulary.match([header])) == quoted(column), header


def test_notations():
    for written, low, high in rows("Counts", "written"):
        for text in quoted(written):
            read = counts.read_counts(
                pd.DataFrame({"site": ["A"], "lat": 35, "lon": 135, "count": text})
            )
            assert (read.low[0], read.high[0]) == interval(low, high), text
    for written, scale, low, high in rows("Intensities", "written"):
        for text in quoted(written):
            assert parse_intensity(text, scale) == interval(low, high), text


def test_limits():
    stated = [int(limit.replace(",", "")) for _, limit in rows("Limits", "what")]
    enforced = [value for name, value in vars(limits).items() if name.startswith("MAX_")]
    assert sorted(stated) == sorted(enforced)
