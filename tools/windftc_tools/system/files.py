"""Writes result files: whole or not at all, and with users' text kept as text."""

import csv
import os
import re
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TextIO

from windftc.core.errors import WindftcError

PARTIAL = ".partial"  # ends the name of a file that is being written
UNFINISHED = "unfinished-"  # starts the name of such a folder
NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
# A spreadsheet may split a line at these too, and then find a formula after one.
CELL_START = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@])")


def check_new(path: Path) -> None:
    """Refuse an `--out` that would replace something, or that has no folder."""
    if (is_taken := os.path.lexists(path)) or not path.parent.is_dir():
        cause = "this file exists" if is_taken else "its folder does not exist"
        raise WindftcError(f"{path}: {cause}. Choose another with --out.")


@contextmanager
def whole_path(path: Path) -> Iterator[Path]:
    """Give a path to write to. The file takes its name only once all of it is on the disk."""
    partial = path.with_name(f"{path.name}.{os.getpid()}{PARTIAL}")
    try:
        with _naming(path):
            yield partial
            with partial.open("ab") as file:
                os.fsync(file.fileno())
            partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def whole_file(path: Path) -> Iterator[TextIO]:
    with (
        whole_path(path) as partial,
        partial.open("w", encoding="utf-8", errors="replace", newline="") as file,
    ):
        yield file


def write_whole(path: Path, text: str) -> None:
    with whole_file(path) as file:
        file.write(text)


def write_new(texts: Mapping[Path, str]) -> None:
    """Write all of these files or none, and replace nothing."""
    with ExitStack() as undo:
        for path, text in texts.items():
            check_new(path)  # again, since it may have come during the work
            write_whole(path, text)
            undo.callback(path.unlink)
        undo.pop_all()


@contextmanager
def whole_folder(folder: Path, last: str = "") -> Iterator[Path]:
    """Give a place in which to make the contents of a new or empty folder. It gets all or none.

    The file called `last` arrives after the others.
    """
    is_new = not folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    if any(not path.name.startswith(UNFINISHED) for path in folder.iterdir()):
        cause = "this folder is not empty. Choose a new or empty folder with --out."
        raise WindftcError(f"{folder}: {cause}")
    with _naming(folder), ExitStack() as undo:
        if is_new:
            undo.callback(_remove_if_empty, folder)
        work = Path(tempfile.mkdtemp(prefix=UNFINISHED, dir=folder.absolute()))
        undo.callback(shutil.rmtree, work, ignore_errors=True)
        yield work
        for made in sorted(work.iterdir(), key=lambda path: path.name == last):
            undo.callback(made.replace(folder / made.name).replace, made)
        undo.pop_all()
    work.rmdir()


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


@contextmanager
def _naming(place: Path) -> Iterator[None]:
    """The error of a full disk names no place."""
    try:
        yield
    except OSError as error:
        if error.errno and not error.filename:
            error.filename = str(place)
        raise


@contextmanager
def csv_file(path: Path, header: Sequence[str]) -> Iterator[Callable[[Iterable[object]], None]]:
    """Give a function that adds a row. None is an empty cell."""
    with whole_file(path) as file:
        writer = csv.writer(file)

        def add(row: Iterable[object]) -> None:
            writer.writerow(inert(cell) if isinstance(cell, str) else cell for cell in row)

        add(header)
        yield add


def inert(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would run as a formula."""
    return text if NUMBER.fullmatch(text) else CELL_START.sub(r"\1'", text)
