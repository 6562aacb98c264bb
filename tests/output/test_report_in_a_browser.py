"""The reports in headless Chromium, from a file, with every request and error recorded."""

import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest
import shapely

import felt_inverse
from felt_inverse.studies.damage.study import estimate_damage

DESKTOP, PHONE = 1200, 360
VIEW_WIDTH = "document.querySelector('.view > svg').viewBox.baseVal.width"


@pytest.fixture(scope="module")
def opened():
    playwright = pytest.importorskip("playwright.sync_api")
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("needs chromium on the PATH")

    @contextmanager
    def open_page(path, width):
        size, trouble = {"width": width, "height": 800}, []
        page = browser.new_page(viewport=size, has_touch=width == PHONE, offline=True)
        page.set_default_timeout(60_000)
        for event in ("pageerror", "dialog", "console"):
            page.on(event, lambda what: trouble.append(what))
        page.on("request", lambda r: r.url == path.as_uri() or trouble.append(r.url))
        page.goto(path.as_uri())
        page.locator(".scale:not(:empty)").wait_for()
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        yield page
        page.close()
        assert not trouble

    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program)
        yield open_page
        browser.close()


@pytest.fixture(scope="module")
def report(awkward, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    awkward.report(path)
    return path


def middle(locator):
    box = locator.bounding_box()
    return complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def test_it_opens_with_the_answer_and_text_stays_text(opened, report, awkward):
    with opened(report, DESKTOP) as page:
        assert page.title() == page.inner_text("h1") == "</title>$t$"
        assert page.locator("h2").all_inner_texts()[:3] == ["Answer", "Assumptions", "Map"]
        assert "With 90 % probability" in page.inner_text("#section-1")
        assert page.locator(".warnings li").all_inner_texts() == list(awkward.warnings)
        cells = page.locator("td").all_inner_texts()
        assert {*awkward.sites["name"], "<b>Diary</b> & 日記", "<i>Near"} <= set(cells)
        assert (page.locator("script").count(), page.locator("b, i").count()) == (1, 0)
        assert awkward.provenance["relation"]["citation"] in page.inner_text("main")

        table = page.locator("table", has_text="Observed")
        table.get_by_text("Observed").click()
        observed = table.locator("td:nth-child(3)").all_inner_texts()
        assert observed == ["40", "9–12", "7", "≥5", "2", "0"]


def test_the_map_hovers_zooms_pans_and_switches_layers(opened, report, awkward):
    with opened(report, DESKTOP) as page:
        view = page.locator(".view")
        view.scroll_into_view_if_needed()
        near, far = (page.locator(f".site[data-name^='{name}']") for name in ("=SUM", "髙田"))
        near.hover()
        tip = page.inner_text(".tip").splitlines()
        assert (tip[0], tip[-1]) == ("=SUM(A1)", "<b>Diary</b> & 日記")
        assert "9–12; predicted" in tip[2]
        assert f"–{awkward.sites.predicted_high[1]:.0f})" in tip[2]

        def km_apart():
            bar = page.locator(".scale")
            km_a_pixel = float(bar.inner_text().split()[0]) / bar.bounding_box()["width"]
            return abs(middle(near) - middle(far)) * km_a_pixel

        home, size = middle(near) - middle(far), near.bounding_box()["width"]
        assert km_apart() == pytest.approx(abs(170 - 30j), rel=0.03)
        page.get_by_label("Zoom in").click()
        assert (middle(near) - middle(far)) / home == pytest.approx(1.6, abs=0.02)
        assert near.bounding_box()["width"] == pytest.approx(size, abs=1.5)
        assert km_apart() == pytest.approx(abs(170 - 30j), rel=0.03)

        start, before = middle(view), middle(near)
        page.mouse.move(start.real, start.imag)
        page.mouse.down()
        page.mouse.move(start.real + 50, start.imag + 30, steps=2)
        page.mouse.up()
        assert middle(near) - before == pytest.approx(50 + 30j, abs=1)
        width = page.evaluate(VIEW_WIDTH)
        page.evaluate("void (wheeled = new Promise(done => addEventListener('wheel', done)))")
        page.mouse.wheel(0, -100)
        page.evaluate("wheeled.then(() => true)")
        assert width / page.evaluate(VIEW_WIDTH) == pytest.approx(1.25)
        page.keyboard.press("Home")
        assert middle(near) - middle(far) == pytest.approx(home, abs=1)

        page.locator("text", has_text="髙田").wait_for()
        page.get_by_label("Shocks felt").uncheck()
        assert not near.is_visible() and not page.locator("text", has_text="髙田").count()


def test_a_full_report_in_japanese_on_a_phone(opened, tmp_path):
    result = felt_inverse.load(Path(__file__).parents[1] / "saved" / "result-v1")
    result.report(tmp_path / "report.html", "ja")
    with opened(tmp_path / "report.html", PHONE) as page:
        assert page.get_attribute("html", "lang") == "ja"
        # The page carries its own letters, for a system with no Japanese font.
        faces = "document.fonts.load('16px \"Report Japanese\"', '震').then(all => all.length)"
        assert page.evaluate(faces) == 1
        headings = "結論 地図 地点 パラメータ 被害 設定 論文用の文案 引用文献"
        assert page.locator("h2").all_inner_texts() == headings.split()
        text = page.inner_text("main")
        assert all(word in text for word in ("第 2 の震源", "有効サンプル数", "emcee", "小沢泉夫"))
        assert page.locator(".view").bounding_box()["width"] > 0.85 * PHONE
        page.locator(".site[data-name^='E ']").last.tap()
        assert all(word in page.inner_text(".tip") for word in ("有感回数：", "震度：", "予測"))


@pytest.mark.parametrize("width", [DESKTOP, PHONE])
def test_the_damage_report(opened, ring, tmp_path, width):
    """On soft ground at the fault, Ozawa's formula gives 84.4 % for M 6.5 at 5 km."""
    sites = ring(35.0, 135.7, ground_class=4, houses=[1000, *[None] * 5])
    sites.loc[0, ["latitude", "longitude"]] = 35.0, 135.7
    trace = shapely.LineString([(135.7, 34.97), (135.7, 35.03)])
    estimate = estimate_damage(trace, magnitude=6.5, depth_km=5, sites=sites, cells=20)
    felt_inverse.save_damage(estimate, tmp_path)
    with opened(tmp_path / "report.html", width) as page:
        assert "about 844 of 1,000" in page.inner_text("#section-1")
        page.locator(".site").first.hover()
        tip = page.inner_text(".tip")
        assert tip.startswith("<script>alert(1)</script>") and "Collapsed houses: 844" in tip
