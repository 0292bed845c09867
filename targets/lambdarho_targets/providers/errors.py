"""The refusals of devices and of those who provide them."""

from collections.abc import Collection
from difflib import get_close_matches

from lambdarho_ir.circuit import Origin
from lambdarho_targets.errors import NeedsStaticProfile, TargetError


def unknown_backend(backend: str, names: str) -> TargetError:
    return TargetError("unknown-backend", f"there is no backend `{backend}`", f"give {names}")


def not_a_backend(given: object, names: str) -> TargetError:
    message = f"a backend is a name or a Qiskit BackendV2, not a {type(given).__name__}"
    return TargetError("unknown-backend", message, f"give a BackendV2, or {names}")


def unknown_aer_method(method: str, methods: Collection[str]) -> TargetError:
    remedy = f"the methods are {', '.join(methods)}"
    return TargetError("unknown-backend", f"there is no backend `aer:{method}`", remedy)


def unknown_fake(typed: str, plain: str, known: Collection[str]) -> TargetError:
    close = get_close_matches(plain, known, n=1)
    remedy = f"did you mean `fake:{close[0]}`?" if close else f"pick from {', '.join(known)}"
    return TargetError("unknown-backend", f"there is no fake device `{typed}`", remedy)


def not_an_arn(arn: str) -> TargetError:
    remedy = "give `braket:local`, or `braket:` and an ARN that starts with `arn:aws:braket:`"
    return TargetError("unknown-backend", f"`{arn}` is not the ARN of a Braket device", remedy)


def no_ibm_account() -> TargetError:
    remedy = (
        "save one in Python with `QiskitRuntimeService.save_account(token=…, instance=…)` "
        "from `qiskit_ibm_runtime`, or try `--backend fake:manila`"
    )
    return TargetError("no-account", "no IBM Quantum account is saved", remedy)


def no_aws_account(error: Exception) -> TargetError:
    remedy = "run `aws configure`, or set AWS_PROFILE; or try `--backend braket:local`"
    return TargetError("no-account", f"no AWS account is set up: {error}", remedy)


def not_a_gate_device(device: str) -> TargetError:
    message = f"{device} does not run gate circuits"
    return TargetError("device-limit", message, "choose a device that takes OpenQASM")


def not_online(device: str, status: str) -> TargetError:
    remedy = "choose another device" + ", or try again later" * (status != "RETIRED")
    return TargetError("backend", f"{device} is {status.lower()}, and takes no tasks", remedy)


def qubit_not_reported(qubit: int, reported: Collection[int]) -> TargetError:
    message = f"the task's result lacks qubit {qubit}: it has {', '.join(map(str, reported))}"
    return TargetError("backend", message, "fetch the raw counts with Braket's own tools")


def too_many_qubits(device: str, needed: int, most: int, origin: Origin) -> TargetError:
    message = f"the circuit needs {needed} qubits, and {device} has {most}"
    remedy = "use fewer qubits, or a larger device"
    return TargetError("device-limit", message, remedy, origin=origin)


def cannot_reset(device: str, origin: Origin) -> NeedsStaticProfile:
    message = f"the circuit resets a qubit, which {device} cannot do"
    return NeedsStaticProfile("device-limit", message, "use `--profile static`", origin=origin)


def too_many_broadcasts(device: str, needed: int, most: int, origin: Origin) -> NeedsStaticProfile:
    message = f"the conditions need {needed:,} broadcasts of a bit, and {device} takes {most:,}"
    remedy = "use `--profile static`, or a shorter program"
    return NeedsStaticProfile("device-limit", message, remedy, origin=origin)


def shots_out_of_range(device: str, shots: int, least: int, most: int | None) -> TargetError:
    bound = f"at least {least:,}" if shots < least else f"at most {most:,}"
    message = f"{device} takes {bound} shots in a job, not {shots:,}"
    return TargetError("device-limit", message, f"give `--shots` {bound}")


def call_failed(what: str, error: Exception, remedy: str) -> TargetError:
    said = str(getattr(error, "message", "") or error) or type(error).__name__
    return TargetError("backend", f"{what}: {said[:400]}", remedy)


def no_result(reason: str, remedy: str) -> TargetError:
    return TargetError("backend", f"the task gave no result: {reason}", remedy)
