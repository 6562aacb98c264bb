"""Starting, reading and running a project."""

import html
import json
import re
import tomllib

import pandas as pd
import pytest

import felt_inverse
from felt_inverse.errors import InputError
from felt_inverse.project.folder import Project
from felt_inverse.project.starting import init_project
from felt_inverse.records.count_words import parse_count

TEI = """<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body>
<p><date when="1840-04-13">十一日</date> 地<lb/>震四度</p>
</body></text></TEI>"""
COMPILATION = """天保十一年三月十一日
〔甲日記〕○大坂
十一日　地震二度
〔乙日記〕○亀山
十一日　地震九度　棚之物落る
"""


def write(project, name, text, encoding="utf-8"):
    path = project.folder / name
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, encoding=encoding)
    return name


def test_a_project_counts_as_the_separate_commands_do(tmp_path):
    project = init_project(tmp_path, demo="diaries")
    files = []
    for each in project.settings.diaries:
        diary = felt_inverse.read_diary(
            tmp_path / each.path[0], each.site, each.start, moves=dict(each.moves)
        )
        files.append(diary.save(tmp_path / f"{each.name}.csv")[0])
    apart = felt_inverse.tally(files, main_shock="天保11年3月10日辰刻", window_days=10)
    reading = project.read()
    columns = ["site", "count", "covered"]
    assert sorted(reading.counts[columns].values.tolist()) == sorted(
        apart.counts[columns].values.tolist()
    )
    for site, count in zip(apart.counts["site"], apart.counts["count"], strict=True):
        adds = [parse_count(passage.adds) for passage in reading.passages_of(site)]
        assert (sum(low for low, _ in adds), sum(high for _, high in adds)) == parse_count(count)
    alone = felt_inverse.locate(apart.counts, apart.reports, mcmc=False)
    assert reading.locate(mcmc=False).distance_to_km(alone.latitude, alone.longitude) < 0.1


def test_run_leads_each_count_to_its_lines_and_leaves_the_sources_alone(project, passage, run):
    project.correct("recount", passage(4), count=6, note="<script>写真</script>")
    project.add_diary(write(project, "bad.txt", "\0\1\2" * 9), site="津")
    before = {path: path.read_bytes() for path in project.folder.glob("*.*")}
    answer = json.loads(run("run", project.folder, "--no-mcmc", "--json").stdout)
    assert {path: path.read_bytes() for path in project.folder.glob("*.*")} == before
    assert answer["warnings"][0].startswith("bad is left out")
    assert (answer["project"]["corrections"], answer["project"]["unapplied_rows"]) == (1, [])

    results = project.folder / "results"
    report = (results / "report.html").read_text(encoding="utf-8")
    assert "<script>写真" not in report
    kyoto = re.search("<summary>京都: count 8</summary>(.*?)</details>", report, re.DOTALL)[1]
    rows = [re.findall("<td.*?>(.*?)</td>", html.unescape(row)) for row in kyoto.split("<tr>")[2:]]
    lines = (project.folder / "京都.txt").read_text(encoding="utf-8").splitlines()
    assert all(words in lines[int(at.removeprefix("京都.txt:")) - 1] for at, _, words, *_ in rows)
    assert sum(int(row[4]) for row in rows) == 8
    assert rows[1][5] == "recounted, <script>写真</script>"

    again = felt_inverse.locate(results / "counts.csv", results / "counts-reports.csv", mcmc=False)
    assert again.distance_to_km(answer["latitude"], answer["longitude"]) < 0.1
    assert felt_inverse.load(results).warnings[0].ja.startswith("bad は")
    row = pd.read_csv(results / "passages.csv").query("diary == '京都' and line == 10")
    row.assign(action="reject").to_csv(project.folder / "corrections.csv", index=False)
    assert not passage(10).is_counted and passage(6).is_counted


def test_a_bad_page_is_named_and_stops_nothing_else(project, counts):
    write(project, "tsu/1.txt", "三月十日　辰刻大地震\n十一日　地震四度\n十二日　晴\n")
    write(project, "tsu/2.txt", "晴\n@date 天保11年13月1日\n")
    write(project, "tsu/10.txt", "三月十五日　地震\n")
    project.add_diary("tsu", site="津", start="天保11年3月10日")
    project.add_diary("missing.txt", site="大坂")
    project.add_diary(write(project, "late.txt", "十日 地震"), site="大坂", start="天保99年")
    assert counts() == {"京都": "5", "彦根": "2", "奈良": "7", "津": "5"}
    warnings = "\n".join(project.read().warnings)
    assert re.search(r"tsu: 2\.txt: (row|line) 2", warnings)
    assert "missing is left out" in warnings and "late is left out" in warnings
    assert str(project.folder) not in warnings


