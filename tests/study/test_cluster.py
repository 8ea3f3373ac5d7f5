"""Studies on a real Dask scheduler and worker processes, all on loopback."""

import json
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import partial

import distributed
import pytest

import weibull_gof as gof
from weibull_gof._study import backends

study = partial(gof.study, ["ad", "t1"], 50, ["weibull", "mixture"], rng=4)
study = partial(study, replications=50_000, n_resamples=19_999)

# Dask's own commands also serve HTTP, by default on every interface.
SERVER = """
import asyncio, sys
import distributed

async def serve(role, file):
    local = {"host": "127.0.0.1", "dashboard": False, "scheduler_file": file}
    local["dashboard_address"] = "127.0.0.1:0"
    if role == "scheduler":
        server = distributed.Scheduler(port=0, **local)
    else:
        server = distributed.Worker(nthreads=1, name=role, local_directory=".", **local)
    async with server:
        await server.finished()

asyncio.run(serve(*sys.argv[1:]))
"""


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@contextmanager
def cluster(folder, workers, prelude=""):
    file = folder / "scheduler.json"
    command = [sys.executable, "-c", prelude + SERVER]
    processes = {
        role: subprocess.Popen([*command, role, file], cwd=folder)
        for role in ("scheduler", *workers)
    }
    try:
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        yield json.loads(file.read_text())["address"], processes
    finally:
        for process in processes.values():
            process.kill()
            process.wait()


def test_a_worker_killed_mid_run_changes_no_number(tmp_path):
    with cluster(tmp_path, ["victim", "survivor"]) as (address, processes):
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            workers = client.scheduler_info()["workers"]
            (victim,) = (a for a in workers if workers[a]["name"] == "victim")
            reports = []

            def kill_with_blocks_in_hand(done, total):
                reports.append(done)
                alive = processes["victim"].poll() is None
                if alive and 3 <= done < total and client.processing()[victim]:
                    processes["victim"].kill()
                    processes["victim"].wait()

            result = study(scheduler=address, progress=kill_with_blocks_in_hand)
            assert processes["victim"].poll() is not None
            assert len(client.nthreads()) == 1
    assert sorted(set(reports)) == list(range(13))
    assert result == study()


def test_a_scheduler_with_no_workers_or_one_that_dies_is_reported(
    tmp_path, monkeypatch
):
    with cluster(tmp_path, []) as (address, processes):
        with monkeypatch.context() as patch:
            patch.setattr(backends, "WORKERLESS_SECONDS", 0)
            with pytest.raises(backends.RunError, match="has had no workers"):
                study(scheduler=address)
        with pytest.raises(backends.RunError, match="was lost"):
            study(scheduler=address, progress=lambda *_: processes["scheduler"].kill())


@pytest.mark.parametrize("listening", [False, True])
def test_a_port_with_no_scheduler_is_refused(tmp_path, monkeypatch, listening):
    monkeypatch.setattr(backends, "CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        if listening:
            ours.listen()
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(gof.InputError, match="No Dask scheduler answers"):
            study(scheduler=address, checkpoint=tmp_path / "c")
    assert not list(tmp_path.iterdir())


def test_a_worker_of_another_version_refuses_its_blocks():
    with pytest.raises(backends.RunError, match="same version"):
        backends._block(list, "0.0.1")


def test_a_worker_without_the_package_is_told_to_install_it(tmp_path):
    hidden = "import sys; sys.modules['weibull_gof'] = None"
    with cluster(tmp_path, ["bare"], hidden) as (address, _):
        with pytest.raises(backends.RunError, match="Install weibull-gof"):
            study(scheduler=address)
