"""Made-up passages in the styles of diaries, lists, letters and stories; none is a real record.

In passages.tsv, / is a line break. A day's total is a number, + for several, or ? for either way.
A lone - says that nothing was felt.
"""

import csv
import re
from pathlib import Path

import pytest

from felt_inverse.records.count_words import parse_count

with Path(__file__).with_name("passages.tsv").open(encoding="utf-8") as lines:
    PASSAGES = list(csv.DictReader(lines, delimiter="\t"))


@pytest.mark.parametrize("passage", PASSAGES)
def test_each_days_total(read, passage):
    totals = {}
    for row in read(passage["text"], passage["start"], passage["site"]).reports.itertuples():
        day = "/".join(re.search(r"(閏?\d+)月(\d+)日", row.japanese_date).groups())
        totals.setdefault(day, []).append(parse_count(row.count))
    expected = dict(item.split("=") for item in passage["totals"].split() if item != "-")
    assert set(totals) <= set(expected)
    for day, total in expected.items():
        low, high = (sum(count[side] for count in totals.get(day, ())) for side in (0, 1))
        assert total == "?" or (high > 1 if total == "+" else low <= int(total) <= high), day
