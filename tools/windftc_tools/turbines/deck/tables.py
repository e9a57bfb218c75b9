"""The tables and lists of OpenFAST's input files."""

import math
import re
from collections.abc import Iterable
from typing import TypeVar

import numpy as np

from windftc_tools.arrays import Array
from windftc_tools.formats.input_file import DESCRIPTION, TOKEN, InputFile
from windftc_tools.turbines.model import Table

Item = TypeVar("Item")

MOST_HEADER_LINES = 4  # between an input and its table, apart from comments


def words(line: str) -> list[str]:
    """Return the values and names on a line, up to its description."""
    found = []
    for token in TOKEN.findall(line):
        if DESCRIPTION.match(token):
            break
        found.append(token.strip("\"'"))
    return found


def as_number(word: str) -> float:
    """Return NaN for a word that is no finite number."""
    try:
        number = float(word.lower().replace("d", "e"))
    except ValueError:
        return math.nan
    return number if math.isfinite(number) else math.nan


def line_of(file: InputFile, name: str) -> int:
    file.text(name)  # says so if there is no such input
    return file.entries[name.lower()].line


def count_of(file: InputFile, name: str, least: int = 0) -> int:
    count = file.number(name)
    if count != int(count) or count < least:
        raise file.error(name, f"should be a whole number, and at least {least}.")
    return int(count)


def rows_after(file: InputFile, line: int, count: int, name: str) -> list[list[str]]:
    """Return the words of the `count` rows that follow a line. An error names the input `name`."""
    rows: list[list[str]] = []
    headers = 0
    for text in file.lines[line + 1 :]:
        if len(rows) == count or headers > MOST_HEADER_LINES:
            break
        if text.lstrip()[:1] in "!#%":
            continue
        if (row := words(text)) and not math.isnan(as_number(row[0])):
            rows.append(row)
        elif rows:
            break
        else:
            headers += 1
    if len(rows) < count:
        raise file.error(name, f"its table should have {count} rows, and has {len(rows)}.")
    return rows


def numbers(file: InputFile, name: str, rows: Iterable[list[str]], columns: int) -> Array:
    """Return the first columns of a table's rows, which must be numbers."""
    table = []
    for place, row in enumerate(rows, start=1):
        table.append([as_number(word) for word in row[:columns]])
        if len(row) < columns or any(map(math.isnan, table[-1])):
            raise file.error(name, f"row {place} of its table should have {columns} numbers.")
    return np.array(table).reshape(-1, columns)


def stations(file: InputFile, count: str, columns: int, after: str | None = None) -> Array:
    """Return a table of properties along a length, whose first column must rise."""
    rows = rows_after(file, line_of(file, after or count), count_of(file, count, 1), count)
    table = numbers(file, count, rows, columns)
    if (np.diff(table[:, 0]) < 0).any():
        raise file.error(count, "the first column of its table should rise.")
    return table


def named_columns(**columns: Array) -> Table:
    kinds = [(name, column.dtype) for name, column in columns.items()]
    return np.array(list(zip(*columns.values(), strict=True)), kinds)


def spelling(file: InputFile, *names: str) -> str:
    """Return the name that this file has for an input, which differs between the releases."""
    return next((name for name in names if name in file), names[0])


def first_number(file: InputFile, name: str) -> float:
    """Return the first of the numbers that an input lists."""
    return float(numbers(file, name, [[file.text(name)]], 1)[0, 0])


def rows_of(file: InputFile, name: str) -> list[list[str]]:
    return rows_after(file, line_of(file, name), count_of(file, name), name)


def rows_under(file: InputFile, heading: str) -> list[tuple[int, list[str]]]:
    """Return the line and the words of each row in MoorDyn's or MAP++'s tables with a heading.

    `heading` is a pattern. The two lines after it hold the columns' names and units.
    """
    rows, since_heading = [], None
    for number, line in enumerate(file.lines):
        if not (text := re.split("[!#%]", line)[0]).strip():
            continue
        if "---" in text and since_heading not in (0, 1):
            since_heading = 0 if re.search(heading, text) else None
        elif since_heading is not None and (since_heading := since_heading + 1) > 2:
            rows.append((number, text.split()))
    return rows


def keyed_rows(file: InputFile, name: str, columns: int) -> dict[float, Array]:
    """Return a table's rows by their first number."""
    return {row[0]: row[1:] for row in numbers(file, name, rows_of(file, name), columns)}


def row_named(file: InputFile, name: str, table: dict[float, Item], number: float) -> Item:
    if number not in table:
        raise file.error(name, f"its table refers to number {number:g}, which is not defined.")
    return table[number]
