"""Measures replay on a day of logs at 20 Hz, and on ten."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import pandas as pd
import typer

from windftc_discon.compiled import compile_now
from windftc_tools.case.loading import load_case
from windftc_tools.formats.outb import Series
from windftc_tools.replay.signals import RUN_COLUMNS
from windftc_tools.runs.simulation import simulate

from . import print_table
from .footprint import measure

CASE = """
duration: 3600
wind: {speed: 16, turbulence: 0.16, generator: builtin}
sensors: {pitch: {noise_deg: 0.02}}
diagnosis: [likelihood]
"""
RATE = 20  # Hz
PAUSE = 2  # s, missing between the hours, since each is the same run
DAY, HOUR = "DD/MM/YYYY", "HH"


def hour_of_rows(series: Series, step: float) -> str:
    """Return the rows of one hour, with the words `DAY` and `HOUR` in their stamps."""
    table = pd.DataFrame(series.channels).iloc[:: round(1 / RATE / step)][: (3600 - PAUSE) * RATE]
    clock = pd.to_datetime(table["Time"].round(3), unit="s").dt.strftime("%M:%S.%f").str[:-3]
    rows = table[list(RUN_COLUMNS)].set_axis(f"{DAY} {HOUR}:" + clock)
    return str(rows.to_csv(header=False, float_format="%.6g"))


def main(
    days: Annotated[list[int], typer.Option("--days")] = [1, 10],  # noqa: B006
    overrides: Annotated[list[str] | None, typer.Option("--set")] = None,
) -> None:
    """Each time is that of the whole command, with its report and the diagnosers' process."""
    compile_now()

    def rows(folder: Path) -> Iterator[list[object]]:
        (folder / "site.yaml").write_text(CASE)
        case = load_case(str(folder / "site.yaml"))
        series = simulate(case, "builtin")
        header = ",".join(["Time", *(f"{name} ({series.units[name]})" for name in RUN_COLUMNS)])
        hour = hour_of_rows(series, case.time_step)
        files = [folder / f"day{day}.csv" for day in range(max(days))]
        for date, path in zip(pd.date_range("2024-03-01", periods=len(files)), files, strict=True):
            with path.open("w") as file:
                file.write(header + "\n")
                for each in range(24):
                    file.write(hour.replace(f"{DAY} {HOUR}", f"{date:%d/%m/%Y} {each:02}"))
        changes = [word for change in overrides or [] for word in ("--set", change)]
        for count in days:
            out = folder / f"out{count}"
            found = measure(
                "replay", *files[:count], "--case", folder / "site.yaml", "--out", out, *changes
            )
            yield [
                count,
                f"{count * 24 * hour.count(chr(10)):,}",
                f"{sum(path.stat().st_size for path in files[:count]) / 1e6:.0f}",
                f"{found.cpu_seconds:.0f}",
                f"{found.own_megabytes:.0f} + {found.child_megabytes:.0f}",
                len(pd.read_csv(out / "alarms.csv")),
            ]

    header = ("Days", "Rows", "Size, MB", "CPU time, s", "Memory, MB", "Alarms")
    with tempfile.TemporaryDirectory() as name:
        print_table(header, rows(Path(name)))


if __name__ == "__main__":
    typer.run(main)
