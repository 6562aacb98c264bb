"""Saved JSON: strict when written, and checked for its format and version when read."""

import json
import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from felt_inverse.errors import InputError
from felt_inverse.files.paths import PathLike
from felt_inverse.files.whole import whole_file
from felt_inverse.locale import tr


def plain(value: Any) -> Any:
    """``value`` in JSON's own types. NaN and infinities, which JSON lacks, become null."""
    if value is None or type(value) in (str, int, bool):
        return value
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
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
