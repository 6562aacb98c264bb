"""Score the diary reader on labelled pages, and test its confidence.

    python benchmarks/diary_accuracy.py [FOLDER...]

A folder has pages/NAME.txt, index.csv (page, site, start, kind) and labels.csv (page, line, date,
low, high, kind). By default it is diary-pages/ in FELT_INVERSE_DATA. A mention is right if a label
has its day and its line to within one; labels of the kind "doubtful" count neither way. A day's
total is right if its range meets the labelled one.
"""

import csv
import math
import os
import sys
from collections import Counter, defaultdict
from itertools import pairwise
from pathlib import Path

from felt_inverse import convert_date, read_diary
from felt_inverse.records.count_words import parse_count

PROSE = ("letter", "narrative")
CONFIDENCES = (0.0, 0.1, 0.5, 0.8, 0.9, 1.01)


def table(path):
    with path.open(encoding="utf-8-sig") as lines:
        return list(csv.DictReader(lines))


def is_near(row, others):
    return any(row["date"] == o["date"] and abs(row["line"] - o["line"]) <= 1 for o in others)


def score_page(diary, labels):
    """A page's tallies, and the confidence of each judged row with whether it is right."""
    felt = [label for label in labels if label["kind"] == "felt"]
    found = diary.reports.to_dict("records")
    listed = diary.review.to_dict("records")
    judged = [row for row in found if is_near(row, felt) or not is_near(row, labels)]
    missed = [label for label in felt if not is_near(label, found)]
    tallies = Counter(
        pages=1,
        labelled=len(felt),
        missed=len(missed),
        found=len(judged),
        right=sum(is_near(row, felt) for row in judged),
        flagged=sum(any(abs(row["line"] - m["line"]) <= 1 for row in listed) for m in missed),
    )
    for day in {row["date"] for row in found + felt}:
        ours = [parse_count(row["count"] or ">=0") for row in found if row["date"] == day]
        least = sum(label["low"] for label in felt if label["date"] == day)
        most = sum(label["high"] for label in labels if label["date"] == day)
        meets = sum(low for low, _ in ours) <= most and sum(high for _, high in ours) >= least
        tallies.update(days=1, days_right=meets)
    left_out = [row for row in listed if row["counted"] == "no"]
    outcomes = [(row["confidence"], is_near(row, felt)) for row in judged]
    return tallies, outcomes + [(row["confidence"], is_near(row, missed)) for row in left_out]


def score(folder):
    """The tallies of a folder's diaries and of its prose, and the outcomes of all its rows."""
    labels = defaultdict(list)
    for row in table(folder / "labels.csv"):
        labels[row["page"]].append(
            {
                "kind": row["kind"],
                "line": int(row["line"]),
                "date": convert_date(row["date"]).gregorian,
                "low": float(row["low"] or 1),
                "high": float(row["high"] or math.inf),
            }
        )
    kinds, outcomes = defaultdict(Counter), []
    for page in table(folder / "index.csv"):
        diary = read_diary(folder / "pages" / f"{page['page']}.txt", page["site"], page["start"])
        tallies, its_outcomes = score_page(diary, labels[page["page"]])
        for kind in ("letters, stories" if page["kind"] in PROSE else "diaries, lists", "all"):
            kinds[kind].update(tallies)
        outcomes += its_outcomes
    return kinds, outcomes


def main(folders):
    print("| pages | precision | recall | days' totals | misses listed |\n|---|---|---|---|---|")
    outcomes = []
    for folder in folders:
        kinds, its_outcomes = score(folder)
        outcomes += its_outcomes
        for kind, n in sorted(kinds.items()):
            print(
                f"| {folder.name}: {n['pages']} {kind} | {n['right']}/{n['found']} "
                f"| {n['labelled'] - n['missed']}/{n['labelled']} | {n['days_right']}/{n['days']} "
                f"| {n['flagged']}/{n['missed']} |"
            )
    for low, high in pairwise(CONFIDENCES):
        inside = [is_right for confidence, is_right in outcomes if low <= confidence < high]
        print(f"confidence {low:.1f} to {high:.1f}: {sum(inside)} of {len(inside)} right")


if __name__ == "__main__":
    main([*map(Path, sys.argv[1:])] or [Path(os.environ["FELT_INVERSE_DATA"]) / "diary-pages"])
