"""The runner gives the same numbers anywhere, and loses nothing when it is stopped."""

import json
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import BrokenExecutor, Executor, ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd
import pytest

from felt_inverse.errors import InputError
from felt_inverse.records.observations.counts import read_counts
from felt_inverse.studies.runner import Runner, executors, running, stream
from felt_inverse.studies.runner.journal import Journal, fingerprint
from felt_inverse.studies.simulation import simulate
from felt_inverse.studies.thinning import thin

SAVED = Path(__file__).parents[1] / "saved" / "journal-v1.jsonl"
MADE = []


@dataclass(frozen=True)
class Dice:
    seed: int = 0

    def __call__(self, task):
        MADE.append(task)
        return {"value": stream(self.seed, task).random(), "blank": float("nan")}


@pytest.fixture
def made():
    MADE.clear()
    return MADE


@pytest.fixture(scope="module")
def counts():
    return simulate(random_sites=12).counts


def study(counts, runner, draws=12):
    return thin(counts, 4, draws, (35, 136), missed=0.2, seed=5, runner=runner).table


@pytest.fixture(scope="module")
def alone(counts):
    return study(counts, Runner(1))


def test_any_executor_gives_the_same_numbers_and_is_left_open(counts, alone):
    with ThreadPoolExecutor(3) as pool:
        pd.testing.assert_frame_equal(study(counts, Runner(executor=pool)), alone, check_exact=True)
        assert pool.submit(abs, -1).result() == 1


def test_a_long_study_moves_to_all_cores(monkeypatch):
    asked = []
    monkeypatch.setattr(running, "_WORTH_PROCESSES_SECONDS", 0.0)
    monkeypatch.setattr(executors, "cores", lambda: 5)
    monkeypatch.setattr(executors, "processes", lambda n: asked.append(n) or ThreadPoolExecutor(n))
    assert Runner().map(Dice(), range(300), "") == Runner(1).map(Dice(), range(300), "")
    assert asked == [5]


def test_only_new_runs_are_made(tmp_path, made):
    runner = Runner(1, journal=tmp_path / "new" / "journal.jsonl")
    first = runner.map(Dice(), range(5), "")
    assert runner.map(Dice(), range(8), "")[:5] == first
    assert made == list(range(8))


def test_studies_share_a_journal_without_mixing(tmp_path, made):
    runner = Runner(1, journal=tmp_path / "journal.jsonl")
    first, other, again = (runner.map(Dice(seed), [1, 2], "") for seed in (0, 1, 0))
    assert first == again != other
    assert made == [1, 2, 1, 2]


def test_a_journal_cut_anywhere_loses_only_the_cut_run(tmp_path, made):
    path = tmp_path / "journal.jsonl"
    runner = Runner(1, journal=path)
    expected, whole = runner.map(Dice(), range(3), ""), path.read_bytes()
    for length in range(whole.index(b"\n") + 1, len(whole), 7):
        path.write_bytes(whole[:length])
        made.clear()
        assert runner.map(Dice(), range(3), "") == runner.map(Dice(), range(3), "") == expected
        assert len(made) == 3 - whole[:length].count(b"}}")


def test_the_fingerprint_follows_the_content_and_not_the_name(counts, tmp_path):
    counts.to_csv(tmp_path / "renamed.csv", index=False)
    table = read_counts(counts)
    assert fingerprint(table) == fingerprint(read_counts(tmp_path / "renamed.csv"))
    assert fingerprint(table) != fingerprint(replace(table, low=table.low + 1))


def test_a_saved_journal_opens():
    assert Journal(SAVED, "0123456789abcdef").read() == {"1": {"value": 0.5}, "2": {"value": None}}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("my notes\n", "is not a felt-inverse journal"),
        ('{"format": "felt-inverse journal", "format_version": 9}\n', "Upgrade"),
    ],
)
def test_another_file_is_refused_and_left_alone(tmp_path, content, message):
    (path := tmp_path / "journal.jsonl").write_text(content)
    with pytest.raises(InputError, match=message):
        Runner(1, journal=path).map(Dice(), [1], "")
    assert path.read_text() == content


