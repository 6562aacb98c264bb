"""The text of a TEI document as its writer left it, without the editor's apparatus."""

import contextlib
import re
from typing import NoReturn
from xml.parsers import expat

from felt_inverse.errors import InputError, Notice
from felt_inverse.locale import tr
from felt_inverse.records.calendar.dates import convert_date
from felt_inverse.records.diary.text.markup import GONE, Page, plain_text
from felt_inverse.records.tables.limits import refusal

MAX_DEPTH = 200
_UNREAD = {
    *("teiHeader", "facsimile", "standOff", "del", "surplus", "rt", "rdg", "fw"),
    *("figDesc", "desc", "metamark", "note"),
}
_SUPERSEDED = {"sic", "orig", "abbr"}
_BLOCKS = {
    *("p", "ab", "div", "head", "item", "l", "row", "line", "label", "opener", "closer"),
    *("dateline", "signed", "postscript"),
}
_MILESTONES = {"lb": "\n", "pb": "\n", "cb": "\n", "gap": "□", "space": " ", "cell": " "}
_WRITERS_NOTE = re.compile("割|wari|interlinear|author|original|原注", re.IGNORECASE)
_START = re.compile(r"\s*<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?(?:TEI|teiCorpus)\b)")


def is_xml(text: str) -> bool:
    """Whether a text begins as an XML document does."""
    return bool(_START.match(text))


class _Reader:
    def __init__(self, name: str, text: str) -> None:
        self._name, self._bytes = name, text.encode()
        self._byte = self._offset = 0
        self._open: list[tuple[str, int, dict[str, str], bool]] = []
        self.visible = [GONE] * len(text)
        self.dates: dict[tuple[int, int], int] = {}
        self.places: set[str] = set()
        self._parser = expat.ParserCreate("utf-8", " ")
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._characters
        self._parser.EntityDeclHandler = self._parser.SkippedEntityHandler = self._entity
        try:
            self._parser.Parse(self._bytes, True)
        except expat.ExpatError as error:
            cause = tr("is not well-formed XML ({cause}).", cause=expat.ErrorString(error.code))
            raise refusal(name, cause, error.lineno) from None

    def _refuse(self, cause: Notice) -> NoReturn:
        raise refusal(self._name, cause, self._parser.CurrentLineNumber)

    def _entity(self, *_: object) -> None:
        self._refuse(tr("has entities of its own, which are not read. Write out their text."))

    def _here(self) -> int:
        byte = max(self._parser.CurrentByteIndex, self._byte)
        self._offset += len(self._bytes[self._byte : byte].decode())
        self._byte = byte
        return self._offset

    def _put(self, text: str) -> None:
        at = self._here()
        self.visible[at : at + len(text)] = text[: len(self.visible) - at]

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(" ")[2]
        if not self._open and tag not in ("TEI", "teiCorpus"):
            self._refuse(tr("is XML but not TEI: its root element is {tag}.", tag=tag[:40]))
        if len(self._open) >= MAX_DEPTH:
            self._refuse(tr("nests elements more than {limit} deep.", limit=MAX_DEPTH))
        parent, _, _, is_read = self._open[-1] if self._open else ("", 0, {}, True)
        is_own = tag == "note" and _WRITERS_NOTE.search(" ".join(attributes.values()))
        if (tag in _UNREAD and not is_own) or (tag in _SUPERSEDED and parent == "choice"):
            is_read = False
        self._open.append((tag, self._here(), attributes, is_read))
        if is_read and tag in _BLOCKS:
            self._put("\f\n" + "    " * (tag == "dateline"))
        elif is_read and tag in _MILESTONES:
            self._put(_MILESTONES[tag])

    def _end(self, _: str) -> None:
        tag, start, attributes, is_read = self._open.pop()
        end = self._here()
        if not is_read:
            return
        if tag in _BLOCKS and self._bytes.startswith(b"</", self._byte):
            self._put("\f\n")
        elif tag == "placeName" and end - start < 400:
            self.places.add(plain_text("".join(self.visible[start:end])).replace(" ", ""))
        elif tag == "date" and re.fullmatch(r"\d{4}-\d\d-\d\d", attributes.get("when", "")):
            # The words are still read where the attribute names no day.
            with contextlib.suppress(InputError):
                self.dates[start, end] = convert_date(attributes["when"]).jdn

    def _characters(self, text: str) -> None:
        if self._open and self._open[-1][3]:
            # Line breaks and indents in the source lay out the XML, and not the page.
            self._put(re.sub(r"^[ \t\n]+|[\t\n]", lambda found: GONE * len(found[0]), text))


def read_tei(name: str, text: str) -> Page:
    """A page from TEI XML. Of a ``choice``, the corrected, regular or expanded form is read."""
    reader = _Reader(name, text)
    return Page(name, text, "".join(reader.visible), True, reader.dates, frozenset(reader.places))
