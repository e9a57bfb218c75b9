"""The measurements behind the docs' figures. Run `python -m windftc_tools.studies.NAME`."""

import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from windftc_tools.case import Case
from windftc_tools.engines import choose_engine
from windftc_tools.engines.job import prepare
from windftc_tools.outb import Series, read_outb


def simulate(case: Case, engine: str) -> Series:
    """Run a case, and keep nothing but its channels."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        job = prepare(case, folder / "log")
        return read_outb(choose_engine(engine, case).simulate(job, folder, folder / "log"))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print Markdown, each row as soon as it is known."""
    print("| " + " | ".join(header) + " |\n|" + " --- |" * len(header))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
