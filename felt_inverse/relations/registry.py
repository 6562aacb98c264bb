"""Every relation by name, and a user's own from a file."""

import difflib
import json
import os
import unicodedata
from functools import cache
from pathlib import Path

from felt_inverse.errors import InputError
from felt_inverse.files import PathLike
from felt_inverse.locale import joined, tr
from felt_inverse.plates import SETTINGS
from felt_inverse.records.tables.limits import read_bytes
from felt_inverse.relations import user_files
from felt_inverse.relations.base import Relation
from felt_inverse.relations.fitted import load_fitted
from felt_inverse.relations.papers import (
    allen,
    annaka,
    bakun,
    matsuzaki,
    morikawa,
    ozawa,
    shabestari,
    tanaka,
    tomatsu,
    utsu,
)

DEFAULT = "felt-crustal"
_PAPERS = (tanaka, matsuzaki, utsu, tomatsu, shabestari, annaka, ozawa, bakun, morikawa, allen)
_FAMILIES = (
    ("felt-crustal", "felt-interface", "felt-intraslab"),
    ("morikawa2013", "morikawa2013-interface", "morikawa2013-intraslab"),
    ("bakun2005", "bakun2005-subducting", "bakun2005-subducting"),
)
"""In the order of SETTINGS. Utsu's three are parted by region and depth, so they are no family."""


@cache
def all_relations() -> tuple[Relation, ...]:
    """The relations that come with the package: its own fits, then the published ones.

    Returns
    -------
    tuple of Relation

    Examples
    --------
    >>> all_relations()[0].name
    'felt-crustal'
    """
    fitted = map(_read, sorted((Path(__file__).parent / "data").glob("*.json")))
    return (*fitted, *(relation for paper in _PAPERS for relation in paper.RELATIONS))


def get_relation(spec: PathLike | Relation | None = None) -> Relation:
    """The relation of that name or in that file; the default for None.

    A file is one written by ``calibrate``, coefficients of the Tanaka form, or a QUake-MD table.

    Returns
    -------
    Relation

    Examples
    --------
    >>> round(float(get_relation("matsuzaki2006").intensity(7.0, 100.0, 10.0)), 3)
    3.326
    """
    if isinstance(spec, Relation):
        return spec
    named = {relation.name: relation for relation in all_relations()}
    if spec is None:
        return named[DEFAULT]
    name = unicodedata.normalize("NFKC", os.fspath(spec)).strip().lower().replace("_", "-")
    if isinstance(spec, str) and name in named:
        return named[name]
    if os.path.isfile(spec):  # noqa: PTH113 - Path.is_file raises on an over-long name
        return _read(Path(spec))
    if name.startswith("tanaka") and "." not in name:
        raise InputError(
            tr(
                "The coefficients of Tanaka and others (2017) are not included. Put them in a "
                "file (see docs/relations.md), or use felt-small-shock, our own fit of that form."
            )
        )
    close = [known for known in named if name and known.startswith(name)]
    close = close or difflib.get_close_matches(name, named)
    hint = (
        tr("Did you mean {names}?", names=joined(close, tr(" or ")))
        if close
        else tr("The names: {names}.", names=joined(named))
    )
    raise InputError(
        tr("{spec}: is neither a relation's name nor a file. {hint}", spec=spec, hint=hint)
    )


def relation_for_setting(relation: PathLike | Relation | None, setting: str) -> Relation:
    """The member of a relation's family for ``crustal``, ``interface`` or ``intraslab`` sources.

    A relation with no family is returned as it is. So is a user's own, whatever its name.

    Returns
    -------
    Relation

    Examples
    --------
    >>> relation_for_setting("bakun2005", "interface").name
    'bakun2005-subducting'
    """
    if setting not in SETTINGS:
        raise InputError(
            tr(
                "The setting is one of {settings}, not {setting!r}.",
                settings=joined(SETTINGS),
                setting=setting,
            )
        )
    chosen = get_relation(relation)
    for family in _FAMILIES:
        if chosen.name in family and chosen == get_relation(chosen.name):
            return get_relation(family[SETTINGS.index(setting)])
    return chosen


def _read(path: Path) -> Relation:
    content = read_bytes(path)
    text = content.decode(json.detect_encoding(content), errors="replace")
    if not text.lstrip().startswith("{"):
        return user_files.read_quake_md(path, text)
    if f'"{user_files.TANAKA_FORMAT}"' in text or '"Ac"' in text:
        return user_files.read_tanaka(path)
    return load_fitted(path)
