"""Takes a replay from its files to its folder."""

import math
from collections.abc import Sequence
from pathlib import Path

from windftc.core.errors import WindftcError
from windftc_tools.case.loading import load_case, read_case
from windftc_tools.case.schema import Case
from windftc_tools.formats.logs.opening import RUN_OUTPUT
from windftc_tools.replay.channel_file import ChannelFile
from windftc_tools.replay.findings import Findings
from windftc_tools.replay.mapping import ChannelMap
from windftc_tools.replay.player import Player
from windftc_tools.replay.report import render_replay
from windftc_tools.replay.trend import Point
from windftc_tools.system.files import csv_file, whole_folder

CASE, CHANNELS, ALARMS = "case.yaml", "channels.outb", "alarms.csv"
TREND, REPORT = "trend.csv", "report.html"
SIMULATED = {
    *("duration", "start", "start_azimuth_deg", "wind", "waves", "scoring"),
    *("control", "faults", "tolerance", "supervisor"),
}


def case_of_run(file: Path) -> Path | None:
    """A run's folder, or the output in it, brings its own case."""
    output = file / RUN_OUTPUT if file.is_dir() else file
    is_run = output.name == RUN_OUTPUT and output.is_file() and output.with_name(CASE).is_file()
    return output.with_name(CASE) if is_run else None


def case_for(
    files: Sequence[Path], case: str | None, overrides: Sequence[str], diagnoser: str = ""
) -> Case:
    """A case that lists no diagnoser gets `diagnoser`."""
    if missing := [file for file in files if not file.exists()]:
        raise WindftcError(f"{missing[0]}: there is no such file.")
    if (name := case or case_of_run(files[0])) is None:
        raise WindftcError(
            f"{files[0]}: name a case (--case) that lists the diagnosers, and describes the "
            "sensors and actuators."
        )
    if diagnoser and not read_case(str(name), overrides)[0].diagnosis:
        overrides = [*overrides, f"diagnosis={diagnoser}"]
    return load_case(str(name), overrides)


def _refuse_simulated(overrides: Sequence[str]) -> None:
    """A part may still be removed, since it may not suit another change."""
    for override in overrides:
        key, _, value = (part.strip().lower() for part in override.partition("="))
        if key.partition(".")[0] in SIMULATED and value not in ("", "null", "[]", "false"):
            raise WindftcError(
                f"--set {override}: has no effect, because the recording takes the place of the "
                "simulation. A replay reads the diagnosers and the data sheet."
            )


def load_player(
    files: Sequence[Path],
    case: str | None,
    overrides: Sequence[str],
    channel_map: Path | None,
    start: str | None = None,
    end: str | None = None,
) -> Player:
    _refuse_simulated(overrides)
    settings = case_for(files, case, overrides)
    if not settings.diagnosis:
        raise WindftcError(
            f"{case or files[0]}: diagnosis: the case has no diagnoser. Add one, as with "
            "--set diagnosis=likelihood."
        )
    return Player(files, settings, ChannelMap(channel_map), start, end)


def replay_into(folder: Path, player: Player) -> Findings:
    """Fill a new or empty folder. If anything fails, it gets no file at all."""
    findings, fields = Findings(), player.alarm_fields
    with whole_folder(folder, last=REPORT) as work:
        player.case.save(work / CASE)
        with (work / CHANNELS).open("wb") as file, csv_file(work / ALARMS, fields) as add:
            channels = ChannelFile(file, player.channels, player.survey)
            for slots, table, alarms in player.play():
                channels.add(slots, table)
                for alarm in alarms:
                    add(alarm[: len(fields)])
                    findings.add(alarm)
        points = player.trend.points()
        _write_trend(work / TREND, player, points)
        report = render_replay(player, findings, work / CHANNELS, points)
        (work / REPORT).write_text(report, encoding="utf-8", errors="replace")
    return findings


def _write_trend(path: Path, player: Player, points: list[Point]) -> None:
    has_clock, lead = (
        player.record.notation.has_clock,
        player.survey.first_shown - player.survey.first,
    )
    with csv_file(path, [*Point._fields, *["date"] * has_clock]) as add:
        for point in points:
            cells = [None if math.isnan(value) else value for value in point]
            add([*cells, *[player.written(round(point.time + lead))] * has_clock])
