"""Cutting a transcript where its writer changes: at letters, copies and extracts."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from felt_inverse.records.calendar.hours import HOUR_WORDS
from felt_inverse.records.calendar.lunisolar import BRANCHES, STEMS
from felt_inverse.records.diary.days.expressions import Date
from felt_inverse.records.diary.text.kana import compiled
from felt_inverse.records.diary.text.markup import BULLET
from felt_inverse.records.diary.text.transcript import Line, Transcript

_BOOK = "[記録史抄鈔鏡鑑紀略畧誌志譜帳留集書簿控扣状覚]"
_YEAR = "[一-鿿]{2}[元一二三四五六七八九十]{1,3}年"
_EXTRACT = re.compile(
    r"[○〇◯]?\s*(?:[〔［\[『](?P<book>[^〔〕［］\[\]『』]{2,40})[〕］\]』]\s*(?:《割書[：:]|[（(])?"
    r"\s*[○〇◯]\s*(?P<place>[^\s、。，《》（）()]{1,24})[^\s]{0,40}"
    rf"|[〔［\[『](?P<lone>[^〔〕［］\[\]『』]{{1,40}}{_BOOK})[〕］\]』](?=\s|$))"
    rf"|[○〇◯](?:【[^】]*】)?(?P<bare>(?:[一-鿿]|【[^】]*】){{2,12}}?{_BOOK}(?=\s|$|《|{_YEAR})"
    rf"|[一-鿿]{{2,6}}(?=\s{_YEAR}))"
)
_NOT_A_BOOK = re.compile("(?:朱|頭|端|裏|奥|傍|後|別|追|欄外|[前中後下])[書略畧記]")
_OPENERS = compiled(rf"[ {BULLET}○〇●◎□、]*(?:[扨又]|さて)?")
# Most diaries follow each day's number with its zodiac sign, its weather or a row of marks.
_HEADED = compiled(
    rf"(?:晦日也?)?[ 、,]?(?:[{STEMS}巳]?[{BRANCHES}][ 、]?)?(?:今?朝(?:より)?|終日|昼|天)?"
    r"(?:[大小薄快半微細]?[晴曇雨雪陰霽]|風(?![聞説])|天気|快天|日和|はれ|くも[りる]|[○〇●◎]"
    r"|無(?: |$))"
)
_BULLETED = re.compile(f"[○〇](?![○〇●◎ ]|[大中小]?(?:{HOUR_WORDS}))")
_CLOSE = compiled(r"(?:[以已]上|謹言|頓首|敬白|[不早草][備一々]|かし[くこ]|[下後]略|如件)[ 。]*$")
_POLITE = re.compile(
    "申上|御届|啓上|奉存|奉[願恐賀]|御安[心意慮]|被下[候度間]|御座候|貴[翰札書所]|私在所|私領分|私共|拝[見啓]"
)
_SALUTATION = compiled(
    rf"[ {BULLET}]*(?:私(?:在所|領分|知行|支配|御代官)|拙者(?:在所|領分|知行)|一筆"
    r"|以(?:書付|手紙|飛札|書状|別紙|急便)|(?:書付|飛札|書状|別紙|急便|幸便)[をヲ]以|手紙[にニを]|乍恐"
    r"|.{0,6}啓上)"
)
_TITLE = compiled(r"(?:[覚写届]|届書|[書来]状|文通|書付|書[簡翰面]|消息|左[之のノ]通り?)[ 。]*$")
_COPY = compiled(
    r"(?:[状簡翰届触]|書付|書面|手紙|文通|注進|来書).{0,10}"
    r"(?:写[しす]?|左[之のノ](?:通り?|如[しく]|[こご]とし)|如左|左[にニ]記す?|[云曰]く?)[ 。、]*$"
)
_POSTSCRIPT = compiled(r" ?(?:[猶尚][々以]|追[而て啓伸]|[二再]白)")
_AFTER_DATELINE = compiled(
    rf"(?:{HOUR_WORDS})?[出認発付]?め?(?: (?P<signed>[^候{BULLET}]{{2,24}}))? ?"
)
_NOT_A_NAME = compiled(
    f"[震揺晴曇雨雪〃]|ゆ[りれる]|地し|天気|日和|同断|[度刻]|[ツッつ]時|^(?:{HOUR_WORDS})"
)
_MOST_PLAIN_LINES = 8


@dataclass(frozen=True)
class Section:
    """One writer's text. ``kind`` is own, letter, copy (a letter within a diary) or summary."""

    start: int
    end: int
    kind: str = "own"
    book: str = ""
    place: str = ""
    """As the compilation writes it."""
    dateline: Date | None = None
    opens_extract: bool = False


