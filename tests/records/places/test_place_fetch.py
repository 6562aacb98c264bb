"""Reading and caching the data set. Every download here is from the loopback address."""

import gzip
import sqlite3
import threading
from contextlib import closing
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from felt_inverse.errors import InputError
from felt_inverse.records import download
from felt_inverse.records.places import fetch, nrct
from felt_inverse.records.places.fetch import fetch_gazetteer
from felt_inverse.records.places.gazetteer import find_place
from felt_inverse.records.places.nrct import parse_nrct


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked += 1
        if self.server.body is None:
            self.send_error(404)
        else:
            self.send_response(200)
            self.end_headers()
            self.wfile.write(self.server.body)

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def server(published, monkeypatch):
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.body = 0, published.read_bytes()
        monkeypatch.setattr(fetch, "NRCT_URL", f"http://127.0.0.1:{server.server_port}/nrct.csv")
        monkeypatch.delenv("FELT_INVERSE_GAZETTEER_URL", raising=False)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(download, "FIRST_PAUSE_S", 0.0)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_it_is_fetched_once_credited_and_then_used_without_flags(run, run_json, server, tmp_path):
    assert "gazetteer fetch" in run("gazetteer", "find", "架空浦", status=2).stderr
    first = run("gazetteer", "fetch")
    assert "13 places" in first.stdout
    assert "doi:10.20676/00000448, CC BY 4.0" in first.stdout
    assert "row 15: left out" in first.stderr
    assert (run_json("gazetteer", "fetch")["is_new"], server.asked) == (False, 1)
    assert (run_json("gazetteer", "fetch", "--refresh")["is_new"], server.asked) == (True, 2)
    one, several = run_json("gazetteer", "find", "架空浦", "試田")["names"]
    assert (one["place"]["latitude"], several["place"], len(several["choices"])) == (41.75, None, 4)
    assert "「試田」は特定できません" in run("gazetteer", "find", "試田", "--language", "ja").stdout
    reports = tmp_path / "reports.csv"
    reports.write_text("site,time\n信州水内郡試田村,1847-05-09\n京都,1847-05-09\n", "utf-8")
    counted = run_json("tally", reports, "--start", "1847-05-08", "--out", tmp_path / "counts.csv")
    placed = [(site["latitude"], site["position_source"]) for site in counted["sites"]]
    assert placed == [(36.67, "nrct"), (35.01, "bundled")]
    assert "CC BY 4.0" in "".join(counted["warnings"])


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (None, "404.*newer edition"),
        (b"<html>Sign in</html>", "not the expected file"),
        (b"x" * 5000, "larger than"),
    ],
    ids=["missing", "page", "large"],
)
def test_a_failed_download_leaves_the_cache_as_it_was(fetched, server, monkeypatch, body, cause):
    monkeypatch.setattr(download, "MAX_FILE_BYTES", 4000)
    server.body = body
    with pytest.raises(InputError, match=cause):
        fetch_gazetteer(retries=0)
    assert find_place("架空浦").place


def test_a_damaged_or_foreign_cache_is_named_and_replaced(fetched):
    with closing(sqlite3.connect(fetched.path)) as index:
        index.execute("PRAGMA user_version = 99")
    with pytest.raises(InputError, match=r"another release.*gazetteer fetch"):
        find_place("京都")
    fetched.path.write_bytes(b"damaged" * 100)
    with pytest.raises(InputError, match=r"nrct.sqlite.*gazetteer fetch"):
        find_place("京都")
    assert fetch_gazetteer().is_new
    assert find_place("架空浦").place


def test_a_copy_saved_by_a_spreadsheet_or_packed_reads_the_same(published):
    original = parse_nrct(published.read_bytes(), "a").places
    saved = published.read_text("utf-8-sig").replace("\n01", "\n1").replace("\n", "\r\n")
    assert parse_nrct(saved.encode("cp932"), "a").places == original
    assert parse_nrct(gzip.compress(published.read_bytes()), "a").places == original


def test_a_spoilt_copy_is_refused(published, monkeypatch):
    text = published.read_text("utf-8-sig")
    for content, cause in (
        (text.replace("200000000200", "2E+11").encode(), "row 4, column id"),
        (text.replace("200000000200", "200000000100").encode(), "row 4, column id"),
        (text.replace("緯度,経度", "経度,緯度").encode(), "no entry with a name and a position"),
        (gzip.compress(text.encode())[:-20], "damaged gzip"),
    ):
        with pytest.raises(InputError, match=cause):
            parse_nrct(content, "a")
    monkeypatch.setattr(nrct, "MAX_FILE_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more"):
        parse_nrct(gzip.compress(text.encode()), "a")


def test_the_reduced_copy_of_the_real_data_set_reads(data):
    lines = gzip.decompress((data / "gazetteer/nrct-joined.csv.gz").read_bytes()).splitlines()
    entries = parse_nrct(b"\n".join(lines[:1] + lines[1::20]), "reduced")
    assert (len(entries.places), entries.warnings) == (len(lines[1::20]), ())
