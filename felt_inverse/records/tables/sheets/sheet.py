"""A table before its header is known."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from felt_inverse.errors import Notice


@dataclass(frozen=True)
class Sheet:
    """Rows of text cells, titles and notes among them."""

    name: str
    sha256: str
    rows: Sequence[Sequence[str]]
    notices: list[Notice] = field(default_factory=list)
    separator: str = ""
    """Empty where the cells were never one line of text."""
    format: str = ""
    first_row: int = 1
    """The number of ``rows[0]``. It is 0 where that is a header that the file has no row for."""
    geometry: tuple[int, ...] = ()
    """The positions of the latitude and the longitude, where they come from the rows' shapes."""
    is_users_file: bool = False

    @property
    def is_plain(self) -> bool:
        """Whether the first row is known to be the whole header."""
        return self.first_row == 0 or bool(self.geometry)
