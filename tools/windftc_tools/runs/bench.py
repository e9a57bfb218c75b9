"""Measures the default case: whole commands, its wind, the two engines, and the library's calls."""

import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from windftc.core.errors import WindftcError
from windftc_discon.compiled import compile_now
from windftc_tools.case.loading import load_case
from windftc_tools.engines import choose_engine
from windftc_tools.engines.job import Job, prepare
from windftc_tools.environment.wind import generate
from windftc_tools.environment.wind.box import box_for
from windftc_tools.runs.bench_calls import OUR_WIND, follow_memory, time_calls

REPEATS = 5


class Cost(NamedTuple):
    """Seconds by the clock, and of the processor. A busy machine raises the first the most."""

    clock: float
    processor: float

    def __str__(self) -> str:
        return f"{self.clock:.2f} s ({self.processor:.2f} s of CPU)"

    def beside(self, other: "Cost | None") -> str:
        if other is None:
            return str(self)
        clock, processor = np.divide(other, self)
        return f"{self}, {clock:.0f} times as fast as OpenFAST ({processor:.0f} by CPU)"


def benchmark(with_openfast: bool, with_long_run: bool) -> Iterator[str]:
    """Yield the results line by line, as they are measured."""
    compile_now()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        job = prepare(load_case("pitch_faults", [OUR_WIND]), folder / "log")
        slow = _cost(partial(_simulate, "openfast", job), 1) if with_openfast else None
        if slow:
            yield f"OpenFAST alone: {slow}"
        yield f"The built-in engine alone: {_cost(partial(_simulate, 'builtin', job)).beside(slow)}"
        # A first run is uncompiled anyway. Saying so spares us the build that would follow it.
        empty = {"WINDFTC_CACHE": str(folder / "cache"), "WINDFTC_COMPILED": "0"}
        first = _cost(partial(_run_command, folder, empty), 1)
        yield f"A first built-in run, from an empty cache to the report: {first.beside(slow)}"
        later = _cost(partial(_run_command, folder, {}))
        yield f"A later run, with its report: {later.beside(slow)}"
        yield f"Peak memory of a later run: {_run_command(folder, {}):.0f} MB"
        box = box_for(job.case)
        yield f"A new wind: {_cost(partial(generate, 'builtin', box, folder, job.log))}"
        yield from time_calls(folder)
        if with_long_run:
            yield follow_memory(folder)


def _cost(work: Callable[[], object], repeats: int = REPEATS) -> Cost:
    """Return the median cost of `work`, with all the processes that it starts."""

    def now() -> tuple[float, float]:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.perf_counter(), time.process_time() + children.ru_utime + children.ru_stime

    costs = []
    for _ in range(repeats):
        before = now()
        work()
        costs.append(np.subtract(now(), before))
    return Cost(*np.median(costs, axis=0))


def _simulate(engine: str, job: Job) -> None:
    with tempfile.TemporaryDirectory() as folder:
        choose_engine(engine).simulate(job, Path(folder), Path(folder, "log"))


def _run_command(folder: Path, variables: dict[str, str]) -> float:
    """Run the default case, and return the most megabytes that the command or its engine held."""
    start = [sys.executable, "-P", "-c", "from windftc_tools.cli import main; main()"]
    command = [
        *start,
        "run",
        "--engine",
        "builtin",
        "--set",
        OUR_WIND,
        "--out",
        str(folder / "run"),
    ]
    with subprocess.Popen(
        command, env=os.environ | variables, stdout=subprocess.DEVNULL
    ) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise WindftcError("the default case failed, for the reason above.")
    return usage.ru_maxrss / 1024
