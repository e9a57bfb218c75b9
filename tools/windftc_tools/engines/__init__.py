"""The two engines. Each runs a case through the DISCON library, and leaves one .outb file."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from windftc import __version__
from windftc_tools.engines import builtin, openfast
from windftc_tools.engines.job import Job
from windftc_tools.programs import find_program, openfast_version, require_program


@dataclass(frozen=True)
class Engine:
    """`simulate(job, folder, log)` works in an empty folder, and returns its output file."""

    name: str
    version: str
    simulate: Callable[[Job, Path, Path], Path]


def choose_engine(name: str) -> Engine:
    if name == "builtin" or (name == "auto" and find_program("openfast") is None):
        return Engine("builtin", __version__, builtin.simulate)
    program = require_program("openfast")
    return Engine("openfast", openfast_version(program), partial(openfast.simulate, program))
