"""Keep the Japanese catalogue in step with the source, and compile it.

python tools/catalogue.py               rewrite the .po files and the .mo; list what is wrong
python tools/catalogue.py --fill F      the same, first taking {"English": "Japanese"} from JSON
python tools/catalogue.py --check       write nothing, and fail if anything is wrong or stale
"""

import argparse
import io
import json
import string
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po
from extraction import Key, extract

from felt_inverse.locale.messages import DOMAIN, FOLDER

JAPANESE = FOLDER / "ja"
COMPILED = JAPANESE / "LC_MESSAGES" / f"{DOMAIN}.mo"
CLICK = "click"
"""This file translates click's own messages. It is written by us, and not extracted."""
_HEADER = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\nLanguage: ja\\n"\n\n'


class _Undated(Catalog):
    """Its header has no dates, so that the same messages always compile to the same bytes."""

    mime_headers = (("Content-Type", "text/plain; charset=utf-8"), ("Language", "ja"))


def read_subjects() -> dict[str, dict[Key, str]]:
    subjects = {}
    for path in sorted(JAPANESE.glob("*.po")):
        # Read as English, with two plural forms, since click gives the two different values.
        messages = read_po(io.BytesIO(path.read_bytes().replace(b"Language: ja", b"Language: en")))
        subjects[path.stem] = {(m.context or "", m.id): m.string for m in messages if m.id}
    return subjects


def as_po(messages: dict[Key, str]) -> bytes:
    catalogue, file = Catalog(), io.BytesIO()
    for (context, english), japanese in sorted(messages.items(), key=str):
        catalogue.add(english, japanese, context=context or None).flags.clear()
    write_po(file, catalogue, width=0, omit_header=True)
    return _HEADER.encode() + file.getvalue().rstrip() + b"\n"


def as_mo(messages: dict[Key, str]) -> bytes:
    catalogue, file = _Undated(fuzzy=False), io.BytesIO()
    for (context, english), japanese in sorted(messages.items(), key=str):
        catalogue.add(english, japanese, context=context or None)
    write_mo(file, catalogue)
    return file.getvalue()


def faults(english: str, japanese: str, values: frozenset[str] | None) -> str:
    """What is wrong with a translation. ``values`` is None where the text is no template."""
    if not japanese:
        return "no Japanese"
    if values is None:
        return ""
    try:
        asked = [_fields(text) for text in (english, japanese)]
    except ValueError as error:
        return str(error)
    unknown = (asked[0] | asked[1]) - values
    return f"no value for {sorted(unknown)}" if unknown else ""


def _fields(template: str) -> set[str]:
    return {name for _, name, _, _ in string.Formatter().parse(template) if name is not None}


def update(filled: dict[str, str]) -> tuple[dict[Path, bytes], list[str]]:
    """Every file as it should be, and the problems that a person must solve."""
    messages, problems = extract()
    old = read_subjects()
    known = {key: text for subject in old.values() for key, text in subject.items() if text}
    subjects: dict[str, dict[Key, str]] = {CLICK: old[CLICK]}
    for message in messages:
        context, english = key = message.key
        label = f"{context}|{english}" if context else english
        japanese = filled.get(label) or old.get(message.subject, {}).get(key) or known.get(key, "")
        subjects.setdefault(message.subject, {})[key] = japanese
        if fault := faults(english, japanese, message.values):
            problems.append(f"{message.place}: {fault}: {json.dumps(label, ensure_ascii=False)}")
    everything: dict[Key, str] = {}
    for name, subject in sorted(subjects.items()):
        for key, japanese in subject.items():
            if japanese and everything.setdefault(key, japanese) != japanese:
                problems.append(f"{name}.po: translated otherwise in another file: {key[1]!r}")
    files = {JAPANESE / f"{name}.po": as_po(subject) for name, subject in subjects.items()}
    return {**files, COMPILED: as_mo(everything)}, problems


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fill", type=Path)
    parser.add_argument("--check", action="store_true")
    arguments = parser.parse_args()
    filled = json.loads(arguments.fill.read_bytes()) if arguments.fill else {}
    files, problems = update(filled)
    for path, content in files.items():
        if path.exists() and path.read_bytes() == content:
            continue
        if arguments.check:
            problems.append(f"{path.name} is stale: run python tools/catalogue.py")
        else:
            path.write_bytes(content)
    print(*problems, f"{len(problems)} problems in the catalogue", sep="\n")
    raise SystemExit(bool(problems))


if __name__ == "__main__":
    main()
