"""Every download here is from a server on the loopback address."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from felt_inverse.records.jma import fetch


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path.lstrip("/")
        self.server.asked.append(name)
        fault = self.server.faults.pop(0) if self.server.faults else None
        body = b"<html>Sign in</html>" if fault == "page" else self.server.files.get(name)
        if fault == "silence":
            self.server.closing.wait(5)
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
        monkeypatch.setattr(fetch, "FIRST_PAUSE_S", 0.0)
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
    server.faults = [fault]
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


def test_a_missing_year_is_not_retried(run, server, own_cache):
    assert "404" in run("jma", "fetch", 2010, status=2).stderr
    assert (server.asked, names(own_cache)) == (["i2010.zip"], [])


def test_another_year_s_file_is_refused(run, server, own_cache):
    server.files["i2004.zip"] = server.files["i2003.zip"]
    assert "no earthquake of 2004" in run("jma", "fetch", 2004, status=2).stderr
    assert names(own_cache) == []


@pytest.mark.parametrize(
    ("limit", "cause"), [("MAX_FILE_BYTES", "larger"), ("_WAITS_A_FILE", "timed")]
)
def test_size_and_total_time_are_limited(run, monkeypatch, limit, cause):
    monkeypatch.setattr(fetch, limit, -1)
    assert cause in run("jma", "fetch", 2004, status=2).stderr


@pytest.mark.parametrize(
    "arguments", [["1854"], ["2999"], ["2004-2003"], ["../2004"], ["2004", "--url", "mirror"]]
)
def test_bad_arguments_ask_nothing_of_the_server(run, server, arguments):
    assert arguments[-1] in run("jma", "fetch", *arguments, status=2).stderr
    assert server.asked == []
