"""Handing out runs and gathering their results."""

import hashlib
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    wait,
)
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeAlias, TypeVar

import numpy as np
from threadpoolctl import threadpool_limits

from felt_inverse.errors import InputError
from felt_inverse.files import PathLike, plain
from felt_inverse.locale import tr
from felt_inverse.progress import progress_bar
from felt_inverse.studies.runner import executors
from felt_inverse.studies.runner.journal import Journal, fingerprint
from felt_inverse.version import __version__

Row: TypeAlias = dict[str, Any]
_Task = TypeVar("_Task")

_LARGEST_BATCH = 8
_MOST_IN_FLIGHT = 1024
_WORTH_PROCESSES_SECONDS = 3.0
"""Less work than this is done before new processes would have started."""


def stream(seed: int, *names: object) -> np.random.Generator:
    """Random numbers that depend on the seed and the names alone, wherever they are drawn.

    >>> stream(1, "sites", 20).random() == stream(1, "sites", 20).random()
    True
    """
    digest = hashlib.sha256("/".join(map(str, names)).encode()).digest()
    return np.random.default_rng([seed, int.from_bytes(digest[:16], "little")])


@dataclass(frozen=True)
class Runner:
    """Where and how a study's runs are made. None of this changes the numbers.

    Parameters
    ----------
    workers
        How many processes; by default one a core, unless the study is very short.
    executor
        Any ``concurrent.futures`` executor, which is left open.
    scheduler
        The address of a Dask scheduler.
    journal
        A file that keeps each finished run, so that a stopped study goes on from there.
    progress
        Show a bar on standard error.
    """

    workers: int | None = None
    executor: Executor | None = None
    scheduler: str | None = None
    journal: PathLike | None = None
    progress: bool = False

    def __post_init__(self) -> None:
        if sum(each is not None for each in (self.workers, self.executor, self.scheduler)) > 1:
            raise InputError(tr("Give only one of workers, executor and scheduler."))
        if self.workers is not None and (not isinstance(self.workers, int) or self.workers < 1):
            raise InputError(
                tr("workers: {workers!r} is not a whole number of 1 or more.", workers=self.workers)
            )

    def map(self, job: Callable[[_Task], Row], tasks: Sequence[_Task], label: str) -> list[Row]:
        """Each task's result, in the tasks' order and in JSON's types.

        ``job`` is a frozen dataclass that holds all that its results depend on, and a task's
        ``str`` tells it from the others.
        """
        journal = None if self.journal is None else Journal(self.journal, fingerprint(job))
        results = journal.read() if journal else {}
        left = [task for task in tasks if str(task) not in results]
        done = len(tasks) - len(left)
        with (
            threadpool_limits(1),
            progress_bar(label, len(tasks), show=self.progress, done=done) as advance,
            closing(self._batches(job, left)) as batches,
        ):
            for batch in batches:
                if journal:
                    journal.add(batch)
                results |= batch
                advance(len(batch))
        return [results[str(task)] for task in tasks]

    def _batches(
        self, job: Callable[[_Task], Row], tasks: list[_Task]
    ) -> Generator[dict[str, Row], None, None]:
        if self.executor is None and self.scheduler is None and (self.workers or 1) == 1:
            stay, began = self.workers == 1 or executors.cores() == 1, 0.0
            for done, task in enumerate(tasks):
                # The first run fills caches, and so is no guide to the others.
                if done == 1:
                    began = time.perf_counter()
                elif done > 1 and not stay:
                    pace = (time.perf_counter() - began) / (done - 1)
                    if pace * (len(tasks) - done) > _WORTH_PROCESSES_SECONDS:
                        tasks = tasks[done:]
                        break
                yield {str(task): plain(job(task))}
            else:
                return
        if tasks:
            with self._executor(len(tasks)) as executor:
                yield from _submitted(executor, job, tasks)

    def _executor(self, tasks: int) -> AbstractContextManager[Executor]:
        if self.executor is not None:
            return nullcontext(self.executor)
        if self.scheduler is not None:
            return executors.cluster(self.scheduler)
        return executors.processes(min(self.workers or executors.cores(), tasks))


def _run_batch(job: Callable[[_Task], Row], tasks: list[_Task], version: str) -> dict[str, Row]:
    if version != __version__:
        raise InputError(
            tr(
                "A worker has felt-inverse {version}, and this is {wanted}. Install the same "
                "release on every machine.",
                version=__version__,
                wanted=version,
            )
        )
    # More threads would fight the other workers for the cores, and change the rounding.
    with threadpool_limits(1):
        return {str(task): plain(job(task)) for task in tasks}


def _submitted(
    executor: Executor, job: Callable[[_Task], Row], tasks: list[_Task]
) -> Iterator[dict[str, Row]]:
    size = min(max(len(tasks) // 64, 1), _LARGEST_BATCH)
    waiting = (tasks[first : first + size] for first in range(0, len(tasks), size))
    flying: set[Future[dict[str, Row]]] = set()
    try:
        while True:
            for batch in islice(waiting, _MOST_IN_FLIGHT - len(flying)):
                flying.add(executor.submit(_run_batch, job, batch, __version__))
            if not flying:
                return
            # Windows delivers Ctrl-C only between waits.
            landed, flying = wait(flying, timeout=0.5, return_when=FIRST_COMPLETED)
            for future in sorted(landed, key=lambda f: f.cancelled() or bool(f.exception())):
                yield future.result()
    except (BrokenExecutor, CancelledError) as error:
        raise InputError(
            tr(
                "The workers were lost, perhaps for want of memory. With a journal the finished "
                "runs are kept: repeat the study to go on, with fewer workers if need be."
            )
        ) from error
    finally:
        for future in flying:
            future.cancel()
