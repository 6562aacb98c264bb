"""Mentions of shaking, and the reasons that count against one."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from felt_inverse.errors import Notice
from felt_inverse.locale import tr
from felt_inverse.records.diary.days.entries import Entry
from felt_inverse.records.diary.days.meanings import Days
from felt_inverse.records.diary.shocks.when import WHOLE_DAY
from felt_inverse.records.diary.shocks.words import Range

SURE = 3.5
"""The log odds of a mention with everything for it."""
_MAY_BE_FELT = -1.0


class Reason(NamedTuple):
    """``weight`` is in log odds, and is our own assumption.

    A reason that does not ``explain`` the words leaves the day's count unknown.
    """

    weight: float
    words: Notice
    explains: bool = True


REASONS = {
    "negative": Reason(-8, tr("says that there was no shaking")),
    "ceased": Reason(-6, tr("says that the shaking stopped or eased")),
    "sound": Reason(-7, tr("a sound, not a felt shock")),
    "hearsay": Reason(-5.5, tr("told at second hand")),
    "elsewhere": Reason(-5.5, tr("names another place")),
    "copied": Reason(-5, tr("stands in a copy of someone else's letter")),
    "summary": Reason(-7, tr("a title or an editor's summary")),
    "other day": Reason(-5, tr("follows a date that is not the entry's")),
    "reference": Reason(-6, tr("speaks of an earthquake without telling of a new one")),
    "cause": Reason(-4, tr("an earthquake given as a reason, which may be an earlier one")),
    "repeat": Reason(-5.5, tr("taken as more about the shock before it")),
    "total": Reason(-6, tr("a total of shocks that are listed apart")),
    "undated": Reason(-7, tr("has no day of its own")),
    "twice": Reason(-0.5, tr("may be the same shaking as an earlier item of the day")),
    "day before": Reason(-0.5, tr("tells of the day before")),
    "unsure": Reason(-0.5, tr("the writer was not sure of it"), False),
    "unclear": Reason(-4, tr("a word for shaking that may not tell of a shock"), False),
    "no subject": Reason(-1, tr("a count or an hour that does not say of what"), False),
    "ditto": Reason(-1, tr("says that the day was like the one before"), False),
    "listed": Reason(-1, tr("a day in a list of shocks, with no word for shaking"), False),
    "illegible": Reason(-0.5, tr("a word or a count could not be read"), False),
    "marks": Reason(-4, tr("marks that may stand for shocks"), False),
    "chronicle": Reason(0.5, tr("a chronicle's entry, filed under the place that it names")),
    "prose": Reason(0, tr("read from a letter or a narrative, where errors are commoner")),
    "date": Reason(0, tr("its day is uncertain")),
    "travel": Reason(-9, tr("the writer may have moved: see --move")),
    "heading": Reason(-9, tr("a date that is in question")),
}


@dataclass
class Mention:
    """Words from ``start`` to ``end`` of the transcript, and what was made of them."""

    start: int
    end: int
    entry: Entry
    days: Days | None
    phases: Range = WHOLE_DAY
    """From this phase of the first day to that phase of the last."""
    count: Range = (1, 1)
    size: str = ""
    odds: float = SURE
    """The log odds that it tells of shaking which the writer felt, and which no other row has."""
    reason: str = ""
    """The key in :data:`REASONS` that weighs most against it."""
    detail: str = ""
    place: str = ""
    named_at: int | None = None
    """Where the word for shaking stands, if there is one."""
    clock: Range | None = None
    """The parts of the civil day, if the hour is by the clock."""
    is_stated: bool = False
    """Whether the text gives the count as a number."""
    signs: list[str] = field(default_factory=list)
    """What speaks for it."""
    _heaviest: float = math.inf

    def weigh(self, reason: str, weight: float | None = None, detail: str = "") -> None:
        """Count a reason against it, with the usual weight unless another is given."""
        weight = REASONS[reason].weight if weight is None else weight
        self.odds += weight
        if weight < self._heaviest:
            self._heaviest, self.reason, self.detail = weight, reason, detail

    @property
    def is_counted(self) -> bool:
        """Whether it is more likely than not."""
        return self.odds > 0

    @property
    def confidence(self) -> float:
        """The chance that it is right, in its day too."""
        return self.entry.chance / (1 + math.exp(-self.odds))

    @property
    def is_unexplained(self) -> bool:
        """Whether it was left out, and yet may be a shock."""
        is_open = not REASONS[self.reason or "unclear"].explains or self.odds > _MAY_BE_FELT
        return not self.is_counted and is_open
