"""Fills in the keys of the control laws that depend on the turbine and on the preset.

A run's case.yaml holds the filled-in values, so it repeats even after a later release retunes.
"""

import json
from pathlib import Path
from typing import Any

from windftc.case.scaling import Scaling
from windftc.core.settings import BadKey, Idle, as_block
from windftc.core.turbines import Traits
from windftc.laws.control_settings import UNFILTERED
from windftc.laws.gspi_settings import FLOATING_GAINS
from windftc.laws.production.settings import LEAST_GEAR_RATIO, ON_A_DIRECT_DRIVE, ON_A_FLOATER
from windftc.own.control_settings import OWN_LAWS

TUNED = Path(__file__).with_name("tuned.json")  # `make tune` writes it

# Tutivén (2018), section 8.3. The thesis does not state κ, so platform_gain is our choice.
PUBLISHED_ON_THE_BARGE = {
    "pitch.gspi": FLOATING_GAINS,
    "pitch.sta": FLOATING_GAINS | {"acceleration_gain": 10.0, "platform_gain": 2.0},
    "pitch.mpc": {"platform_gain": 2.0},
    "pitch.joint_mpc": {"platform_gain": 2.0},
}
ON, OFF = ("true", "yes", "on"), ("false", "no", "off", "none")


def spell_out_control(given: Any) -> dict[str, Any]:
    """Return the unchecked `control` block, with its whole controller for each law not named."""
    control = dict(as_block(given or {}))
    kind = str(control.pop("kind", None) or "").lower()
    production = switch(control.pop("production", None))
    if kind not in ("", "production"):
        cause = (
            f"only production stands alone. Name another law as in 'control: {{pitch: {kind}}}'."
        )
        raise BadKey(("control",), cause)
    whole = next((key for key in OWN_LAWS if control.get(key)), None)
    if kind or production is not None:
        control["production"], whole = production or {}, whole or "production"
    return control | {
        slot: whole for slot in ("pitch", "torque") if whole and not control.get(slot)
    }


def fill_presets(
    control: dict[str, Any], traits: Traits, scaling: Scaling | None
) -> dict[str, Any]:
    """Return the unchecked `control` block of a case, with its presets' values filled in."""
    tuned = json.loads(TUNED.read_bytes())[traits.presets]
    filled = dict(control)
    for key, (name, block) in _named_blocks(control, traits).items():
        if isinstance(block, dict):
            published = PUBLISHED_ON_THE_BARGE.get(name, {}) if traits.floats else {}
            is_tuned = str(block.get("preset", "tuned")).lower() == "tuned"
            preset = published | (tuned.get(name, {}) if is_tuned else {})
            block = (scaling.scaled(name, preset) if scaling else preset) | block
        filled[key] = block
    if isinstance(control.get("production"), dict):
        is_direct = scaling is not None and scaling.drivetrain.gear_ratio < LEAST_GEAR_RATIO
        floating, direct = (
            ON_A_FLOATER if traits.floats else {},
            ON_A_DIRECT_DRIVE if is_direct else {},
        )
        filled["production"] = floating | direct | control["production"]
    if scaling and not {filled["pitch"]["kind"], filled["torque"]["kind"]} <= UNFILTERED:
        filled.setdefault("speed_filter_hz", scaling.speed_filter_hz())
    return filled


def overruled_presets(control: Any, traits: Traits) -> list[Idle]:
    """Find the presets in an unchecked `control` block that have nothing left to fill in."""
    tuned = json.loads(TUNED.read_bytes())[traits.presets]
    return [
        Idle(
            f"control.{key}.preset",
            f"control.{key}.{min(tuned[name])}",
            f"the case gives all the keys that a preset would ({', '.join(tuned[name])})",
        )
        for key, (name, block) in _named_blocks(spell_out_control(control), traits).items()
        if isinstance(block, dict) and name in tuned and tuned[name].keys() <= block.keys()
    ]


def _named_blocks(control: dict[str, Any], traits: Traits) -> dict[str, tuple[str, Any]]:
    """Return each law's block, with its name among the presets."""
    pitch = _with_kind(control.get("pitch"), "gspi")
    torque = _with_kind(control.get("torque"), "constant" if traits.floats else "baseline")
    is_joint = pitch["kind"] == torque["kind"] == "mpc"
    return {
        "pitch": (f"pitch.{'joint_mpc' if is_joint else pitch['kind']}", pitch),
        "torque": (f"torque.{torque['kind']}", torque),
        "ipc": ("ipc", switch(control.get("ipc"))),
        "hysteresis": ("hysteresis", switch(control.get("hysteresis"))),
    }


def _with_kind(part: Any, default: str) -> dict[str, Any]:
    block = as_block(part)
    return block | {"kind": str(block.get("kind") or default).lower()}


def switch(value: Any) -> Any:
    """Turn true into a block of defaults, and false into none."""
    word = str(value).lower()
    return {} if word in ON else None if word in OFF else value
