"""Tables that are saved together, such as kyoto.csv and kyoto-coverage.csv."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from felt_inverse.errors import InputError
from felt_inverse.files import PathLike, whole_folder
from felt_inverse.locale import tr
from felt_inverse.records.tables.write import write_table

if TYPE_CHECKING:
    import pandas as pd


def beside(path: PathLike, kind: str) -> Path:
    """The name of the table of some kind that belongs to another."""
    table = Path(path)
    return table.parent / f"{table.stem}-{kind}{table.suffix}"


def write_together(
    path: PathLike, main: "pd.DataFrame", others: Mapping[str, "pd.DataFrame"]
) -> list[Path]:
    """Write a table and those of other kinds beside it: all of them or none."""
    tables = {Path(path): main} | {beside(path, kind): frame for kind, frame in others.items()}
    with whole_folder(Path(path).parent) as scratch:
        for final, frame in tables.items():
            try:
                write_table(frame, scratch / final.name)
            except InputError as error:
                raise InputError(str(error).replace(str(scratch), str(final.parent))) from None
    return list(tables)


def refuse_overwriting(path: Path, kinds: Iterable[str], inputs: Iterable[Path | None]) -> None:
    """Refuse to write a table, or one beside it, over a file that is being read."""
    read = {each.resolve() for each in inputs if each is not None}
    for output in (path, *(beside(path, kind) for kind in kinds)):
        if output.resolve() in read:
            raise InputError(
                tr("{output}: is an input, and would be overwritten. Change --out.", output=output)
            )
