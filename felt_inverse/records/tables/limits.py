"""How much input is accepted, and reading files and archives within that."""

import io
import zipfile
import zlib
from pathlib import Path

from felt_inverse.errors import FileError, Problem
from felt_inverse.files import PathLike
from felt_inverse.locale import tr

MAX_FILE_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 100_000_000
"""For all the members of a zip archive or a workbook together."""
MAX_ARCHIVE_MEMBERS = 2_000
MAX_DAYS = 40_000
MAX_ROWS = 500_000
MAX_TABLE_CELLS = 10_000_000
MAX_XML_ELEMENTS = 1_000_000
MAX_WORKBOOK_ELEMENTS = 3_000_000
"""XML elements. A filled cell takes two or three."""
MAX_JSON_VALUES = 5_000_000
MAX_RUPTURE_VERTICES = 2_000
MAX_VERTICES = 5_000_000
MAX_GRID_CELLS = 4_000_000
EXCEL_ROWS = 1_048_576


def refusal(name: str, cause: str, row: int | None = None) -> FileError:
    """The error for a file with one fault that stops all reading."""
    return FileError(name, [Problem(cause, row)])


def check_table_size(name: str, rows: int, cells: int) -> None:
    """Refuse a table of too many rows or cells."""
    _check(name, rows, MAX_ROWS, tr("rows", context="limit"))
    _check(name, cells, MAX_TABLE_CELLS, tr("cells", context="limit"))


def check_workbook_size(name: str, elements: int, characters: int) -> None:
    """Refuse a workbook that is small as a file, but would fill the memory."""
    _check(name, elements, MAX_WORKBOOK_ELEMENTS, tr("XML elements"))
    _check(name, characters, MAX_FILE_BYTES, tr("characters of text"))


def check_json_size(name: str, text: str) -> None:
    """Refuse JSON that would fill the memory, before it is parsed."""
    _check(name, text.count(",") + text.count("["), MAX_JSON_VALUES, tr("JSON values"))


def _check(name: str, size: int, limit: int, unit: str) -> None:
    if size > limit:
        raise refusal(
            name,
            tr(
                "has more than {limit:,} {unit}, which is the limit. Split it.",
                limit=limit,
                unit=unit,
            ),
        )


def read_bytes(path: PathLike) -> bytes:
    """A file's content, if it is no larger than :data:`MAX_FILE_BYTES`."""
    file = Path(path)
    try:
        if file.is_dir():
            raise IsADirectoryError(0, tr("it is a folder"))
        content = bytearray()
        with file.open("rb") as stream:
            # A pipe has no size to ask for.
            while len(content) <= MAX_FILE_BYTES and (chunk := stream.read(1 << 18)):
                content += chunk
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise refusal(str(path)[:300], tr("cannot be read ({reason}).", reason=reason)) from error
    if len(content) > MAX_FILE_BYTES:
        raise refusal(
            file.name,
            tr(
                "is larger than {limit} MB, which is the limit.",
                limit=MAX_FILE_BYTES // 10**6,
            ),
        )
    return bytes(content)


def unpack(content: bytes, name: str) -> dict[str, bytes]:
    """The files of a zip archive by name, in memory. Nothing is written to disk."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            methods = {member.compress_type for member in members}
            if len(members) > MAX_ARCHIVE_MEMBERS:
                cause = tr(
                    "holds more than {limit:,} files, which is the limit.",
                    limit=MAX_ARCHIVE_MEMBERS,
                )
            elif sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
                cause = tr(
                    "unpacks to more than {limit} MB, which is the limit.",
                    limit=MAX_UNPACKED_BYTES // 10**6,
                )
            elif methods - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
                cause = tr("is packed by an unusual method. Save it again as an ordinary zip.")
            else:
                return {member.filename: _member(archive, member) for member in members}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError) as error:
        raise refusal(
            name, tr("is damaged, cut short or locked by a password ({error}).", error=error)
        ) from error
    raise refusal(name, cause)


def _member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    # Asking for a size bounds the inflation, even where the archive understates it.
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)
