"""A new project: the commented ``project.toml``, the files already there, and the demos."""

import csv
import re
import textwrap
from pathlib import Path

from felt_inverse.demos import demo_counts
from felt_inverse.errors import InputError, Notice
from felt_inverse.files import PathLike, bundled, whole_file
from felt_inverse.locale import Say, joined, tr
from felt_inverse.project import editing
from felt_inverse.project.corrections import CorrectionsTable
from felt_inverse.project.folder import Project
from felt_inverse.project.paths import (
    CORRECTIONS,
    PAGE_SUFFIXES,
    RESULTS,
    SETTINGS,
    SOURCES,
    TABLE_SUFFIXES,
    inside,
)
from felt_inverse.project.settings import FORMAT, FORMAT_VERSION, parse_document, read_settings
from felt_inverse.records.diary.text.pages import natural_order
from felt_inverse.records.places.gazetteer import Gazetteer
from felt_inverse.records.tables.write import write_table

_DEMO_DAY = "天保11年3月10日"
_DEMO_DIARIES = {
    "kyoto-court": "京都", "kyoto-merchant": "京都", "minakuchi": "水口", "nara": "南都",
    "hikone": "彦根", "traveller": "津",
}  # fmt: skip
_NOT_SOURCES = re.compile(r"[.~_]|readme|corrections\b|.*-(coverage|review|gaps)\.", re.IGNORECASE)


def _template(say: Say) -> str:
    def remark(text: str) -> str:
        wrapped = (part for line in text.split("\n") for part in textwrap.wrap(line, 92))
        return "\n".join(f"# {part}" for part in wrapped)

    def example(setting: str, text: str) -> str:
        return f"# {setting}  # {text}"

    lines = [
        remark(say("A project of felt-inverse. `felt-inverse run` turns it into a report, and "
                   "`felt-inverse app` opens it in a browser. A line that begins with # is a "
                   "comment: remove the # to use an example.")),
        f'format = "{FORMAT}"',
        f"format_version = {FORMAT_VERSION}",
        'title = ""',
        'note = ""  # ' + say("a caveat that heads the report's warnings"),
        "",
        remark(say("List each source at the end of this file, in one of these two ways. Its files "
                   "must be inside this folder.")),
        "# [[diary]]",
        example('path = "sources/kyoto"', say("a page, a folder of pages, or a list; text or TEI")),
        example('site = "京都"', say("where it was written; a compilation names its own places")),
        example('start = "嘉永7年6月13日"', say("the day on which the text opens")),
        example('moves = [["嘉永7年6月20日", "大坂"]]', say("the writer's site from that day on")),
        example('gaps = [["嘉永7年6月17日", "嘉永7年6月18日"]]',
                say("days whose silence says nothing")),
        example("continuous = true", say("a day without an entry is a day without a shock")),
        "#",
        "# [[table]]",
        example('path = "sources/counts.xlsx"', say("counts, reports or intensities")),
        "",
        "[earthquake]",
        remark(say("The main shock, in any calendar and with its hour if that is known, such as "
                   "嘉永7年6月15日丑刻 or 1854-07-09T02:00. It is not itself counted.")),
        'main_shock = ""',
        example("window_days = 30", say("for how long after it the shocks are counted")),
        example("magnitude = [7.0, 7.5]", say("if it is known from elsewhere")),
        example("reference = [34.75, 136.0]", say("a point to compare with; it changes nothing")),
        "",
        "[places]",
        remark(say("For names that the gazetteer lacks, or has more than once: a latitude and "
                   "longitude, or one of its keys.")),
        '# "上柘植村" = [34.85, 136.25]',
        '# "亀山" = "Ise-Kameyama"',
        "",
        "[analysis]",
        remark(say("Sites to switch off.")),
        "leave_out = []",
        example("mcmc = false", say("quicker: the grid posterior alone")),
        example('relation = "matsuzaki2006"', say("`felt-inverse relations` lists them")),
    ]  # fmt: skip
    return "\n".join(lines) + "\n"


