"""What a worker does, on this machine or on a cluster: it makes a wind, or does one run."""

import tempfile
import traceback
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from windftc import __version__
from windftc.core.errors import WindftcError
from windftc_tools.campaign.sources import sources_digest
from windftc_tools.case.schema import Case, with_wind
from windftc_tools.engines import choose_engine
from windftc_tools.engines.job import prepare
from windftc_tools.environment.wind import generate, needs_field, provide_wind
from windftc_tools.environment.wind.box import WindBox, box_for
from windftc_tools.formats.outb import Series
from windftc_tools.runs.simulation import run_engine
from windftc_tools.scoring import Summary, summarise

LOG_LINES = 200  # that a failure keeps

Result = TypeVar("Result")


@dataclass(frozen=True)
class Software:
    """What a result depends on beside its case. Every worker must have the same."""

    engine: str
    engine_version: str
    windftc_version: str = __version__
    windftc_sources: str = field(default_factory=sources_digest)


@dataclass(frozen=True)
class Run:
    key: str  # of its case in the campaign's folder
    case: Case
    software: Software
    summarise: Callable[[Case, Series, str, str], Summary] = summarise


@dataclass(frozen=True)
class Batch:
    """Runs in the same wind, which is made once for them all."""

    runs: list[Run]
    caches_wind: bool


@dataclass(frozen=True)
class Failure:
    cause: str
    log: str = ""


Outcome = tuple[Run, Summary | Failure]


def wind_of(case: Case) -> tuple[str, WindBox] | None:
    """Return what defines the wind that must be made for a case, if one must."""
    if not needs_field(case) or case.traits.is_benchmark:
        return None
    return case.wind.generator, box_for(case)


def make_wind(case: Case, cached: bool, folder: Path) -> Path | Failure | None:
    """Return the case's wind, from the cache or else made in `folder`, if it needs one made."""

    def make(log: Path) -> Path | None:
        if (wind := wind_of(case)) is None:
            return None
        if cached:
            return provide_wind(case, log).path
        generate(*wind, folder, log)
        return folder / "wind.bts"

    return _attempt(make, folder)


def do_run(run: Run, wind: Path | None, scratch: Path) -> Summary | Failure:
    """Run a case, and keep nothing but its summary."""

    def simulate(log: Path) -> Summary:
        engine = choose_engine(run.software.engine, run.case)
        if (here := Software(engine.name, engine.version)) != run.software:
            raise WindftcError(f"the campaign uses {run.software}, and this worker has {here}.")
        job = prepare(with_wind(run.case, file=wind) if wind else run.case, log)
        series = run_engine(job, engine, log.parent)
        return run.summarise(run.case, series, engine.name, engine.version)

    with tempfile.TemporaryDirectory(dir=scratch, ignore_cleanup_errors=True) as folder:
        return _attempt(simulate, Path(folder))


def _attempt(work: Callable[[Path], Result], folder: Path) -> Result | Failure:
    log = folder / "run.log"
    log.touch()
    try:
        return work(log)
    except Exception as error:
        is_expected = isinstance(error, WindftcError | OSError)
        with log.open(encoding="utf-8", errors="replace") as lines:
            tail = "".join(deque(lines, LOG_LINES))
        if is_expected:
            return Failure(str(error), tail)
        return Failure(repr(error), tail + traceback.format_exc())
