"""Laying corrections over what the reader made of a diary.

A correction is tied to words on the page, not to a row of the reader's, so it outlasts a reader
that cuts the mentions differently. Of two that disagree, the later row wins.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from felt_inverse.errors import InputError
from felt_inverse.locale import tr
from felt_inverse.project.corrections import Correction, anchor_of, plain_count
from felt_inverse.project.passages import Passage
from felt_inverse.project.paths import CORRECTIONS
from felt_inverse.project.sources.anchors import Found, comparable, visible
from felt_inverse.project.sources.diaries import DiaryRead
from felt_inverse.project.sources.recorded import with_passages
from felt_inverse.project.sources.sites import Places
from felt_inverse.records.calendar.dates import convert_date

_ENOUGH_TO_CHANGE_PAGE = 16
"""Characters that must match before a correction follows its words to another file."""
_CONTEXT = 12


@dataclass(frozen=True)
class Outcome:
    """What became of a correction: where it applies now, or the ``problem`` that keeps it out."""

    correction: Correction
    problem: str = ""
    source: str = ""
    file: str = ""
    line: int = 0

    @property
    def warning(self) -> str:
        """The problem, with the row that has it."""
        return tr(
            "{name}, row {row} ({words}) was not applied. {problem}",
            name=CORRECTIONS,
            row=self.correction.row,
            words=" ".join(filter(None, [self.correction.file, self.correction.text[:30]])) or "-",
            problem=self.problem,
        )


def apply_corrections(
    diaries: Mapping[str, DiaryRead], corrections: Iterable[Correction], places: Places
) -> tuple[dict[str, DiaryRead], list[Outcome]]:
    """The diaries as corrected, and what became of each correction."""
    pages: dict[tuple[str, str], list[Passage]] = {}
    for diary in diaries.values():
        for passage in diary.passages:
            pages.setdefault((passage.source, passage.file), []).append(passage)
    outcomes = []
    for correction in sorted(corrections, key=lambda each: each.action != "add"):
        try:
            correction.check()
            diary, file, found = _find(diaries, correction)
            passages = pages.setdefault((diary.name, file), [])
            _apply(correction, _Spot(diary, file, found), passages, places)
        except InputError as error:
            outcomes.append(Outcome(correction, str(error)))
        else:
            line = diary.pages[file].line(found.start) if file else 0
            outcomes.append(Outcome(correction, "", diary.name, file, line))
    corrected = dict(diaries)
    for name in {each.source for each in outcomes} - {""}:
        files = [*diaries[name].pages, ""]
        every = [each for file in files for each in pages.get((name, file), ())]
        corrected[name] = with_passages(diaries[name], every)
    return corrected, sorted(outcomes, key=lambda each: each.correction.row)


@dataclass(frozen=True)
class _Spot:
    diary: DiaryRead
    file: str
    found: Found


def _find(diaries: Mapping[str, DiaryRead], correction: Correction) -> tuple[DiaryRead, str, Found]:
    named = [d for d in diaries.values() if comparable(d.name) == comparable(correction.diary)]
    if not correction.text:  # a shock that is known from somewhere off the pages
        if len(named) != 1:
            raise InputError(tr("The project has no diary called {name!r}.", name=correction.diary))
        return named[0], "", Found(-correction.row, -correction.row, True)
    anchor, file = anchor_of(correction), comparable(correction.file.replace("\\", "/"))
    pages = [(diary, name) for diary in named or diaries.values() for name in diary.pages]
    own = [(diary, name) for diary, name in pages if file in ("", comparable(name))]
    hits = [(d, name, found) for d, name in own if (found := d.pages[name].find(anchor))]
    if not hits and len(anchor.before + anchor.after) >= _ENOUGH_TO_CHANGE_PAGE:
        # The page may have been renamed or split.
        hits = [(d, name, found) for d, name in pages if (found := d.pages[name].exactly(anchor))]
    if len(hits) == 1:
        return hits[0]
    if not own:
        raise InputError(tr("Its page is not among those that were read."))
    if hits or any(diary.pages[name].occurrences(anchor.text) for diary, name in own):
        raise InputError(
            tr("Its words stand on the page, but which of them it means can no longer be told.")
        )
    raise InputError(tr("Its words are no longer on the page."))


def _apply(correction: Correction, spot: _Spot, passages: list[Passage], places: Places) -> None:
    met = [p for p in passages if p.start < spot.found.end and spot.found.start < p.end]
    if correction.action == "add":
        passage = _new(correction, spot, passages, places)
        # A later reader that finds the shock itself must not make it two.
        changed, met = [passage], [p for p in met if _shared(p, spot.found) >= 0.5]
    elif met:
        met = _one_day_of(correction, met)
        _check_same(correction, spot.found, met)
        changed = _corrected(correction, met, spot.diary, places)
    elif correction.action == "reject":
        return
    elif spot.found.is_exact and (correction.date or correction.read_date):
        changed = [_new(correction, spot, passages, places)]
    else:
        raise InputError(tr("The reader finds no shock in its words. Add one, with its date."))
    passages[:] = sorted([*(p for p in passages if p not in met), *changed], key=lambda p: p.start)


def _shared(passage: Passage, found: Found) -> float:
    """The part of the shorter of two stretches that lies in the other."""
    both = min(passage.end, found.end) - max(passage.start, found.start)
    return both / min(passage.end - passage.start, found.end - found.start)


def _one_day_of(correction: Correction, met: list[Passage]) -> list[Passage]:
    """Words such as 五日六日地震 are one passage for each day."""
    if len({each.start for each in met}) == len(met):
        return met
    if not correction.read_date and not (correction.count or correction.date):
        return met
    day = correction.read_date and convert_date(correction.read_date).gregorian
    if not (chosen := [each for each in met if each.read_date == day]):
        raise InputError(tr("Its words tell of several days. Give the one meant as read_date."))
    return chosen


def _check_same(correction: Correction, found: Found, met: Sequence[Passage]) -> None:
    """Refuse what may be another day's mention, or now takes in shocks that were not judged."""
    if correction.read_date and not found.is_exact:
        days = {convert_date(each.read_date).jdn for each in met if each.read_date}
        if convert_date(correction.read_date).jdn not in days:
            raise InputError(tr("The page has changed there, and the words are on another day."))
    for passage in met:
        is_wider = passage.start < found.start or passage.end > found.end
        counts = [correction.read_count, passage.read_count]
        if is_wider and all(counts) and correction.action in ("reject", "recount"):
            then, now = (float(plain_count(c).strip(">=").split("~")[0]) for c in counts)
            if now > then:
                raise InputError(
                    tr("The reader now takes its words as part of {text}.", text=passage.text)
                )


