"""Installs releases of OpenFAST from conda-forge, each whole or not at all."""

import json
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from windftc.core.errors import WindftcError, notify
from windftc_tools.system.conda_forge import CondaForge
from windftc_tools.system.interrupts import Interrupted
from windftc_tools.system.openfast import (
    OUR_RELEASE,
    RELEASES,
    find_openfast,
    releases_by_number,
)
from windftc_tools.system.programs import (
    ELSEWHERE,
    NUMBER,
    find_program,
    installation_folder,
    installations,
    newest_first,
)

PROGRAMS = ("openfast", "turbsim", "FAST.Farm")  # the modules' own drivers would take 700 MB more
UNFINISHED = ".unfinished-"
NOTHING = "Nothing was installed."


def install_openfast(version: str | None = None) -> Iterator[str]:
    """Install the newest release whose number starts with `version`, and yield what to tell.

    Without a version it installs the release for our turbines, unless that is found elsewhere.
    """
    ours = find_openfast([OUR_RELEASE]) if version is None else None
    if ours and not ours.path.is_relative_to(installation_folder()) and _is_found("turbsim"):
        yield f"OpenFAST {ours.version} is already at {ours.path}."
        return
    wanted = OUR_RELEASE if version is None else version.removeprefix("v")
    if not NUMBER.fullmatch(wanted):
        raise WindftcError(f"'{version}' is not a version of OpenFAST. Give one as 4.1 or 5.0.0.")
    had_turbsim = _is_found("turbsim")
    if folder := _working_installation(wanted):
        yield f"OpenFAST {folder.name} is already in {folder}."
    else:
        folder = _install(wanted)
        yield f"OpenFAST and TurbSim {folder.name} are now in {folder}."
    for name in ("openfast", "turbsim"):
        if os.environ.get(name.upper()):
            yield f"{name.upper()} is set, so windftc takes only the programs that it names."
    if not had_turbsim and _is_found("turbsim"):
        yield (
            "Runs now take TurbSim's wind by default, and OpenFAST if their release is here. For "
            "the runs that you had before, add '--engine builtin --set wind.generator=builtin'."
        )


def _is_found(name: str) -> bool:
    try:
        return find_program(name) is not None
    except WindftcError:  # its variable names no program, which is no reason not to install
        return False


def _starts_with(version: str, wanted: str) -> bool:
    return f"{version}.".startswith(f"{wanted}.")


def _working_installation(wanted: str) -> Path | None:
    for folder in installations():
        if _starts_with(folder.name, wanted):
            try:
                _try_programs(folder)
                return folder
            except WindftcError as error:
                notify(f"{error}. It is installed again.")
    return None


def _install(wanted: str) -> Path:
    home = installation_folder()
    try:
        with _only_writer(home) as scratch:
            if folder := _working_installation(wanted):  # by the one that we waited for
                return folder
            channel = CondaForge(scratch)
            version = _choose(wanted, channel.versions("openfast"))
            notify(f"downloading OpenFAST {version} from conda-forge.")
            channel.create(scratch / "prefix", [f"openfast=={version}"])
            # A program that needs the place where it was unpacked then fails here, and not later.
            ready = (scratch / "prefix").rename(scratch / version)
            _drop_unused(ready)
            _try_programs(ready)
            if os.path.lexists(home / version):
                (home / version).rename(scratch / "damaged")
            return ready.rename(home / version)
    except OSError as error:
        raise WindftcError(
            f"{home}: cannot install there: {error}. Make room, or name another folder in "
            f"XDG_DATA_HOME.\n{NOTHING}"
        ) from None
    except (WindftcError, Interrupted) as error:
        error.add_note(NOTHING)
        raise


@contextmanager
def _only_writer(home: Path) -> Iterator[Path]:
    """Wait for other installations, clear what killed ones left, and give a folder to work in."""
    home.mkdir(parents=True, exist_ok=True)
    lock = FileLock(home / ".lock")
    try:
        held = lock.acquire(timeout=0)
    except Timeout:
        notify("waiting for another installation to end.")
        held = lock.acquire()
    with held:
        for abandoned in home.glob(f"{UNFINISHED}*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        with tempfile.TemporaryDirectory("", UNFINISHED, home, ignore_cleanup_errors=True) as name:
            yield Path(name)


def _choose(wanted: str, offered: Collection[str]) -> str:
    usable = [v for v in newest_first(offered) if "." in v and releases_by_number(v)]
    if chosen := next((version for version in usable if _starts_with(version, wanted)), None):
        return chosen
    if any(_starts_with(version, wanted) for version in offered):
        cause = f"windftc runs OpenFAST {min(RELEASES)} to {max(RELEASES)}, and not {wanted}."
    else:
        cause = f"conda-forge has no OpenFAST {wanted} for this machine."
    choice = f" You can install {', '.join(usable)}." if usable else ""
    raise WindftcError(f"{cause}{choice} For another, {ELSEWHERE}.")


def _drop_unused(prefix: Path) -> None:
    """Keep of OpenFAST's own files the programs, and its shared libraries if those load any."""
    (record,) = prefix.glob("conda-meta/openfast-[0-9]*.json")
    files = {prefix / name for name in json.loads(record.read_bytes())["files"]}
    kept = files & {prefix / "bin" / name for name in PROGRAMS}
    libraries = {path for path in files if re.search(r"\.so(\.|$)", path.name)}
    codes = (program.read_bytes() for program in kept)
    if any(os.fsencode(path.name) in code for code in codes for path in libraries):
        kept |= libraries
    for path in files - kept:
        path.unlink()


def _try_programs(prefix: Path) -> None:
    for name, title in (("openfast", b"OpenFAST"), ("turbsim", b"TurbSim")):
        path = prefix / "bin" / name
        try:
            result = subprocess.run([path, "-v"], capture_output=True, timeout=60)
        except (OSError, subprocess.TimeoutExpired) as error:
            hint = ". Is its disk mounted noexec" * isinstance(error, PermissionError)
            raise WindftcError(f"{path} does not run ({error}{hint})") from None
        if title not in result.stdout:
            said = os.fsdecode(result.stderr).strip() or f"status {result.returncode}"
            raise WindftcError(f"{path} does not run ({said})")
