"""CPU time to convert dates, to read synthetic pages and to tally them.

python benchmarks/dates_and_diaries.py
"""

import tempfile
import time
from pathlib import Path

from felt_inverse import convert_date, read_diary, tally
from felt_inverse.records.calendar.eras import japanese_text

FIRST_JDN = 2_305_500
PAGES, DAYS_A_PAGE = 1000, 8
# Made up. Half the days have a shock, and all have other business, dates and hours.
ENTRIES = (
    "　晴　巳刻小ゆれあり\n一朝より村役人寄合、来ル廿日御蔵米積出しの儀相談致し候\n"
    "一昼後より本家へ参り、暮六ツ時帰宅、夜分雨戸の繕ひ申付候\n",
    "　曇　夜中地震二三度\n一来客有之、酒肴差出し四方山の咄にて夜四ツ時過まで居られ候\n"
    "一昨日頼置候大工両人参り、土蔵の壁下地に取掛り申候\n",
    "　雨　地震なし\n一終日在宿、去ル三日付の書状を披見し、返書認め飛脚へ渡し申候\n"
    "一米壱俵代銀三拾弐匁五分、油壱升買入、帳面へ記し置候\n",
    "　晴　山鳴動\n一大坂より書状到来、彼地は大地震にて家多く損じ候由申越候\n"
    "一氏神へ参詣、地震除の御札を請け、帰りに寺へ立寄り申候\n",
)


def timed(label, work):
    start = time.process_time()
    answer = work()
    print(f"{label:<52} {time.process_time() - start:6.2f} s")
    return answer


def write_pages(folder):
    """Returns the number of characters."""
    size = 0
    for page in range(PAGES):
        days = range(page * DAYS_A_PAGE, (page + 1) * DAYS_A_PAGE)
        dates = (japanese_text(FIRST_JDN + day).rpartition("年")[2].lstrip(")") for day in days)
        text = "".join(date + ENTRIES[n % len(ENTRIES)] for n, date in enumerate(dates))
        size += (folder / f"{page + 1}.txt").write_text(text, encoding="utf-8")
    return size


def main():
    days = range(FIRST_JDN, FIRST_JDN + 90_000, 9)
    timed("load the calendar", lambda: japanese_text(FIRST_JDN))
    texts = timed("10,000 days to Japanese dates", lambda: list(map(japanese_text, days)))
    moments = timed("10,000 Japanese dates to days", lambda: list(map(convert_date, texts)))
    assert [moment.jdn for moment in moments] == list(days)
    with tempfile.TemporaryDirectory() as name:
        folder, start = Path(name), f"JDN {FIRST_JDN}"
        label = f"read {PAGES:,} pages, {write_pages(folder):,} characters"
        diary = timed(label, lambda: read_diary(folder, "Edo", start))
        assert len(diary.reports) == PAGES * DAYS_A_PAGE // 2
        assert len(diary.coverage) == 1
        table = diary.save(folder / "reports.csv")[0]
        timed(
            f"tally two copies of its {len(diary.reports):,} reports",
            lambda: tally([table, table], start=start, days=PAGES * DAYS_A_PAGE),
        )


if __name__ == "__main__":
    main()
