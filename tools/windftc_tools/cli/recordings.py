"""The commands that read recorded data."""

import shutil
from pathlib import Path
from typing import Annotated

import typer

from windftc_tools.cli.options import (
    MapFile,
    NewFolder,
    Overrides,
    RecordedCase,
    print_table,
)

_MOMENT = "Seconds as in the alarms, a date, or a time of day."
Start = Annotated[str | None, typer.Option("--from", metavar="TIME", help=_MOMENT)]
End = Annotated[str | None, typer.Option("--to", metavar="TIME", help=_MOMENT)]


def replay(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="Logs, a folder of them, or a run's folder."),
    ],
    case: RecordedCase = None,
    channel_map: MapFile = None,
    start: Start = None,
    end: End = None,
    out: NewFolder = None,
    overrides: Overrides = None,
) -> None:
    """Run a case's diagnosers over recorded data."""
    from windftc_tools.replay.report import alarm_table
    from windftc_tools.replay.runner import ALARMS, REPORT, load_player, replay_into
    from windftc_tools.replay.summary import extent, headline, notes, speed_hint
    from windftc_tools.runs.runner import new_folder

    player = load_player(files, case, overrides or [], channel_map, start, end)
    print(f"Recording: {extent(player)}", *notes(player), *speed_hint(player), sep="\n", flush=True)
    folder = out or new_folder(Path("runs"), f"{files[0].resolve().stem}-replay")
    try:
        findings = replay_into(folder, player)
    except BaseException:
        if out is None:
            shutil.rmtree(folder)
        raise
    if findings.shown:
        print_table(alarm_table(player, findings))
    if findings.changes > len(findings.shown):
        print(f"... and {findings.changes - len(findings.shown):,} more in {folder / ALARMS}")
    for line in headline(player, findings):
        print(line.text)
    print(f"Report: {folder / REPORT}")


def calibrate(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Healthy runs' folders, or recordings.")
    ],
    case: RecordedCase = None,
    channel_map: MapFile = None,
    start: Start = None,
    end: End = None,
    out: Annotated[Path, typer.Option(help="A new case file.")] = Path("calibrated.yaml"),
    overrides: Overrides = None,
) -> None:
    """Fit the case's likelihood and zonotope to healthy data, and write it with the result."""
    from windftc_tools.replay.calibrate import calibrated_case, calibration_tables
    from windftc_tools.system.files import check_new, write_new

    check_new(out)
    calibrated = calibrated_case(files, case, overrides or [], channel_map, start, end)
    write_new({out: calibrated.as_yaml()})
    for table in calibration_tables(calibrated):
        print_table(table)
    print(f"Case: {out}")


def export(
    run: Annotated[Path, typer.Argument(metavar="RUN", help="A run's folder, or an .outb file.")],
    out: Annotated[Path, typer.Option(help="A new .csv, .csv.gz, .parquet or .mat file.")],
) -> None:
    """Write a run's channels with their units, in a file that replay reads back."""
    from windftc_tools.formats.logs import export as formats
    from windftc_tools.replay.table import read_table

    formats.check_target(out)
    series, start, flaws = read_table([run], None)
    formats.export(series, out)
    for line in [*flaws, f"Time counts from {start}."] if start else flaws:
        print(line)
    print(f"{len(series.channels) - 1} channels of {len(series['Time']):,} rows: {out}")
