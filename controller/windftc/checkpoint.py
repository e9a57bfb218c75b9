"""Checkpoints: a controller's case, step size and state, as versioned JSON."""

import json
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from windftc.case import ControllerCase
from windftc.controller import Controller
from windftc.errors import CaseError, WindftcError
from windftc.part import restore, snapshot

FORMAT = 2


def save_checkpoint(controller: Controller, path: Path) -> None:
    document = {
        "windftc_checkpoint": FORMAT,
        "time_step": controller.time_step,
        "case": controller.case.model_dump(mode="json"),
        "state": snapshot(controller),
    }
    partial = path.with_name(path.name + ".partial")
    try:
        partial.write_text(json.dumps(document, allow_nan=False), encoding="utf-8")
        partial.replace(path)
    except OSError as error:
        raise WindftcError(f"{path}: cannot write the checkpoint: {error.strerror}.") from None


def load_checkpoint(
    path: Path, build: Callable[[ControllerCase, float], Controller] = Controller
) -> Controller:
    try:
        document = json.loads(path.read_bytes(), parse_constant=_finite, parse_float=_finite)
        if document["windftc_checkpoint"] > FORMAT:
            raise WindftcError(
                f"{path}: the checkpoint has format {document['windftc_checkpoint']}, "
                f"and this release reads up to {FORMAT}. Upgrade windftc."
            )
        controller = build(ControllerCase.model_validate(document["case"]), document["time_step"])
        state = document["state"]
        if document["windftc_checkpoint"] == 1:
            state = _from_format_1(state, snapshot(controller))
        restore(controller, state)
    except OSError as error:
        raise WindftcError(f"{path}: cannot read the checkpoint: {error.strerror}.") from None
    except (ValueError, KeyError, TypeError, RecursionError, ArithmeticError, CaseError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise WindftcError(f"{path}: not a whole windftc checkpoint: {cause}.") from None
    return controller


def _from_format_1(state: Any, fresh: Any) -> Any:
    """Format 1 had no second sensors, no sensors of power and wind, no tolerance or own faults."""
    old = state["sensors"]
    first = [*old["pitch"], old["rotor_speed"], old["generator_speed"]]
    sensors = fresh["sensors"] | {"first": first, "generator_torque": old["generator_torque"]}
    tolerance = fresh["tolerance"] | {"sent": state["control"]["loop"]["last"]}
    panel = {"diagnosers": state["diagnosers"]}
    return state | {"sensors": sensors, "panel": panel, "tolerance": tolerance, "own_faults": None}


def _finite(text: str) -> float:
    if not math.isfinite(value := float(text)):
        raise ValueError(f"it holds {text}")
    return value
