"""Says what this machine has, and how to get what it lacks."""

import shlex
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from openfast_cases import SCHEMA
from windftc.core.cache import cache_folder, cache_limit, cache_size
from windftc.core.errors import WindftcError
from windftc_discon.build import library_path, shared_libpython
from windftc_discon.compiled import compiled_packages
from windftc_discon.toolchain import c_compiler
from windftc_tools.system.native.driver import replay
from windftc_tools.system.openfast import (
    OUR_RELEASE,
    RELEASES,
    Program,
    find_openfast,
    in_words,
    installed,
    openfast_for_our_turbines,
)
from windftc_tools.system.programs import require_program


@dataclass(frozen=True)
class Finding:
    subject: str
    found: bool
    required: bool
    detail: str


def examine() -> list[Finding]:
    return [
        Finding("Python", True, True, f"{sys.version.split()[0]} at {sys.executable}"),
        _check("libpython", lambda: str(shared_libpython())),
        _check("C compiler", lambda: shlex.join(c_compiler())),
        _check("DISCON library", _try_library),
        _check("OpenFAST", _openfast, "Until then, runs use the built-in engine."),
        *_other_openfasts(),
        _check(
            "TurbSim",
            lambda: str(require_program("turbsim")),
            "Until then, the built-in generator makes the wind.",
        ),
        _check("Cache", _cache),
        Finding("JSON Schema", True, True, str(SCHEMA)),
    ]


def _check(subject: str, look: Callable[[], str], fallback: str = "") -> Finding:
    try:
        return Finding(subject, True, not fallback, look())
    except (WindftcError, OSError) as error:
        return Finding(subject, False, not fallback, f"{error} {fallback}".strip())


def _cache() -> str:
    return f"{cache_folder()} holds {cache_size() / 1e9:.1f} of {cache_limit() / 1e9:g} GB"


def _openfast() -> str:
    program = openfast_for_our_turbines()
    return f"{program.version} at {program.path}"


def _other_openfasts() -> Iterator[Finding]:
    """List those that are there beside the one for our turbines, and which decks each runs."""
    try:
        found, ours = list(installed()), find_openfast([OUR_RELEASE])
    except WindftcError:  # which the line before has shown
        return
    taken = {OUR_RELEASE} if ours else set()
    for each in found:
        if not isinstance(each, Program):
            yield Finding("Other OpenFAST", False, False, f"{each}.")
        elif each != ours:
            own = [release for release in each.releases if release not in taken]
            taken.update(each.releases if len(each.releases) == 1 else ())
            use = f"for your decks of {in_words(own)}" if own else "is not used"
            use += "" if each.releases else f": windftc runs {min(RELEASES)} to {max(RELEASES)}"
            detail = f"{each.version} at {each.path} {use}"
            yield Finding("Other OpenFAST", bool(each.releases), False, detail)


def _try_library() -> str:
    library = library_path()
    with tempfile.TemporaryDirectory() as folder:
        case = Path(folder, "case.yaml")
        case.touch()
        replay(library, case, {20: np.full(2, 100.0)}, 0.0125)
    note = "" if compiled_packages() else ", uncompiled so far"
    return f"{library} loads and answers{note}"
