"""The figures that sum a matrix up, and its verdict in words."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from windftc_tools.fmea.rows import FAILED, FULL_ENERGY, OUTCOMES, PRODUCING, UNSAFE, Row, highest
from windftc_tools.report.verdict import Headline, counted
from windftc_tools.scoring.limits import LOADS, label_of

# Tolerance has done harm if it adds more than this. Less comes from another path through the wind.
SPEED_HARM, LOAD_HARM = 0.03, 0.10

Figures = dict[str, Any]


def load_share(row: Row, ending: str) -> float | None:
    return load[0] if (load := highest(row, ending)) else None


def is_harmed(row: Row) -> bool:
    return (row["speed_added"] or 0) > SPEED_HARM or (load_share(row, "added") or 0) > LOAD_HARM


def is_untested(row: Row) -> bool:
    """The turbine had stopped before the fault began, or its twin makes no power."""
    return row["outcome"] != FAILED and (
        row["energy_kept"] is None or (row["time_to_stop"] or 0) < 0
    )


def loses_energy(row: Row) -> bool:
    return not is_untested(row) and row["energy_kept"] < FULL_ENERGY


def sum_up(rows: Sequence[Row]) -> Figures:
    """A figure is None if no row has it. The shares leave out the failed and the untested rows."""
    tested = [row for row in rows if row["outcome"] != FAILED and not is_untested(row)]
    sensors = [row for row in tested if row["is_sensor"]]
    outcomes = Counter(row["outcome"] for row in rows)
    return {
        "rows": len(rows),
        **{name: outcomes[name] for name in OUTCOMES},
        "untested": sum(map(is_untested, rows)),
        "past_limits": sum(bool(row["past_limits"]) for row in rows),
        "speed_of_limit": _most(row["speed_of_limit"] for row in rows),
        "bare_speed_of_limit": _most(row["bare_speed_of_limit"] for row in rows),
        "load_of_limit": _most(load_share(row, "of_limit") for row in rows),
        "speed_added": _most(row["speed_added"] for row in rows),
        "load_added": _most(load_share(row, "added") for row in rows),
        **{f"{load}_added": _most(row[f"{load}_added"] for row in rows) for load in LOADS},
        "harmed": sum(map(is_harmed, rows)),
        "blamed": sum(bool(row["blamed"]) for row in rows),
        "sensor_rows": len(sensors),
        "sensors_keep_energy": _share(sensors, lambda row: not loses_energy(row)),
        "sensors_blame": _share(sensors, lambda row: bool(row["blamed"])),
    }


def figure_table(figures: Figures) -> list[list[str]]:
    sensors = f"Of {counted(figures['sensor_rows'], 'row')} of sensor faults"
    named = {
        "speed_of_limit": "Top speed, of the overspeed limit",
        "bare_speed_of_limit": "The same without diagnosis and tolerance",
        "load_of_limit": "Highest peak load, of its limit",
        "speed_added": "Most that tolerance adds to a top speed",
        **{
            f"{load}_added": f"To a peak {label_of(load)}, beyond collective pitch"
            for load in LOADS
        },
        "sensors_keep_energy": f"{sensors}: keep {FULL_ENERGY:.0%} of the energy",
        "sensors_blame": f"{sensors}: a sound component is blamed",
    }
    shown = (
        [text, f"{figures[key]:z.1%}"] for key, text in named.items() if figures[key] is not None
    )
    return [["Figure", "Value"], *shown]


def headlines(rows: Sequence[Row]) -> list[Headline]:
    figures = sum_up(rows)
    outcomes = ", ".join(f"{figures[name]} {name}" for name in OUTCOMES if figures[name])
    past = f" {figures['past_limits']} passed a limit of the speed or a load."
    text = f"Of {counted(len(rows), 'row')}: {outcomes}.{past * bool(figures['past_limits'])}"
    flaws = (FAILED, UNSAFE, "past_limits", "untested")
    lines = [Headline(text, not any(figures[name] for name in flaws))]
    if harmed := figures["harmed"]:
        text = (
            f"In {counted(harmed, 'row')} tolerance adds over {SPEED_HARM:.0%} to the top speed, "
            f"or over {LOAD_HARM:.0%} to a peak load."
        )
        lines.append(Headline(text, False))
    if blamed := figures["blamed"]:
        lines.append(Headline(f"In {counted(blamed, 'row')} a sound component is blamed.", False))
    return lines + [Headline(text, False) for text in _doubts(rows, figures["untested"])]


def _doubts(rows: Sequence[Row], untested: int) -> Iterable[str]:
    twins = {(row["wind"], row["healthy_outcome"]) for row in rows if row["healthy_outcome"]}
    for wind, outcome in sorted(twins):
        if outcome != PRODUCING:
            where = "" if wind is None else f" at {wind:g} m/s"
            yield f"The healthy twin{where} is {outcome} too, so its rows say little of the faults."
    if untested:
        yield f"In {counted(untested, 'row')} the turbine was not producing when the fault began."
    finished = [row for row in rows if row["outcome"] != FAILED]
    for load in LOADS:
        if any(r[f"{load}_peak"] is not None and r[f"{load}_of_limit"] is None for r in finished):
            yield f"The {label_of(load)} was not judged. Set scoring.load_limits.{load}."


def _most(values: Iterable[float | None]) -> float | None:
    return max((value for value in values if value is not None), default=None)


def _share(rows: Sequence[Row], holds: Callable[[Row], bool]) -> float | None:
    return sum(map(holds, rows)) / len(rows) if rows else None
