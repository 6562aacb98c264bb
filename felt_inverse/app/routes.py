"""The workbench's addresses."""

import io
import zipfile
from collections.abc import Callable
from importlib import resources
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import flask
import jinja2
from flask.typing import ResponseReturnValue as Answer

from felt_inverse.app import live_map, review, sources, uploads
from felt_inverse.app.bench import Bench, Done, Form, StaleError, undo
from felt_inverse.app.guards import MAX_REQUEST_BYTES, MAX_UPLOAD_BYTES, RESULT_POLICY
from felt_inverse.errors import InputError
from felt_inverse.locale import LANGUAGES, Say
from felt_inverse.output.figures.style import japanese_font
from felt_inverse.project.paths import RESULTS, inside
from felt_inverse.project.running import STAGES
from felt_inverse.project.tracing import shown_count

_VIEWS = {"sources": sources.view, "review": review.view, "map": live_map.view}
_ACTIONS: dict[str, Callable[[Bench, Form], Done]] = {
    action.__name__: action
    for action in (undo, *uploads.ACTIONS, *sources.ACTIONS, *review.ACTIONS, *live_map.ACTIONS)
}
# Windows takes a file's type from its registry, where a script may be listed as plain text.
_TYPES = {".css": "text/css", ".js": "text/javascript", ".ttf": "font/ttf"}


def application(bench: Bench) -> flask.Flask:
    """The pages, without their guards."""
    app = flask.Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    app.jinja_options = {
        "undefined": jinja2.StrictUndefined,
        "trim_blocks": True,
        "lstrip_blocks": True,
    }
    app.jinja_env.filters["count_text"] = shown_count
    app.jinja_env.globals |= {"link": _link, "most_bytes": MAX_UPLOAD_BYTES}
    live = live_map.LiveMap()

    def render(template: str, **values: Any) -> str:
        return flask.render_template(template, say=bench.say, bench=bench, **values)

    @app.get("/")
    def first() -> Answer:
        return flask.redirect(flask.url_for("show", view="sources"))

    @app.get("/<any(sources, review, map):view>")
    def show(view: str) -> Answer:
        revision = bench.revision()
        try:
            reading = bench.read()
            values = _VIEWS[view](bench, reading, Form(flask.request.args))
        except InputError as error:
            return render("broken.html", view=view, revision=revision, error=str(error), title="")
        shared = {"revision": reading.revision, "title": reading.settings.title}
        return render(f"{view}.html", view=view, reading=reading, **shared, **values)

    @app.get("/live")
    def draw() -> Answer:
        try:
            return render("live.html", **live.draw(bench))
        except InputError as error:
            return render("live.html", revision=bench.revision(), result=None, error=str(error))

    @app.get("/state")
    def state() -> Answer:
        progress = bench.analysis.progress
        stage = bench.say(
            "{stage} ({seconds} s)", stage=STAGES[progress.stage], seconds=progress.seconds
        )
        return {
            "revision": bench.revision(),
            "analysis": progress.state,
            "stage": progress.stage,
            "text": stage,
        }

    @app.post("/do/<name>")
    def act(name: str) -> Answer:
        fields = flask.request.get_json()
        if not isinstance(fields, dict):
            flask.abort(400)
        form, done = Form(fields), Done()
        if name == "language" and form["language"] in LANGUAGES:
            bench.say = Say(form["language"])
        elif name == "cancel":
            bench.analysis.cancel()
        else:
            done = bench.act(_ACTIONS.get(name) or flask.abort(404), form)
        query = None if done.query is None else _link("", **done.query)
        return {"message": bench.say.shown(done.message), "query": query}

    @app.errorhandler(InputError)
    def refuse(error: InputError) -> Answer:
        return {"error": bench.say.shown(str(error))}, 409 if isinstance(error, StaleError) else 422

    @app.get("/results/<name>")
    def result(name: str) -> Answer:
        if name not in live_map.result_files(bench.project.folder):
            flask.abort(404)
        is_shown = name == "report.html" and "download" not in flask.request.args
        content = inside(bench.project.folder, Path(RESULTS, name)).read_bytes()
        response = flask.send_file(
            io.BytesIO(content),
            "text/html" if is_shown else "application/octet-stream",
            as_attachment=not is_shown,
            download_name=name,
        )
        response.headers["Content-Security-Policy"] = RESULT_POLICY
        return response

    @app.get("/results.zip")
    def results() -> Answer:
        packed, folder = io.BytesIO(), bench.project.folder
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            for name in live_map.result_files(folder):
                archive.write(inside(folder, Path(RESULTS, name)), name)
        packed.seek(0)
        return flask.send_file(packed, "application/zip", True, "results.zip")

    @app.get("/assets/<name>")
    def asset(name: str) -> Answer:
        own, report = resources.files(__package__), resources.files("felt_inverse.output.report")
        files: dict[str, Any] = {each: report / each for each in ("page.css", "map.js")}
        files |= {each.name: each for each in (own / "assets").iterdir()}
        file = (files | {"japanese.ttf": japanese_font()}).get(name) or flask.abort(404)
        kept = {"Cache-Control": "private, max-age=86400"}
        return flask.Response(file.read_bytes(), mimetype=_TYPES[Path(name).suffix], headers=kept)

    return app


def _link(view: str, **query: Any) -> str:
    return f"{view}?{urlencode({key: value for key, value in query.items() if value != ''})}"
