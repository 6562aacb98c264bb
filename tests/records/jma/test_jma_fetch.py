"""Every download here is from a server on the loopback address."""

import threading
import time
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest

from felt_inverse.records import download


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path.lstrip("/")
        self.server.asked.append(name)
        fault = self.server.faults.pop(0) if self.server.faults else None
        body = b"<html>Sign in</html>" if fault == "page" else self.server.files.get(name)
        if fault == "silence":
            self.server.closing.wait(5)
        elif isinstance(fault, tuple):
            self.send_response(fault[0])
            self.send_header("Retry-After", fault[1])
            self.end_headers()
        elif isinstance(fault, int) or body is None:
            self.send_error(fault or 404)
        else:
            self.send_response(200)
            self.send_header("Content-Length", len(body))
            self.end_headers()
            self.wfile.write(body[:40] if fault == "cut" else body)

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def server(jma, monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.faults, server.closing = [], [], threading.Event()
        server.files = {
            f"i{year}.zip": jma.zipped(i=jma.join(jma.source(f"{year}010100000000"), jma.station()))
            for year in (2003, 2004)
        }
        server.files["code_p.zip"] = jma.zipped(code_p=jma.listed(1000001))
        monkeypatch.setenv("FELT_INVERSE_JMA_URL", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(download, "FIRST_PAUSE_S", 0.0)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.closing.set()
        server.shutdown()


def names(folder):
    return sorted(path.name for path in folder.glob("*"))


def test_fetched_years_are_kept_and_found_by_year(run_json, server, own_cache, tmp_path):
    assert len(run_json("jma", "fetch", "2003-2004", "2004")["downloaded"]) == 3
    assert names(own_cache) == ["code_p.dat", "i2003.zip", "i2004.zip"]
    assert run_json("jma", "fetch", "2004")["downloaded"] == []
    assert len(server.asked) == 3
    window = ("--start", "2003-12-30", "--days", 5, "--out", tmp_path / "counts.csv")
    assert run_json("jma", "counts", "2003-2004", *window)["total"] == 1


def test_a_damaged_copy_is_replaced(run, server, tmp_path):
    (tmp_path / "i2004.zip").write_bytes(server.files["i2004.zip"][:50])
    run("jma", "fetch", 2004, "--out", tmp_path)
    assert (tmp_path / "i2004.zip").read_bytes() == server.files["i2004.zip"]


@pytest.mark.parametrize("fault", [503, 429, "cut", "page", "silence"])
def test_a_passing_fault_is_retried(run, server, own_cache, fault):
    server.faults = [None, fault]
    run("jma", "fetch", 2004, "--timeout", 0.5 if fault == "silence" else 30)
    assert (own_cache / "i2004.zip").read_bytes() == server.files["i2004.zip"]
    assert server.asked.count("i2004.zip") >= 2


@pytest.mark.parametrize(
    ("fault", "cause"),
    [(500, "500"), ("cut", "IncompleteRead"), ("page", "damaged"), ("silence", "timed out")],
)
def test_a_lasting_fault_leaves_the_old_file_and_no_other(run, server, own_cache, fault, cause):
    run("jma", "fetch", 2004)
    server.faults = [fault] * 2
    options = ("--refresh", "--retries", 1, "--timeout", 0.1 if fault == "silence" else 30)
    message = run("jma", "fetch", 2004, *options, status=2).stderr
    assert "in 2 tries" in message
    assert cause in message
    assert names(own_cache) == ["code_p.dat", "i2004.zip"]
    assert (own_cache / "i2004.zip").read_bytes() == server.files["i2004.zip"]


def test_a_missing_year_is_not_retried_and_stops_nothing_else(run, server, own_cache):
    message = run("jma", "fetch", 2002, 2004, status=2).stderr
    assert "i2002.zip: the server answered 404" in message
    assert server.asked.count("i2002.zip") == 1
    assert names(own_cache) == ["code_p.dat", "i2004.zip"]


@pytest.mark.parametrize(("asked", "pause"), [("7", 7), ("date", 60), ("soon", 0), ("-3", 0)])
def test_the_pause_that_the_server_asks_for_is_kept(run, server, monkeypatch, asked, pause):
    pauses, now = [], 1_500_000_000
    clock = SimpleNamespace(sleep=pauses.append, time=lambda: now, monotonic=time.monotonic)
    monkeypatch.setattr(download, "time", clock)
    server.faults = [(429, formatdate(now + 60, usegmt=True) if asked == "date" else asked)]
    run("jma", "fetch", 2004)
    assert pauses == [pause]


def test_a_long_pause_is_left_to_the_user(run, server):
    server.faults = [(503, "3600")]
    assert "a pause of 60 minutes" in run("jma", "fetch", 2004, status=2).stderr
    assert len(server.asked) == 1


def test_another_year_s_file_is_refused(run, server, own_cache):
    server.files["i2004.zip"] = server.files["i2003.zip"]
    assert "no earthquake of 2004" in run("jma", "fetch", 2004, status=2).stderr
    assert names(own_cache) == ["code_p.dat"]


@pytest.mark.parametrize(
    ("limit", "cause"), [("MAX_FILE_BYTES", "larger"), ("_WAITS_A_FILE", "timed")]
)
def test_size_and_total_time_are_limited(run, monkeypatch, limit, cause):
    monkeypatch.setattr(download, limit, -1)
    assert cause in run("jma", "fetch", 2004, status=2).stderr


@pytest.mark.parametrize(
    "arguments", [["1854"], ["2999"], ["2004-2003"], ["../2004"], ["2004", "--url", "mirror"]]
)
def test_bad_arguments_ask_nothing_of_the_server(run, server, arguments):
    assert arguments[-1] in run("jma", "fetch", *arguments, status=2).stderr
    assert server.asked == []
