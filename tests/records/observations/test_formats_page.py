"""The lists and tables of formats.md, in both languages, held against the readers."""

import re
from pathlib import Path

import pandas as pd
import pytest

from felt_inverse.intensity import parse_intensity
from felt_inverse.records.formats.fault_attributes import FAULT_COLUMNS
from felt_inverse.records.observations import counts, intensities, reports
from felt_inverse.records.observations.sites import SITE_COLUMNS
from felt_inverse.records.tables import limits
from felt_inverse.records.tables.headers import Vocabulary

DOCS = Path(__file__).parents[3] / "docs"
PAGES = "".join(
    (DOCS / name).read_text(encoding="utf-8") for name in ("formats.md", "ja/formats.md")
)


def found(pattern, *titles):
    sections = (PAGES.split(f"\n## {title}\n")[1].split("\n#")[0] for title in titles)
    matches = [re.findall(pattern, section, re.MULTILINE) for section in sections]
    assert all(matches)
    return [match for each in matches for match in each]


def quoted(cell):
    return re.findall("`(.+?)`", cell)


def notations(*titles):
    pattern = r"^\| (.+) \| (?:([A-Z]+) )?(\S+?)(?: to |〜)(\S+) \|$"
    for written, scale, *ends in found(pattern, *titles):
        for text in quoted(written):
            yield text, scale, tuple(float(end.replace("∞", "inf")) for end in ends)


@pytest.mark.parametrize(
    ("titles", "columns"),
    [
        (("Places", "地点"), SITE_COLUMNS),
        (("Counts", "有感回数"), counts.COLUMNS),
        (("Reports", "有感記録"), reports.COLUMNS),
        (("Intensities", "震度"), intensities.COLUMNS),
        (("Faults", "断層"), FAULT_COLUMNS),
    ],
)
def test_headers(titles, columns):
    vocabulary = Vocabulary(columns)
    for column, others in found(r"^- `(\w+)` \((.+?)\):", *titles):
        for header in (column, *quoted(others)):
            assert list(vocabulary.match([header])) == [column], header


def test_notations():
    for text, _, ends in notations("Counts", "有感回数"):
        read = counts.read_counts(
            pd.DataFrame({"site": ["A"], "lat": 35, "lon": 135, "count": text})
        )
        assert (read.low[0], read.high[0]) == ends, text
    for text, scale, ends in notations("Intensities", "震度"):
        assert parse_intensity(text, scale) == ends, text


def test_limits():
    stated = [int(limit.replace(",", "")) for limit in found(r"\| ([\d,]+) \|$", "Limits")]
    enforced = [value for name, value in vars(limits).items() if name.startswith("MAX_")]
    assert sorted(stated) == sorted(enforced)
