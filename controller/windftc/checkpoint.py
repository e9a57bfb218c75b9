"""Checkpoints: a controller's case, step size and state, as versioned JSON."""

import json
import math
from collections.abc import Callable
from pathlib import Path

from windftc.case.schema import ControllerCase
from windftc.controller import Controller
from windftc.core.errors import CaseError, WindftcError
from windftc.core.part import restore, snapshot
from windftc.migrations import migrated

FORMAT = 4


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
        fresh = snapshot(controller)
        restore(controller, migrated(document["state"], document["windftc_checkpoint"], fresh))
    except OSError as error:
        raise WindftcError(f"{path}: cannot read the checkpoint: {error.strerror}.") from None
    except (ValueError, KeyError, TypeError, RecursionError, ArithmeticError, CaseError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise WindftcError(f"{path}: not a whole windftc checkpoint: {cause}.") from None
    return controller


def _finite(text: str) -> float:
    if not math.isfinite(value := float(text)):
        raise ValueError(f"it holds {text}")
    return value
