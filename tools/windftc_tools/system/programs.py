"""Finds and runs external programs."""

import os
import re
import shutil
from collections import deque
from pathlib import Path

from rich.console import Console
from rich.progress import Progress, TimeElapsedColumn

from windftc.core.errors import WindftcError
from windftc_discon.process import how_it_ended, supervised

# OpenFAST's status line, which the built-in engine prints too.
STATUS = re.compile(r"Time: *([\d.]+) of [\d.]+ seconds")


def find_programs(name: str) -> list[Path]:
    """Look for `openfast` or `turbsim` in its environment variable, or else all along PATH.

    The variable may list several programs, as PATH lists folders.
    """
    variable = name.upper()
    if chosen := os.environ.get(variable):
        names = [chosen] if shutil.which(chosen) else chosen.split(os.pathsep)
        if lost := next((each for each in names if each and not shutil.which(each)), None):
            raise WindftcError(f"{variable} is set to '{lost}', which is not a program.")
        found = [shutil.which(each) for each in names]
    else:
        found = [shutil.which(name, path=folder or ".") for folder in os.get_exec_path()]
    distinct: dict[Path, Path] = {}
    for path in map(Path, filter(None, found)):
        distinct.setdefault(path.resolve(), path.absolute())
    return list(distinct.values())


def find_program(name: str) -> Path | None:
    return next(iter(find_programs(name)), None)


def require_program(name: str) -> Path:
    if program := find_program(name):
        return program
    raise WindftcError(f"{name} was not found. {how_to_get(name)}")


def how_to_get(name: str, release: str = "5") -> str:
    several = f", which may list several with '{os.pathsep}' between them" * (name == "openfast")
    return (
        f"Install it with 'conda install -c conda-forge openfast={release}', or from "
        "https://github.com/OpenFAST/openfast/releases. Then put it on PATH, or name it in "
        f"{name.upper()}{several}."
    )


def run_program(
    command: list[str | Path], folder: Path, log: Path, label: str, duration: float | None = None
) -> None:
    """Run a program in `folder` with a progress bar, adding its output to `log` as it comes."""
    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), TimeElapsedColumn())
    last_lines: deque[str] = deque(maxlen=12)
    with (
        log.open("a", encoding="utf-8", buffering=1) as file,
        Progress(*columns, console=console, disable=not console.is_terminal) as progress,
        supervised(command, folder, {"GFORTRAN_UNBUFFERED_PRECONNECTED": "y"}) as process,
    ):
        task = progress.add_task(label, total=duration)
        for line in process.stdout or ():
            file.write(line)
            if status := STATUS.search(line):
                progress.update(task, completed=float(status[1]))
                last_lines.clear()
            elif line.strip():
                last_lines.append(line.rstrip())
        if process.wait() != 0:
            raise WindftcError("\n".join([f"{label} {how_it_ended(process)}.", *last_lines]))
        progress.update(task, total=1, completed=1)
