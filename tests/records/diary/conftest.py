import pytest

from felt_inverse.records.diary.reader import read_diary


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Reads a made-up page, in which / stands for a line break."""
    page = tmp_path_factory.mktemp("diary") / "page.txt"

    def read_text(text, start="嘉永7年6月15日", site="Kyoto", **options):
        page.write_text(text.replace("/", "\n"), encoding="utf-8")
        return read_diary(page, site, start, **options)

    return read_text