def test_lost_workers_and_contradictions_are_explained():
    class Broken(Executor):
        def submit(self, *_):
            raise BrokenExecutor

    with pytest.raises(InputError, match="workers were lost"):
        Runner(executor=Broken()).map(Dice(), [1], "")
    with pytest.raises(InputError, match="only one of"):
        Runner(2, Broken())
    with pytest.raises(InputError, match="same release"):
        running._run_batch(Dice(), [1], "0.0.0")


def runs_in(journal):
    return journal.read_bytes().count(b"}}\n") if journal.exists() else 0


def wait_until(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize(("stop", "workers"), [("SIGINT", 2), ("SIGKILL", 1)])
def test_a_stopped_command_goes_on_to_the_same_numbers(counts, alone, tmp_path, stop, workers):
    counts.to_csv(tmp_path / "counts.csv", index=False)
    journal = tmp_path / "out" / "thin" / "journal.jsonl"
    options = f"--sizes 4 --draws 500 --truth 35,136 --missed 0.2 --seed 5 --workers {workers}"
    child = subprocess.Popen(
        [sys.executable, "-m", "felt_inverse", "thin", "counts.csv", *options.split()],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A test run started in the background has inherited an order to ignore Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        wait_until(lambda: runs_in(journal) >= 3 or child.poll() is not None)
        os.killpg(child.pid, getattr(signal, stop))
        said = child.communicate(timeout=120)[1]
    finally:
        child.kill()
    if stop == "SIGINT":
        assert child.returncode == 130
        assert "repeat the command" in said
    assert [path.name for path in journal.parent.iterdir()] == ["journal.jsonl"]
    before = journal.read_bytes()
    resumed = study(tmp_path / "counts.csv", Runner(1, journal=journal))
    pd.testing.assert_frame_equal(resumed, alone, check_exact=True)
    assert journal.read_bytes().startswith(before)
    runs = [json.loads(line)["run"] for line in journal.read_text().splitlines() if "}}" in line]
    assert len(runs) == len(set(runs))


def test_a_cluster_that_loses_a_worker_gives_the_same_numbers(counts, alone, tmp_path):
    distributed = pytest.importorskip("distributed")
    journal, at_the_kill = tmp_path / "journal.jsonl", []
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        local_directory=str(tmp_path),
        silence_logs=60,
    ) as cluster:
        victim = cluster.workers[0].pid

        def kill():
            wait_until(lambda: runs_in(journal))
            at_the_kill.append(runs_in(journal))
            os.kill(victim, getattr(signal, "SIGKILL", signal.SIGTERM))

        (killer := threading.Thread(target=kill, daemon=True)).start()
        table = study(counts, Runner(scheduler=cluster.scheduler_address, journal=journal), 40)
        killer.join()
        assert cluster.workers[0].pid != victim
    assert at_the_kill[0] < len(table) == runs_in(journal) == 40
    pd.testing.assert_frame_equal(table[:12], alone, check_exact=True)


def test_a_scheduler_that_does_not_answer_is_an_input_error(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(executors, "CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        runner = Runner(scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            runner.map(Dice(), [1], "")


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"felt-inverse\[dask\]"):
        Runner(scheduler="unused").map(Dice(), [1], "")


@pytest.mark.parametrize(
    ("change", "found"),
    [
        (("felt_inverse", "no_such_package"), "no felt-inverse"),
        (("__version__", "__name__"), "felt-inverse felt_inverse"),
    ],
)
def test_a_cluster_without_this_release_is_refused_on_connecting(monkeypatch, change, found):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(executors, "_ASK_RELEASE", executors._ASK_RELEASE.replace(*change))
    options = {"n_workers": 1, "processes": False, "dashboard_address": None}
    with (
        distributed.LocalCluster(**options) as cluster,
        pytest.raises(InputError, match=f"has {found}: install felt-inverse"),
    ):
        Runner(scheduler=cluster.scheduler_address).map(Dice(), [1], "")
