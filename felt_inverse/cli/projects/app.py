"""``felt-inverse app``"""

import threading
import warnings
import webbrowser
from pathlib import Path

import click

from felt_inverse.cli.common import finish, json_option, language_option
from felt_inverse.cli.console import echo
from felt_inverse.locale import tr

_NEW_FOLDER = "felt-project"


@click.command("app")
@click.argument("folder", required=False, type=click.Path(path_type=Path))
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=0,
    help="The port to listen on. By default, or with 0, a free one is chosen.",
)
@click.option("--browser/--no-browser", default=True, help="Open the page in your browser.")
@language_option
@json_option
def command(folder: Path | None, port: int, browser: bool, language: str, as_json: bool) -> None:
    """Work on a project in the browser: add sources, review the reading, see the map.

    FOLDER becomes a project if it is not one. By default it is the current folder if that is a
    project, and else felt-project within it. The page's address is printed; it works on this
    computer alone, and until the command is stopped.
    """
    from felt_inverse.app.server import Workbench
    from felt_inverse.project.paths import SETTINGS

    workbench = Workbench(
        folder or ("." if Path(SETTINGS).exists() else _NEW_FOLDER), port, language
    )
    answer = {"address": workbench.address, "folder": workbench.bench.project.folder}
    finish(answer, workbench.address, as_json=as_json)
    echo(
        tr(
            "The workbench is open on {folder}. Leave this window open while you work; Ctrl+C "
            "stops it.",
            folder=answer["folder"],
        ),
        err=True,
    )
    if browser:
        threading.Thread(target=webbrowser.open, args=(workbench.address,), daemon=True).start()
    # The views show the warnings, and the command's own handler works on this thread alone.
    with warnings.catch_warnings(action="ignore"):
        workbench.serve()
