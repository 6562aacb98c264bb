"""Draw the workbench's views for the manual. Run: python tools/screenshots.py"""

import io
import tempfile
from pathlib import Path

from PIL import Image
from workbench import opened, settle

IMAGES = Path(__file__).parents[1] / "docs" / "images"


def save(page, view, language):
    settle(page)
    page.mouse.move(0, 0)
    page.locator("#message:empty").wait_for(state="attached")
    page.wait_for_timeout(500)
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    few_colours = picture.quantize(255, Image.Quantize.MEDIANCUT, 2, dither=Image.Dither.NONE)
    few_colours.save(IMAGES / f"app-{view}-{language}.png", optimize=True)


def main():
    for language in ("en", "ja"):
        with tempfile.TemporaryDirectory() as folder, opened(Path(folder), language) as page:
            page.click("button[value=diaries]")
            save(page, "sources", language)
            page.keyboard.press("2")
            settle(page)
            page.keyboard.press("r")
            settle(page)
            page.select_option("#pages", label="minakuchi.txt")
            page.locator(".line mark", has_text="三十度").click()
            save(page, "review", language)
            page.keyboard.press("3")
            page.click("#switch-4")
            settle(page)
            page.click("#site-2")
            save(page, "map", language)


if __name__ == "__main__":
    main()
