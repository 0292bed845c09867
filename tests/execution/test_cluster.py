"""Shots and checks on a Dask cluster, whose worker is a process of its own on this machine."""

import json
import socket
import subprocess
import sys

import pytest
from distributed import Client, LocalCluster

import lambdarho
from lambdarho.execution import cluster as spreading
from tests.execution.test_submissions import FAINT
from tests.support import SAMPLES
from tests.toolchains import LOPSIDED, explained

TELEPORT = SAMPLES / "teleport.lrho"


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path_factory.mktemp("dask")),
    ) as local:
        yield local


def tasks_done(cluster):
    return cluster.scheduler.n_tasks


def test_a_seed_gives_the_same_counts_with_a_cluster_and_without(lrho, cluster):
    command = ("run", "-e", LOPSIDED, "--shots", 5001, "--seed", 3, "--json")
    before = tasks_done(cluster)
    there = lrho(*command, "--cluster", cluster.scheduler_address).json
    assert tasks_done(cluster) - before == 5
    assert there == lrho(*command).json
    assert sum(there["counts"].values()) == 5001
    assert explained(lambdarho.parse(LOPSIDED), there["counts"])


def test_a_worker_routes_for_a_fake_as_the_run_chose(lrho, cluster):
    command = ("run", "-e", FAINT, "--backend", "fake:manila", "--shots", 3000, "--seed", 3)
    assert lrho(*command, "--cluster", cluster.scheduler_address).out == lrho(*command).out != ""


def test_batches_do_not_share_their_shots():
    text = "letcase y = π^1 |+> in {y, H y} & |+>^8 & |0>"
    counts = lambdarho.parse(text).run(2048, seed=3).counts
    assert 0.3 < sum(n % 2 for n in counts.values()) / len(counts) < 0.7


def test_the_api_takes_a_client(cluster):
    with Client(cluster, set_as_default=False) as client:
        assert lambdarho.parse("|10>").run(5, cluster=client).counts == {"10": 5}


def test_files_are_verified_in_order_and_refusals_come_back(lrho, cluster, tmp_path):
    (tmp_path / "wrong.lrho").write_text("CNOT |0>")
    files = [TELEPORT, tmp_path / "missing.lrho", tmp_path / "wrong.lrho", SAMPLES / "grover.lrho"]
    before = tasks_done(cluster)
    finished = lrho("verify", *files, "--json", "--cluster", cluster.scheduler_address)
    assert tasks_done(cluster) - before == 4
    assert cluster.scheduler.clients.keys() <= {"fire-and-forget"}
    lines = [json.loads(line) for line in finished.out.splitlines()]
    assert [line["ok"] for line in lines] == [True, False, False, True]
    assert lines[2]["errors"][0]["line"] == 1
    assert finished.status == 1


def test_a_malformed_address_ends_without_a_traceback():
    command = [sys.executable, "-m", "lambdarho", "verify", TELEPORT, "--cluster", "no://127.0.0.1"]
    finished = subprocess.run(command, capture_output=True, text=True)
    assert (finished.returncode, len(finished.stderr.splitlines())) == (1, 2)


def test_a_scheduler_that_is_not_there(lrho, monkeypatch):
    monkeypatch.setattr(spreading, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        finished = lrho("run", TELEPORT, "--cluster", f"tcp://127.0.0.1:{closed.getsockname()[1]}")
    assert finished.status == 1
    assert "cannot reach a Dask scheduler" in finished.err
