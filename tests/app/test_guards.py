"""Each guard, against a workbench that this module starts."""

import base64
import http.client
import io
import json
import re
import zipfile
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from felt_inverse.app.guards import MAX_REQUEST_BYTES, MAX_UPLOAD_BYTES
from felt_inverse.app.server import Workbench
from felt_inverse.errors import InputError

SECRET = "三月十一日 内密の地震"
PATHS = ["", "sources", "review", "map", "live", "state", "assets/app.js", "results.zip"]


class Client:
    def __init__(self, address, folder):
        parts = urlsplit(address)
        self.address, self.folder = address, folder
        self.host, self.port, self.base = parts.netloc, parts.port, parts.path

    def send(self, path, body=None, method=None, **headers):
        """A header that is None is left out. A path is below the token unless it begins with /."""
        headers = {"Host": self.host} | headers
        if body is not None:
            usual = {"Origin": f"http://{self.host}", "Content-Type": "application/json"}
            headers = usual | {"Content-Length": len(body)} | headers
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        method = method or ("GET" if body is None else "POST")
        connection.putrequest(method, path if path[:1] == "/" else self.base + path, skip_host=True)
        for name, value in headers.items():
            if value is not None:
                connection.putheader(name, value)
        connection.endheaders(body)
        response = connection.getresponse()
        response.body = response.read()
        connection.close()
        return response

    def act(self, action, headers=None, **fields):
        fields = {"revision": json.loads(self.send("state").body)["revision"]} | fields
        return self.send(f"do/{action}", json.dumps(fields).encode(), **headers or {})

    def files(self):
        """All that is in the project, beside it, and in the server's temporary folder."""
        return {path: path.read_bytes() for path in self.folder.parent.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def client(serving, tmp_path_factory):
    root = tmp_path_factory.mktemp("guards")
    (root / "secret.txt").write_text(SECRET, encoding="utf-8")
    (root / "tmp").mkdir()
    with serving(root / "project", TMPDIR=root / "tmp") as (_, address):
        yield Client(address, root / "project")


def upload(name, content=b"x"):
    return {"name": name, "data": base64.b64encode(content).decode()}


def test_it_prints_its_address_and_listens_on_loopback_alone(client):
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/[\w-]{32}/", client.address)
    assert [client.send(path).status for path in PATHS] == [302] + [200] * 7
    tables = [path for path in map(Path, ["/proc/net/tcp", "/proc/net/tcp6"]) if path.exists()]
    if not tables:
        pytest.skip("needs Linux's list of sockets")
    rows = [line.split() for table in tables for line in table.read_text().splitlines()]
    ours = [row[1] for row in rows if row[3] == "0A" and row[1].endswith(f":{client.port:04X}")]
    assert ours == [f"0100007F:{client.port:04X}"]


def test_each_start_has_another_token_and_can_tell_it_as_json(client, serving):
    with serving(client.folder, flags=["--json"]) as (_, line):
        answer = json.loads(line)
        assert answer["folder"] == str(client.folder) and client.base not in answer["address"]
        assert Client(answer["address"], client.folder).send(client.base + "state").status == 403


def test_a_port_that_is_taken_is_a_plain_error(client):
    with pytest.raises(InputError, match=f"Port {client.port} cannot be used"):
        Workbench(client.folder, client.port)


def test_nothing_answers_without_the_token(client):
    token = client.base.strip("/")
    for wrong in (
        "/",
        "/x/",
        f"/{token[:-1]}/",
        f"/{token}x/",
        f"/{token.swapcase()}/",
        "/%E5%9C%B0/",
    ):
        for path in PATHS:
            response = client.send(wrong + path)
            assert response.status == 403 and token.encode() not in response.body
        assert client.send(wrong + "do/undo", b"{}").status == 403


def test_only_its_own_host_is_answered(client):
    assert client.send("state", Host=f"localhost:{client.port}").status == 200
    others = [
        "example.test",
        f"example.test:{client.port}",
        f"127.0.0.1.example.test:{client.port}",
    ]
    for host in (*others, "127.0.0.1", "", None):
        assert client.send("state", Host=host, **{"X-Forwarded-Host": client.host}).status == 403


def test_only_its_own_pages_may_change_anything(client):
    before = client.files()
    for origin in ("http://example.test", "null", "http://127.0.0.1", f"https://{client.host}"):
        assert client.act("earthquake", {"Origin": origin}, title="x").status == 403
        assert client.send("state", Origin=origin).status == 403
        preflight = client.send("do/add", method="OPTIONS", Origin=origin)
        assert preflight.status == 403 and not preflight.getheader("Access-Control-Allow-Origin")
    assert client.act("earthquake", {"Origin": None}, title="x").status == 403
    assert client.act("earthquake", {"Content-Type": "text/plain"}, title="x").status == 415
    assert client.send("do/earthquake?title=x").status == 405
    assert client.files() == before
    assert client.act("earthquake", title="x").status == 200
    assert client.files() != before


def test_pages_may_not_be_framed_or_fetch_elsewhere_or_pass_on_their_address(client):
    for path in ("sources", "missing", "/"):
        response = client.send(path)
        policy = response.getheader("Content-Security-Policy")
        assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy
        assert "script-src 'self';" in policy
        assert response.getheader("Referrer-Policy") == "no-referrer"
        assert response.getheader("Set-Cookie") is None


def test_no_file_is_served_from_outside_the_results(client):
    results = client.folder / "results"
    results.mkdir()
    (results / "link.txt").symlink_to(client.folder.parent / "secret.txt")
    for name in ("report.html", "other.html"):
        (results / name).write_text("<script></script>")
    ways = [
        "../../secret.txt",
        "..%2f..%2fsecret.txt",
        "..%5c..%5csecret.txt",
        "%2e%2e",
        "link.txt",
    ]
    for way in (*ways, "../project.toml", "..%2froutes.py", "%00"):
        assert [client.send(f"{each}/{way}").status for each in ("results", "assets")] == [404, 404]
    packed = zipfile.ZipFile(io.BytesIO(client.send("results.zip").body))
    assert packed.namelist() == ["other.html", "report.html"]
    policy = client.send("results/report.html").getheader("Content-Security-Policy")
    assert "sandbox" in policy and "allow-same-origin" not in policy
    assert (
        client.send("results/other.html").getheader("Content-Disposition").startswith("attachment")
    )


def test_uploads_land_in_sources_whatever_their_names_and_replace_nothing(client):
    before = client.files()
    names = ["../../secret.txt", "..\\..\\secret.txt", str(client.folder.parent / "secret.txt")]
    names += ["NUL.txt", "a\0:b.txt", "長" * 300 + ".txt", "\ud800.txt", "../corrections.csv"]
    for name in names:
        assert client.act("add", files=[upload(name)]).status == 200
    assert client.act("add", name="../..", files=list(map(upload, names[:2]))).status == 200
    assert client.act("add", name="../../x", text="晴", site="../y").status == 200
    assert client.act("add", files=[upload("project.toml")]).status == 422
    after = client.files()
    assert [path.name for path in before if after[path] != before[path]] == ["project.toml"]
    new = set(after) - set(before)
    assert len(new) == 11 and all(path.is_relative_to(client.folder / "sources") for path in new)
    assert client.send("sources").status == 200


def test_a_link_or_a_setting_leads_nowhere_outside(client):
    settings, sources = client.folder / "project.toml", client.folder / "sources"
    with settings.open("a", encoding="utf-8") as file:
        file.write('[[diary]]\nname = "d"\npath = "../secret.txt"\nstart = "1840-04-13"\n')
    pages = [client.send(path).body.decode() for path in ("sources", "review", "map", "live")]
    assert "outside the project" in pages[0] and "内密" not in "".join(pages)
    sources.mkdir(exist_ok=True)
    kept = sources.rename(client.folder / "kept")
    sources.symlink_to(client.folder.parent / "tmp")
    before = client.files()
    assert client.act("add", text="晴").status == 422
    assert client.files() == before
    sources.unlink()
    kept.rename(sources)


def test_uploads_have_the_limit_that_the_page_states(client):
    assert f"up to {MAX_UPLOAD_BYTES // 10**6} MB" in client.send("sources").body.decode()
    before = client.files()
    response = client.act("add", files=[upload("big.txt", b"x" * (MAX_UPLOAD_BYTES + 1))])
    assert (response.status, "At most 20 MB" in response.body.decode()) == (422, True)
    assert client.send("do/add", b"", **{"Content-Length": MAX_REQUEST_BYTES + 1}).status == 413
    assert client.files() == before


def test_a_malformed_request_is_refused_and_is_no_crash(client):
    assert [client.send("do/add", body).status for body in (b"{", b"[]", b"\xff")] == [400] * 3
    assert client.act("nothing").status == 404
    odd = {key: [{"a": 1}] for key in ("name", "at", "line", "files", "key", "site")}
    for action in ("add", "demo", "change", "remove", "place", "correct", "add_shock", "withdraw"):
        assert client.act(action, **odd).status == 422, action
