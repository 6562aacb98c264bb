"""``felt-inverse init``"""

from pathlib import Path

import click

from felt_inverse.cli.common import FOLDER, POSITIVE, finish, json_option, language_option
from felt_inverse.locale import Say


@click.command("init")
@click.argument("folder", type=FOLDER)
@click.option("--main-shock", default="", metavar="TIME", help="The main shock's date and hour.")
@click.option(
    "--window-days",
    type=POSITIVE,
    help="For how many days after it the shocks are counted.  [default: 30]",
)
@click.option(
    "--demo",
    metavar="NAME",
    help="Start from `diaries`, six synthetic ones, or from a historical demo such as iga-ueno.",
)
@language_option
@json_option
def command(
    folder: Path,
    main_shock: str,
    window_days: float | None,
    demo: str | None,
    language: str,
    as_json: bool,
) -> None:
    """Start a project: one file that lists the sources, places and main shock.

    Writes project.toml and an empty corrections.csv in FOLDER. The pages, folders of pages and
    tables that are already there are listed.
    """
    from felt_inverse.output.text.tables import text_table
    from felt_inverse.project.paths import SETTINGS
    from felt_inverse.project.starting import init_project

    project = init_project(
        folder, main_shock=main_shock, window_days=window_days, demo=demo, language=language
    )
    settings, say = project.settings, Say(language)
    lines = [say("Wrote {path}", path=folder / SETTINGS)]
    sources = [(each.name, say("diary"), each.site or "?") for each in settings.diaries]
    sources += [(each.name, say("table"), "") for each in settings.tables]
    if sources:
        headers = say("Name", context="source"), say("Kind"), say("Site")
        lines += ["", text_table(dict(zip(headers, zip(*sources, strict=True), strict=True))), ""]
    if not demo:
        lines.append(say("Give it the main shock, and each diary's site and opening day."))
    lines.append(say("Then: felt-inverse run {folder}", folder=_quoted(folder)))
    lines.append(say("Or work in a browser: felt-inverse app {folder}", folder=_quoted(folder)))
    answer = {
        "project": folder / SETTINGS,
        "diaries": [each.name for each in settings.diaries],
        "tables": [each.name for each in settings.tables],
    }
    finish(answer, "\n".join(lines), as_json=as_json)


def _quoted(folder: Path) -> str:
    is_plain = all(each.isalnum() or each in "/\\:._-" for each in str(folder))
    return str(folder) if is_plain else f'"{folder}"'
