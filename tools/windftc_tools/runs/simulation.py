"""Runs a job in an engine, and checks that its output is whole."""

import tempfile
from pathlib import Path

import numpy as np

from windftc.core.errors import WindftcError
from windftc_tools.case.schema import Case
from windftc_tools.engines import Engine, choose_engine
from windftc_tools.engines.job import Job, prepare
from windftc_tools.formats.outb import Series, read_outb


def simulate(case: Case, engine: str, heading: float = 0.0) -> Series:
    """Run a case, and keep nothing but its channels. `heading` is the job's."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        job = prepare(case, folder / "run.log", heading)
        return run_engine(job, choose_engine(engine, case), folder)


def run_engine(job: Job, engine: Engine, folder: Path) -> Series:
    """Run a job in `folder`, which then holds run.log and timeseries.outb."""
    (folder / "engine").mkdir()
    output = engine.simulate(job, folder / "engine", folder / "run.log")
    series = read_outb(output.rename(folder / "timeseries.outb"))
    _check_whole(series, job.case)
    return series


def _check_whole(series: Series, case: Case) -> None:
    times = series["Time"]
    if len(times) <= case.steps:
        raise WindftcError(f"the output holds {len(times)} of {case.steps + 1} time steps.")
    for name, values in series.channels.items():
        if not (finite := np.isfinite(values)).all():
            raise WindftcError(f"the channel {name} is not finite at {times[finite.argmin()]:g} s.")
