"""Changing ``project.toml`` without disturbing its comments or its order."""

import re
import secrets
from collections.abc import Mapping
from typing import Any

import tomlkit
from tomlkit.items import AoT

from felt_inverse.errors import InputError
from felt_inverse.locale import tr
from felt_inverse.project.settings import ANALYSIS, EARTHQUAKE, read_settings

_SECTIONS = dict.fromkeys(EARTHQUAKE, "earthquake") | dict.fromkeys(ANALYSIS, "analysis")


def _assign(table: Any, values: Mapping[str, Any]) -> None:
    for key, value in values.items():
        if value is None:
            table.pop(key, None)
        else:
            table[key] = value


def _section(document: tomlkit.TOMLDocument, name: str) -> Any:
    if name not in document:
        document[name] = tomlkit.table()
    return document[name]


def set_values(document: tomlkit.TOMLDocument, values: Mapping[str, Any]) -> str:
    """The text with some settings changed, each in its own section. None removes one."""
    for key, value in values.items():
        _assign(_section(document, _SECTIONS[key]) if key in _SECTIONS else document, {key: value})
    return document.as_string()


def set_place(document: tomlkit.TOMLDocument, name: str, where: Any) -> str:
    """The text with one line of ``[places]`` changed."""
    _assign(_section(document, "places"), {name: where})
    return document.as_string()


def add_source(document: tomlkit.TOMLDocument, heading: str, values: Mapping[str, Any]) -> str:
    """The text with one more ``[[diary]]`` or ``[[table]]``, at its end."""
    entry = {key: value for key, value in values.items() if value is not None}
    if heading in document and not isinstance(document[heading], AoT):
        others = document.unwrap()[heading]
        del document[heading]
        document[heading] = [*(others if isinstance(others, list) else [others]), entry]
        return document.as_string()
    return f"{document.as_string().rstrip()}\n\n{tomlkit.dumps({heading: [entry]})}"


def _entry(document: tomlkit.TOMLDocument, name: str) -> tuple[str, int]:
    settings = read_settings(document)
    diaries, tables = [d.name for d in settings.diaries], [t.name for t in settings.tables]
    for heading, names in (("diary", diaries), ("table", tables)):
        if name in names:
            return heading, names.index(name)
    raise InputError(tr("The project has no source called {name!r}.", name=name))


def change_source(document: tomlkit.TOMLDocument, name: str, values: Mapping[str, Any]) -> str:
    """The text with some settings of a source changed. None removes one."""
    heading, at = _entry(document, name)
    entries: Any = document[heading]
    _assign(entries[at] if isinstance(entries, list) else entries, values)
    return document.as_string()


def remove_source(document: tomlkit.TOMLDocument, name: str) -> str:
    """The text without a source. The comments below it stay: they may head the next one."""
    heading, at = _entry(document, name)
    entries: Any = document[heading]
    if isinstance(entries, AoT):
        mark = secrets.token_hex(8)
        for key in list(entries[at]):
            del entries[at][key]
        entries[at].comment(mark)
        return re.sub(rf"(?m)^.*{mark}.*\n+", "", document.as_string())
    if isinstance(entries, list):
        del entries[at]
    else:
        del document[heading]
    return document.as_string()
