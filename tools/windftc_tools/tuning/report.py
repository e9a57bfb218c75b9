"""The page that `windftc tune` writes beside the case."""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from windftc import __version__
from windftc.core.description import Rotor
from windftc.core.units import DEGREE, RPM
from windftc_tools.case.schema import Case
from windftc_tools.report.page import four_figures, render_page
from windftc_tools.report.palette import LINES, RUNS
from windftc_tools.report.plots import as_picture
from windftc_tools.tuning.analysis import Analysis
from windftc_tools.tuning.draft import Draft
from windftc_tools.tuning.margins import LEAST_MODULUS, LEAST_PHASE_DEG, LOOPS

MEGA = 1e6
SHOWN_BLOCKS = ("ratings", "limits", "actuators", "drivetrain", "control")
GREY, ALARM = RUNS[0], RUNS[5]
WIND = "Wind, m/s"


def report_page(name: str, case: Case, draft: Draft, found: Analysis, warnings: list[str]) -> str:
    columns = curves(case, found)
    return render_page(
        "tuning.html",
        name=name,
        case=case,
        analysis=found,
        warnings=warnings,
        version=__version__,
        curves=as_picture(_curves(case, columns), "Operating curves", ""),
        gains=as_picture(_gains(found), "Gain schedule", ""),
        margins=as_picture(_margins(found, columns), "Stability margins", ""),
        modes=mode_table(case),
        sources=source_table(draft),
        winds=_wind_table(columns),
    )


def curves(case: Case, found: Analysis) -> dict[str, tuple[str, list[Any]]]:
    """Return each column's unit and its value at each wind. A loop at rest has NaN."""
    assert case.model is not None
    rotor, ratio = Rotor(case.model, case.drivetrain.rotor_radius), case.drivetrain.gear_ratio
    states = [point.steady for point in found.points]
    columns: dict[str, tuple[str, list[Any]]] = {
        "wind": ("m/s", [s.wind for s in states]),
        "rotor_speed": ("rpm", [s.speed / ratio / RPM for s in states]),
        "pitch": ("deg", [s.pitch / DEGREE for s in states]),
        "power": ("MW", [case.ratings.efficiency * s.torque * s.speed / MEGA for s in states]),
        "thrust": ("MN", [rotor.thrust(s.wind, s.speed / ratio, s.pitch) / MEGA for s in states]),
        "stable": ("yes/no", [point.growth is None for point in found.points]),
    }
    for loop in LOOPS:
        # An unstable loop has no margin, whatever its distance from -1.
        each = [None if p.growth else p.loops.get(loop) for p in found.points]
        for index, (name, unit) in enumerate((("gain", "dB"), ("phase", "deg"), ("modulus", "-"))):
            columns[f"{loop}_{name}_margin"] = (unit, [m[index] if m else math.nan for m in each])
    return columns


def mode_table(case: Case) -> list[list[str]]:
    model = case.model
    assert model is not None
    rated = case.ratings.generator_speed / case.drivetrain.gear_ratio / math.tau
    modes = {
        "Platform pitch": model.platform and model.platform.frequency_hz,
        "Tower, fore and aft": model.tower.frequency_hz,
        "Tower, sideways": model.sideways_hz,
        "Blade, flapwise at rest": model.blade.flap_hz,
        "Blade, edgewise at rest": model.blade.edge_hz,
        "Drivetrain, with the blades": model.shaft and model.shaft.frequency_hz,
    }
    rows = [[name, f"{hz:.3g}", f"{hz / rated:.2f}P"] for name, hz in modes.items() if hz]
    return [["Mode", "Hz", "At rated speed"], *rows]


def source_table(draft: Draft) -> list[list[str]]:
    rows = [["Key", "Unit and source", "Value"]]
    for block in SHOWN_BLOCKS:
        for key, note in draft.notes.items():
            value = draft.value_at(key)
            if note and key.startswith(f"{block}.") and isinstance(value, float | str):
                rows.append([key, note, value if isinstance(value, str) else four_figures(value)])
    return rows


