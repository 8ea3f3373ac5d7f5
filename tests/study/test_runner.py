import os
import sqlite3
import time
from concurrent.futures import Future
from contextlib import closing
from functools import partial

import numpy as np
import pytest

from weibull_gof import InputError
from weibull_gof._study import backends
from weibull_gof._study.runner import block_rng, stages

SETTINGS = {"seed": 3, "sizes": (20, 50)}
TASKS = {f"b{i}": partial(np.full, 600, i) for i in range(6)}


def run_blocks(tasks, **options):
    with stages(len(tasks), **options) as run:
        return run(tasks)


class Stop(Exception):
    pass


def stop_at(count):
    def progress(done, total):
        if done == count:
            raise Stop

    return progress


@pytest.fixture
def saved(tmp_path):
    path = tmp_path / "run.checkpoint"
    run_blocks(TASKS, settings=SETTINGS, checkpoint=path)
    return path


def execute(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.execute(statement)


def test_streams_differ_by_seed_and_by_each_name():
    names = [(0, "a", 1), (1, "a", 1), (0, "b", 1), (0, "a", 2), (0, "a1")]
    firsts = [block_rng(*name).random() for name in names]
    assert len(set(firsts)) == len(names)
    assert block_rng(0, "a", 1).random() == firsts[0]


def test_results_keep_the_order_of_the_tasks_not_of_their_finishing():
    def slow():
        time.sleep(0.3)
        return np.array(os.getpid())

    arrays = run_blocks({"slow": slow, **TASKS}, settings={}, workers=2)
    assert list(arrays) == ["slow", *TASKS]
    assert arrays["slow"] != os.getpid()
    assert [arrays[key][0] for key in TASKS] == list(range(6))


def test_a_resumed_run_computes_each_block_exactly_once(tmp_path):
    computed, reports = [], []

    def block(i):
        computed.append(i)
        return np.array([i])

    tasks = {str(i): partial(block, i) for i in range(5)}
    run = partial(run_blocks, tasks, settings=SETTINGS, checkpoint=tmp_path / "c")
    with pytest.raises(Stop):
        run(progress=stop_at(2))
    arrays = run(progress=lambda *report: reports.append(report))
    assert computed == np.concatenate(list(arrays.values())).tolist() == [0, 1, 2, 3, 4]
    assert reports == [(2, 5), (3, 5), (4, 5), (5, 5)]


def test_other_settings_are_refused_by_name_and_the_file_is_kept(saved):
    before = saved.read_bytes()
    with pytest.raises(InputError, match="other settings: seed was 3 and is now 4\\."):
        run_blocks(TASKS, settings=SETTINGS | {"seed": 4}, checkpoint=saved)
    assert saved.read_bytes() == before


@pytest.mark.parametrize(
    "statement, message",
    [
        ("UPDATE block SET data = substr(data, 1, 300)", "damaged: block 'b0'"),
        ("UPDATE run SET settings = '{}'", "damaged: its settings"),
        ("DELETE FROM run", "damaged: its settings"),
        ("DROP TABLE block", "damaged"),
        ("UPDATE run SET format = 2", "has format 2.*Upgrade"),
    ],
)
def test_an_altered_checkpoint_is_refused(saved, statement, message):
    execute(saved, statement)
    with pytest.raises(InputError, match=message):
        run_blocks(TASKS, settings=SETTINGS, checkpoint=saved)


def test_damage_anywhere_in_the_file_never_changes_a_number(saved):
    whole = saved.read_bytes()
    places = range(0, len(whole), 499)
    cut = [whole[:at] for at in places[1::6]]
    flipped = [
        whole[:at] + bytes([whole[at] ^ 0xFF]) + whole[at + 1 :] for at in places
    ]
    refused = 0
    for content in cut + flipped:
        saved.write_bytes(content)
        try:
            arrays = run_blocks(TASKS, settings=SETTINGS, checkpoint=saved)
        except InputError as error:
            refused += "damaged" in str(error)
        else:
            assert all((arrays[key] == TASKS[key]()).all() for key in TASKS)
    assert refused > len(cut)


@pytest.mark.parametrize("content", [b"7", b"hours\n12\n30\n", b"1.5\n" * 5000, None])
def test_a_file_that_is_not_a_checkpoint_is_left_alone(tmp_path, content):
    path = tmp_path / "mine"
    if content is None:
        execute(path, "CREATE TABLE lives (hours)")
    else:
        path.write_bytes(content)
    before = path.read_bytes()
    with pytest.raises(InputError, match="not a weibull-gof checkpoint"):
        run_blocks(TASKS, settings=SETTINGS, checkpoint=path)
    assert path.read_bytes() == before


def test_an_empty_file_is_a_run_killed_before_it_saved_anything(tmp_path):
    (tmp_path / "c").touch()
    assert len(run_blocks(TASKS, settings={}, checkpoint=tmp_path / "c")) == 6


def test_two_runs_cannot_share_a_checkpoint(saved):
    run = partial(run_blocks, TASKS, settings=SETTINGS, checkpoint=saved)
    with pytest.raises(InputError, match="in use by another run"):
        run(progress=lambda done, total: run())


def test_a_checkpoint_that_cannot_be_a_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="must be a file"):
        run_blocks(TASKS, settings={}, checkpoint=tmp_path)
    with pytest.raises(InputError, match="folder exists"):
        run_blocks(TASKS, settings={}, checkpoint=tmp_path / "missing" / "c")


def test_a_local_worker_that_dies_is_reported():
    with pytest.raises(backends.RunError, match="worker process died"):
        run_blocks({"a": partial(os._exit, 1), **TASKS}, settings={}, workers=2)


@pytest.mark.parametrize("workers", [0, -2, 1.5, True, "2"])
def test_a_bad_number_of_workers_is_refused(workers):
    with pytest.raises(InputError, match="workers must be"):
        run_blocks(TASKS, settings={}, workers=workers)


@pytest.mark.parametrize("room", [1, 4, 100])
def test_only_as_many_blocks_are_submitted_as_there_is_room_for(room):
    submitted = []

    def submit(block):
        submitted.append(Future())
        submitted[-1].set_result(block())
        return submitted[-1]

    for done, _ in enumerate(backends._as_finished(submit, lambda: room, TASKS)):
        assert len(submitted) == min(done + room, len(TASKS))
    assert done == len(TASKS) - 1
