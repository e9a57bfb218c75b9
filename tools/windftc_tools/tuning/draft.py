"""A case in the making: its keys, and where each value came from."""

import json
import re
import textwrap
from dataclasses import dataclass, field
from typing import Any

ORDER = (
    *("description", "turbine", "duration", "time_step", "seed", "wind", "control", "supervisor"),
    *("faults", "diagnosis", "tolerance", "ratings", "limits", "actuators", "drivetrain"),
)
LAST = "model"
WIDTH = 100
NOTES_AT = 34  # the column
PLAIN = re.compile(r"(-?[\w./+]+)([ -]{1,2}[\w./+]+)*", re.ASCII)
GIVEN = "given"


@dataclass
class Draft:
    data: dict[str, Any] = field(default_factory=dict)
    notes: dict[str, str] = field(default_factory=dict)  # by dotted key

    def put(self, key: str, value: Any, note: str = "") -> None:
        *parents, last = key.split(".")
        block = self.data
        for parent in parents:
            if not isinstance(block.get(parent), dict):  # such as `true`, for all the defaults
                block[parent] = {}
            block = block[parent]
        block[last] = float(f"{value:.7g}") if isinstance(value, float) else value
        self.notes[key] = note

    def value_at(self, key: str) -> Any:
        value: Any = self.data
        for name in key.split("."):
            value = value.get(name) if isinstance(value, dict) else None
        return value

    def text(self, heading: list[str]) -> str:
        """Write it as YAML, with what a user changes first and the tables last."""
        lines = [f"# {line}" for each in heading for line in textwrap.wrap(each, WIDTH - 2)]
        others = [key for key in self.data if key not in (*ORDER, LAST)]
        for key in (key for key in (*ORDER, *others, LAST) if key in self.data):
            lines += [""] * (key in ("description", "control", "ratings", LAST))
            lines += self._lines(key, self.data[key], "")
        return "\n".join([*lines, ""])

    def _lines(self, path: str, value: Any, indent: str) -> list[str]:
        start, below = f"{indent}{_scalar(path.rpartition('.')[2])}:", indent + "  "
        line, rest = f"{start} {_flow(value)}", []
        has_notes = any(note for key, note in self.notes.items() if key.startswith(f"{path}."))
        if isinstance(value, dict) and value and (has_notes or len(line) > WIDTH):
            line = start
            rest = [x for key in value for x in self._lines(f"{path}.{key}", value[key], below)]
        elif isinstance(value, list | tuple) and len(line) > WIDTH:
            line, rest = start, [f"{below}- {_flow(item)}" for item in value]
        note = " ".join(self.notes.get(path, "").split())
        return [f"{line:<{NOTES_AT - 2}}  # {note}" if note else line, *rest]


def _flow(value: Any) -> str:
    if isinstance(value, dict):
        return (
            "{" + ", ".join(f"{_scalar(key)}: {_flow(each)}" for key, each in value.items()) + "}"
        )
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_flow, value))}]"
    return _scalar(value)


def _scalar(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    if isinstance(value, str) and PLAIN.fullmatch(value) and value.lower() != "null":
        return value
    return json.dumps(value, ensure_ascii=not str(value).isprintable())
