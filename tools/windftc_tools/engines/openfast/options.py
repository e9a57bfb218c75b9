"""Reads options.yaml: the inputs that are the same in every deck."""

from pathlib import Path
from typing import Any

import yaml

Inputs = dict[str, Any]

LISTED_VALUES = {"zero": 0, "disabled": False, "unused": "unused"}


def fixed_inputs() -> dict[str, Inputs]:
    """Return the inputs of each OpenFAST module."""
    modules = yaml.safe_load(Path(__file__).with_name("options.yaml").read_bytes())
    for inputs in modules.values():
        for group, value in LISTED_VALUES.items():
            inputs |= dict.fromkeys(inputs.pop(group, "").split(), value)
    return {name: for_each_blade(inputs) for name, inputs in modules.items()}


def for_each_blade(inputs: Inputs) -> Inputs:
    """Spell out each name that has a * for the blade's number."""
    return {name.replace("*", blade): value for name, value in inputs.items() for blade in "123"}
