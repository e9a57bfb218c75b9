"""Puts a run's diagnosis into words, for the report and the terminal."""

from dataclasses import dataclass
from typing import Any

from windftc_tools.scoring import Summary


@dataclass(frozen=True)
class Headline:
    text: str
    is_good: bool


def spoken(kind: str) -> str:
    return kind.replace("_", " ")


def headline(summary: Summary) -> list[Headline]:
    """Return a sentence for each diagnoser, for a safe stop, and for an MPC that fell back."""
    lines = _diagnosis_headline(summary)
    if failures := round(summary["stats"].get("MpcFails", {}).get("max", 0)):
        lines.append(Headline(f"The MPC fell back to GSPI in {counted(failures, 'solve')}.", False))
    if stop := summary.get("safe_stop"):
        lines.append(Headline(f"A safe stop began at {stop['at']:g} s, on {stop['cause']}.", False))
    return lines


def _diagnosis_headline(summary: Summary) -> list[Headline]:
    faults = [fault for fault in summary["faults"] if fault["occurred"]]
    if not summary["false_alarms"]:
        return [
            Headline(f"No diagnoser ran, and the run had {counted(len(faults), 'fault')}.", True)
        ]
    lines = []
    for name, false_alarms in summary["false_alarms"].items():
        wrong = summary["wrong_isolations"][name]
        detected = sum(fault["diagnosis"][name]["detected_at"] is not None for fault in faults)
        named = sum(fault["diagnosis"][name]["isolated_as"] == fault["kind"] for fault in faults)
        found = (
            f"detected {detected} of {counted(len(faults), 'fault')} and correctly named {named}"
            if faults
            else "watched a healthy turbine"
        )
        errors = f"{counted(false_alarms, 'false alarm')} and {counted(wrong, 'wrong isolation')}"
        is_good = named == len(faults) and false_alarms == wrong == 0
        lines.append(Headline(f"{name} {found}, with {errors}.", is_good))
    return lines


def diagnosis_rows(summary: Summary) -> list[dict[str, str]]:
    """Return a table with a row for each fault and diagnoser."""
    rows: list[dict[str, str]] = []
    for fault in summary["faults"]:
        start, end = fault["start"], fault["end"]
        about = {
            "Fault": spoken(fault["kind"]),
            "Where": fault["target"],
            "When": f"from {start:g} s" if end is None else f"{start:g}–{end:g} s",
        }
        rows += [
            about | {"Diagnoser": name} | _outcome(score, fault)
            for name, score in fault["diagnosis"].items()
        ] or [about]
    return rows


def _outcome(score: dict[str, Any], fault: dict[str, Any]) -> dict[str, str]:
    detected = named = "–"
    if not fault["occurred"]:
        detected = "after the run"
    elif not score["watched"]:
        detected = "not watched"
    elif score["detected_at"] is None:
        detected = "missed"
    else:
        detected, named = _after(score["time_to_detect"]), "unknown"
        if score["isolated_at"] is not None:
            named = _after(score["time_to_isolate"])
            if score["isolated_as"] != fault["kind"]:
                named = f"wrongly, as {spoken(score['isolated_as'])}, {named}"
    return {"Detected": detected, "Named": named}


def _after(delay: float) -> str:
    return f"after {delay:.{2 if delay < 1 else 1}f} s"


def counted(number: int, noun: str) -> str:
    return f"{number or 'no'} {noun}{'s' if number > 1 else ''}"
