"""The workbench's server."""

import logging
import secrets
from pathlib import Path
from typing import Any

from waitress.server import create_server

from felt_inverse.app.bench import Bench
from felt_inverse.app.guards import LOOPBACK, MAX_REQUEST_BYTES, guarded
from felt_inverse.app.routes import application
from felt_inverse.errors import InputError
from felt_inverse.files import PathLike
from felt_inverse.locale import tr
from felt_inverse.project.folder import Project
from felt_inverse.project.paths import SETTINGS
from felt_inverse.project.starting import init_project

_NEVER_SPOOLED_BYTES = 2**40


class Workbench:
    """Listens on loopback from the moment it is made. A folder that is no project becomes one."""

    def __init__(self, folder: PathLike, port: int = 0, language: str = "en") -> None:
        path, token = Path(folder), secrets.token_urlsafe(24)
        exists = (path / SETTINGS).exists() or path.name == SETTINGS
        self.bench = Bench(
            Project(path) if exists else init_project(path, language=language), language
        )
        try:
            server: Any = create_server(
                guarded(application(self.bench), token),
                host=LOOPBACK,
                port=port,
                threads=6,
                ident="felt-inverse",
                max_request_body_size=MAX_REQUEST_BYTES,
                inbuf_overflow=_NEVER_SPOOLED_BYTES,
                outbuf_overflow=_NEVER_SPOOLED_BYTES,
            )
        except OSError as error:
            raise InputError(
                tr(
                    "Port {port} cannot be used ({cause}). With --port 0 a free one is chosen.",
                    port=port,
                    cause=error.strerror,
                )
            ) from error
        self._server = server
        self.address = f"http://{LOOPBACK}:{server.effective_port}/{token}/"

    def serve(self) -> None:
        """Answer until interrupted."""
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        try:
            self._server.run()
        finally:
            self.bench.analysis.cancel()
            self._server.close()
