"""Records of submitted jobs, which hold what is needed to read their results later."""

import json
import os
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path
from urllib.parse import quote

from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.files import write_whole
from lambdarho_targets.bits import Layout

_VERSION = 1


@dataclass(frozen=True, slots=True)
class Record:
    job: str
    backend: str
    profile: str
    layout: Layout


def folder() -> Path:
    state = os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state"
    return Path(state) / "lambdarho" / "jobs"


def make_room() -> None:
    """Check that a record can be written, before a job is paid for."""
    try:
        folder().mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder()).close()
    except OSError as error:
        message = f"cannot keep a record of the job in `{folder()}`: {error.strerror}"
        remedy = "set XDG_STATE_HOME to a folder that you may write to"
        raise ProgramError("unwritable-file", message, None, remedy) from None


def save(record: Record) -> None:
    write_whole(_path(record.job), json.dumps({"version": _VERSION, **asdict(record)}).encode())


def load(job: str) -> Record:
    try:
        fields = json.loads(_path(job).read_bytes())
        if fields["version"] != _VERSION:
            message = f"the record of the job {job} has the format {fields['version']}"
            remedy = "fetch it with the version of lambdarho that submitted it"
            raise ProgramError("unknown-job", message, None, remedy)
        layout = Layout(**{key: tuple(map(int, bits)) for key, bits in fields["layout"].items()})
        return Record(job, str(fields["backend"]), str(fields["profile"]), layout)
    except OSError:
        message = f"`{folder()}` has no record of a job {job}"
        remedy = "give the id that `lrho run` printed; from another machine, copy its record here"
    except (ValueError, KeyError, TypeError, AttributeError):
        message = f"the record `{_path(job)}` is damaged"
        remedy = "restore the file, or fetch the raw counts with the provider's own tools"
    raise ProgramError("unknown-job", message, None, remedy)


def _path(job: str) -> Path:
    return folder() / f"{quote(job, safe='', errors='replace')}.json"