class Layout:
    """How the dates of a transcript stand on its lines."""

    def __init__(self, transcript: Transcript, dates: Sequence[Date]) -> None:
        self.transcript, self.text = transcript, transcript.text
        self._opening = {
            transcript.line(date.start).start: date for date in dates[::-1] if self.opens_line(date)
        }

    def opens_line(self, date: Date) -> bool:
        """Whether nothing but bullets stands before it on its line."""
        start = self.transcript.line(date.start).start
        return date.end > date.start and bool(_OPENERS.fullmatch(self.text, start, date.start))

    def is_headed(self, date: Date) -> bool:
        """Whether it has a day's 干支, weather or marks after it."""
        has_day = date.written.day is not None or date.written.shift == 1
        found = _HEADED.match(self.text, date.end) if has_day else None
        # A circle that opens the next line, before words, is that line's bullet.
        if (
            found
            and found.end() > self.transcript.line(date.start).end
            and _BULLETED.match(self.text, found.end() - 1)
        ):
            found = None
        return bool(date.written.sign or found)

    def opening(self, line: Line) -> Date | None:
        """The date that opens a line."""
        return self._opening.get(line.start)

    def heads_entry(self, line: Line) -> bool:
        """Whether a line is plainly the heading of a day in a diary."""
        date = self.opening(line)
        return date is not None and self.is_headed(date) and not date.written.way


def _extracts(layout: Layout) -> Iterator[tuple[Section, list[Line]]]:
    """The text cut at each 〔book〕○place, with the editor's summary of each earthquake apart."""
    lines, text = layout.transcript.lines, layout.text
    part, first = Section(0, 0), 0
    for index, line in enumerate(lines):
        marker = _EXTRACT.match(line.written)
        book = marker and (marker["book"] or marker["lone"] or marker["bare"])
        if not marker or not book or _NOT_A_BOOK.fullmatch(book):
            continue
        cut = next(
            (at for at in range(index - 1, max(index - 5, first - bool(not first)), -1)
             if _is_summary(layout, lines[at], is_last=at == index - 1)),
            index,
        )  # fmt: skip
        yield replace(part, end=lines[cut].start), lines[first:cut]
        if cut < index:
            yield Section(lines[cut].start, line.start, "summary"), []
        # The names are not part of the extract, though it may begin on their line.
        last = re.sub(r"\W", "", marker[0])[-1]
        start = line.end if marker.end() == len(line.written) else text.find(last, line.start) + 1
        book = re.sub("【[^】]*】", "", book)
        place = re.sub("[｜|]", "", marker["place"] or "")
        part = Section(min(max(start, line.start), line.end), 0, "own", book, place, None, True)
        first = index
    yield replace(part, end=len(text)), lines[first:]


def _is_summary(layout: Layout, line: Line, *, is_last: bool) -> bool:
    date = layout.opening(line)
    if date is None or (
        layout.is_headed(date) and not re.search("西[暦曆]|[(（][0-9０-９]", line.written)
    ):
        return False
    is_alone = not layout.text[date.end : line.end].strip(" 、。")
    if date.written.year:
        return line.indent == 0 or is_alone
    return is_last and is_alone and date.written.month is not None


def _dateline(layout: Layout, lines: Sequence[Line], at: int, first: int) -> Date | None:
    """The date on a line, if it ends the letter that began on the line ``first``."""
    line, text = lines[at], layout.text
    date = layout.opening(line)
    if date is None or at == first or date.written.is_relative or text[line.start] == BULLET:
        return None
    rest = _AFTER_DATELINE.fullmatch(text, date.end, line.end)
    if rest is None or date.written.sign or _NOT_A_NAME.search(rest["signed"] or ""):
        return None
    before, following = lines[at - 1], lines[at + 1 : at + 2]
    is_closed = any(
        _CLOSE.search(text, each.start, each.end)
        for each in lines[max(at - 1 - bool(rest["signed"]), first) : at]
    )
    is_polite = bool(_POLITE.search(text, max(lines[first].start, line.start - 600), line.start))
    is_signed = bool(rest["signed"]) or any(each.indent >= line.indent + 4 for each in following)
    is_last = not following or bool(_POSTSCRIPT.match(text, following[0].start))
    has_items = any(text[each.start] == BULLET for each in following) and not is_closed
    is_inset = line.indent > before.indent
    signs = 2 * is_closed + is_signed + is_polite + is_last + is_inset - 2 * has_items
    is_letter = is_closed or is_polite or text[before.start : before.end].rstrip().endswith("候")
    return date if is_letter and signs + (date.written.month is not None) >= 4 else None


