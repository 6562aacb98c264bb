"""The works of ``works.toml``: as a text cites them, as a list gives them, and as BibTeX."""

import tomllib
from dataclasses import dataclass, replace
from functools import cache
from importlib import resources
from typing import Any

from felt_inverse.output.text.words import Say

_FIELDS = ("title", "journal", "booktitle", "volume", "number", "pages", "year", "doi")


@dataclass(frozen=True)
class Work:
    """A paper. The fields are BibTeX's; one that is not known is empty."""

    key: str
    cited_as: str
    author: list[str]
    title: str
    year: int | None = None
    journal: str = ""
    booktitle: str = ""
    volume: str = ""
    number: str = ""
    pages: str = ""
    doi: str = ""
    ja: dict[str, Any] | None = None
    """The fields in Japanese, of a work that is written in it."""

    def _for(self, say: Say) -> "Work":
        return replace(self, **self.ja) if self.ja and say.language == "ja" else self

    def cited(self, say: Say) -> str:
        """As running text names it.

        >>> from felt_inverse.output.text.words import speaker
        >>> [work("matsuzaki2006").cited(speaker(language)) for language in ("en", "ja")]
        ['Matsuzaki et al. (2006)', '松崎・他 (2006)']
        """
        first, *others = (name.replace(",", " ").split()[0] for name in self._for(say).author)
        latin = f"{first} et al." if others[1:] else " and ".join([first, *others])
        japanese = (
            say("{first} and others", first=first) if others[1:] else "・".join([first, *others])
        )
        authors = latin if "".join([first, *others]).isascii() else japanese
        return f"{authors} ({self.year or say('no date')})"

    def reference(self, say: Say) -> str:
        """As a list of references gives it."""
        own = self._for(say)
        *others, last = own.author
        authors = f"{', '.join(others)} and {last}" if others else last
        if not last.isascii():
            authors = "・".join(
                name if name.isascii() else name.replace(" ", "") for name in own.author
            )
        issue = f"{own.volume}({own.number})" if own.volume and own.number else own.volume
        issue = issue or (own.number and f"No. {own.number}")
        parts = [own.title, own.journal, own.booktitle, issue, own.pages.replace("-", "–")]
        text = ", ".join(filter(None, [*parts, own.doi and f"doi:{own.doi}"]))
        note = " (in Japanese)" if self.ja and own is self else ""
        return f"{authors} ({own.year or say('no date')}), {text}{note}."

    def bibtex(self, say: Say) -> str:
        """An entry in UTF-8."""
        own = self._for(say)
        fields = {"author": " and ".join(own.author), **{n: getattr(own, n) for n in _FIELDS}}
        fields |= {"title": f"{{{own.title}}}", "pages": own.pages.replace("-", "--")}
        if self.ja and own is self:
            fields["note"] = "In Japanese"
        kind = "article" if own.journal else "inproceedings" if own.booktitle else "misc"
        return bibtex_entry(kind, self.key, fields)


def bibtex_entry(kind: str, key: str, fields: dict[str, Any]) -> str:
    """One entry, without its empty fields."""
    lines = (f"  {name} = {{{value}}},\n" for name, value in fields.items() if value)
    return f"@{kind}{{{key},\n{''.join(lines)}}}"


@cache
def all_works() -> dict[str, Work]:
    """Every work, by its key."""
    text = (resources.files(__package__) / "works.toml").read_text(encoding="utf-8")
    return {key: Work(key, **fields) for key, fields in tomllib.loads(text).items()}


def work(key: str) -> Work:
    """One work."""
    return all_works()[key]


def works_in(citation: str) -> list[Work]:
    """The works that a citation names, in its order; none unless it begins with one of them."""
    found = sorted(
        (citation.index(each.cited_as), key)
        for key, each in all_works().items()
        if each.cited_as in citation
    )
    return [work(key) for _, key in found] if found and found[0][0] == 0 else []


def own_fit(citation: str) -> bool:
    """Whether a relation is one of this package's fits to the JMA bulletin."""
    return citation.startswith("felt-inverse's own fit")
