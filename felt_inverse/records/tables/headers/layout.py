"""Which header gives which column, and what became of the other headers and of their remarks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from felt_inverse.locale import Notice, joined, tr
from felt_inverse.records.tables.cells import clean
from felt_inverse.records.tables.headers.remarks import Remark
from felt_inverse.records.tables.headers.vocabulary import Vocabulary
from felt_inverse.records.tables.origin import ColumnUse

_MOST_SLIPS_SOUGHT = 100


@dataclass
class Heading:
    """One header, with the ``column`` that it gives, or else one that it ``suggests``."""

    position: int
    header: str
    column: str | None = None
    suggests: str | None = None
    remarks: list[Remark] = field(default_factory=list)
    """Those that no reader has taken yet."""
    note: str = ""

    @property
    def is_epicentre(self) -> bool:
        """Whether it speaks of the earthquake, and not of a site."""
        return any(remark.kind in ("epicentre", "earthquake") for remark in self.remarks)


@dataclass
class Layout:
    """A table as it was written, and which parts of it have been used so far."""

    format: str = ""
    is_users_file: bool = False
    headings: list[Heading] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """The titles and notes around the data."""
    row_numbers: Sequence[int] = ()
    raw_rows: Sequence[Sequence[str]] = ()
    used: set[str] = field(default_factory=set)
    parsed: set[str] = field(default_factory=set)
    """The columns that were read as values, and not as mere text."""

    def heading(self, column: str) -> Heading:
        """A column's heading; a blank one if the table has none."""
        return next((each for each in self.headings if each.column == column), Heading(-1, ""))

    def take(self, column: str, kind: str) -> Remark | None:
        """A header's remark of some kind. Taking it is a promise to act on it."""
        heading = self.heading(column)
        remark = next((each for each in heading.remarks if each.kind == kind), None)
        heading.remarks = [each for each in heading.remarks if each != remark]
        return remark

    def note(self, column: str, words: str) -> None:
        """Add a few words on how a column was taken."""
        heading = self.heading(column)
        heading.note = joined(filter(None, (heading.note, words)))

    def written(self, heading: Heading) -> Iterator[str]:
        """The cells under any heading that are not empty."""
        at = heading.position
        return filter(None, (clean(row[at]) for row in self.raw_rows if at < len(row)))

    def lacks(self, column: str) -> Notice:
        """What to say of a column that is needed and not there."""
        near = [each for each in self.headings if each.suggests == column]
        if epicentres := [each.header for each in near if each.is_epicentre]:
            return tr(
                "column {header} is the epicentre's, and there is no {column} of the sites. Add a "
                "column for the places where the shaking was felt.",
                header=epicentres[0],
                column=column,
            )
        if near:
            return tr(
                "has no column {column!r}. If {header!r} holds it, in the usual units, rename it.",
                column=column,
                header=near[0].header,
            )
        return tr(
            "has no column {column!r}. Its headers are {headers}; rename one or add the column.",
            column=column,
            headers=joined(repr(each.header[:30]) for each in self.headings[:12]),
        )

    def unheeded(self) -> Iterator[Notice]:
        """A caveat for each remark that was not acted on, and each header that may be a slip."""
        found = {each.column for each in self.headings}
        for each in self.headings:
            if each.column in self.parsed:
                for text in dict.fromkeys(remark.text for remark in each.remarks):
                    yield tr(
                        "the remark {remark!r} in the header {header} was not used. Check that the "
                        "column means plain {column}.",
                        remark=text,
                        header=each.header,
                        column=each.column,
                    )
            elif each.suggests and each.suggests not in found and each.is_epicentre:
                yield tr(
                    "column {header} was ignored: it is the epicentre's, and not a site's.",
                    header=each.header,
                )
            elif each.suggests and each.suggests not in found:
                yield tr(
                    "column {header} was ignored. If it is meant as {column}, rename it.",
                    header=each.header,
                    column=each.suggests,
                )

    def uses(self, *, refused: bool) -> tuple[ColumnUse, ...]:
        """Each column's use. Of a table that was ``refused``, the use that it would have had."""
        return tuple(
            ColumnUse(
                each.position,
                each.header,
                each.column if refused or each.column in self.used else None,
                each.note or "",
            )
            for each in self.headings
        )


def claim_columns(
    names: Sequence[str], vocabulary: Vocabulary, geometry: Sequence[int] = ()
) -> tuple[list[Heading], list[Notice], list[Notice]]:
    """The headings, the problems among them, and the caveats.

    The headers at the positions of the ``geometry`` outrank all others.
    """
    headings = {at: Heading(at, name) for at, name in enumerate(names) if name}
    problems, caveats = [], []
    for column, claims in vocabulary.match(names).items():
        (rank, at), *rivals = sorted((-1 if at in geometry else rank, at) for rank, at in claims)
        headings[at].column = column
        for rival_rank, rival in rivals:
            used, other = names[at], names[rival]
            headings[rival].suggests = column
            if rival_rank == rank:
                problems.append(
                    tr(
                        "{used!r} and {other!r} both give the {column}. Keep one.",
                        used=used,
                        other=other,
                        column=column,
                    )
                )
            elif rank > 0:
                caveats.append(
                    tr(
                        "the {column} was read from column {used}, and not from {other}.",
                        column=column,
                        used=used,
                        other=other,
                    )
                )
    for number, heading in enumerate(headings.values()):
        if claim := vocabulary.claim(heading.header, heading.position):
            heading.remarks = list(claim.remarks)
            heading.suggests = None if heading.column else claim.column
            heading.note = tr("of the epicentre") if heading.is_epicentre else ""
        elif number < _MOST_SLIPS_SOUGHT:
            heading.suggests = vocabulary.resembles(heading.header)
        if heading.position in geometry:
            heading.header = "geometry"
    return list(headings.values()), problems, caveats
