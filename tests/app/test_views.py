"""What each view shows and does, without a browser."""

import base64
import html
import re
import time

import pytest

from felt_inverse.app.bench import Bench
from felt_inverse.app.review import key_of, queue
from felt_inverse.app.routes import application
from felt_inverse.project.folder import Project
from felt_inverse.project.starting import init_project

HOSTILE = "<img src=x onerror=alert(1)>\"'{0}{{7*7}}"


class Tab:
    """It acts on the revision of the page that it last saw."""

    def __init__(self, client):
        self.client = client
        self.show("sources")

    def show(self, path, **query):
        response = self.client.get(f"/{path}", query_string=query)
        assert response.status_code == 200
        self.revision = re.search('data-revision="(.*?)"', response.text)[1]
        return response.text

    def act(self, action, status=200, /, **fields):
        response = self.client.post(f"/do/{action}", json={"revision": self.revision} | fields)
        assert response.status_code == status, response.json
        self.revision = self.client.get("/state").json["revision"]
        return response.json


@pytest.fixture
def project(tmp_path):
    return init_project(tmp_path / "p")


@pytest.fixture
def tab(project):
    return Tab(application(Bench(Project(project.folder), "en")).test_client())


@pytest.fixture
def demo(tab):
    tab.act("demo", name="diaries")
    return tab


def words(page):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", page)).split())


def count_at(project, site):
    return str(project.read().counts.set_index("site")["count"][site])


def test_a_table_shows_its_columns_and_each_fault_in_its_cell(tab, project):
    rows = ["地名\t有感回数\t担当", "彦根\t3\t", "亀山\t9\t", "大津\tたくさん\t"]
    tab.act("add", text="\n".join(rows), kind="table")
    page = tab.show("sources")
    assert "地名 → site's name 有感回数 → number of shocks 担当 not used" in words(page)
    faulty = [words(cell) for cell in re.findall('<td class="faulty">(.*?)</td>', page)]
    assert faulty[0] == "亀山 Choose where it is" and len(faulty) == 2
    assert faulty[1].startswith("たくさん 'たくさん' is not a count")
    assert "--sites" not in project.read().error_of("table")

    choices = re.findall('name="key" value="(.*?)"', tab.show("sources", place="亀山"))
    assert choices[:2] == ["Ise-Kameyama", "Kameoka"]
    tab.act("place", name="亀山", key="Kameoka")
    tab.act("place", 422, name="亀山", latitude="135", longitude="35")
    path = project.folder / "sources/table.tsv"
    path.write_bytes(path.read_bytes().replace("たくさん".encode(), b"20"))
    assert "faulty" not in tab.show("sources")
    assert project.read().counts["longitude"][1] == pytest.approx(135.58, abs=0.05)


def test_dropped_pages_are_one_diary_in_their_order_or_a_diary_each(tab, project):
    def dropped(pages):
        encoded = {name: base64.b64encode(text.encode("cp932")) for name, text in pages.items()}
        return [{"name": name, "data": data.decode()} for name, data in encoded.items()]

    tab.act("earthquake", main_shock="天保11年3月10日", window_days="１０")
    pages = {"10.txt": "十三日 地震二度", "2.txt": "十二日 地震"}
    tab.act("add", files=dropped(pages), site="津", start="天保11年3月12日", pages="one")
    tab.act("add", files=dropped({"彦根.txt": "十一日 地震", "x.txt": "十一日 晴"}), pages="each")
    diaries = project.read().diaries
    assert list(diaries["津"].pages) == ["2.txt", "10.txt"] and count_at(project, "津") == "3"
    assert [diaries[name].source.site for name in ("彦根", "x")] == ["彦根", ""]
    assert "Say where it was written" in tab.show("sources")


def test_the_least_certain_come_first_and_every_mention_is_marked(demo, project):
    passages = queue(project.read())
    doubts = [abs(each.confidence - 0.5) for each in passages]
    assert doubts == sorted(doubts) and doubts[0] < doubts[-1]
    assert f'name="at" value="{key_of(passages[0])}"' in demo.show("review")
    nara = [each for each in project.read().passages if each.source == "nara"]
    page = demo.show("review", at=key_of(nara[1]))
    lines = re.findall('<p class="line".*?>(.*?)</p>', page, re.DOTALL)
    text = (project.folder / "sources/nara.txt").read_text(encoding="utf-8")
    assert [re.sub("<[^>]*>", "", line) for line in lines] == text.split("\n")
    assert re.findall("<mark.*?>(.*?)</mark>", "".join(lines)) == [each.text for each in nara]
    assert "3月10日 with the main shock 8–9 3月11日 1840-04-13 1" in words(page)
    assert "3月14日 1840-04-16 no record" in words(page)


def test_each_change_is_on_disk_and_undo_takes_them_back_in_turn(demo, project):
    at = key_of(project.read().passages_of("南都")[1])
    states = []
    for action, fields, count in [
        ("correct", {"action": "recount", "count": "20"}, "25"),
        ("correct", {"action": "redate", "date": "天保11年5月1日"}, "5"),
        ("withdraw", {}, "12~13"),
        ("correct", {"action": "reject"}, "5"),
        ("add_shock", {"diary": "nara", "file": "nara.txt", "line": "8", "text": "晴",
                       "date": "天保11年3月18日", "count": "2"}, "7"),
    ]:  # fmt: skip
        states.append(project.content("corrections.csv"))
        demo.act(action, at=at, **fields)
        assert count_at(project, "南都") == count
    for state in reversed(states):
        demo.act("undo")
        assert project.content("corrections.csv") == state
    demo.act("undo")
    assert project.settings.diaries == ()
    demo.act("undo", 422)


