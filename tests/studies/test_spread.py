"""Sweeps on a real Dask cluster on loopback."""

import os
import signal

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import mgfast as mg

from support import ZEK, noise, run

distributed = pytest.importorskip("distributed")
HISTORY = noise(30_000, 0.01)
VARY = {"scale": np.linspace(0.5, 1.2, 1600)}


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


def test_dask_changes_no_bit_and_moves_the_history_once(client):
    assert_array_equal(
        mg.sweep(HISTORY, ZEK, vary=VARY, executor=client), mg.sweep(HISTORY, ZEK, vary=VARY)
    )
    logs = client.run(
        lambda dask_worker: [list(entry["keys"]) for entry in dask_worker.transfer_incoming_log]
    )
    assert sorted(map(len, logs.values())) == [0, 1]  # one worker made it, and the other fetched it


def test_a_subclass_of_the_client_is_a_client(client):
    class Own(distributed.Client):
        pass

    with Own(client.scheduler.address, set_as_default=False) as own:
        lives = mg.sweep(HISTORY, ZEK, vary=VARY, executor=own)
    assert_array_equal(lives, mg.sweep(HISTORY, ZEK, vary=VARY))


@pytest.mark.parametrize("restricted", [False, True])
def test_the_clients_executor_fills_the_cluster_from_one_core(client, monkeypatch, restricted):
    monkeypatch.setattr(os, "cpu_count", lambda: 1)
    wanted = list(client.nthreads())[: 1 if restricted else None]
    executor = client.get_executor(**({"workers": wanted} if restricted else {}))
    with distributed.get_task_stream(client) as stream:
        lives = mg.sweep(HISTORY, ZEK, vary=VARY, executor=executor)
    assert_array_equal(lives, mg.sweep(HISTORY, ZEK, vary=VARY))
    assert len(stream.data) > 8
    assert {task["worker"] for task in stream.data} == set(wanted)


def test_the_command_line_uses_a_scheduler(client, tmp_path):
    np.savetxt(tmp_path / "loads.txt", HISTORY[:50])
    (tmp_path / "study.toml").write_text(
        'history = "loads.txt"\nmaterial = "ZEK100-O"\n[vary]\nscale = [1, 2]'
    )
    run(
        "sweep",
        tmp_path / "study.toml",
        "--out",
        tmp_path / "a.csv",
        "--scheduler",
        client.scheduler.address,
    )
    run("sweep", tmp_path / "study.toml", "--out", tmp_path / "b.csv")
    assert (tmp_path / "a.csv").read_text() == (tmp_path / "b.csv").read_text()


def test_one_worker_with_another_release_is_refused(client):
    def claim(version):
        import mgfast

        mgfast.__version__ = version

    one = list(client.nthreads())[:1]
    client.run(claim, "0.0.1", workers=one)
    try:
        with pytest.raises(mg.InputError, match=r"A worker has mgfast 0\.0\.1"):
            mg.sweep(HISTORY, ZEK, vary={"scale": 1}, executor=client)
    finally:
        client.run(claim, mg.__version__, workers=one)


def test_a_worker_may_die_mid_run(client):
    victims = [next(iter(client.run(os.getpid).values()))]

    def kill_one(done, total):
        if victims:
            assert done < total / 2
            os.kill(victims.pop(), signal.SIGKILL)

    lives = mg.sweep(HISTORY, ZEK, vary=VARY, executor=client, progress=kill_one)
    assert not victims
    assert_array_equal(lives, mg.sweep(HISTORY, ZEK, vary=VARY))
