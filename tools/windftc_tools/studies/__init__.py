"""The measurements behind the docs' figures. Run `python -m windftc_tools.studies.NAME`."""

import os
import tempfile
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import TypeVar

import numpy as np

from windftc_tools.case import Case
from windftc_tools.engines import choose_engine
from windftc_tools.engines.job import prepare
from windftc_tools.outb import Series, read_outb

Item = TypeVar("Item")
Result = TypeVar("Result")


def simulate(case: Case, engine: str) -> Series:
    """Run a case, and keep nothing but its channels."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        job = prepare(case, folder / "log")
        return read_outb(choose_engine(engine, case).simulate(job, folder, folder / "log"))


def in_parallel(function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    with ProcessPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return list(pool.map(function, items))


def quantile(delays: Sequence[float | None], share: float) -> float:
    """Return a quantile of delays, among which a miss counts as endless."""
    values = [np.inf if delay is None else delay for delay in delays]
    return float(np.quantile(values, share, method="higher"))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print Markdown, each row as soon as it is known."""
    print("| " + " | ".join(header) + " |\n|" + " --- |" * len(header))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
