"""Job records that a release wrote still open, from where it wrote them."""

import shutil
from collections import Counter
from pathlib import Path

import pytest

import lambdarho
from lambdarho.execution import jobs

# Release 694b447 wrote this for `measure[2, 1] |110>`, whose outcome is in bits 0 and 1.
VERSION_1 = Path(__file__).with_name("records") / "version_1.json"


@pytest.fixture
def native(tmp_path, monkeypatch):
    """A platform whose own folder is not the XDG one, as on macOS and Windows."""
    monkeypatch.delenv("XDG_STATE_HOME", raising=False)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setattr(jobs, "user_state_path", lambda *_, **__: tmp_path / "Library")
    return tmp_path / "Library" / "jobs"


@pytest.mark.parametrize("state", [".local/state", "chosen"])
def test_a_record_of_version_1_opens(state, native, tmp_path, monkeypatch):
    if state == "chosen":
        monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / state))
    (folder := tmp_path / state / "lambdarho" / "jobs").mkdir(parents=True)
    shutil.copy(VERSION_1, folder / "d1%2Fx.json")
    shots = {("ibm:ibm_test", "d1/x"): Counter({"01110": 7})}
    monkeypatch.setattr("lambdarho.execution.shots.fetch", lambda *key: shots[key[:2]])
    run = lambdarho.result("d1/x")
    assert (run.counts, run.outcomes, run.profile) == ({"110": 7}, {"01": 7}, "flat")
    assert jobs.folder() == folder


def test_a_new_user_gets_the_platforms_folder_and_loses_nothing_by_a_change(
    native, tmp_path, monkeypatch
):
    record = jobs.Record("job", "ibm:a", "flat", jobs.Layout((1,), (0,), ()))
    jobs.make_room()
    jobs.save(record)
    assert (native / "job.json").exists()
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "chosen"))
    assert jobs.load("job") == record
