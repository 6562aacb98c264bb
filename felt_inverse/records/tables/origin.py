"""Where a table came from, and how each of its columns was understood."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import asdict, dataclass, replace
from typing import Any

from felt_inverse.locale import Notice, joined, tr

_MOST_IGNORED_NAMED = 20
_LONGEST_HEADER_SHOWN = 40


@dataclass(frozen=True)
class ColumnUse:
    """One column of a user's table.

    Attributes
    ----------
    position : int
        Its place in the row, from 0.
    header : str
        As it was written.
    role : str or None
        The name of the column that it was read as; None if it was ignored.
    note : str
        How its values were taken, or why it was ignored. Mostly empty.

    Examples
    --------
    >>> print(ColumnUse(1, "緯度", "latitude").describe())
    緯度 as latitude
    """

    position: int
    header: str
    role: str | None
    note: str = ""

    def describe(self) -> str:
        """The header, with its role where that is another word, and the note."""
        text = " ".join(self.header[:_LONGEST_HEADER_SHOWN].split())
        if self.role is not None and self.role != text:
            text = tr("{header} as {role}", header=text, role=self.role)
        return tr("{column} [{note}]", column=text, note=self.note) if self.note else text


@dataclass(frozen=True)
class Origin:
    """Where a table came from, and how it was understood.

    Attributes
    ----------
    name : str
        The file's name, without its folder.
    sha256 : str
        The hash of its content.
    warnings : tuple of Notice
        The reader's caveats. ``notices`` is the same.
    columns : tuple of ColumnUse
        Every column that has a header, in the table's order.
    rows : int
        How many rows of data were kept.
    format : str
        Such as ``CSV``, ``xlsx`` or ``DYFI``.

    Examples
    --------
    >>> import pandas as pd
    >>> from felt_inverse import read_sites
    >>> table = pd.DataFrame({"site": ["Edo"], "lat": [35.7], "lon": [139.8], "memo": [""]})
    >>> print(read_sites(table).origin.describe())
    DataFrame (rows: 1): read site, lat as latitude, lon as longitude. Ignored: memo.
    """

    name: str = "table"
    sha256: str = ""
    notices: tuple[Notice, ...] = ()
    columns: tuple[ColumnUse, ...] = ()
    rows: int = 0
    format: str = ""

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """The reader's caveats."""
        return self.notices

    def describe(self) -> Notice:
        """One line: which columns were read, as what, and which were ignored."""
        used = [each.describe() for each in self.columns if each.role]
        ignored = [each.describe() for each in self.columns if not each.role]
        if len(ignored) > _MOST_IGNORED_NAMED:
            ignored[_MOST_IGNORED_NAMED:] = ["..."]
        text = tr(
            "{name} ({facts}): read {columns}.",
            name=self.name,
            facts=joined(filter(None, [self.format, tr("rows: {count}", count=self.rows)])),
            columns=joined(used) or tr("no column"),
        )
        return text + tr(" Ignored: {columns}.", columns=joined(ignored)) if ignored else text

    def to_dict(self) -> dict[str, Any]:
        """All but the warnings, as JSON takes it."""
        facts = {key: getattr(self, key) for key in ("name", "sha256", "format", "rows")}
        return facts | {"columns": [asdict(each) for each in self.columns]}


@dataclass(frozen=True)
class Reading:
    """A table that a reader has finished with, whether or not it was refused."""

    origin: Origin
    row_numbers: Sequence[int]
    cells: Sequence[Sequence[str]]
    """Its rows of data as they were written, those that were left out too."""
    is_users_file: bool


_LISTENERS: ContextVar[tuple[Callable[[Reading], None], ...]] = ContextVar("listeners", default=())


def announce(reading: Reading) -> None:
    """Tell those who are :func:`listening`."""
    for listener in _LISTENERS.get():
        listener(reading)


@contextmanager
def listening(listener: Callable[[Reading], None]) -> Iterator[None]:
    """Call ``listener`` for each table that this thread reads within the block."""
    token = _LISTENERS.set((*_LISTENERS.get(), listener))
    try:
        yield
    finally:
        _LISTENERS.reset(token)


@contextmanager
def tables_read() -> Iterator[list[Origin]]:
    """Collect the origin of every file of the user's that is read within the block.

    A file that is read twice stands once, with the columns that either reading used. DataFrames
    and the package's own files are left out.

    Yields
    ------
    list of Origin
        It grows as the files are read.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from felt_inverse import read_sites
    >>> with tempfile.TemporaryDirectory() as folder, tables_read() as origins:
    ...     path = pathlib.Path(folder, "sites.csv")
    ...     _ = path.write_text("site,latitude,longitude\\nEdo,35.7,139.8")
    ...     _ = read_sites(path)
    >>> print(origins[0].describe())
    sites.csv (CSV, rows: 1): read site, latitude, longitude.
    """
    origins: list[Origin] = []
    places: dict[tuple[str, str], int] = {}

    def keep(reading: Reading) -> None:
        if reading.is_users_file:
            new = reading.origin
            at = places.setdefault((new.name, new.sha256), len(origins))
            origins[at : at + 1] = [_merged(origins[at], new) if at < len(origins) else new]

    with listening(keep):
        yield origins


def _merged(old: Origin, new: Origin) -> Origin:
    columns = {each.position: each for each in old.columns}
    for each in new.columns:
        if each.role or not (each.position in columns and columns[each.position].role):
            columns[each.position] = each
    return replace(new, columns=tuple(columns[at] for at in sorted(columns)))
