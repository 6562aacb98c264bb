"""A workbench and a page of it in headless Chromium, for the screenshots and the benchmark."""

import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from felt_inverse.app.server import Workbench

LAPTOP = {"width": 1366, "height": 660}
"""What a browser leaves of a 1366 by 768 screen."""


@contextmanager
def opened(folder: Path, language: str = "en") -> Iterator[Page]:
    """The server runs on a thread of this process, until that ends."""
    workbench = Workbench(folder, language=language)
    threading.Thread(target=workbench.serve, daemon=True).start()
    with sync_playwright() as driver:
        program = shutil.which("chromium") or shutil.which("chromium-browser")
        page = driver.chromium.launch(executable_path=program).new_page(viewport=LAPTOP)
        page.set_default_timeout(120_000)
        page.goto(workbench.address)
        yield page


def settle(page: Page) -> None:
    """Wait until the page, and its map if it has one, show the last change."""
    page.locator("body:not([aria-busy=true])").wait_for()
    if page.locator("#live").count():
        revision = page.get_attribute("#page", "data-revision")
        page.locator(f'.drawn[data-revision="{revision}"] .scale:not(:empty)').wait_for()
