"""A run's tables, for its page and the terminal."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from windftc_tools.report.page import four_figures
from windftc_tools.report.verdict import diagnosis_rows
from windftc_tools.scoring import Summary, limits

CHANNELS = {
    "Wind1VelX": "Wind at the hub",
    "GenPwr": "Electrical power",
    "GenSpeed": "Generator speed",
    "GenTq": "Generator torque",
    **{f"BldPitch{blade}": f"Pitch, blade {blade}" for blade in (1, 2, 3)},
    **{f"RootMyb{blade}": f"Flapwise root moment, blade {blade}" for blade in (1, 2, 3)},
    **{f"RootMxb{blade}": f"Edgewise root moment, blade {blade}" for blade in (1, 2, 3)},
    "RotTorq": "Shaft torque",
    "TwrBsMyt": "Tower base, fore-aft moment",
    "TwrBsMxt": "Tower base, sideways moment",
    "PtfmPitch": "Platform pitch",
}
MAIN_CHANNELS = ("GenPwr", "GenSpeed", "RootMyb1", "RotTorq", "TwrBsMyt")


class Cell(NamedTuple):
    text: str
    span: tuple[float, float] | None = None  # the times that a click on it shows


def main_figures(summary: Summary) -> list[list[str]]:
    """Return a header, and rows for the power, the speed and the main loads."""
    rows = [
        [f"From {summary['scored_from']:g} s on", "Unit", "Mean", "Std. dev.", "Min", "Max", "DEL"]
    ]
    for channel in MAIN_CHANNELS:
        if statistics := summary["stats"].get(channel):
            fatigue = summary["damage_equivalent_loads"].get(channel)
            figures = map(four_figures, statistics.values())
            load = four_figures(fatigue["load"]) if fatigue else "–"
            rows.append([CHANNELS[channel], summary["units"][channel], *figures, load])
    return rows


def limit_table(summary: Summary) -> list[list[str]]:
    """Return a header, and a row for the speed and for each load that the run recorded."""
    rows, shares = (
        [["True peak", "Unit", "Peak", "At, s", "Limit", "Of it"]],
        limits.usage(summary["limits"]),
    )
    for name, each in summary["limits"].items():
        if each["peak"] is not None:
            judged = (
                [four_figures(each["limit"]), f"{shares[name]:.0%}"]
                if name in shares
                else ["not judged", "–"]
            )
            unit = "rpm" if name == limits.SPEED else "kN-m"
            rows.append(
                [
                    limits.label_of(name).capitalize(),
                    unit,
                    four_figures(each["peak"]),
                    f"{each['at']:g}",
                    *judged,
                ]
            )
    return rows


def linked_diagnosis_rows(summary: Summary) -> list[dict[str, Cell]]:
    """Return `diagnosis_rows`, with the times that each cell speaks of."""
    spans = (
        dict(_spans(fault, score))
        for fault in summary["faults"]
        for score in fault["diagnosis"].values() or [{}]
    )
    return [
        {column: Cell(text, span.get(column)) for column, text in row.items()}
        for row, span in zip(diagnosis_rows(summary), spans, strict=True)
    ]


def as_text(rows: Sequence[dict[str, Cell]]) -> list[list[str]]:
    """Return a header and the rows."""
    return [list(rows[0]), *([cell.text for cell in row.values()] for row in rows)]


def _spans(
    fault: dict[str, Any], score: dict[str, Any]
) -> Iterable[tuple[str, tuple[float, float]]]:
    if not fault["occurred"]:
        return
    start, end = fault["start"], fault["end"]
    yield "Fault", (start, start)
    if end is not None:
        yield "When", (start, end)
    for column, key in (("Detected", "detected_at"), ("Named", "isolated_at")):
        if score.get(key) is not None:
            yield column, (start, score[key])
    if score.get("cleared"):
        yield "Cleared", (end, end + score["time_to_clear"])
