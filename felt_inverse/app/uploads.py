"""Pasted text and dropped files, saved under ``sources`` and listed in the project."""

import base64
import binascii
import re
import unicodedata
from pathlib import Path, PurePosixPath

from felt_inverse.app.bench import Bench, Done, Form
from felt_inverse.app.guards import MAX_UPLOAD_BYTES
from felt_inverse.errors import InputError
from felt_inverse.files import whole_file
from felt_inverse.locale import Say, joined, tr
from felt_inverse.project.folder import Project
from felt_inverse.project.paths import PAGE_SUFFIXES, SOURCES, TABLE_SUFFIXES, inside
from felt_inverse.project.starting import add_demo, site_in, unused
from felt_inverse.records.calendar.dates import convert_date

MOST_FILES = 2000
_LONGEST_NAME = 60
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def safe_stem(name: str) -> str:
    r"""A name that is one ordinary file's on every system.

    >>> [safe_stem(name) for name in ("../..\\日記:1", "NUL", " . ")]
    ['日記_1', 'NUL_', 'source']
    """
    last = re.split(r"[/\\]", unicodedata.normalize("NFC", name))[-1]
    plain = "".join(c if c.isprintable() and c not in '<>:"|?*' else "_" for c in last)
    stem = plain[:_LONGEST_NAME].strip(" .").lstrip("~_") or "source"
    return stem.replace(".", "_") + "_" if _DEVICES.fullmatch(stem) else stem


def _files(form: Form, say: Say) -> list[tuple[str, str, bytes]]:
    """Each upload's stem, suffix and content; or the pasted text as one."""
    sent = form.fields.get("files") or []
    if not isinstance(sent, list) or len(sent) > MOST_FILES:
        raise InputError(tr("Add at most {most:,} files at a time.", most=MOST_FILES))
    files = []
    for each in (Form(file if isinstance(file, dict) else {}) for file in sent):
        path = PurePosixPath(each["name"])
        if (suffix := path.suffix.lower()) not in (*PAGE_SUFFIXES, *TABLE_SUFFIXES):
            raise InputError(
                tr(
                    "{name} cannot be used. Save it as one of {kinds}, or paste its text.",
                    name=each["name"],
                    kinds=joined((*PAGE_SUFFIXES, *TABLE_SUFFIXES)),
                )
            )
        try:
            files.append(
                (safe_stem(path.stem), suffix, base64.b64decode(each["data"], validate=True))
            )
        except (binascii.Error, ValueError):
            raise InputError(tr("{name} did not arrive whole.", name=each["name"])) from None
    if form["text"]:
        text, is_table = form.raw("text"), form["kind"] == "table"
        suffix = (".tsv" if "\t" in text else ".csv") if is_table else ".txt"
        stem = form["name"] or (say("table") if is_table else form["site"] or say("diary"))
        files.append((safe_stem(stem), suffix, text.encode("utf-8-sig")))
    if not files:
        raise InputError(tr("Paste some text, or choose a file."))
    if sum(len(content) for *_, content in files) > MAX_UPLOAD_BYTES:
        raise InputError(
            tr(
                "At most {limit} MB can be added at a time. Add fewer files.",
                limit=MAX_UPLOAD_BYTES // 10**6,
            )
        )
    return files


def _free(project: Project, stem: str) -> str:
    """No file is ever replaced, and no two sources share a name."""
    settings = project.settings
    taken = {each.name for each in settings.diaries} | {each.name for each in settings.tables}
    for path in inside(project.folder, SOURCES).glob("*"):
        taken |= {path.stem, path.name}
    return unused(stem, taken)


def _save(project: Project, name: str, content: bytes) -> Path:
    path = inside(project.folder, f"{SOURCES}/{name}")
    with whole_file(path) as scratch:
        scratch.write_bytes(content)
    return path


def add(bench: Bench, form: Form) -> Done:
    """Text files are one diary's pages, or a diary each."""
    project, files, names = bench.project, _files(form, bench.say), []
    if form["start"]:
        convert_date(form["start"])
    pages = [file for file in files if file[1] in PAGE_SUFFIXES]
    if len(pages) > 1 and form["pages"] != "each":
        names.append(name := _free(project, safe_stem(form["name"] or form["site"] or pages[0][0])))
        taken: set[str] = set()
        for stem, suffix, content in pages:
            taken.add(stem := unused(stem, taken))
            folder = _save(project, f"{name}/{stem}{suffix}", content).parent
        project.add_diary(
            folder, name=name, site=form["site"] or site_in(name), start=form["start"]
        )
        files = [file for file in files if file[1] not in PAGE_SUFFIXES]
    for stem, suffix, content in files:
        names.append(
            name := _free(
                project, (len(files) == 1 and form["name"] and safe_stem(form["name"])) or stem
            )
        )
        path = _save(project, name + suffix, content)
        if suffix in PAGE_SUFFIXES:
            project.add_diary(path, site=form["site"] or site_in(name), start=form["start"])
        else:
            project.add_table(path)
    return Done(tr("Added: {names}", names=joined(names[:10])), {"open": names[-1]})


def demo(bench: Bench, form: Form) -> Done:
    """Fill an empty project."""
    add_demo(bench.project, form["name"], bench.say.language)
    return Done(tr("Go on to Review or Map. Undo clears the demo."))


ACTIONS = (add, demo)
