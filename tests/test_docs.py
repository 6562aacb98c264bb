"""The manual's commands and examples run, and its links lead somewhere."""

import os
import re
import shlex
import shutil
from dataclasses import asdict
from pathlib import Path

import pytest

from felt_inverse.inversion.model.parameters import bundled_parameters

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
BLOCK = re.compile(r"^```(sh|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(text_of(page))], ids=name_of
)
def test_a_page_runs_from_top_to_bottom(page, run, tmp_path, monkeypatch):
    """``run`` asserts each command's exit status."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, code in BLOCK.findall(text_of(page)):
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
            continue
        for line in code.replace("\\\n", " ").splitlines():
            if words := shlex.split(line, comments=True):
                assert words[0] == "felt-inverse", line
                run(*words[1:])


@pytest.mark.parametrize("page", [*PAGES, *ROOT.glob("[ceh]*/README.md")], ids=name_of)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(file), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings}


def test_the_method_quotes_the_bundled_parameters():
    quoted = re.findall(r"`(\w+)` (−?\d+\.?\d*)[,.]\s", text_of(ROOT / "docs/method.md"))
    values = {name: float(value.replace("−", "-")) for name, value in quoted}
    assert values == asdict(bundled_parameters())


def test_the_notebook_runs_and_shows_its_figure(tmp_path):
    nbclient, nbformat = map(pytest.importorskip, ("nbclient", "nbformat"))
    notebook = nbformat.read(ROOT / "examples/table-to-figure.ipynb", as_version=4)
    environment = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    client = nbclient.NotebookClient(notebook, resources={"metadata": {"path": tmp_path}})
    client.execute(env=environment)
    shown = [
        output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])
    ]
    assert any("image/png" in each for each in shown)
    assert (tmp_path / "figure-1.pdf").read_bytes().startswith(b"%PDF")


def test_the_manual_is_short():
    english = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    assert sum(len(text_of(page).split()) for page in english) <= 18_000
