"""The full analysis, in a process of its own, so that the page stays alive and can stop it."""

import _thread
import multiprocessing
import signal
import threading
import time
import warnings
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from felt_inverse.errors import FeltWarning, InputError
from felt_inverse.locale import tr

_GRACE_SECONDS = 5


@dataclass(frozen=True)
class Progress:
    """``state`` is idle, running, done, cancelled or failed. ``stage`` is as in ``run_project``."""

    state: str = "idle"
    stage: int = 0
    started: float = 0.0
    messages: tuple[str, ...] = ()

    @property
    def seconds(self) -> int:
        """Since it began."""
        return round(time.monotonic() - self.started)


class Analysis:
    """At most one run at a time."""

    def __init__(self) -> None:
        self.progress = Progress()
        self._cancelled = threading.Event()
        self._watcher: threading.Thread | None = None

    def start(self, folder: Path, language: str) -> None:
        """Begin, and return at once."""
        if self.progress.state == "running":
            raise InputError(tr("The analysis is running already."))
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        process = context.Process(target=_work, args=(theirs, folder, language))
        process.start()
        theirs.close()
        self._cancelled.clear()
        self.progress = Progress("running", started=time.monotonic())
        self._watcher = threading.Thread(target=self._watch, args=(process, ours), daemon=True)
        self._watcher.start()

    def _watch(self, process: Any, pipe: Any) -> None:
        messages: tuple[str, ...]
        state, messages = "failed", (tr("The analysis stopped unexpectedly."),)
        with suppress(EOFError, OSError), pipe:
            while not self._cancelled.is_set():
                if pipe.poll(0.1):
                    news = pipe.recv()
                    if not isinstance(news, int):
                        state, messages = news
                        break
                    self.progress = replace(self.progress, stage=news)
            else:
                state, messages = "cancelled", ()
        process.join(_GRACE_SECONDS)
        process.kill()
        process.join()
        self.progress = Progress(state, messages=messages)

    def cancel(self) -> None:
        """Stop it, and wait until it has. Earlier results stay as they were."""
        self._cancelled.set()
        if self._watcher:
            self._watcher.join()


def _work(pipe: Any, folder: Path, language: str) -> None:
    """When the pipe closes, as it also does if the server is killed, it stops and tidies up."""
    finished = threading.Event()

    def interrupt_when_closed() -> None:
        with suppress(EOFError, OSError):
            pipe.recv()
        if not finished.is_set():
            _thread.interrupt_main()

    with (
        suppress(KeyboardInterrupt, BrokenPipeError),
        warnings.catch_warnings(record=True) as caught,
    ):
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Thread(target=interrupt_when_closed, daemon=True).start()
        from felt_inverse.project.running import run_project

        warnings.simplefilter("always", FeltWarning)
        try:
            run_project(folder, language=language, on_stage=pipe.send)
            news = (
                "done",
                tuple(w.message.text for w in caught if isinstance(w.message, FeltWarning)),
            )
        except (InputError, OSError) as error:
            news = "failed", (str(error),)
        finished.set()
        pipe.send(news)
