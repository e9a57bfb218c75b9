"""A copy of the clone to mutate, with a Python and a cache of its own."""

import contextlib
import importlib.util
import os
import shutil
import subprocess
import sys
import tempfile
import venv
from collections.abc import Iterator
from pathlib import Path

IMPORT_ROOTS = ("controller", "bindings", "tools", ".")


class Scratch:
    """The DISCON library ignores PYTHONPATH, so only another environment shows it the copy."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.root = folder / "windftc"
        self.python = folder / "venv" / "bin" / "python"
        self.paths = [str(self.root / name) for name in IMPORT_ROOTS]

    def fill(self, clone: Path) -> None:
        """Copy the files that git does not ignore, with their uncommitted changes."""
        listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
        for name in subprocess.check_output(listing, cwd=clone, text=True).split("\0"):
            if (clone / name).is_file():
                (self.root / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy2(clone / name, self.root / name)
        venv.create(self.python.parents[1], symlinks=True)
        (packages,) = self.python.parents[1].glob("lib/python*/site-packages")
        libraries = [path for path in sys.path if path.endswith("-packages")]
        (packages / "copy.pth").write_text("\n".join(self.paths + libraries), encoding="utf-8")

    def enter(self) -> None:
        """Turn this process, and those that it starts, to the copy."""
        os.chdir(self.root)
        sys.path[:0] = self.paths
        sys.executable = str(self.python)
        os.environ.pop("PYTHONPATH", None)
        os.environ.update(
            WINDFTC_PYTHON=str(self.python),
            WINDFTC_CACHE=str(self.folder / "cache"),
            WINDFTC_COMPILED="0",
        )

    def read(self, path: Path) -> str:
        return (self.root / path).read_text(encoding="utf-8")

    def write(self, path: Path, source: str) -> None:
        """Python would keep the byte code of a file of the same size and the same second."""
        (self.root / path).write_text(source, encoding="utf-8")
        Path(importlib.util.cache_from_source(str(self.root / path))).unlink(missing_ok=True)


@contextlib.contextmanager
def scratch_copy(clone: Path) -> Iterator[Scratch]:
    with tempfile.TemporaryDirectory(prefix="windftc-mutation-") as folder:
        scratch = Scratch(Path(folder).resolve())
        scratch.fill(clone)
        yield scratch