@pytest.mark.parametrize("other", ["tab", "corrections.csv", "project.toml", "sources/nara.txt"])
def test_an_edit_from_elsewhere_is_noticed_and_not_overwritten(demo, project, other):
    first, second = map(key_of, project.read().passages_of("南都")[1:3])
    if other == "tab":
        Tab(demo.client).act("correct", action="reject", at=second)
    else:
        with (project.folder / other).open("a", encoding="utf-8") as file:
            file.write("# 追記\n")
    written = project.content("corrections.csv")
    assert "another tab" in demo.act("correct", 409, action="reject", at=first)["error"]
    assert project.content("corrections.csv") == written
    demo.act("correct", action="reject", at=first)
    assert len(project.content("corrections.csv").splitlines()) == len(written.splitlines()) + 1


def test_undo_does_not_wipe_out_what_excel_saved_since(demo, project):
    demo.act("correct", action="reject", at=key_of(project.read().passages_of("南都")[1]))
    path = project.folder / "corrections.csv"
    path.write_bytes(saved := path.read_bytes() + "accept,nara,,,ゆれなし\r\n".encode())
    demo.show("review")
    assert "another program" in demo.act("undo", 422)["error"]
    assert path.read_bytes() == saved


def test_a_table_that_excel_has_locked_is_said_to_be_and_nothing_changes(
    demo, project, monkeypatch
):
    def locked(*_):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr("pathlib.Path.replace", locked)
    answer = demo.act("correct", 422, action="reject", at=key_of(queue(project.read())[0]))
    assert "Close it" in answer["error"] and project.read().outcomes == ()


def test_a_broken_file_and_a_correction_that_no_longer_applies_are_shown(demo, project):
    with (project.folder / "corrections.csv").open("a", encoding="utf-8") as file:
        file.write("reject,nara,nara.txt,2,無い言葉\n")
    assert "Corrections that no longer apply: 1" in demo.show("review")
    assert 'class="caveat bad">⚠ corrections.csv, row 2' in demo.show("live")
    demo.act("withdraw", row="2")
    assert project.read().outcomes == ()
    (project.folder / "project.toml").write_text("format =")
    for view in ("sources", "review", "map", "live"):
        assert "project.toml: row 1: is not valid TOML" in demo.show(view)


def test_the_map_is_the_project_s_answer_and_tells_what_a_site_contributes(demo, project):
    def shown():
        page = demo.show("live")
        return tuple(map(float, re.search('data-centre="(.*?)"', page)[1].split())), page

    before, _ = shown()
    demo.act("switch", site="水口")
    after, page = shown()
    result = project.read().locate(mcmc=False)
    assert after == (result.latitude, result.longitude) and "水口" not in set(result.sites["site"])
    assert f"moved the centre {result.distance_to_km(*before):.1f} km" in page
    assert "minakuchi.txt:2" in demo.show("map", site="水口")
    demo.act("switch", site="水口", on="on")
    assert shown()[0] == before


@pytest.mark.parametrize("language", ["en", "ja"])
def test_users_text_stays_text(tab, project, language):
    tab.act("language", language=language)
    tab.act("earthquake", title=HOSTILE, main_shock="天保11年3月10日")
    tab.act("add", text=f"十一日 {HOSTILE}地震三度{HOSTILE}\n", site=HOSTILE, name=HOSTILE)
    tab.act("place", name=HOSTILE, latitude="35", longitude="136")
    tab.act("add", text=f"site\tcount\t{HOSTILE}\n{HOSTILE}\t{HOSTILE}\t\n", kind="table")
    passage = project.read().passages[0]
    tab.act("correct", action="accept", at=key_of(passage), note=HOSTILE)
    for view in ("sources", "review", "map", "live"):
        page = tab.show(view, place=HOSTILE, search=HOSTILE, site=HOSTILE, open=HOSTILE)
        assert "<img src=x" not in page and ">\"'" not in page
        assert HOSTILE[:20] in html.unescape(page)
    assert project.settings.title == HOSTILE


def test_the_japanese_pages_have_no_english_left(tab):
    tab.act("language", language="ja")
    pages = [tab.show(view) for view in ("review", "map", "live")]
    tab.act("demo", name="diaries")
    pages += [tab.show(view, site="南都", place="津") for view in ("sources", "review", "map")]
    shown = words(re.sub("# SYNTHETIC.*", "", "".join(pages)))
    assert re.findall("[A-Za-z]+ [a-z]+ [a-z]+", shown) == []


def test_a_failed_analysis_says_why(tab):
    tab.act("analyse")
    tab.act("analyse", 422)
    while tab.client.get("/state").json["analysis"] == "running":
        time.sleep(0.1)
    assert "nothing to locate from" in tab.show("map")
