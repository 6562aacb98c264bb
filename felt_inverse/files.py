"""Writing files whole or not at all, and finding the data that ships with the package."""

import json
import math
import os
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

from felt_inverse.errors import InputError
from felt_inverse.locale import tr

PathLike: TypeAlias = str | os.PathLike[str]


def bundled(folder: str) -> Path:
    """The ``catalogs`` or ``historical`` folder, in an installed wheel or in a checkout."""
    package = Path(__file__).parent
    installed = package / "bundled" / folder
    return installed if installed.is_dir() else package.parent / folder


@contextmanager
def whole_folder(folder: PathLike) -> Iterator[Path]:
    """Yield a scratch folder whose files move into ``folder`` only if the block succeeds.

    Other files already in ``folder`` stay. If one of the files cannot be replaced (on Windows,
    because Excel has it open), those already replaced are put back.
    """
    target = Path(folder)
    is_new = not target.exists()
    try:
        target.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".partial-", dir=target))
    except OSError as error:
        raise InputError(
            tr(
                "{target}: cannot write into this folder ({strerror}). Choose another.",
                target=target,
                strerror=error.strerror,
            )
        ) from error
    try:
        (scratch / "new").mkdir()
        yield scratch / "new"
        _move_all(scratch / "new", target, scratch)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        if is_new and not any(target.iterdir()):
            target.rmdir()


def _move_all(source: Path, target: Path, spare: Path) -> None:
    moved: list[tuple[Path, Path]] = []
    paths = sorted(source.iterdir())
    for number, path in enumerate(paths):
        final = target / path.name
        try:
            if final.is_dir() and not path.is_dir():
                raise IsADirectoryError(0, tr("it is a folder"))
            # A lone file is replaced in one step, so that it never ceases to exist.
            if final.exists() and (len(paths) > 1 or final.is_dir()):
                moved.append((final, final.replace(spare / str(number))))
            moved.append((path, path.replace(final)))
        except OSError as error:
            for before, after in reversed(moved):
                after.replace(before)
            raise InputError(
                tr(
                    "{final}: cannot be replaced ({strerror}). Close it if another program has it "
                    "open, or choose another place.",
                    final=final,
                    strerror=error.strerror,
                )
            ) from error


@contextmanager
def whole_file(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path of the same name that becomes ``path`` only if the block succeeds."""
    final = Path(path)
    if final.is_dir():
        raise InputError(tr("{final}: is a folder. Give the name of a file to write.", final=final))
    with whole_folder(final.parent) as scratch:
        yield scratch / final.name


def plain(value: Any) -> Any:
    """``value`` in JSON's own types. NaN and infinities, which JSON lacks, become null."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def write_json(path: PathLike, value: Any, *, indent: int | None = 1) -> None:
    """Write strict UTF-8 JSON, whole or not at all."""
    with whole_file(path) as scratch:
        text = json.dumps(plain(value), ensure_ascii=False, indent=indent)
        scratch.write_text(text + "\n", encoding="utf-8", newline="\n")


def read_versioned(path: PathLike, kind: str, newest: int) -> dict[str, Any]:
    """Read a saved JSON object whose ``format`` is ``kind``, of version ``newest`` or older."""
    try:
        content = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise InputError(
            tr("{path}: cannot be read ({strerror}).", path=path, strerror=error.strerror)
        ) from error
    except UnicodeDecodeError as error:
        raise InputError(
            tr("{path}: is not UTF-8 text. Save it again as UTF-8.", path=path)
        ) from error
    except (ValueError, RecursionError) as error:
        raise InputError(
            tr("{path}: is not valid JSON ({error}).", path=path, error=error)
        ) from error
    if not isinstance(content, dict) or content.get("format") != kind:
        raise InputError(
            tr('{path}: is not a {kind} file: it lacks "format": "{kind}".', path=path, kind=kind)
        )
    version = content.get("format_version")
    if not isinstance(version, int) or version < 1:
        raise InputError(tr('{path}: "format_version" must be a whole number from 1.', path=path))
    if version > newest:
        raise InputError(
            tr(
                "{path}: has format version {version}, and this release reads up to {newest}. "
                "Upgrade felt-inverse.",
                path=path,
                version=version,
                newest=newest,
            )
        )
    return content