def init_project(
    folder: PathLike,
    *,
    main_shock: str = "",
    window_days: float | None = None,
    demo: str | None = None,
    language: str = "en",
) -> Project:
    """Write ``project.toml`` and an empty corrections table, in a folder that may be new.

    The pages, folders of pages and tables that are already in the folder or its ``sources`` are
    listed. A diary whose name begins with a known town, such as ``彦根_日記.txt``, gets that site.

    Parameters
    ----------
    folder : path
        It must not have a ``project.toml`` yet.
    main_shock : str
        Its date in any calendar, with the hour if that is known.
    window_days : float, optional
        For how long after it the shocks are counted; by default 30 days.
    demo : str, optional
        ``diaries`` for six synthetic diaries, or the name of a historical demo.
    language : {"en", "ja"}
        Of the comments and the table's headers.

    Returns
    -------
    Project

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     init_project(folder, demo="zenkoji").settings.tables[0].path
    'sources/zenkoji.csv'
    """
    root, say = Path(folder).resolve(), Say(language)
    if (root / SETTINGS).exists():
        raise InputError(
            tr("{folder}: is a project already, and was left as it is.", folder=folder)
        )
    if demo is not None:
        _check_demo(demo)
    given = {"main_shock": main_shock, "window_days": window_days}
    text = editing.set_values(parse_document(_template(say).encode()), given)
    read_settings(parse_document(text.encode()))
    with whole_file(inside(root, SETTINGS)) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")
    project = Project(root)
    if not project.content(CORRECTIONS):
        project.write(CORRECTIONS, CorrectionsTable(b"", language).without_rows(()), replacing=b"")
    if demo is None:
        _list_sources(project)
    else:
        add_demo(project, demo, language)
    return project


def _list_sources(project: Project) -> None:
    entries = [each for name in ("", SOURCES) for each in (project.folder / name).glob("*")]
    taken: set[str] = set()
    for path in sorted(entries, key=natural_order):
        if _NOT_SOURCES.match(path.name) or path.name in (SOURCES, RESULTS) or path.is_symlink():
            continue
        is_table = path.is_file() and path.suffix.lower() in TABLE_SUFFIXES
        pages = path.rglob("*") if path.is_dir() else [path]
        if not is_table and not any(page.suffix.lower() in PAGE_SUFFIXES for page in pages):
            continue
        taken.add(name := unused(path.stem, taken))
        named = {} if name == path.stem else {"name": name}
        if is_table:
            project.add_table(path, **named)
        else:
            project.add_diary(path, **named, site=site_in(path.stem), start="")


def unused(name: str, taken: set[str]) -> str:
    """A name, with a number after it if it is among some others in any case of letters.

    >>> unused("nara", {"Nara", "nara-2"})
    'nara-3'
    """
    folded = {each.casefold() for each in taken}
    tries = (name, *(f"{name}-{number}" for number in range(2, len(taken) + 3)))
    return next(each for each in tries if each.casefold() not in folded)


def site_in(name: str) -> str:
    """The town with which a file's name begins, if it is a well-known one.

    >>> site_in("彦根_日記"), site_in("page 1")
    ('彦根', '')
    """
    word = re.split(r"[\s_.(（-]", name)[0]
    place = Gazetteer().search(word).place
    return word if place and place.source == "bundled" else ""


def demo_titles() -> dict[str, Notice]:
    """Each demo's name, and its title."""
    return {"diaries": tr("Six synthetic diaries")} | {
        name: Notice(row["title"], row["title_ja"]) for name, row in _earthquakes().items()
    }


def _earthquakes() -> dict[str, dict[str, str]]:
    with (bundled("historical") / "demos.csv").open(encoding="utf-8", newline="") as file:
        return {row["name"]: row for row in csv.DictReader(file)}


def _check_demo(name: str) -> None:
    if name not in (known := demo_titles()):
        raise InputError(
            tr(
                "There is no demo called {name!r}. Choose from {known}.",
                name=name,
                known=joined(known),
            )
        )


def add_demo(project: Project, name: str, language: str = "en") -> None:
    """Fill a project that has no sources with those of a demo."""
    _check_demo(name)
    say, settings = Say(language), project.settings
    if settings.diaries or settings.tables:
        raise InputError(tr("A demo needs a project that has no sources yet."))
    folder = inside(project.folder, SOURCES)

    def free(stem: str, suffix: str) -> Path:
        return folder / (unused(stem, {each.stem for each in folder.glob("*")}) + suffix)

    title = say(demo_titles()[name])
    if name != "diaries":
        row, path = _earthquakes()[name], free(name, ".csv")
        write_table(demo_counts(name, language), path)
        project.add_table(path)
        note = say(
            "These counts are model-labelled: a language model read them from transcriptions that "
            "are often unproofread, and placed each town from its own knowledge. Check the sources "
            "before you quote the result."
        )
        reference = [float(row["latitude"]), float(row["longitude"])]
        project.configure(
            title=title, note=note, main_shock=row["time"], window_days=None, reference=reference
        )
        return
    for stem, site in _DEMO_DIARIES.items():
        with whole_file(path := free(stem, ".txt")) as scratch:
            scratch.write_bytes((bundled("examples") / f"synthetic-diary-{stem}.txt").read_bytes())
        moves = [["天保11年3月16日", "名古屋"]] if stem == "traveller" else None
        project.add_diary(path, site=site, start=_DEMO_DAY, moves=moves)
    project.configure(
        title=title,
        note=say("These diaries are synthetic: the earthquake never happened."),
        main_shock=_DEMO_DAY + "辰刻",
        window_days=10,
        reference=[34.93, 136.15],
    )
