"""Names for whole control schemes, as `windftc compare --law` takes them."""

from windftc.case.file import CaseFile
from windftc.core.errors import CaseError
from windftc.core.settings import as_block, suggest
from windftc.own.control_settings import OWN_LAWS

# What each name sets under `control`. The rest is the turbine's baseline.
LAWS: dict[str, dict[str, str]] = {
    "baseline": {},
    "sta": {"pitch": "sta", "torque": "sta"},
    "chattering": {"torque": "chattering"},
    "mpc": {"pitch": "mpc"},
    "joint_mpc": {"pitch": "mpc", "torque": "mpc"},
    "production": {"pitch": "production", "torque": "production"},
    "ipc": {"ipc": ""},
    "hysteresis": {"hysteresis": ""},
}


def law_overrides(law: str, schedule: str = "demand") -> list[str]:
    """Turn a name such as `sta+hysteresis:published` into overrides that replace a case's laws.

    `schedule` carries over, because it decides whether a pitch sensor's fault reaches the law.
    """
    names, _, preset = law.lower().partition(":")
    if names == "own":  # the case's `control.python`, `discon` or `serial`, as it stands
        return []
    slots: dict[str, str] = {}
    for name in names.split("+"):
        if name not in LAWS:
            raise CaseError(f"--law {law}: there is no law '{name}'. {suggest(name, LAWS)}")
        if clash := slots.keys() & LAWS[name].keys():
            raise CaseError(f"--law {law}: two of these set control.{min(clash)}.")
        slots |= LAWS[name]
    replaced = ("pitch", "torque", "ipc", "hysteresis", *OWN_LAWS)
    overrides = [f"control.{slot}=null" for slot in replaced]
    is_production = slots.get("pitch") == "production"
    if not is_production:  # which keeps the keys that a tuned case gives it
        overrides.append("control.production=null")
    elif preset:
        raise CaseError(f"--law {law}: production has no presets.")
    overrides.append(f"control.kind={'production' if is_production else 'null'}")
    for slot, kind in slots.items():
        if kind == "production":
            continue
        overrides += [f"control.{slot}.kind={kind}"] * bool(kind)
        if (slot, kind) != ("torque", "mpc"):  # its keys are the pitch law's
            overrides.append(f"control.{slot}.preset={preset or 'tuned'}")
    if slots.get("pitch") not in ("mpc", "production"):
        overrides.append(f"control.pitch.schedule={schedule}")
    return overrides


def replace_production(source: CaseFile) -> None:
    """Let an override that names another law take the place of the file's production controller.

    A law that is then left unnamed is the baseline's.
    """
    control = source.data.get("control")
    if not isinstance(control, dict):
        return

    def names_a_law(key: str) -> bool:
        kind = as_block(control.get(key)).get("kind")
        return bool(control.get(key) if key in OWN_LAWS else kind and not _is_production(kind))

    slots = ("pitch", "torque", *OWN_LAWS)
    if not any(names_a_law(key) and source.is_overridden(("control", key)) for key in slots):
        return
    for key in ("kind", "production", "pitch", "torque"):
        is_part = key == "production" or _is_production(as_block(control.get(key)).get("kind"))
        if is_part and not source.is_overridden(("control", key)):
            control.pop(key, None)


def _is_production(kind: object) -> bool:
    return str(kind).lower() == "production"
