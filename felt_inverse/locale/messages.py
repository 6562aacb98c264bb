"""Messages that carry both languages, since a result may be shown later in either."""

import gettext
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Self

LANGUAGES = ("en", "ja")
DOMAIN = "felt_inverse"
FOLDER = Path(__file__).parent


class Notice(str):
    """A message or a caveat: English text, with Japanese in ``ja``. Adding text keeps both."""

    ja: str

    def __new__(cls, english: str, ja: str = "") -> Self:
        notice = super().__new__(cls, english)
        notice.ja = ja or str(english)
        return notice

    def __add__(self, other: str) -> "Notice":
        if not isinstance(other, str):
            return NotImplemented
        return joined((self, other), "")

    def __radd__(self, other: str) -> "Notice":
        return joined((other, self), "")


@cache
def _japanese() -> gettext.NullTranslations:
    return gettext.translation(DOMAIN, FOLDER, ["ja"])


def _in_japanese(value: object) -> object:
    shown = str(value) if isinstance(value, Exception) else value
    return shown.ja if isinstance(shown, Notice) else value


def translated(english: str, context: str = "") -> Notice:
    """A fixed text with the catalogue's Japanese for it, or with the English if there is none."""
    if not english:  # gettext keeps the catalogue's header under the empty text
        return Notice("")
    catalogue = _japanese()
    found = catalogue.pgettext(context, english) if context else catalogue.gettext(english)
    return Notice(english, found)


def tr(template: str, /, *, context: str = "", **values: object) -> Notice:
    """A literal template, filled in both languages. A value that is a message is translated too.

    ``context`` tells apart two meanings of one English text.

    >>> row = tr("row {row}", row=7)
    >>> row, row.ja
    ('row 7', '7 行目')
    """
    japanese = {name: _in_japanese(value) for name, value in values.items()}
    return Notice(template.format(**values), translated(template, context).ja.format(**japanese))


def joined(parts: Iterable[str], separator: str | None = None) -> Notice:
    """Messages one after another, by default as a list with each language's comma.

    >>> joined([tr("row {row}", row=7), "京都"]).ja
    '7 行目、京都'
    """
    between, texts = tr(", ") if separator is None else separator, list(parts)
    japanese = (str(_in_japanese(text)) for text in texts)
    return Notice(str.join(between, texts), str(_in_japanese(between)).join(japanese))


@dataclass(frozen=True)
class Say:
    """Gives text in one language: a template as :func:`tr` takes it, or a ready message.

    >>> Say("ja")("row {row}", row=7), Say("en")(tr("row {row}", row=7))
    ('7 行目', 'row 7')
    """

    language: str

    def __call__(self, text: str, /, *, context: str = "", **values: object) -> str:
        ready = text if isinstance(text, Notice) else tr(text, context=context, **values)
        return self.shown(ready)

    def shown(self, text: str) -> str:
        """A message in this language. Any other text, such as a user's, stays as it is."""
        return text.ja if self.language == "ja" and isinstance(text, Notice) else str(text)
