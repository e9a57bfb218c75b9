"""The C compiler, which the library and the tools both build with."""

import os
import shlex
import shutil
from pathlib import Path

from windftc.errors import WindftcError
from windftc_discon.process import how_it_ended, supervised


def c_compiler() -> list[str]:
    command = shlex.split(os.environ.get("CC", "").strip() or "cc")
    if not shutil.which(command[0]):
        raise WindftcError(
            f"there is no C compiler ('{command[0]}'). Install one, as with "
            "'sudo apt install build-essential', or name it in CC."
        )
    return command


def run_build_step(command: list[str], folder: Path) -> None:
    # Unless told, setuptools takes the compiler that built Python, which may not be here.
    with supervised(command, folder, {"CC": shlex.join(c_compiler())}) as process:
        output = process.communicate()[0]
    if process.returncode != 0:
        last_lines = [line[:300] for line in output.strip().splitlines()[-20:]]
        raise WindftcError(
            "\n".join([f"the build failed: {command[0]} {how_it_ended(process)}.", *last_lines])
        )
