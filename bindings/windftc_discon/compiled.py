"""Decides when the controller is compiled, and keeps the result in the cache.

Uncompiled code gives the same results, and compiling takes as long as some thirty runs would save.
So only work that repays it waits for it. Otherwise it is done in the background, after a command.
"""

import contextlib
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from windftc.core.cache import provide
from windftc.core.errors import WindftcError
from windftc_discon.build import compiled_shelf, shared_libpython
from windftc_discon.startup import compiled_name, hold, installed_packages
from windftc_discon.toolchain import c_compiler

if TYPE_CHECKING:
    from filelock import BaseFileLock

# Time steps. Uncompiled, the default case loses as much time in the first number as compiling
# takes. Below the second it loses too little to notice.
WORTH_WAITING = 1_500_000
WORTH_COMPILING = 10_000

IN_BACKGROUND = "from windftc_discon.compiled import compile_politely; compile_politely()"

_uncompiled_steps = 0  # that this process has asked for


def is_wanted() -> bool:
    return os.environ.get("WINDFTC_COMPILED") != "0"


def compiled_packages() -> Path | None:
    """Return the folder of the compiled packages, if it is there. This builds nothing."""
    return entry if is_wanted() and hold(entry := _entry()) else None


def compile_now() -> None:
    """Return when the compiled code is in the cache."""
    if is_wanted() and not (entry := _entry()).is_dir():
        c_compiler(), shared_libpython()  # either may be missing, which is better known now
        print("Compiling the controller. This takes under a minute, once.", file=sys.stderr)
        provide(entry, _compile)


def expect_steps(steps: int) -> None:
    """Take note of time steps that are about to be run, and compile first if that repays itself."""
    global _uncompiled_steps
    if is_wanted() and not _entry().is_dir():
        _uncompiled_steps += steps
        if _uncompiled_steps >= WORTH_WAITING:
            compile_now()


def compile_for_next_time() -> None:
    """If this process has run much uncompiled, start one that compiles and then ends by itself."""
    if _uncompiled_steps < WORTH_COMPILING or _entry().is_dir():
        return
    with contextlib.suppress(OSError):  # it would only have saved time
        _background_lock().acquire().lock.release()  # raises if one is at work already
        subprocess.Popen(
            [sys.executable, "-P", "-c", IN_BACKGROUND],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        print(
            "For the next minute the controller is compiled in the background, to speed up later "
            "runs.",
            file=sys.stderr,
        )


def compile_politely() -> None:
    os.nice(10)
    with _background_lock():
        compile_now()


def _background_lock() -> "BaseFileLock":
    from filelock import FileLock

    compiled_shelf().mkdir(exist_ok=True)
    return FileLock(compiled_shelf() / "background.lock", timeout=0)


def _entry() -> Path:
    return compiled_shelf() / compiled_name(installed_packages())


def _compile(scratch: Path, final: Path) -> None:
    from windftc_discon.compiler import compile_packages

    packages, leftovers = installed_packages(), shutil.ignore_patterns("__pycache__", ".*")
    copies = [shutil.copytree(path, scratch / path.name, ignore=leftovers) for path in packages]
    if compiled_name(copies) != final.name:
        raise WindftcError("windftc's sources changed while they were being compiled. Try again.")
    compile_packages(scratch)