def _corrected(
    correction: Correction, met: Sequence[Passage], diary: DiaryRead, places: Places
) -> list[Passage]:
    """Where the reader now has several mentions for its words, a count is that of them all."""
    if correction.count and len(met) > 1 and correction.action != "reject":
        dated = [each for each in met if each.date] or met
        whole = replace(
            dated[0],
            start=met[0].start,
            end=met[-1].end,
            text=correction.text,
            time=min(each.time for each in dated),
            time_end=max(each.time_end for each in dated),
            corrections=tuple(row for each in met for row in each.corrections),
        )
        met = [whole]
    changed = []
    for passage in met:
        is_counted = correction.action != "reject"
        if is_counted:
            passage = _revised(passage, correction, correction.date, diary, places)
        rows = (*passage.corrections, correction.row)
        changed.append(replace(passage, is_counted=is_counted, corrections=rows))
    return changed


def _revised(
    passage: Passage, correction: Correction, date: str, diary: DiaryRead, places: Places
) -> Passage:
    if not date and not passage.date:
        raise InputError(tr("The passage has no day. Give its date."))
    site = correction.site
    if date and not site and passage.site in diary.stays:
        site = diary.site_on(convert_date(date).jdn)
    if site and site != passage.site:
        latitude, longitude = places.position(site)
        passage = replace(passage, site=site, latitude=latitude, longitude=longitude)
    if correction.count:
        passage = replace(passage, count=plain_count(correction.count))
    return passage.on(date) if date else passage


def _new(
    correction: Correction, spot: _Spot, neighbours: Sequence[Passage], places: Places
) -> Passage:
    """A passage that the reader does not have. In a compilation it is of the nearest's book."""
    diary, start, end = spot.diary, spot.found.start, spot.found.end
    passage = Passage(diary.name, spot.file, 0, start, end, correction.text, correction.text)
    if spot.file:
        page = diary.pages[spot.file]
        context = visible(page.text[max(start - _CONTEXT, 0) : end + _CONTEXT])
        text = visible(page.text[start:end])
        passage = replace(passage, line=page.line(start), text=text, context=context)
    elsewhere = any(each.is_counted and each.site not in diary.stays for each in diary.passages)
    if elsewhere and not correction.site:
        raise InputError(tr("This source tells of several places. Give the site."))
    latitude, longitude = places.position(diary.stays[0])
    passage = replace(
        passage,
        site=diary.stays[0],
        latitude=latitude,
        longitude=longitude,
        count=plain_count(correction.read_count or "1"),
        corrections=(correction.row,),
    )
    passage = _revised(passage, correction, correction.date or correction.read_date, diary, places)
    # Under a book of its own, it would be taken for a second witness to the day's other shocks.
    near = sorted(neighbours, key=lambda each: abs(each.start - start))
    books = [each.diary for each in (*near, *diary.passages) if each.site == passage.site]
    return replace(passage, diary=books[0] if books else diary.name)
