"""Runs a case, and keeps its results in a folder."""

import errno
import fcntl
import itertools
import json
import os
import shutil
import tempfile
import time
import traceback
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

from windftc.core.errors import WindftcError
from windftc_tools.case.schema import Case
from windftc_tools.engines import Engine
from windftc_tools.engines.job import prepare
from windftc_tools.report.run import render_report
from windftc_tools.runs.simulation import run_engine
from windftc_tools.scoring import Summary, summarise
from windftc_tools.system.files import UNFINISHED

# In the order of their arrival: a folder holds a finished run when it holds the last one.
RESULTS = ("case.yaml", "run.log", "timeseries.outb", "report.html", "summary.json")
NO_ROOM = 100_000  # bytes; a disk with less than this left counts as full


def run_case(case: Case, engine: Engine, folder: Path, name: str) -> Summary:
    """Run `case`, and replace the results in `folder` only when all the new ones are ready."""
    with _unfinished(folder) as work:
        log = work / "run.log"
        log.write_text(f"Engine: {engine.name} {engine.version}\n", encoding="utf-8")
        job = prepare(case, log)
        job.case.save(work / "case.yaml")
        series = run_engine(job, engine, work)
        summary = summarise(job.case, series, engine.name, engine.version)
        report = render_report(name, job.case, series, summary)
        (work / "report.html").write_text(report, encoding="utf-8", errors="replace")
        (work / "summary.json").write_text(json.dumps(summary, indent=1) + "\n", encoding="utf-8")
    return summary


def new_folder(parent: Path, name: str) -> Path:
    """Create `parent/name`, or if that is taken the first free one of name-2, name-3 and so on."""
    parent.mkdir(parents=True, exist_ok=True)
    for number in itertools.count(1):
        folder = parent / (name if number == 1 else f"{name}-{number}")
        try:
            folder.mkdir()
        except FileExistsError:
            continue
        return folder
    raise AssertionError("the count has no end")


def check_run_folder(folder: Path) -> None:
    """A run may replace an earlier run's files, and no others."""
    taken = [name for name in RESULTS if os.path.lexists(folder / name)]
    if taken and not {"summary.json", "timeseries.outb"} <= set(taken):
        raise WindftcError(
            f"{folder / taken[0]}: a run would replace this file, and the folder holds no earlier "
            "run. Choose another folder with --out."
        )


@contextmanager
def _unfinished(folder: Path) -> Iterator[Path]:
    """Give a folder to work in. It stays, with the log, if the work fails."""
    check_run_folder(folder)
    folder.mkdir(parents=True, exist_ok=True)
    prefix = time.strftime(f"{UNFINISHED}%Y%m%d-%H%M%S-")
    work = Path(tempfile.mkdtemp(prefix=prefix, dir=folder.absolute()))
    try:
        try:
            yield work
        except MemoryError:
            raise WindftcError(
                "there is not enough memory for this run. Shorten the duration, or lengthen the "
                "time_step."
            ) from None
    except BaseException as error:
        _abandon(work, error)
        raise
    # Only the main thread can be interrupted, and it waits here for the other one to finish.
    with ThreadPoolExecutor(1) as pool:
        pool.submit(_publish, work, folder).result()


def _abandon(work: Path, error: BaseException) -> None:
    """Leave nothing that looks finished, and add the cause to the log if there is room for it."""
    with suppress(OSError):
        # An engine seldom says that a full disk is why it failed.
        is_full = isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)
        if is_full or shutil.disk_usage(work).free < NO_ROOM:
            error.add_note(f"The disk of {work.parent} is full. Make room, or use --out.")
            shutil.rmtree(work / "engine", ignore_errors=True)
            (work / "timeseries.outb").unlink(missing_ok=True)
        for name in ("summary.json", "report.html"):
            (work / name).unlink(missing_ok=True)
        with (work / "run.log").open("a", encoding="utf-8", errors="replace") as log:
            log.write("".join(traceback.format_exception_only(error)))
        error.add_note(f"The log is kept in {work / 'run.log'}")


def _publish(work: Path, folder: Path) -> None:
    """Move the results up. The lock keeps two runs that share a folder from mixing theirs."""
    lock = os.open(folder, os.O_RDONLY)
    try:
        with suppress(OSError):  # some network file systems cannot lock a folder
            fcntl.flock(lock, fcntl.LOCK_EX)
        (folder / RESULTS[-1]).unlink(missing_ok=True)
        for name in RESULTS:
            (work / name).replace(folder / name)
    finally:
        os.close(lock)
    shutil.rmtree(work)
