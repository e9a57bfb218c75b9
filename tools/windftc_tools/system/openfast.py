"""The OpenFAST programs on this machine, and the release of each."""

import hashlib
import re
import subprocess
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from windftc.core.errors import WindftcError, notify
from windftc_tools.system.programs import find_programs, how_to_get, require_program

# The releases that differ in their input files, and the name of an input that came with each.
RELEASES = {
    "3.5": b"VelInterpCubic",
    "4.0": b"CompSeaSt",
    "4.1": b"NPropSetsCyl",
    "4.2": b"HubIner_Teeter",
    "5.0": b"MirrorRotor",
}
OUR_RELEASE = "5.0"  # for which the shipped turbines' decks are written
VERSION = re.compile(r"OpenFAST-v?(\d+\.\d+\S*)")
AFTER_TAG = re.compile(r"-\d+-g[0-9a-f]+")  # how git names a commit between two releases


@dataclass(frozen=True)
class Program:
    """`releases` are those whose decks it may read: one, or none, or all if nothing tells."""

    path: Path
    version: str
    releases: tuple[str, ...]

    def __str__(self) -> str:
        if not self.version.startswith("unversioned"):
            return f"{self.path} is OpenFAST {self.version}"
        if len(self.releases) == 1:
            return f"{self.path} states no version, and has the inputs of {self.releases[0]}"
        return f"{self.path} states no version"


def identify(path: Path) -> Program:
    return _identify(path, path.stat().st_mtime_ns)


def installed() -> Iterator[Program | WindftcError]:
    """Yield each program in the order of preference, or the reason why it is of no use."""
    for path in find_programs("openfast"):
        try:
            yield identify(path)
        except WindftcError as error:
            yield error


def find_openfast(releases: Collection[str]) -> Program | None:
    """Return the first program of one of these releases, or else one whose release is unknown."""
    chosen = None
    for program in installed():
        if isinstance(program, Program) and any(r in releases for r in program.releases):
            if len(program.releases) == 1:
                chosen = program
                break
            chosen = chosen or program
    if chosen and chosen.version.startswith("unversioned"):
        notify(f"{chosen}. It is taken for OpenFAST {in_words(releases, chosen.releases)}.")
    return chosen


def openfast_for_our_turbines() -> Program:
    if program := find_openfast([OUR_RELEASE]):
        return program
    require_program("openfast")
    raise WindftcError(
        f"{what_is_installed()}, and the decks need version 5 for windftc's own turbines. "
        f"{how_to_get('openfast', OUR_RELEASE)} Or use '--engine builtin'."
    )


def what_is_installed() -> str:
    return " and ".join(map(str, installed())) or "openfast was not found"


def in_words(releases: Collection[str], among: Collection[str] = RELEASES) -> str:
    return " or ".join(release for release in releases if release in among)


@cache  # since a campaign's worker asks before each run
def _identify(path: Path, _modified: int) -> Program:
    try:
        output = subprocess.run(
            [path, "-v"], capture_output=True, text=True, errors="replace", timeout=60
        ).stdout
    except (OSError, subprocess.TimeoutExpired) as error:
        raise WindftcError(f"{path} does not run ({error})") from None
    if "OpenFAST" not in output:
        raise WindftcError(f"{path} does not say that it is OpenFAST")
    if stated := VERSION.search(output):
        found = _releases_by_inputs(path.read_bytes()) if AFTER_TAG.search(stated[1]) else ()
        return Program(path, stated[1], found or releases_by_number(stated[1]))
    # It was built from an archive, without git's tags. The hash keeps a campaign from pooling the
    # runs of two such builds.
    code = path.read_bytes()
    version = f"unversioned-{hashlib.sha256(code).hexdigest()[:8]}"
    return Program(path, version, _releases_by_inputs(code) or tuple(RELEASES))


def releases_by_number(version: str) -> tuple[str, ...]:
    """A version that is newer than we know is taken for the last one of its major release."""
    major, minor = map(int, re.findall(r"\d+", version)[:2])
    return tuple(r for r in RELEASES if int(r[0]) == major and int(r[2:]) <= minor)[-1:]


def _releases_by_inputs(code: bytes) -> tuple[str, ...]:
    """A program holds the names of its inputs, unless it is a script or has shared libraries."""
    return tuple(release for release, name in RELEASES.items() if name in code)[-1:]
