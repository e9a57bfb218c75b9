"""The C compiler, which the library and the tools both build with."""

import os
import shlex
import shutil
import subprocess
from pathlib import Path

from windftc.errors import WindftcError


def c_compiler() -> list[str]:
    command = shlex.split(os.environ.get("CC") or "cc")
    if not shutil.which(command[0]):
        raise WindftcError(
            f"there is no C compiler ('{command[0]}'). Install one, as with "
            "'sudo apt install build-essential', or name it in CC."
        )
    return command


def run_build_step(command: list[str], folder: Path) -> None:
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    if result.returncode != 0:
        output = (result.stdout + result.stderr).strip()[-4000:]
        raise WindftcError(f"the build failed in this step: {shlex.join(command)}\n{output}")
