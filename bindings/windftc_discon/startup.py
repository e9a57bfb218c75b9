"""The script that each copy of the library runs once, when its Python has started.

The build embeds this text and appends a call of `connect`. It cannot rely on windftc being there.
"""

import contextlib
import fcntl
import hashlib
import importlib.machinery
import importlib.util
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

ANSWERED = 1
PACKAGES = ("windftc", "windftc_discon")
HOST_IS_PYTHON = (
    "The host is itself that Python, so the library runs in it. Install windftc there, and use "
    "the library that its 'windftc lib' names."
)


def installed_packages() -> list[Path]:
    """Return the folders of `PACKAGES`, and import neither."""
    specs = map(importlib.util.find_spec, PACKAGES)
    return [Path(spec.origin).parent for spec in specs if spec and spec.origin]


def compiled_name(packages: Sequence[Path]) -> str:
    """Name the compiled code after its Python and its sources, so that it is never stale."""
    digest = hashlib.sha256(f"{sys.version}{importlib.machinery.EXTENSION_SUFFIXES[0]}".encode())
    for package in packages:
        for folder, inner, names in os.walk(package):
            inner[:] = sorted(set(inner) - {"__pycache__"})
            for name in sorted(names):
                if name.endswith((".py", ".c", ".h", ".json")) and not name.startswith("."):
                    with open(os.path.join(folder, name), "rb") as file:
                        place = folder.removeprefix(str(package))
                        digest.update(os.fsencode(f"\0{place}/{name}\0") + file.read())
    return digest.hexdigest()[:16]


def hold(entry: Path) -> bool:
    """Say whether the cache has this entry, and keep it there until this process ends."""
    with contextlib.suppress(OSError):
        fcntl.flock(os.open(entry, os.O_RDONLY), fcntl.LOCK_SH)
    with contextlib.suppress(OSError):
        os.utime(entry / "last-used")  # the STAMP of windftc.core.cache
    return entry.is_dir()


def _prefer_compiled(shelf: Path) -> None:
    # Compiled modules call each other directly, so they cannot join ones that are loaded already.
    if os.environ.get("WINDFTC_COMPILED") != "0" and sys.modules.keys().isdisjoint(PACKAGES):
        entry = shelf / compiled_name(installed_packages())
        if hold(entry):
            sys.path.insert(0, str(entry))


def connect(ffi: Any, shelf: str) -> None:
    """Attach the C entry point to a dispatcher, or else to an answer that says what is missing.

    `shelf` is the cache's folder of compiled code.
    """
    try:
        _prefer_compiled(Path(shelf))
        from windftc_discon.dispatch import Dispatcher

        call = Dispatcher(ffi).call
    except Exception as error:
        explanation = f"windftc: Python ({sys.executable}) cannot load windftc: {error!r}"
        if sys.orig_argv:  # which an interpreter that we started does not have
            explanation += f". {HOST_IS_PYTHON}"
            print(explanation, file=sys.stderr)  # such a host may never show the message
        cause = explanation.encode(errors="replace")

        def call(swap: int, fail: int, infile: int, outname: int, message: int) -> int:
            room = int(ffi.cast("float *", swap)[48])
            if room > 0:
                text = cause[: room - 1] + b"\0"
                ffi.memmove(ffi.cast("char *", message), text, len(text))
            ffi.cast("int *", fail)[0] = -1
            return ANSWERED

    ffi.def_extern(name="windftc_call")(call)
