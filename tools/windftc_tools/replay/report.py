"""The report of a replay: the alarms, each diagnoser's plots, the trend and the columns."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from windftc.core.signals import BLADES
from windftc_tools.formats.logs.times import DAY, HOUR
from windftc_tools.replay import summary
from windftc_tools.replay.findings import Findings
from windftc_tools.replay.player import Player
from windftc_tools.replay.trend import Point
from windftc_tools.report import panels, timeline
from windftc_tools.report.charts.embedding import embed
from windftc_tools.report.charts.layout import Clock, Stack
from windftc_tools.report.charts.source import Source, from_file
from windftc_tools.report.page import render_page
from windftc_tools.report.palette import LINES
from windftc_tools.report.plots import Picture, as_picture
from windftc_tools.report.tables import Cell
from windftc_tools.report.verdict import spoken

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TRENDS = {
    "Lag (s)": ("lag", "lag_error"),
    "Backlash (deg)": ("backlash_deg", "backlash_error_deg"),
    "Zero error (deg)": ("zero_error_deg", "zero_error_error_deg"),
}
LEAST_RANGE = 0.1  # of each trend's axis, so that scatter does not look like a trend
TICK_STEPS = (1, 5, 10, 30, 60, 120, 300, 600, 1800, HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY)
MOST_TICKS = 8


def render_replay(player: Player, findings: Findings, channels: Path, points: list[Point]) -> str:
    source = from_file(channels, [alarm.time for alarm in findings.shown])
    return render_page(
        "replay.html",
        name=Path(player.record.name).name,
        extent=summary.extent(player),
        headline=summary.headline(player, findings),
        notes=summary.notes(player),
        rows=_linked_alarms(player, findings),
        findings=findings,
        charts=embed(time=_over_time(player, source)),
        time_note=_time_note(player, source),
        trend=_trend(player, points) if points else None,
        moments=summary.moments(player),
        columns=_columns(player),
        files=[file.recording.name for file in player.record.files],
    )


def alarm_table(player: Player, findings: Findings) -> list[list[str]]:
    rows = [
        [a.date, f"{a.time:.13g}", a.diagnoser, a.target, spoken(a.verdict)] for a in findings.shown
    ]
    first = 0 if player.record.notation.has_clock else 1
    return [
        row[first:] for row in (["Log's time", "Time, s", "Diagnoser", "Where", "Verdict"], *rows)
    ]


def _linked_alarms(player: Player, findings: Findings) -> list[dict[str, Cell]]:
    header, *rows = alarm_table(player, findings)
    return [
        {
            column: Cell(text, (alarm.time, alarm.time) if column == "Verdict" else None)
            for column, text in zip(header, row, strict=True)
        }
        for alarm, row in zip(findings.shown, rows, strict=True)
    ]


def _columns(player: Player) -> list[list[str]]:
    files, log = player.record.files, player.log
    time = " and ".join(files[0].recording.names[column] for column in files[0].columns)
    rows = [["Time", time, "", ""]]
    for name in dict.fromkeys(part for each in player.survey.names for part in log.parts(each)):
        file, source = log.found[name]
        header = files[file].recording.names[source.column]
        rows.append([name, header, source.unit, "means" * source.is_mean])
    return rows


def _over_time(player: Player, source: Source) -> Stack:
    """The record's faults are not known, so none is shaded."""
    diagnosers = [plan.settings for plan in player.plans]
    shown = [
        panel
        for plan in player.plans
        for panel in panels.diagnosis_panels(
            plan.settings,
            timeline.eventful_places(plan.settings, source, ()) or list(plan.needs)[:BLADES],
            source,
        )
    ]
    notation, survey = player.record.notation, player.survey
    clock = Clock(
        survey.first_shown - survey.first, bool(notation.date_format), notation.period != HOUR
    )
    return Stack(
        [source],
        shown,
        lanes=timeline.verdict_lanes(diagnosers, source, (), timeline.FEW_LANES),
        levels=timeline.levels(diagnosers),
        residuals=panels.residual_channels(diagnosers),
        clock=clock if notation.has_clock else None,
    )


def _time_note(player: Player, source: Source) -> str:
    notes = ["A line is broken where the log lacks rows or channels."]
    if (rows := round(source.step / player.survey.step)) > 1:
        notes.append(f"The log is so long that each step here holds the greatest of {rows} rows.")
    if player.record.clock_changes:
        notes.append("Times are by the log's clock at its start.")
    return " ".join(notes)


def _trend(player: Player, points: list[Point]) -> Picture:
    caption = (
        f"Each point is a fit to {player.trend.window / 60:g} minutes, with two standard "
        "errors to each side. A window in which the blade moved too little has none. The lag "
        "holds any delay of the sensor, and the zero error is the reading less its demand."
    )
    return as_picture(_trend_figure(player, points), "Trend of each drive", caption)


def _trend_figure(player: Player, points: list[Point]) -> "Figure":
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 6), layout="constrained")
    for panel, (title, keys) in zip(figure.subplots(3, sharex=True), TRENDS.items(), strict=True):
        for blade in range(1, BLADES + 1):
            own = [[p.time, *(getattr(p, key) for key in keys)] for p in points if p.blade == blade]
            if own:
                time, values, errors = np.transpose(own)
                style = {
                    "color": LINES[blade - 1],
                    "marker": "osD"[blade - 1],
                    "ms": 3.5,
                    "lw": 0.8,
                }
                panel.errorbar(time, values, 2 * errors, ls="", label=f"blade {blade}", **style)
        low, high = panel.get_ylim()
        room = max(LEAST_RANGE - (high - low), 0.0) / 2
        panel.set(ylabel=title, ylim=(low - room, high + room))
        if all(np.isnan(getattr(point, keys[0])) for point in points):
            panel.set_yticks([])
            panel.text(
                0.5, 0.5, "This record cannot show it.", ha="center", transform=panel.transAxes
            )
        panel.grid(alpha=0.25)
        panel.spines[["top", "right"]].set_visible(False)
    figure.axes[0].legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=8)
    figure.align_ylabels()
    return _with_time_axis(player, figure)


def _with_time_axis(player: Player, figure: "Figure") -> "Figure":
    survey, panel = player.survey, figure.axes[-1]
    length = max(survey.last - survey.first, survey.step)
    panel.set(xlabel="Time (s)", xlim=(survey.first, survey.first + length))
    if player.record.notation.has_clock:
        days = DAY * np.ceil(length / DAY / MOST_TICKS)
        step = next((each for each in TICK_STEPS if length / each <= MOST_TICKS), days)
        first = step * np.ceil(survey.first_shown / step)
        shown = np.arange(first, survey.first_shown + length, step)
        labels = ["\n".join(player.written(each).rsplit(" ", 1)[::-1]) for each in shown]
        panel.set_xticks(shown - survey.first_shown + survey.first, labels, fontsize=8)
        panel.set_xlabel("By the log's clock at its start" * bool(player.record.clock_changes))
    return figure
