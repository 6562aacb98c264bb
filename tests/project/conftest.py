"""A small project of synthetic diaries."""

import pytest

from felt_inverse.project.starting import init_project

KYOTO = """\
天保十一年三月十日　晴
一辰刻大地震
十一日　曇
一地震三度
十二日　晴
一巳刻地震
十三日　雨
一鳴動
十四日　曇
一巳刻地震
十五日　晴
一棚之茶碗落申候
十六日　晴
"""


@pytest.fixture
def project(tmp_path):
    """Kyoto has 5 aftershocks, Hikone 2 and Nara 7. The folder's name is an awkward one."""
    folder = tmp_path / "地震 [1] !#%&"
    folder.mkdir()
    pages = {
        "京都": KYOTO,
        "彦根": "三月十日　辰刻大地震\n十一日　地震二度\n十二日　晴\n",
        "奈良": "三月十日　辰刻大地震\n十一日　地震七度\n十二日　晴\n",
    }
    for name, text in pages.items():
        (folder / f"{name}.txt").write_text(text, encoding="utf-8")
    return init_project(folder, main_shock="天保11年3月10日辰刻", window_days=10)


@pytest.fixture
def counts(project):
    def now():
        return {row.site: str(row.count) for row in project.read().counts.itertuples()}

    return now


@pytest.fixture
def passage(project):
    def at(line, source="京都"):
        (found,) = (p for p in project.read().passages if (p.source, p.line) == (source, line))
        return found

    return at


@pytest.fixture
def edit(project):
    def replace(name, old, new):
        path = project.folder / name
        text = path.read_text(encoding="utf-8")
        assert old in text
        path.write_text(text.replace(old, new), encoding="utf-8")

    return replace
