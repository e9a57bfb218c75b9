"""The two engines. Each runs a case through the DISCON library, and leaves one .outb file."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from windftc import __version__
from windftc.core.errors import notify
from windftc_tools.case.schema import Case
from windftc_tools.engines import benchmark, builtin, openfast
from windftc_tools.engines.job import Job
from windftc_tools.engines.limits import check_builtin_channels, lacking_records
from windftc_tools.system.programs import find_program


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
    if name == "builtin" or (name == "auto" and find_program("openfast") is None):
        engine = Engine("builtin", __version__, _simulate_builtin)
    else:
        program = openfast.program_for(case)
        engine = Engine("openfast", program.version, partial(openfast.simulate, program))
    if case is not None and (lack := lacking_records(engine.name, case)):
        notify(lack)
    return engine


def _simulate_builtin(job: Job, folder: Path, log: Path) -> Path:
    check_builtin_channels(job.case)
    if lack := lacking_records("builtin", job.case):
        with log.open("a", encoding="utf-8") as file:
            print(lack, file=file)
    model = benchmark if job.case.traits.is_benchmark else builtin
    output: Path = model.simulate(job, folder, log)
    return output