def _wind_table(columns: dict[str, tuple[str, list[Any]]]) -> list[list[str]]:
    def cell(value: Any, unit: str) -> str:
        if unit == "yes/no":
            return "yes" if value else "NO"
        digits = {"m/s": 1, "dB": 1, "deg": 1}.get(unit, 2)
        return "" if math.isnan(value) else "∞" if math.isinf(value) else f"{value:.{digits}f}"

    titles = [
        name.replace("_", " ").capitalize() + f", {unit}" * (unit not in ("-", "yes/no"))
        for name, (unit, _) in columns.items()
    ]
    cells = [[cell(value, unit) for value in values] for unit, values in columns.values()]
    return [titles, *map(list, zip(*cells, strict=True))]


def _curves(case: Case, columns: dict[str, tuple[str, list[Any]]]) -> Figure:
    assert case.model is not None
    figure = Figure(figsize=(9, 5), layout="constrained")
    names = ("power", "rotor_speed", "pitch", "thrust")
    panels = dict(zip(names, figure.subplots(2, 2).flat, strict=True))
    for name, panel in panels.items():
        unit, values = columns[name]
        panel.plot(columns["wind"][1], values, ".-", color=LINES[0])
        panel.set(xlabel=WIND, ylabel=f"{name.replace('_', ' ').capitalize()}, {unit}")
        panel.set_ylim(bottom=None if name == "pitch" else 0)
        panel.grid(alpha=0.3)
    speeds = panels["rotor_speed"]
    top = 1.25 * max(columns["rotor_speed"][1])
    speeds.set_ylim(0, top)
    for harmonic in (1, 3):
        if (resonant := case.model.tower.frequency / harmonic / RPM) < 0.92 * top:
            speeds.axhline(resonant, color=GREY, linestyle="--", linewidth=1)
            place = (columns["wind"][1][-1], resonant)
            speeds.text(*place, f"{harmonic}P meets the tower", ha="right", va="bottom", color=GREY)
    return figure


def _gains(found: Analysis) -> Figure:
    figure = Figure(figsize=(9, 2.6), layout="constrained")
    pitches, *gains = np.transpose(found.schedule)
    for panel, values, label in zip(figure.subplots(1, 2), gains, ("Kp, s", "Ki"), strict=True):
        panel.plot(pitches / DEGREE, values, color=LINES[0])
        panel.set(xlabel="Pitch, deg", ylabel=label, ylim=(0, 1.1 * values.max()))
        panel.grid(alpha=0.3)
    return figure


def _margins(found: Analysis, columns: dict[str, tuple[str, list[Any]]]) -> Figure:
    figure = Figure(figsize=(9, 3), layout="constrained")
    shown = (
        ("gain", "Gain margin, dB", None),
        ("phase", "Phase margin, deg", LEAST_PHASE_DEG),
        ("modulus", "Modulus margin", LEAST_MODULUS),
    )
    winds = columns["wind"][1]
    for panel, (name, label, least) in zip(figure.subplots(1, 3), shown, strict=True):
        for loop, colour in zip(LOOPS, LINES, strict=False):
            values = columns[f"{loop}_{name}_margin"][1]
            panel.plot(winds, values, ".-", color=colour, label=f"{loop.capitalize()} loop")
        if least:
            panel.axhline(least, color=GREY, linestyle="--", linewidth=1, label="Least sound")
        if unstable := [point.steady.wind for point in found.points if point.growth]:
            zeros = np.zeros(len(unstable))
            panel.plot(unstable, zeros, "X", color=ALARM, clip_on=False, label="Unstable")
        panel.set(xlabel=WIND, ylabel=label, xlim=(winds[0] - 1, winds[-1] + 1), ylim=(0, None))
        panel.grid(alpha=0.3)
    handles = panel.get_legend_handles_labels()
    figure.legend(*handles, loc="outside upper center", ncols=4, frameon=False)
    return figure
