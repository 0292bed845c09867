"""What can go wrong with a run, a job or a cluster."""

from pathlib import Path

from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.source import Span
from lambdarho_targets.errors import TargetError


def profile_not_on_device(device: str, profile: str, profiles: tuple[str, ...]) -> TargetError:
    remedy = f"leave the profile out, or use {' or '.join(profiles)}"
    return TargetError("device-limit", f"{device} cannot run the {profile} profile", remedy)


def changed_for_device(device: str) -> TargetError:
    message = f"once it is transpiled for {device}, the circuit differs from the program"
    remedy = "nothing was submitted; `lrho verify` with the same `--backend` shows the difference"
    return TargetError("backend", message, remedy)


def endless_loop(ends: float, loop: Span | None, program: Span) -> ProgramError:
    how = f"ends only with probability {ends:.6g}" if ends > 1e-9 else "never ends"
    message = f"{'this' if loop else 'a'} loop cannot be run: the program {how}"
    remedy = "make sure that each round can end the loop, whatever its state"
    return ProgramError("endless-loop", message, loop or program, remedy)


def slow_loop(rounds: float, place: Span) -> ProgramError:
    message = f"a loop cannot be run: a shot would take about {rounds:.0e} rounds"
    remedy = "make its exit more likely, or cut it with `--unroll N`"
    return ProgramError("endless-loop", message, place, remedy)


def probabilities_unknown() -> ProgramError:
    message = "the exact probabilities are not known, so counts cannot be compared with them"
    return ProgramError("no-circuit", message, None, "`lrho eval` shows what is known")


def not_for_a_cluster(device: str) -> ProgramError:
    message = f"a cluster takes shots on a named simulator, and not on {device}"
    remedy = "use aer, aer:METHOD, fake:NAME, stim or braket:local, or leave the cluster out"
    return ProgramError("cluster", message, None, remedy)


def unreachable_scheduler(address: str, cause: Exception) -> ProgramError:
    message = f"cannot reach a Dask scheduler at `{address}`: {cause}"
    remedy = "give the address that `dask scheduler` printed, as in tcp://HOST:8786"
    return ProgramError("cluster", message, None, remedy)


def no_workers(address: str) -> ProgramError:
    remedy = f"start some with `dask worker {address}`"
    return ProgramError("cluster", "the cluster has no workers", None, remedy)


def worker_failed(cause: Exception) -> ProgramError:
    message = f"the cluster could not finish the work: {type(cause).__name__}: {cause}"
    remedy = "give each worker this version of lambdarho, its extras, and enough memory"
    return ProgramError("cluster", message, None, remedy)


def no_room_for_record(folder: Path, cause: OSError) -> ProgramError:
    message = f"cannot keep a record of the job in `{folder}`: {cause.strerror}"
    remedy = "set XDG_STATE_HOME to a folder that you may write to"
    return ProgramError("unwritable-file", message, None, remedy)


def no_record(folder: Path, job: str) -> ProgramError:
    remedy = "give the id that `lrho run` printed; from another machine, copy its record here"
    return ProgramError("unknown-job", f"`{folder}` has no record of a job {job}", None, remedy)


def record_of_another_version(job: str, version: object) -> ProgramError:
    message = f"the record of the job {job} has the format {version}"
    remedy = "fetch it with the version of lambdarho that submitted it"
    return ProgramError("unknown-job", message, None, remedy)


def damaged_record(path: Path) -> ProgramError:
    remedy = "restore the file, or fetch the raw counts with the provider's own tools"
    return ProgramError("unknown-job", f"the record `{path}` is damaged", None, remedy)