def test_tei_and_compilations(project, counts, passage):
    project.add_diary(write(project, "tsu.xml", TEI), site="津", start="天保11年3月11日")
    project.add_diary(write(project, "史料.txt", COMPILATION), start="天保11年3月11日")
    assert project.read().counted.unplaced == ["亀山"]
    assert "Ise-Kameyama" in project.read().losses[0] and "亀山" not in counts()
    project.place("亀山", "Ise-Kameyama")
    project.correct("recount", passage(2, "tsu"), count=6)
    with pytest.raises(InputError, match="Give the site"):
        project.add_shock("史料", "史料.txt", 5, "棚之物落る", "天保11年3月11日")
    project.add_shock("史料", "史料.txt", 5, "棚之物落る", "天保11年3月11日", site="亀山")
    assert [counts()[site] for site in ("津", "大坂", "亀山")] == ["6", "2", "10"]
    assert project.read().corrections[2].text == "地震四度"


def test_pages_of_one_name_keep_their_corrections_when_the_folder_moves(project, tmp_path):
    pages = [write(project, f"{n}/1.txt", f"三月{d}日　地震\n") for n, d in (("a", 11), ("b", 12))]
    project.add_diary(pages, name="tsu", site="津")
    project.correct("recount", project.read().passages_of("津")[1], count=4)
    moved = Project(project.folder.rename(tmp_path / "moved")).read()
    assert [(p.file, p.count) for p in moved.passages_of("津")] == [
        ("a/1.txt", "1"),
        ("b/1.txt", "4"),
    ]


def test_tables_join_the_diaries(project, counts):
    project.add_table(write(project, "c.csv", "地点,回数\n\n上柘植村,40\n京都,4\n", "cp932"))
    project.add_table(write(project, "r.csv", "site,time,count\n大坂,1840-04-13,3\n"))
    project.add_table(write(project, "i.csv", "site,lat,lon,intensity\nA,34.9,136.2,6\n"))
    project.add_table(write(project, "w.csv", "site,count,window_days\n津,9,1\n"))
    assert "上柘植村" in project.read().error_of("c")
    project.place("上柘植村", (34.85, 136.25))
    project.configure(leave_out=["彦根"])
    assert counts() == {"京都": "5", "奈良": "7", "大坂": "3", "上柘植村": "40", "京都 (c)": "4"}
    reading = project.read()
    assert "different windows" in reading.error_of("w")
    traced = [(p.file, p.line) for site in ("上柘植村", "大坂") for p in reading.passages_of(site)]
    assert traced == [("c.csv", 3), ("r.csv", 2)]
    result = reading.locate(mcmc=False)
    assert set(result.sites["site"]) == {*counts(), "A"}
    assert "Switched off in the project: 彦根." in result.warnings


def test_a_placed_name_is_still_one_town_with_its_other_names(project):
    project.add_diary(write(project, "k.txt", "三月十一日　地震三度\n"), site="Kyoto")
    project.place("京都", (35.03, 135.77))
    kyoto = project.read().counts.set_index("site").drop(["彦根", "奈良"])
    assert kyoto[["latitude", "longitude", "count"]].values.tolist() == [[35.03, 135.77, 5]]


def test_places_are_told_of_once_and_a_diary_without_one_is_left_out(project):
    project.add_diary(write(project, "k.txt", "三月十一日　地震三度\n"))
    warnings = project.read().warnings
    assert warnings[0] == "k is left out: say where it was written."
    assert sum("model-labelled" in each for each in warnings) == 1
    assert not any("--" in each + each.ja for each in warnings)


@pytest.mark.parametrize("way", ["../secret.txt", "absolute", "link.txt", "pages"])
def test_nothing_is_read_outside_the_folder(project, tmp_path, way):
    secret = tmp_path / "secret.txt"
    secret.write_text("三月十一日　内密の地震\n", encoding="utf-8")
    (project.folder / "pages").mkdir()
    for link in ("link.txt", "pages/1.txt"):
        (project.folder / link).symlink_to(secret)
    path = json.dumps(str(secret) if way == "absolute" else way)
    with (project.folder / "project.toml").open("a", encoding="utf-8") as file:
        file.write(f'[[diary]]\nname = "d"\npath = {path}\n[[table]]\nname = "t"\npath = {path}\n')
    reading = project.read()
    assert "outside the project" in reading.error_of("d")
    assert way == "pages" or "outside the project" in reading.error_of("t")
    assert not any("内密" in passage.context for passage in reading.passages)


