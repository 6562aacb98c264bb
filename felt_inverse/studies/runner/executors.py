"""The places where runs are made: this machine's cores, or a Dask cluster."""

import signal
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

from felt_inverse.errors import InputError, warn
from felt_inverse.locale import tr
from felt_inverse.version import __version__

CONNECT_SECONDS = 15.0
_ASK_RELEASE = (
    "getattr(__import__('importlib.util').util.find_spec('felt_inverse')"
    " and __import__('felt_inverse'), '__version__', None)"
)
"""An expression, since a machine that lacks the package could not unpickle a function of ours."""
_IDLE_SECONDS = 30.0
"""A worker whose study was killed ends itself after this long."""


def cores() -> int:
    """The cores that this process may use, within a container's or a batch job's limit."""
    import loky

    return int(loky.cpu_count())


def _leave_interrupts_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def processes(workers: int) -> Iterator[Executor]:
    """Fresh processes. Unlike the standard library's, they do not run the user's script again."""
    import loky

    pool = loky.ProcessPoolExecutor(
        workers,
        timeout=_IDLE_SECONDS,
        initializer=_leave_interrupts_to_parent,
        env={"OPENBLAS_NUM_THREADS": "1"},
    )
    with pool:
        yield pool


@contextmanager
def cluster(address: str) -> Iterator[Executor]:
    """The workers of a Dask scheduler, which gives a lost worker's runs to the others."""
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError(tr('A scheduler needs Dask: pip install "felt-inverse[dask]"')) from error
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            tr(
                "{address}: no Dask scheduler answers ({error}). Give the address that `dask "
                "scheduler` printed, such as tcp://127.0.0.1:8786.",
                address=address,
                error=error,
            )
        ) from error
    with client:
        if not client.nthreads():
            warn(
                tr(
                    "The scheduler at {address} has no workers yet. The study waits for one.",
                    address=address,
                ),
                at_once=True,
            )
            client.wait_for_workers(1)
        _check_releases(client, address)
        yield client.get_executor(pure=False)


def _check_releases(client: Any, address: str) -> None:
    """The scheduler unpickles the runs too, so it needs the package as much as the workers do."""
    found = {address: client.run_on_scheduler(eval, _ASK_RELEASE), **client.run(eval, _ASK_RELEASE)}
    for machine, release in found.items():
        if release != __version__:
            raise InputError(
                tr(
                    "Dask at {machine} has {found}: install felt-inverse {version} beside the "
                    "scheduler and every worker.",
                    machine=machine,
                    found=f"felt-inverse {release}" if release else tr("no felt-inverse"),
                    version=__version__,
                )
            )
