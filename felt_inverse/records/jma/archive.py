"""The bytes of a bulletin file or of the station list, zipped or not."""

from pathlib import PurePosixPath

from felt_inverse.files import PathLike
from felt_inverse.locale import tr
from felt_inverse.records.tables.limits import read_bytes, refusal, unpack


def read_data(path: PathLike) -> bytes:
    """The content of a file, or of the one data file that it holds if it is a zip."""
    content = read_bytes(path)
    return unzip(content, str(path)) if content.startswith(b"PK") else content


def unzip(content: bytes, name: str) -> bytes:
    """The one data file of a zip. The hidden files that macOS adds are passed over."""
    members = unpack(content, name)
    names = [member for member in members if not PurePosixPath(member).name.startswith(".")]
    names = [member for member in names if member.lower().endswith(".dat")] or names
    if len(names) != 1:
        cause = tr(
            "holds {count} data files, and JMA's zips hold one. Unpack it and name them.",
            count=len(names),
        )
        raise refusal(name, cause)
    return members[names[0]]
