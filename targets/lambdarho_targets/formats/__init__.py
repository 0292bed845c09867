"""The formats that a circuit is written in, and the profiles that each can hold."""

from lambdarho_ir.profiles import PROFILES
from lambdarho_targets import errors

FORMATS: dict[str, tuple[str, ...]] = {
    "qasm3": PROFILES,
    "qasm2": ("flat", "static"),
    "braket": PROFILES,
    "qir": PROFILES,
    "qir1": PROFILES,
    "qpy": PROFILES,
    "stim": PROFILES,
    "ir": PROFILES,
}
"""The first profile of each is the one that it takes when none is asked for."""


def profile_for(form: str, profile: str | None) -> str:
    """The profile to compile under, for this format."""
    if form not in FORMATS:
        raise ValueError(f"the format is one of {', '.join(FORMATS)}, not {form!r}")
    if profile is None:
        return FORMATS[form][0]
    if profile not in PROFILES:
        raise ValueError(f"the profile is one of {', '.join(PROFILES)}, not {profile!r}")
    if profile not in FORMATS[form]:
        raise errors.profile_not_in_format(form, profile, FORMATS[form])
    return profile
