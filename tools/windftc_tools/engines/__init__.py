"""The two engines. Each runs a case through the DISCON library, and leaves one .outb file."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from windftc import __version__
from windftc.core.errors import WindftcError, notify
from windftc_tools.case.schema import Case
from windftc_tools.engines import benchmark, builtin, openfast
from windftc_tools.engines.job import Job
from windftc_tools.engines.limits import check_builtin_channels, lacking_records
from windftc_tools.system.openfast import OUR_RELEASE, what_is_installed
from windftc_tools.system.programs import find_program, how_to_get


@dataclass(frozen=True)
class Engine:
    """`simulate(job, folder, log)` works in an empty folder, and returns its output file."""

    name: str
    version: str
    simulate: Callable[[Job, Path, Path], Path]


def choose_engine(name: str, case: Case | None = None) -> Engine:
    """Return the engine of that name. `auto` takes OpenFAST if it is found and can run `case`."""
    if name == "auto" and case is not None and len(case.traits.engines) == 1:
        (name,) = case.traits.engines
    if name == "builtin" or (name == "auto" and not _prefers_openfast(case)):
        engine = Engine("builtin", __version__, _simulate_builtin)
    else:
        program = openfast.program_for(case)
        engine = Engine("openfast", program.version, partial(openfast.simulate, program))
    if case is not None and (lack := lacking_records(engine.name, case)):
        notify(lack)
    return engine


def _prefers_openfast(case: Case | None) -> bool:
    """A release that was installed for a user's deck must not keep our own turbines from running.

    For a deck, or with a program that OPENFAST names, the wrong release is an error instead.
    """
    if find_program("openfast") is None:
        return False
    if (case and case.has_own_turbine) or os.environ.get("OPENFAST"):
        return True
    try:
        openfast.program_for(case)
    except WindftcError:
        notify(
            f"{what_is_installed()}, so the built-in engine runs this turbine, which needs "
            f"OpenFAST {OUR_RELEASE}. {how_to_get('openfast')}"
        )
        return False
    return True


def _simulate_builtin(job: Job, folder: Path, log: Path) -> Path:
    check_builtin_channels(job.case)
    if lack := lacking_records("builtin", job.case):
        with log.open("a", encoding="utf-8") as file:
            print(lack, file=file)
    model = benchmark if job.case.traits.is_benchmark else builtin
    output: Path = model.simulate(job, folder, log)
    return output
