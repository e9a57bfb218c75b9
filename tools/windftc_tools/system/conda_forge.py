"""Gets packages from conda-forge without conda.

py-rattler does the work. It takes 80 MB and is seldom needed, so pip brings it for the occasion. It
runs in a process of its own, which an interrupt ends at once.
"""

import json
import os
import sys
from collections.abc import Sequence
from importlib import metadata, util
from pathlib import Path

from rich.console import Console

from windftc.core.errors import WindftcError
from windftc_discon.process import how_it_ended, supervised

RATTLER = "0.28"  # its interface changes between minor versions
PATIENCE = 60.0  # s without a byte, after which a download has stalled
REQUESTS = Path(__file__).with_name("rattler_requests.py")


class CondaForge:
    """All that it downloads stays in `scratch`, which the caller removes."""

    def __init__(self, scratch: Path) -> None:
        self.scratch = scratch
        self.tools = scratch / "tools"
        self.tools.mkdir()
        if not _has_rattler():
            self._fetch_rattler()

    def versions(self, package: str) -> set[str]:
        """Return those that are built for this machine."""
        return set(self._ask("reading conda-forge's index", package=package))

    def create(self, prefix: Path, specs: Sequence[str]) -> None:
        """Make a conda environment of the packages that `specs` name, and of all that they need."""
        self._ask(f"downloading {', '.join(specs)}", prefix=str(prefix), specs=list(specs))

    def _ask(self, doing: str, **request: object) -> list[str]:
        text = json.dumps({**request, "patience": PATIENCE})
        self._run(doing, sys.executable, "-P", REQUESTS, self.scratch, text)
        answer: list[str] = json.loads((self.scratch / "answer.json").read_bytes())
        return answer

    def _fetch_rattler(self) -> None:
        python: str | Path = sys.executable
        if util.find_spec("pip") is None:  # as in an environment that uv made
            self._run("getting pip", python, "-m", "venv", self.scratch / "pip")
            python = self.scratch / "pip" / "bin" / "python"
        self._run(
            "downloading py-rattler",
            *(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"),
            *("--no-user", "--no-deps", "--no-compile", "--only-binary", ":all:"),
            *("--target", self.tools, f"py-rattler=={RATTLER}.*"),
        )

    def _run(self, doing: str, *command: str | Path) -> None:
        # A path with a colon could not stand in PYTHONPATH, so the process starts in the folder.
        inherited = filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))
        search = os.pathsep.join([".", *map(os.path.abspath, inherited)])
        variables = {"PYTHONPATH": search, "TMPDIR": str(self.scratch)}
        with (
            Console(stderr=True).status(doing[0].upper() + doing[1:]),
            supervised(command, self.tools, variables) as process,
        ):
            output = process.communicate()[0].strip().splitlines()
        if process.returncode != 0:
            reason = output[-12:] or [f"It {how_it_ended(process)}."]
            raise WindftcError("\n".join([f"{doing} failed:", *reason]))


def _has_rattler() -> bool:
    try:
        return metadata.version("py-rattler").startswith(f"{RATTLER}.")
    except metadata.PackageNotFoundError:
        return False
