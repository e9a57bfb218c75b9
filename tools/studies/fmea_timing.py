"""Times the default matrix of `fault_tolerant`, which should take under five minutes."""

import os
import time
from pathlib import Path

import typer

from windftc.core.errors import WindftcError
from windftc_discon.compiled import compile_now
from windftc_tools import api

from . import print_table

LONGEST = 300.0  # s, on two quiet cores


def main(out: Path, fault: list[str] | None = None, workers: int = 2) -> None:
    """OUT must be new, so that no run is taken from before. --fault times a part of the matrix."""
    if out.exists():
        raise WindftcError(f"{out}: it exists already. Choose a new folder.")
    compile_now()  # which is built once for an installation
    began, used = time.monotonic(), sum(os.times()[:4])
    changes = {"wind.generator": "builtin"}
    table = api.fmea(
        "fault_tolerant", faults=fault or (), changes=changes, out=out, workers=workers
    )
    wall, cpu = time.monotonic() - began, sum(os.times()[:4]) - used
    failed = table.attrs["figures"]["failed"]
    row = [len(table), failed, workers, f"{cpu:.0f}", f"{wall:.0f}"]
    print_table(["Rows", "Failed", "Workers", "CPU time, s", "Wall time, s"], [row])
    if failed or wall > LONGEST:
        raise typer.Exit(1)


if __name__ == "__main__":
    typer.run(main)
