"""Records of submitted jobs, which hold what is needed to read their results later."""

import json
import os
import tempfile
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from urllib.parse import quote

from platformdirs import user_state_path

from lambdarho.base.files import write_whole
from lambdarho.execution import errors
from lambdarho_targets.bits import Layout

_VERSION = 1


@dataclass(frozen=True, slots=True)
class Record:
    job: str
    backend: str
    profile: str
    layout: Layout


def folder() -> Path:
    """Where new records go: the XDG folder if it is set or in use, and else the platform's own."""
    xdg, native = _folders()
    with suppress(OSError):
        if not (os.environ.get("XDG_STATE_HOME") or xdg.parent.is_dir()):
            return native
    return xdg


def make_room() -> None:
    """Check that a record can be written, before a job is paid for."""
    try:
        folder().mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder()).close()
    except OSError as error:
        raise errors.no_room_for_record(folder(), error) from None


def save(record: Record) -> None:
    text = json.dumps({"version": _VERSION, **asdict(record)})
    write_whole(folder() / _file_name(record.job), text.encode())


def load(job: str) -> Record:
    for place in _folders():
        with suppress(OSError):
            return _parsed(job, place / _file_name(job))
    raise errors.no_record(folder(), job)


def _parsed(job: str, path: Path) -> Record:
    try:
        fields = json.loads(path.read_bytes())
        if fields["version"] != _VERSION:
            raise errors.record_of_another_version(job, fields["version"])
        layout = Layout(**{key: tuple(map(int, bits)) for key, bits in fields["layout"].items()})
        return Record(job, str(fields["backend"]), str(fields["profile"]), layout)
    except (ValueError, KeyError, TypeError, AttributeError):
        raise errors.damaged_record(path) from None


def _folders() -> tuple[Path, Path]:
    """The two are one on Linux. Elsewhere, the first is where earlier releases kept records."""
    state = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state")
    return state / "lambdarho" / "jobs", user_state_path("lambdarho", appauthor=False) / "jobs"


def _file_name(job: str) -> str:
    return f"{quote(job, safe='', errors='replace')}.json"
