"""One OpenFAST input file, whose values are read and replaced by name.

openfast-io would rewrite the whole deck from what it has understood of it. Here every line that is
not replaced stays as its author wrote it.
"""

import contextlib
import math
import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from windftc.core.errors import CaseError

TOKEN = re.compile(r""""[^"]*"|'[^']*'|[^\s,"']+""")
DESCRIPTION = re.compile(r"[!#%]|-(?![\d.])|==")
HEADER_LINES = 2
# `@file`, `@first in file` or `@first-last in file` stands for those lines of that file.
INCLUDE = re.compile(
    r"""\s*@\s*(?:(\d+)(?:-(\d+))?\s+in\s+)?(?:"([^"]+)"|'([^']+)'|([^!#%]*[^!#%\s]))""", re.I
)
DEEPEST_INCLUDE = 10


@dataclass(frozen=True)
class Entry:
    line: int  # counted from 0
    values: list[str]
    name_at: int


class InputFile:
    """Names may be in any letter case, as in OpenFAST. Included lines stand in their place."""

    def __init__(self, path: Path) -> None:
        self.path = path
        found = list(_lines_of(path))
        self.lines = [line for line, _ in found]
        self._origins = [origin for _, origin in found]
        self._index()

    def __contains__(self, name: str) -> bool:
        return name.lower() in self.entries

    def error(self, name: str, cause: str) -> CaseError:
        return CaseError(f"{self.origin(self._entry(name).line)}: {name}: {cause}")

    def origin(self, line: int) -> str:
        """Name the file and the line from which one of `lines` came."""
        return self._origins[line]

    def texts(self, name: str) -> list[str]:
        return self._entry(name).values

    def text(self, name: str) -> str:
        return self._entry(name).values[0]

    def number(self, name: str, default: float | None = None) -> float:
        """Return a value. `default` is what the word "default" stands for, where it is allowed."""
        text = self.text(name)
        if default is not None and text.lower() == "default":
            return default
        try:
            number = float(text.lower().replace("d", "e"))
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise self.error(name, f"should be a number, not '{text}'.")
        if len(self._entry(name).values) > 1:
            raise self.error(name, "should be one number. Write decimals with a point.")
        return number

    def flag(self, name: str) -> bool:
        letter = self.text(name).lstrip(".")[:1].lower()
        if letter not in ("t", "f"):
            raise self.error(name, f"should be True or False, not '{self.text(name)}'.")
        return letter == "t"

    def first_in_table(self, count: str) -> float:
        """Return the first number of the table that follows the input `count`."""
        for line in self.lines[self._entry(count).line + 1 :]:
            with contextlib.suppress(ValueError, IndexError):
                return float(TOKEN.findall(line)[0].lower().replace("d", "e"))
        raise self.error(count, "its table is missing.")

    def file(self, name: str) -> Path:
        """Return the file that an input names, which must exist."""
        path = self.path.parent / self.text(name)
        if not path.is_file():
            raise self.error(name, f"there is no file {path}.")
        return path

    def set(self, name: str, *values: str | Path | float) -> None:
        entry = self._entry(name)
        shown = (repr(v) if isinstance(v, int | float) else f'"{v}"' for v in values)
        self.lines[entry.line] = f"{' '.join(shown)}   {self.lines[entry.line][entry.name_at :]}"
        self._index()

    def move_paths(self, names: str, place: Callable[[Path, str], Path]) -> None:
        """Let the inputs whose names match a pattern hold from another folder.

        `place` takes this file's folder and a name in it, and gives the path from there.
        """
        for name, entry in self.entries.items():
            if re.fullmatch(names, name, re.IGNORECASE):
                self.set(name, *(place(self.path.parent, value) for value in entry.values))

    def lacking_outputs(self, channels: list[str]) -> list[str]:
        """Return those channels that the first OutList lacks."""
        listed = self._first_outputs()[1]
        return [name for name in channels if name.lower() not in listed]

    def add_outputs(self, channels: list[str]) -> None:
        """Add to the first OutList those channels that it lacks."""
        start = self._first_outputs()[0]
        added = [f'"{name}"' for name in self.lacking_outputs(channels)]
        self.lines[start:start] = added
        self._origins[start:start] = [str(self.path)] * len(added)
        self._index()

    def _first_outputs(self) -> tuple[int, list[str]]:
        """Return the line at which the first OutList starts, and its names in lower case."""
        first_words = [(TOKEN.findall(line) or [""])[0].lower() for line in self.lines]
        if "outlist" not in first_words:
            raise CaseError(f"{self.path}: there is no OutList.")
        start = first_words.index("outlist") + 1
        listed = []
        for word in first_words[start:]:
            if word.strip("\"'").startswith("end"):
                break
            listed += re.findall(r"[\w-]+", re.split("[!#%]", word)[0])
        return start, listed

    def write(self, folder: Path, name: str) -> Path:
        (folder / name).write_bytes("\n".join([*self.lines, ""]).encode(errors="surrogateescape"))
        return folder / name

    def _entry(self, name: str) -> Entry:
        if name not in self:
            raise CaseError(f"{self.path}: there is no input {name}.")
        return self.entries[name.lower()]

    def _index(self) -> None:
        self.entries: dict[str, Entry] = {}
        for number, line in enumerate(self.lines[HEADER_LINES:], start=HEADER_LINES):
            values: list[str] = []
            for token in TOKEN.finditer(line):
                if DESCRIPTION.match(token[0]):
                    break
                if values and token[0][0].isalpha() and not re.search(r"[./]", token[0]):
                    self.entries.setdefault(token[0].lower(), Entry(number, values, token.start()))
                    break
                values.append(token[0].strip("\"'"))


def _lines_of(
    path: Path, first: int = 1, last: int = 0, depth: int = 0
) -> Iterator[tuple[str, str]]:
    """Yield each line with the place that it came from. A `last` of 0 is the file's end."""
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise CaseError(f"{path}: cannot read the deck's file: {error.strerror}.") from None
    if b"\0" in raw:
        raise CaseError(f"{path}: OpenFAST cannot read UTF-16 or binary. Save it as UTF-8.")
    for number, stored in list(enumerate(raw.splitlines(), start=1))[first - 1 : last or None]:
        line, origin = stored.decode(errors="surrogateescape"), f"{path}, line {number}"
        include = INCLUDE.match(line) if depth or number > HEADER_LINES else None
        if include is None:
            yield line, origin
            continue
        other = path.parent / (include[3] or include[4] or include[5])
        if not os.path.isfile(other):
            raise CaseError(f"{origin}: there is no file {other} to include.")
        if depth == DEEPEST_INCLUDE:
            raise CaseError(f"{origin}: these files include each other.")
        yield from _lines_of(other, int(include[1] or 1), int(include[2] or 0), depth + 1)
