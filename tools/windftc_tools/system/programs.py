"""Finds and runs external programs."""

import os
import re
import shutil
from collections import deque
from collections.abc import Iterable
from pathlib import Path

from rich.console import Console
from rich.progress import Progress, TimeElapsedColumn

from windftc.core.errors import WindftcError
from windftc_discon.process import how_it_ended, supervised

# OpenFAST's status line, which the built-in engine prints too.
STATUS = re.compile(r"Time: *([\d.]+) of [\d.]+ seconds")
NUMBER = re.compile(r"\d+(\.\d+)*", re.ASCII)  # of a release, or its start
ELSEWHERE = (
    "get it from https://github.com/OpenFAST/openfast/releases, and put its programs on PATH"
)


def installation_folder() -> Path:
    """Return where `windftc install` puts OpenFAST. It is not in the cache, which drops entries."""
    data = os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share"
    return Path(data).absolute() / "windftc" / "openfast"


def installations() -> list[Path]:
    """Return the folder of each release that `windftc install` has brought, newest first."""
    home = installation_folder()
    return [home / name for name in newest_first(os.listdir(home) if os.path.isdir(home) else ())]


def newest_first(versions: Iterable[str]) -> list[str]:
    """Leave out what is not a release's number."""
    numbers = filter(NUMBER.fullmatch, versions)
    return sorted(numbers, key=lambda version: list(map(int, version.split("."))), reverse=True)


def find_programs(name: str) -> list[Path]:
    """Look for one of OpenFAST's programs in its variable, or else on PATH and among the installed.

    The variable may list several programs, as PATH lists folders.
    """
    variable = name.upper()
    if chosen := os.environ.get(variable):
        names = [chosen] if shutil.which(chosen) else chosen.split(os.pathsep)
        if lost := next((each for each in names if each and not shutil.which(each)), None):
            raise WindftcError(f"{variable} is set to '{lost}', which is not a program.")
        found = [shutil.which(each) for each in names]
    else:
        folders = [Path(folder) for folder in os.get_exec_path()]
        folders += [release / "bin" for release in installations()]
        found = [shutil.which(folder.absolute() / name) for folder in folders]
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


def install_command(release: str = "") -> str:
    """Without a `release`, it installs that of our turbines."""
    return f"windftc install openfast {release}".strip()


def how_to_get(name: str, release: str = "") -> str:
    advice = f"Run '{install_command(release)}', or {ELSEWHERE}."
    if os.environ.get(name.upper()):
        advice += (
            f" Then unset {name.upper()}, or add the program to it after a '{os.pathsep}', since "
            "windftc takes only those that it names."
        )
    return advice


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
