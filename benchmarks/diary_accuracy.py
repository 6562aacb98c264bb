"""Score the diary reader against the model-labelled readings in tests/records.

    python benchmarks/diary_accuracy.py [FOLDER]

FOLDER holds the transcribed pages; by default it is diaries/ in FELT_INVERSE_DATA. A report is
right if a label of its page has the same day and stands within a line of it. A label serves once.
"""

import csv
import math
import os
import sys
from collections import Counter
from pathlib import Path

from felt_inverse.records.calendar.dates import convert_date
from felt_inverse.records.count_words import parse_count
from felt_inverse.records.diary.reader import read_diary

READINGS = Path(__file__).parents[1] / "tests" / "records" / "diary"
DIARIES = (
    ("1847_takada_002", "高田", "弘化4年3月24日"),
    ("1847_takada_019 1847_takada_020 1847_takada_021", "高田", "弘化4年4月29日"),
    ("1830_kyoto_061", "京都", "文政13年7月5日"),
    ("1830_kyoto_066", "京都", "文政13年7月17日"),
    ("1854_kochi_014", "高知", "嘉永7年11月4日"),
    ("1855_edo_046 1855_edo_047", "江戸", "安政2年10月2日"),
    ("chronicle_honcho_014", "大坂", "宝永4年10月4日"),
)
KINDS = {"kochi": "monthly totals", "edo": "marks", "honcho": "chronicle"}


def read_pages(folder):
    """Each diary's table of reports."""
    return [
        read_diary([Path(folder) / f"{page}.txt" for page in pages.split()], site, start).reports
        for pages, site, start in DIARIES
    ]


def labels():
    """The labelled mentions."""
    found = []
    for path in sorted(READINGS.glob("diary_reading*.csv")):
        with path.open(encoding="utf-8") as lines:
            found += csv.DictReader(lines)
    return found


def _is_count_right(report, label):
    low, high = parse_count(report.count)
    if label["high"]:
        return low == int(label["low"]) and high >= int(label["high"]) and high < math.inf
    return low >= int(label["low"])


def _fits(report, label):
    moment = convert_date(label["date"])
    return (
        report.file == f"{label['page']}.txt"
        and abs(report.line - int(label["line"])) <= 1
        and moment.jdn <= convert_date(report.date).jdn <= moment.last_jdn
    )


def score(tables):
    """For each kind of page: mentions labelled, reported, right, and right in their count too."""
    free, scores = labels(), {}

    def of(page):
        return scores.setdefault(KINDS.get(page.split("_")[1], "prose"), Counter())

    for label in free:
        of(label["page"])["labelled"] += label["kind"] != "doubtful"
    for report in (row for table in tables for row in table.itertuples()):
        fitting = [label for label in free if _fits(report, label)]
        fitting.sort(key=lambda one: (one["kind"] == "doubtful", not _is_count_right(report, one)))
        if fitting:
            free.remove(fitting[0])
            if fitting[0]["kind"] == "doubtful":
                continue
            of(report.file).update(right=1, count_right=_is_count_right(report, fitting[0]))
        of(report.file)["reported"] += 1
    return scores | {"all": sum(scores.values(), Counter())}


def show(scores):
    """Print the table of the docs."""
    print("| pages | labelled | precision | recall | count right too |\n|---|---|---|---|---|")
    for kind, n in scores.items():
        shares = (n["right"] / n["reported"], n["right"] / n["labelled"])
        cells = " | ".join(f"{100 * share:.0f} %" for share in shares)
        print(f"| {kind} | {n['labelled']} | {cells} | {n['count_right']} of {n['right']} |")


if __name__ == "__main__":
    given = sys.argv[1] if len(sys.argv) > 1 else Path(os.environ["FELT_INVERSE_DATA"]) / "diaries"
    show(score(read_pages(given)))
