"""What a deck's own input file for ROSCO says of the turbine."""

import math
import re
from pathlib import Path

from windftc.core.errors import notify
from windftc_tools.turbines.deck.tables import as_number
from windftc_tools.turbines.own_deck import OwnDeck

ENTRY = re.compile(r"^[ \t]*([^\s!]+)[ \t]*![ \t]*(\w+)", re.MULTILINE)
LARGEST = 1_000_000  # bytes; ROSCO's file has about 20,000
# The file is for another turbine if these differ from ElastoDyn's by more than the share below.
SHARED = {"WE_GearboxRatio": "GBRatio", "WE_BladeRadius": "TipRad"}
AGREEMENT = 0.03


class RoscoInput:
    """It is empty if the deck names no such file. A line reads `value ! Name - description`."""

    def __init__(self, deck: OwnDeck) -> None:
        self.path = deck.servo.path.parent / deck.servo.text("DLL_InFile").replace("\\", "/")
        self.values = {
            name.lower(): as_number(text) for text, name in ENTRY.findall(_read(self.path))
        }
        for name, own in SHARED.items():
            value, stated = self.get(name), deck.structure.number(own)
            if value is not None and not math.isclose(value, stated, rel_tol=AGREEMENT):
                notify(
                    f"{self.path}: nothing is taken from this file, which is for another turbine: "
                    f"its {name} is {value:g}, and ElastoDyn's {own} is {stated:g}."
                )
                self.values = {}

    def get(self, name: str) -> float | None:
        value = self.values.get(name.lower(), math.nan)
        return None if math.isnan(value) else value

    def source(self, name: str) -> str:
        return f"{name} in {self.path.name}"


def _read(path: Path) -> str:
    if not path.is_file() or path.stat().st_size > LARGEST:
        return ""
    if b"\0" in (raw := path.read_bytes()):
        notify(f"{path}: nothing is taken from this file, which is UTF-16 or binary.")
        return ""
    return "\n".join(raw.decode("utf-8-sig", "replace").splitlines())
