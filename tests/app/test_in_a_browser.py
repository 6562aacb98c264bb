"""A historian's day in headless Chromium, with the workbench of an installed wheel."""

import json
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from felt_inverse.project.folder import Project

ROOT = Path(__file__).parents[2]
DIARIES = {"京都": "kyoto-court", "水口": "minakuchi", "謎村": "nara"}
DROPPED = """text => {
  const dropped = new DataTransfer();
  dropped.items.add(new File([text], "表.csv"));
  return dropped;
}"""


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    python = [sys.executable, "-m"]
    subprocess.run(
        [*python, "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True
    )
    offline = ["--no-index", "--no-deps", "--no-cache-dir", "--quiet", "--target", folder / "site"]
    subprocess.run([*python, "pip", "install", *offline, *folder.glob("*.whl")], check=True)
    return folder / "site"


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("needs chromium on the PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program)


@pytest.fixture
def workbench(browser, installed, serving, tmp_path):
    """Start the installed command and open its page; at the end the server is killed."""

    @contextmanager
    def start():
        command = [*installed.glob("*/felt-inverse")]
        with serving(tmp_path / "伊賀 #1", command, PYTHONPATH=installed) as (_, address):
            page, trouble = browser.new_page(viewport={"width": 1366, "height": 660}), []
            page.set_default_timeout(120_000)
            for event in ("pageerror", "dialog"):
                page.on(event, lambda what: trouble.append(what))
            page.on(
                "console", lambda line: "Content Security" in line.text and trouble.append(line)
            )
            page.on("request", lambda r: r.url.startswith(address) or trouble.append(r.url))
            page.goto(address)
            yield page
            assert not trouble
        page.get_by_text("The workbench is not answering").wait_for()
        page.close()

    return start


def settled(page):
    page.locator("body:not([aria-busy=true])").wait_for()
    assert page.evaluate("document.documentElement.scrollHeight") <= 660


def press(page, key, typed=None):
    page.keyboard.press(key)
    if typed is not None:
        page.keyboard.press("ControlOrMeta+a")
        page.keyboard.insert_text(typed)
        page.keyboard.press("Enter")
    settled(page)


def star(page):
    """Where the map draws the best centre, once it has caught up with the page."""
    revision = page.get_attribute("#page", "data-revision")
    pin = page.locator(f'.drawn[data-revision="{revision}"] .pin.mark').first
    return complex(*(float(pin.get_attribute(f"data-{axis}")) for axis in "xy"))


def test_from_pasted_diaries_to_the_report(workbench, tmp_path):
    with workbench() as page:
        project = Project(tmp_path / "伊賀 #1")
        page.get_by_label("Date and hour of the main shock").fill("天保11年3月10日辰刻")
        for site, name in DIARIES.items():
            text = (ROOT / f"examples/synthetic-diary-{name}.txt").read_text(encoding="utf-8")
            page.get_by_label("Text to add").fill(text + "<img src=x onerror=alert(1)>")
            page.get_by_text("1840-04-12").wait_for()
            page.fill("#add [name=site]", site)
            press(page, "Enter")
        assert [each.start for each in project.settings.diaries] == ["天保11年3月10日"] * 3

        dropped = page.evaluate_handle(DROPPED, "地点,回数\n彦根,7")
        page.dispatch_event("textarea", "drop", {"dataTransfer": dropped})
        press(page, "Enter")
        assert "→ number of shocks" in page.inner_text("#source-表")
        press(page, "u")

        # A click on the gazetteer's own mark for Nara must give Nara's coordinates.
        page.get_by_text("謎村: needs a place").click()
        page.get_by_label("Place name").fill("奈良")
        press(page, "Enter")
        page.locator('#picker .pin[data-name="1"]').click(force=True)
        page.get_by_text("Put it here").click()
        settled(page)
        assert project.settings.places["謎村"] == pytest.approx((34.69, 135.83), abs=0.01)

        press(page, "2")
        page.select_option("#pages", label="謎村.txt")
        page.locator(".line mark", has_text="七八度").click()
        settled(page)
        before = star(page)
        press(page, "c", "many")
        assert "is not a count" in page.inner_text("#recount .error")
        press(page, "Escape")
        press(page, "c", "150")
        assert abs(star(page) - before) > 5
        assert "謎村 counts 155" in page.inner_text("#site-count")

        press(page, "d", "天保11年3月11日")
        assert "on 天保11年3月11日" in page.inner_text("#reading")
        press(page, "r")
        press(page, "a")
        press(page, "ArrowDown")
        page.select_option("#pages", label="謎村.txt")
        settled(page)
        page.evaluate("getSelection().selectAllChildren($('[data-line=\"8\"] span'))")
        page.locator("#to-new").focus()
        press(page, "n", "天保11年3月18日")
        done = [each.correction.action for each in project.read().outcomes if not each.problem]
        assert done == ["reject", "accept", "add"]
        for _ in range(4):
            press(page, "u")

    with workbench() as page:
        press(page, "3")
        moved = star(page)
        page.locator('#live .pin[data-site="謎村"]').click(force=True)
        assert "150" in page.locator(".passages li", has_text="recounted").inner_text()
        page.get_by_label("Use 謎村").uncheck()
        settled(page)
        assert abs(star(page) - moved) > 5

        # As if from Excel or Notepad: the page follows by itself.
        project.configure(leave_out=[], mcmc=False)
        page.get_by_text("changed in another tab or program").wait_for()
        assert star(page) == moved

        page.get_by_text("Run the full analysis").click()
        page.locator("#cancel").click()
        page.get_by_text("The analysis was cancelled").wait_for()
        assert not (project.folder / "results").exists()
        page.get_by_text("Run the full analysis").click()
        page.get_by_text("Drawing the report").wait_for()
        with page.expect_download() as download:
            page.get_by_text("Download it").click()
        report = Path(download.value.path()).read_text(encoding="utf-8")
        assert "謎村: count 155" in report and "謎村.txt:2" in report
        saved = json.loads((project.folder / "results/result.json").read_bytes())
        quick = map(float, page.get_attribute(".drawn", "data-centre").split())
        assert (saved["latitude"], saved["longitude"]) == pytest.approx(tuple(quick), abs=1e-3)
        with page.expect_popup() as opened:
            page.get_by_text("Open the report").click()
        opened.value.locator(".scale:not(:empty)").wait_for()

        assert not page.locator("#stale").count()
        page.get_by_label("Use 京都").uncheck()
        page.get_by_text("日本語").click()
        page.get_by_text("この報告書を作った後に").wait_for()
        page.get_by_text("English").click()
        settled(page)
