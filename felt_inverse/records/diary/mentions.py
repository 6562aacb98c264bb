"""Mentions of shaking, and the reasons for doubting one."""

from dataclasses import dataclass

from felt_inverse.records.diary.headings import Days
from felt_inverse.records.diary.when import WHOLE_DAY
from felt_inverse.records.diary.words import Range

REASONS = {
    "negative": "says that there was no shaking",
    "ceased": "says that the shaking stopped or eased",
    "sound": "a sound, not a felt shock",
    "hearsay": "told at second hand",
    "elsewhere": "names another place",
    "other day": "follows a date that is not the entry's",
    "reference": "speaks of an earthquake without telling of a new one",
    "cause": "an earthquake given as a reason, which may be an earlier one",
    "repeat": "taken as more about the shock before it",
    "unsure": "the writer was not sure of it",
    "twice": "may be the same shaking as an earlier item of the day",
    "unclear": "a word for movement that may not mean an earthquake",
    "undated": "has no day of its own",
    "no subject": "a count that does not say what it counts",
    "ditto": "says that the day was like the one before",
    "illegible": "a word or a count could not be read",
    "total": "a total of shocks that are listed apart",
    "day before": "tells of the day before",
    "marks": "marks that may stand for shocks",
    "chronicle": "a chronicle's entry, filed under the place that it names",
    "travel": "the writer may have moved: see --move",
    "heading": "a doubtful date",
}


@dataclass
class Mention:
    """Words from ``start`` to ``end`` of the transcript, and what was made of them."""

    start: int
    end: int
    days: Days | None
    phases: Range = WHOLE_DAY
    """From this phase of the first day to that phase of the last."""
    count: Range = (1, 1)
    size: str = ""
    is_counted: bool = True
    doubt: str = ""
    """A key of :data:`REASONS`, which puts it on the review list."""
    detail: str = ""
    place: str = ""
    named_at: int | None = None
    """Where the word for shaking stands, if there is one."""

    def leave_out(self, doubt: str, detail: str = "") -> None:
        """Keep it out of the reports, for a reason."""
        self.is_counted, self.doubt, self.detail = False, doubt, detail
