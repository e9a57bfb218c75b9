"""Writes channels as CSV, Parquet or .mat, with their units, so that replay reads them back."""

import csv
import gzip
import io
import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import IO

import numpy as np

from windftc.core.errors import WindftcError
from windftc_tools.formats.logs.matlab import NAMES, UNITS
from windftc_tools.formats.logs.recording import BLOCK_ROWS, extra
from windftc_tools.formats.outb import Series
from windftc_tools.system.files import check_new, inert, whole_path

LONGEST_MATLAB_NAME = 63


def check_target(path: Path) -> None:
    if _writer(path) is None:
        raise WindftcError(f"{path}: the name must end in {', '.join(WRITERS)}.")
    check_new(path)


def export(series: Series, path: Path) -> None:
    """Write a new file, whole or not at all."""
    check_target(path)
    write = _writer(path)
    assert write
    with whole_path(path) as partial, partial.open("wb") as file:
        write(series, file, str(path))


def _csv(series: Series, file: IO[bytes], name: str) -> None:
    with io.TextIOWrapper(file, encoding="utf-8", newline="") as text:
        writer, units = csv.writer(text), series.units
        writer.writerow(inert(f"{n} ({units[n]})" if units[n] else n) for n in series.channels)
        table = np.transpose(list(series.channels.values()))
        table[:, 0] = table[:, 0].round(9)
        for first in range(0, len(table), BLOCK_ROWS):
            writer.writerows(table[first : first + BLOCK_ROWS].tolist())


def _gzip(series: Series, file: IO[bytes], name: str) -> None:
    _csv(series, gzip.GzipFile("", "wb", 6, file, mtime=0), name)  # type: ignore[arg-type]


def _parquet(series: Series, file: IO[bytes], name: str) -> None:
    arrow, parquet = extra("pyarrow", name), extra("pyarrow.parquet", name)
    fields = [arrow.field(n, "double", metadata={"unit": series.units[n]}) for n in series.channels]
    schema = arrow.schema(fields, {"PANDAS_ATTRS": json.dumps({"units": series.units})})
    parquet.write_table(arrow.table(list(series.channels.values()), schema=schema), file)


def _mat(series: Series, file: IO[bytes], name: str) -> None:
    from scipy.io import savemat

    legal: dict[str, str] = {}
    for channel in series.channels:
        own = re.sub(r"(?a)^(?![A-Za-z])", "x", re.sub(r"(?a)\W", "_", channel))
        own = own[:LONGEST_MATLAB_NAME]
        if own in (NAMES, UNITS, *legal):
            raise WindftcError(
                f"{name}: {channel} would be called {own} in MATLAB, which is taken."
            )
        legal[own] = channel
    units = {own: series.units[channel] for own, channel in legal.items()}
    variables = {own: series[channel] for own, channel in legal.items()}
    savemat(file, {**variables, UNITS: units}, long_field_names=True, oned_as="column")


Writer = Callable[[Series, IO[bytes], str], None]
WRITERS: dict[str, Writer] = {".csv": _csv, ".csv.gz": _gzip, ".parquet": _parquet, ".mat": _mat}


def _writer(path: Path) -> Writer | None:
    return next((w for suffix, w in WRITERS.items() if path.name.lower().endswith(suffix)), None)