@pytest.mark.parametrize("name", ["corrections.csv", "results", "faults.geojson"])
def test_no_link_leads_a_run_outside_the_folder(project, tmp_path, run, name):
    project.configure(faults="faults.geojson")
    (project.folder / name).unlink(missing_ok=True)
    (project.folder / name).symlink_to(tmp_path / "elsewhere")
    assert f"{name}: is outside the project" in run("run", project.folder, status=2).stderr
    assert not (tmp_path / "elsewhere").exists()


def test_edits_keep_every_comment(project, edit):
    edit(
        "project.toml",
        '[[diary]]\npath = "彦根.txt"',
        '# 井伊家\n[[diary]]\npath = "彦根.txt"  # 写本',
    )

    def comments():
        return re.findall("# .*", project.content("project.toml").decode())

    before = comments()
    project.configure(title='"伊賀" \\ [x]', window_days=5, mcmc=False, leave_out=["奈良"])
    project.place("a.b = c", (35, 136))
    project.change_source("彦根", site="大津", continuous=True)
    project.remove_source("奈良")
    project.add_table("t.csv")
    project.add_diary("d.txt")
    assert comments() == before
    written = tomllib.loads(project.content("project.toml").decode())
    assert [each["path"] for each in written["diary"]] == ["京都.txt", "彦根.txt", "d.txt"]
    assert (written["title"], written["places"]) == ('"伊賀" \\ [x]', {"a.b = c": [35, 136]})
    assert written["analysis"] == {"leave_out": ["奈良"], "mcmc": False}


@pytest.mark.parametrize("language", ["en", "ja"])
def test_every_example_in_the_comments_is_a_valid_setting(tmp_path, language):
    path = init_project(tmp_path, language=language).folder / "project.toml"
    text = re.sub(r'(?m)^# (?=\[\[|[\w"]+ = )', "", path.read_text(encoding="utf-8"))
    path.write_text(text, encoding="utf-8")
    settings = Project(path).settings
    assert (len(settings.diaries), len(settings.tables), len(settings.places)) == (1, 1, 2)
    assert felt_inverse.get_relation(settings.options["relation"])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp932", "utf-16"])
def test_the_file_may_be_saved_by_notepad(project, counts, encoding):
    path, before = project.folder / "project.toml", counts()
    path.write_text(path.read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    project.configure(title="髙")
    assert (counts(), project.settings.title) == (before, "髙")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("format_version = 1", "format_version = 2", "Upgrade"),
        ("format_version = 1", "", "must begin with"),
        (
            "window_days = 10",
            "windowdays = 10",
            "windowdays: is not a setting here. Try window_days",
        ),
        ("window_days = 10", "window_days = nan", "must be a number"),
        ("3月10日辰刻", "2月31日", r"\[earthquake\] main_shock"),
        ('site = "奈良"', "site＝“奈良”", r"row \d+: .*half width"),
        ('"奈良.txt"', r'"pages\x.txt"', "backslash"),
        ('"奈良.txt"', '"old/京都.txt"', "京都: names two sources"),
        ('path = "奈良.txt"', "", r"\[\[diary\]\] \d: needs a path"),
        ("[places]", '[places]\n"x" = [136.0, 35.0]', r"\[places\] x"),
    ],
)
def test_faults_in_the_file_are_named(project, edit, old, new, cause):
    edit("project.toml", old, new)
    with pytest.raises(InputError, match=f"project.toml: .*{cause}"):
        project.read()


def test_init_lists_what_is_there_and_overwrites_nothing(tmp_path, run, run_json):
    (tmp_path / "彦根_日記").mkdir()
    for name in ("彦根_日記/1.txt", "亀山.txt", "亀山.csv", "~$x.xlsx", "README.txt", "photo.jpg"):
        (tmp_path / name).write_text("晴", encoding="utf-8")
    answer = run_json("init", tmp_path)
    assert (answer["diaries"], answer["tables"]) == (["亀山-2", "彦根_日記"], ["亀山"])
    assert [each.site for each in Project(tmp_path).settings.diaries] == ["", "彦根"]
    assert "a project already" in run("init", tmp_path, status=2).stderr
    assert "nothing to locate" in run("run", tmp_path, status=2).stderr
    assert "felt-inverse init" in run("run", tmp_path / "none", status=2).stderr
    japanese = run("init", tmp_path / "new", "--language", "ja").stdout
    assert "を書き出しました" in japanese and not re.search("Wrote|Give|Then", japanese)
    run("init", tmp_path / "bad", "--main-shock", "昨日", status=2)
    assert not (tmp_path / "bad").exists()


def test_a_historical_demo_gives_the_demo_s_answer(tmp_path):
    result = init_project(tmp_path, demo="iga-ueno").read().locate(mcmc=False)
    demo = felt_inverse.demo(mcmc=False)
    assert result.distance_to_km(demo.latitude, demo.longitude) < 0.1
    assert "model-labelled" in result.warnings[0]
