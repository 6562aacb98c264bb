"""CPU time to convert dates, to read a long synthetic diary and to tally it.

python benchmarks/dates_and_diaries.py
"""

import tempfile
import time
from pathlib import Path

from felt_inverse.records.calendar.dates import convert_date
from felt_inverse.records.calendar.eras import japanese_text
from felt_inverse.records.diary.reader import read_diary
from felt_inverse.records.tally.counting import tally

FIRST_JDN = 2_305_500
ENTRIES = (
    "晴 巳刻小ゆれあり",
    "曇 来客有之 夜中地震二三度",
    "雨 地震なし",
    "晴 山鳴動 大坂より書状到来",
)


def timed(label, work):
    start = time.process_time()
    answer = work()
    print(f"{label:<52} {time.process_time() - start:6.2f} s")
    return answer


def main():
    days = range(FIRST_JDN, FIRST_JDN + 90_000, 9)
    timed("load the calendar", lambda: japanese_text(FIRST_JDN))
    texts = timed("10,000 days to Japanese dates", lambda: list(map(japanese_text, days)))
    moments = timed("10,000 Japanese dates to days", lambda: list(map(convert_date, texts)))
    assert [moment.jdn for moment in moments] == list(days)
    with tempfile.TemporaryDirectory() as folder:
        page, out = Path(folder) / "page.txt", Path(folder) / "reports.csv"
        for size in (1, 2_000, 20_000):
            dates = (japanese_text(FIRST_JDN + day).rpartition("年")[2] for day in range(size))
            lines = (f"{date.lstrip(')')}{ENTRIES[n % 4]}\n" for n, date in enumerate(dates))
            page.write_text("".join(lines), encoding="utf-8")
            start = f"JDN {FIRST_JDN}"
            diary = timed(f"read {size:,} days", lambda start=start: read_diary(page, "Edo", start))
            assert len(diary.reports) == (size + 1) // 2
            diary.save(out)
            timed(
                f"tally two copies of its {len(diary.reports):,} reports",
                lambda start=start, size=size: tally([out, out], start=start, days=size),
            )


if __name__ == "__main__":
    main()