def _letter_end(layout: Layout, lines: Sequence[Line], at: int) -> int:
    """The line after the signatures, addresses and postscript that follow a dateline."""
    text, indent = layout.text, None
    for end in range(at + 1, len(lines)):
        line = lines[end]
        if layout.opening(line) or _begins_letter(text, line):
            return end
        if indent is None and _POSTSCRIPT.match(text, line.start):
            indent = line.indent
        elif indent is None:
            if line.indent < 3 or line.end - line.start > 16:
                return end
        elif line.indent < indent or _CLOSE.search(text, lines[end - 1].start, line.start):
            return end
    return len(lines)


def _letter_start(text: str, lines: Sequence[Line]) -> int:
    """Where a letter without a title begins: after the last long run of lines with no 候."""
    start, run = lines[0].start, 0
    for index, line in enumerate(lines):
        if "候" in text[line.start : line.end]:
            start, run = lines[index - 1].start if run > _MOST_PLAIN_LINES else start, 0
        else:
            run += 1
    return start


def _begins_letter(text: str, line: Line) -> bool:
    is_title = text[line.end - 1] == " " and _TITLE.search(text, line.start, line.end)
    return bool(is_title or _SALUTATION.match(text, line.start, line.end))


def _letters(layout: Layout, part: Section, lines: list[Line]) -> Iterator[Section]:
    text, at, first = layout.text, 0, 0
    is_diary = is_copy = False

    def cut(end: int, dateline: Date | None = None) -> Iterator[Section]:
        nonlocal first, is_copy
        start, stop = max(lines[first].start, part.start), lines[end - 1].end
        is_heading = any(map(layout.heads_entry, lines[first:end]))
        if is_diary:
            kind = "copy" if is_copy or (dateline and not is_heading) else "own"
        else:
            days = sum(bool(layout.opening(line)) for line in lines[first:end])
            is_polite = len(_POLITE.findall(text, start, stop)) > 1 and days < 4
            kind = "letter" if dateline or is_polite else "own"
        if (
            dateline
            and kind == "letter"
            and (begins := _letter_start(text, lines[first:end])) > start
        ):
            yield replace(part, start=start, end=begins)
            start = begins
        yield replace(part, start=start, end=stop, kind=kind, dateline=dateline)
        first, is_copy = end, False

    while at < len(lines):
        line = lines[at]
        if dateline := _dateline(layout, lines, at, first):
            at = _letter_end(layout, lines, at)
            yield from cut(at, dateline)
            continue
        is_closed = at > first and _CLOSE.search(text, lines[at - 1].start, line.start)
        if is_closed and at + 1 < len(lines) and _dateline(layout, lines, at + 1, first):
            is_closed = False
        if at > first and (is_closed or layout.heads_entry(line)):
            yield from cut(at)
        elif at > first and not is_copy and _begins_letter(text, line):
            # A title, then a salutation, begin the same letter.
            has_title = at - first == 1 and _begins_letter(text, lines[first])
            yield from () if has_title and not is_diary else cut(at)
        is_diary = layout.heads_entry(line) or (is_diary and not _is_far(layout, lines, at))
        at += 1
        if (
            is_diary
            and not is_copy
            and at < len(lines)
            and _COPY.search(text, line.start, line.end)
        ):
            yield from cut(at)
            is_copy = True
    if first < len(lines):
        yield from cut(len(lines))


def _is_far(layout: Layout, lines: list[Line], at: int) -> bool:
    """Whether the diary has had no heading for so long that it must have ended."""
    return at % 20 == 0 and at >= 120 and not any(map(layout.heads_entry, lines[at - 120 : at]))


def find_sections(layout: Layout) -> list[Section]:
    """The sections of a transcript, in order."""
    found: list[Section] = []
    for part, lines in _extracts(layout):
        for index, section in enumerate(_letters(layout, part, lines) if lines else [part]):
            if index and section.kind == found[-1].kind == "own" and not found[-1].dateline:
                found[-1] = replace(found[-1], end=section.end, dateline=section.dateline)
            elif section.end > section.start or section.opens_extract:
                found.append(replace(section, opens_extract=part.opens_extract and not index))
    return found
